"""A report's table of subsystems: the inputs of the series at the top, each as if it were alone."""

import math
from collections.abc import Sequence
from typing import Any

from reliability_cli import limits
from reliability_cli.engine.builders.compilation import diagrams_if_built
from reliability_cli.errors import LimitError, ReliabilityError, listed
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, dependencies
from reliability_cli.model.system import System
from reliability_cli.quantification.figures import figure_values
from reliability_cli.quantification.needs import unmet
from reliability_cli.quantification.target import Target, targets_of
from reliability_cli.quantification.times import When
from reliability_cli.render.html.subsystems import Breakdown, Subsystem
from reliability_cli.results.figures import FIGURES, Need
from reliability_cli.transform.copies import without_indices
from reliability_cli.transform.other_functions import resolve_nodes

_MOST_NAMED = 4
# The subsystems are solved anew. Within these sizes, that adds little to a report's time.
_MOST_INPUTS, _MOST_DIAGRAM_NODES, _SMALL_LOGIC = 300, 20_000, 200
_OF_SAFETY = ("pfh", "spurious_trip_rate")
_DOWNTIME = "downtime_minutes_per_year"


def breakdowns(
    model: Model, when: When, safety_figures: Sequence[str], notes: list[str]
) -> list[Breakdown]:
    """Return one for each binary function that is a series. A failure leaves only a note."""
    results = []
    for target in targets_of(model):
        positions = [] if model.substitutions else _in_series(target, bool(safety_figures))
        if len(positions) < 2 or target.missing(when is not None):
            continue
        names = ["unavailability", *(name for name in _OF_SAFETY if name in safety_figures)]
        if not safety_figures and not unmet(Need.DOWNTIME, _DOWNTIME, target, when):
            names.append(_DOWNTIME)
        try:
            _check_size(target, positions)
            subsystems = _subsystems(model, positions, when, names)
        except ReliabilityError as error:
            problem = error.problems[0]
            notes.append(f"the subsystems left out: {problem.cause}; {problem.hint}")
            continue
        if subsystems:
            time_unit = target.system.time_unit
            results.append(Breakdown(target.function, time_unit, bool(safety_figures), subsystems))
    return results


def can_give(target: Target, name: str, when: When) -> bool:
    return not any(unmet(need, name, target, when) for need in FIGURES[name].needs)


def _in_series(target: Target, is_safety_function: bool) -> list[int]:
    """Return the nodes that must all work, or none if the contributors would say the same."""
    system, structure = target.system, target.system.structure
    is_plain = isinstance(structure, Expression) and not structure.shared
    if not is_plain or target.of_frequency or system.most_states > 2:
        return []
    assert isinstance(structure, Expression)
    nodes, series = structure.nodes, "or" if structure.fault_tree else "and"
    # A what-if or a ride-through makes a block something other than its structure.
    opaque = {*system.forced, *(target.reach.ride_throughs if target.reach else ())}
    root = structure.roots[target.function]
    while nodes[root].operation == "named" and nodes[root].name not in opaque:
        (root,) = nodes[root].arguments
    positions, seen, waiting = [], set(), [root]
    while waiting:
        position = waiting.pop()
        if position in seen:
            continue
        seen.add(position)
        if nodes[position].operation == series:
            waiting += reversed(nodes[position].arguments)
        else:
            positions.append(position)
    has_groups = any(nodes[position].arguments for position in positions)
    return positions if has_groups or is_safety_function else []


def _check_size(target: Target, positions: Sequence[int]) -> None:
    structure = target.system.structure
    assert isinstance(structure, Expression)
    logic = len(dependencies(structure.nodes, positions))
    built = diagrams_if_built(target.structure_function)
    if built:
        is_small = sum(compiled.diagram.size for compiled in built) <= _MOST_DIAGRAM_NODES
    else:
        is_small = logic <= _SMALL_LOGIC
    if not is_small or len(positions) > _MOST_INPUTS or logic > limits.PICTURE_NODES:
        raise LimitError("the logic is large", "`importance()` with `by=block` ranks its blocks")


def _subsystems(
    model: Model, positions: Sequence[int], when: When, names: Sequence[str]
) -> list[Subsystem]:
    """Return them with alike copies once, or none if one of them has several levels."""
    system = resolve_nodes(model, positions)
    subsystems: list[Subsystem] = []
    for index, position in enumerate(positions):
        part = Target(system, index)
        if part.compiled.is_multi_state:
            return []
        part.require_data(when)
        given = [name for name in names if can_give(part, name, when)]
        values = dict.fromkeys(names) | figure_values(part, when, given)
        _add(subsystems, Subsystem(*_label(system, position), values))
    return subsystems


def _add(subsystems: list[Subsystem], new: Subsystem) -> None:
    name = without_indices(new.name)
    for index, old in enumerate(subsystems):
        is_copy = (without_indices(old.name), old.description) == (name, new.description)
        if is_copy and all(map(_are_close, old.figures.values(), new.figures.values())):
            subsystems[index] = old._replace(name=name, copies=old.copies + 1)
            return
    subsystems.append(new)


def _are_close(first: Any, second: Any) -> bool:
    return first == second or (None not in (first, second) and math.isclose(first, second))


def _label(system: System, position: int) -> tuple[str, str]:
    """Return a name and a description. What has no name is called after its inputs."""
    structure = system.structure
    assert isinstance(structure, Expression)
    node = structure.nodes[position]
    if node.name:
        description = system.descriptions.get(node.name)
        return node.name, description or system.component_descriptions.get(node.name, "")
    names, seen, waiting = [], set(), [position]
    while waiting:
        lower = waiting.pop()
        if structure.nodes[lower].name:
            names.append(without_indices(structure.nodes[lower].name))
        elif lower not in seen:
            seen.add(lower)
            waiting += reversed(structure.nodes[lower].arguments)
    votes = {"or": 1, "atleast": node.value}.get(node.operation)
    vote = f"{votes}oo{len(node.arguments)}" if votes and not structure.fault_tree else ""
    return listed(list(dict.fromkeys(names)), _MOST_NAMED), vote
