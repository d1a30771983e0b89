"""A resolved system with other functions than its own: sequences, initiators or inner nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression
from reliability_cli.model.system import System
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.event_trees import Logic
from reliability_cli.transform.resolve import dynamics_in, resolution, resolve
from reliability_cli.transform.structure import structure_function, with_sequences
from reliability_cli.transform.undefined_gates import refuse_needed


def resolve_sequences(model: Model, roots: Mapping[str, Logic]) -> System:
    """Return the system whose functions are these sets of event-tree paths, in one diagram."""
    system, written, additions, flags, layout = resolution(model)
    structure = with_sequences(written, roots, shared=True)
    additions = additions._replace(flags=tuple(flags.items()))
    function = structure_function(model, structure, tuple(roots), system.variables, additions)
    refuse_needed(model.undefined_gates, function)
    return replace(
        system,
        structure=structure,
        structure_function=function,
        may_be_constant=True,
        flags=frozenset(flags),
        initiators={},
        initiated={},
        dynamics=dynamics_in(layout, structure, additions, system.variables, Constants.of(system)),
    )


def resolve_initiated(model: Model, groups: Sequence[Mapping[str, Logic]]) -> list[System]:
    """Return a system for each group of roots, in which the roots share one diagram.

    The roots set every initiator under them, so the initiators are no variables of these systems.
    """
    system, written, additions, flags, layout = resolution(model)
    roots = {name: logic for group in groups for name, logic in group.items()}
    structure = with_sequences(written, roots, shared=True)
    additions = additions._replace(flags=tuple(flags.items()))
    variables = tuple(
        variable for variable in system.variables if variable.name not in system.initiators
    )
    forced = dict(system.forced)
    for variable in system.variables:
        if variable.name in system.initiators and variable.pinned is not None:
            forced[variable.name] = "working"
    system = replace(
        system,
        variables=variables,
        structure=structure,
        may_be_constant=True,
        forced=forced,
        flags=frozenset(flags),
        initiated={},
        dynamics=dynamics_in(layout, structure, additions, variables, Constants.of(system)),
    )
    functions = (
        structure_function(model, structure, tuple(group), variables, additions) for group in groups
    )
    return [replace(system, structure_function=function) for function in functions]


def resolve_probabilities(model: Model) -> System | None:
    """Return the system of the functions that have a probability, or None if none has.

    A top event with initiators under it has only a frequency, unless `System.has_probabilities`.
    """
    system = resolve(model)
    if system.has_probabilities:
        return system
    functions = tuple(name for name in system.functions if name not in system.initiated)
    if not functions:
        return None
    additions = resolution(model).additions
    function = structure_function(model, system.structure, functions, system.variables, additions)
    return replace(system, structure_function=function, initiated={}, has_probabilities=True)


def resolve_nodes(model: Model, positions: Sequence[int]) -> System:
    """Return the system whose functions are these nodes of its tree, with no substitutions."""
    system, _, additions, flags, layout = resolution(model)
    assert isinstance(system.structure, Expression)
    roots = {f"node {position}": position for position in positions}
    structure = replace(system.structure, roots=roots, shared=False)
    additions = additions._replace(flags=tuple(flags.items()), substitutions=())
    function = structure_function(model, structure, tuple(roots), system.variables, additions)
    refuse_needed(model.undefined_gates, function)
    return replace(
        system,
        structure=structure,
        structure_function=function,
        may_be_constant=True,
        dynamics=dynamics_in(layout, structure, additions, system.variables, Constants.of(system)),
    )
