"""System levels and component states as the user chooses and reads them."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.model.structures import Number
from reliability_cli.model.system import System
from reliability_cli.results.result import Row


def chosen_level(
    system: System, compiled: SystemDiagram, level: int | str | None, other_way: str = ""
) -> int:
    """Return the level j at which the system is up where φ ≥ j. `other_way` ends the hint."""
    lowest, least, highest = (level_value(compiled, index) for index in (0, 1, compiled.levels - 1))
    if level is None and compiled.levels > 2:
        raise InputError(
            f"the system has the levels {lowest} to {highest}",
            f"give `level=J`, so that it counts as up at J or above{other_way}",
        )
    number = 1 if level is None else level_number(system, compiled, level, is_demand=True)
    if not number:
        hint = f"give a `level=` from {least} to {highest}"
        raise InputError(f"the system is always at level {lowest} or above", hint)
    return number


def level_number(
    system: System, compiled: SystemDiagram, level: int | str, is_demand: bool = False
) -> int:
    """A demand between two capacities that can be reached is met by the higher."""
    text, values = str(level).strip(), compiled.values
    if not values or text in system.level_names:
        return system.level(level, compiled.levels)
    is_number = re.fullmatch(r"-?\d{1,20}(\.\d{1,20})?", text)
    number = bisect_left(values, Fraction(text)) if is_number else len(values)
    if number == len(values) or not (is_demand or values[number] == Fraction(text)):
        choices = listed([str(level_value(compiled, index)) for index in range(len(values))], 20)
        raise InputError(f"{quoted(text)} is no level of the system", f"choose from {choices}")
    return number


def level_value(compiled: SystemDiagram, level: int) -> int | float:
    value: Number = compiled.values[level] if compiled.values else level
    return int(value) if value.denominator == 1 else float(value)


def level_steps(compiled: SystemDiagram, levels: Sequence[int]) -> list[Number]:
    """Return how far each of these levels lies above the one below it."""
    values = compiled.values
    return [values[level] - values[level - 1] if values else 1 for level in levels]


def level_labels(system: System, compiled: SystemDiagram, level: int) -> Row:
    names, labels = system.level_names, {"level": level_value(compiled, level)}
    return {**labels, "level_name": names[level]} if names else labels


def unreached_levels(system: System, compiled: SystemDiagram) -> frozenset[int | float]:
    """Return the levels that no state gives, unless they have names."""
    if compiled.levels == 2 or system.level_names:
        return frozenset()
    at_least = np.concatenate([[1], compiled.diagram.roots, [0]])
    unreached = np.flatnonzero(at_least[:-1] == at_least[1:]).tolist()
    return frozenset(level_value(compiled, level) for level in unreached)


def state_labels(system: System) -> list[list[Row]]:
    """Return the cells by variable and state. If any states have names, all rows get the column."""
    is_named = any(variable.state_names for variable in system.variables)
    labels = []
    for variable in system.variables:
        cells: list[Row] = [{"state": state} for state in range(variable.states)]
        if is_named:
            for cell, name in zip(cells, variable.state_names or [""] * variable.states):
                cell["state_name"] = name
        labels.append(cells)
    return labels
