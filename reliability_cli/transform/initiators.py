"""Initiators in a fault tree: events that have a frequency, and that never coincide."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from reliability_cli.errors import InputError, quoted
from reliability_cli.model.components import Component, check_keys
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, Structure, dependencies
from reliability_cli.model.values.value import Value
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.event_trees import per_year

_NEVER = Value.of(Decimal(0))


class Initiators(NamedTuple):
    frequencies: Mapping[str, Value] = {}  # each a year's
    stand_ins: Mapping[str, Component] = {}  # each as an ordinary event, where it can be one
    is_given: bool = False  # a what-if says that one has happened, so nothing has a frequency
    are_probabilities: bool = False  # each frequency is read as a probability too


def initiators_among(
    model: Model,
    components: Mapping[str, Component],
    pinned: Mapping[str, int],
    constants: Constants,
) -> Initiators:
    """Return the components that have a frequency. `pinned` has the states of a what-if."""
    frequencies = {}
    for name, component in components.items():
        if "frequency" in component.data:
            _check(model, component)
            frequency = per_year(component.data["frequency"], name, constants)
            frequencies[name] = _NEVER if name in pinned else frequency
    if not frequencies:
        return Initiators()
    is_given = any(pinned.get(name) == 0 for name in frequencies)
    are_probabilities = model.frequencies_are_probabilities and all(
        constants.number(frequency.steps) <= 1 for frequency in frequencies.values()
    )
    stand_ins = {}
    if are_probabilities or is_given:
        for name, frequency in frequencies.items():
            probability = frequency if are_probabilities else _NEVER
            stand_ins[name] = replace(components[name], data={"q": probability})
    return Initiators(frequencies, stand_ins, is_given, are_probabilities)


def initiators_under(
    structure: Structure, functions: Sequence[str], initiators: Initiators
) -> dict[str, tuple[str, ...]]:
    """Return the top events that have a frequency, each with the initiators under it."""
    if initiators.is_given or not initiators.frequencies:
        return {}
    assert isinstance(structure, Expression)
    by_function = {}
    for function in functions:
        if function not in structure.roots:  # it is a sequence of an event tree
            continue
        cone = dependencies(structure.nodes, [structure.roots[function]])
        nodes = (structure.nodes[position] for position in cone)
        events = {node.name for node in nodes if node.operation == "component"}
        names = tuple(name for name in initiators.frequencies if name in events)
        if names:
            by_function[function] = names
    return by_function


def _check(model: Model, component: Component) -> None:
    try:
        check_keys(component)
        if not model.is_fault_tree:
            cause = f"{quoted(component.name)} has a `frequency`, which only a fault tree can use"
            hint = "give a failure rate as `rate`, or describe the system by a `fault_tree`"
            raise InputError(cause, hint)
    except InputError as error:
        error.locate(*component.place)
        raise
