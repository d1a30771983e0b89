"""The phases of a mission, where the sets are of them all.

Random inputs draw the phase: it is the first whose input is 1, or else the last.
"""

from collections.abc import Callable, Iterable
from typing import Any

from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.operations import cofactors
from reliability_cli.engine.sets.minimal_vectors import Element
from reliability_cli.engine.sets.phases import tagged_union
from reliability_cli.engine.sets.zdd import Family
from reliability_cli.errors import InputError
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Circuit
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Precision

Finder = Callable[[Diagram], tuple[Family, list[Element]]]


def phase_names(model: Model) -> tuple[str, ...]:
    """Return the names of the phases that are averaged over, if any are."""
    for name, alignment in model.alignments.items():
        if model.scenario.phase in (name, "", None):
            return tuple(alignment)
    return ()


def depends_on_phase(system: System, variables: Iterable[int], noun: str) -> bool:
    """Tell whether the phase is among these variables. Refuse a circuit's random inputs."""
    if set(system.structure_function.inputs.values()).isdisjoint(variables):
        return False
    if isinstance(system.structure, Circuit):
        which, hint = system.averaged_over
        raise InputError(f"there are {noun} only for {which}", hint)
    return True


def over_phases(system: System, diagram: Diagram, find: Finder) -> tuple[Family, list[Element]]:
    """Return what `find` gives in any phase, each set with the tag of those in which it does."""
    inputs = list(system.structure_function.inputs.values())
    settings = []
    for phase in range(len(inputs) + 1):
        settings.append({variable: int(number == phase) for number, variable in enumerate(inputs)})
    by_phase = [find(cofactor) for cofactor in cofactors(diagram, settings)]
    return tagged_union(by_phase, list(diagram.top_down_arities()))


def phase_fractions(system: System, precision: Precision) -> list[Any]:
    """Return each phase's fraction of the time."""
    fractions, remaining = [], precision.number(1)
    for variable in system.structure_function.inputs.values():
        model = system.variables[variable].failure_model
        assert model is not None
        later, now = model.probabilities(precision.full((1,)), precision)[:, 0]
        fractions.append(remaining * now)
        remaining = remaining * later
    return [*fractions, remaining]
