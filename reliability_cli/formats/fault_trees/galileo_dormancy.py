"""Gives the events that wait as spares their dormancy. Elsewhere `dorm` has no effect."""

from collections.abc import Mapping
from dataclasses import replace

from reliability_cli.errors import listed
from reliability_cli.formats.fault_trees.galileo_gates import Gate
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression
from reliability_cli.transform.dynamics.spares import modules_of

_IMPLIED = {"csp": 0, "hsp": 1}
_HINTS = {
    "is a spare with no `dorm`, so it fails as fast as if it ran": "give its dormancy factor",
    "is under a csp, but its `dorm` is not 0": "`dorm` is used; write wsp if that is meant",
    "is under an hsp, but its `dorm` is not 1": "`dorm` is used; write wsp if that is meant",
    "has a `prob`, on which its `dorm` has no effect": "it fails from the start, or never",
}
_MISSING, _NOT_COLD, _NOT_HOT, _NO_RATE = _HINTS


def with_dormancy(
    model: Model, gates: Mapping[str, Gate], texts: Mapping[str, str], reading: Reading
) -> Model:
    """`texts` has the `dorm` of each event that gives one."""
    gate_types = _types_above(model, gates)
    slips: dict[str, list[Component]] = {}
    components = []
    for event in model.components:
        if event.name not in gate_types or not event.has_data:
            components.append(event)
            continue
        types = gate_types[event.name]
        text = texts.get(event.name, "0" if types == {"csp"} else "1")
        dormancy = numbers.datum("dormancy", text, f"dorm of '{event.name}'", event.place)
        if "q" in event.data:
            components.append(event)
            slip = _NO_RATE if event.name in texts and dormancy.literal != 1 else ""
        else:
            components.append(replace(event, data={**event.data, "dormancy": dormancy}))
            slip = _slip(types, dormancy.literal, is_written=event.name in texts)
        if slip:
            slips.setdefault(slip, []).append(event)
    for slip, events in slips.items():
        names = listed([event.name for event in events])
        reading.warn(f"{names} {slip}", _HINTS[slip], events[0].place.line)
    return replace(model, components=tuple(components))


def _types_above(model: Model, gates: Mapping[str, Gate]) -> dict[str, set[str]]:
    """Return the types of the spare gates for which each dormant event waits."""
    tree = model.structure
    assert isinstance(tree, Expression)
    nodes, modules = tree.nodes, modules_of(tree.nodes, tree.roots.values())
    gate_types: dict[str, set[str]] = {}
    for node in nodes:
        if node.operation != "named" or gates[node.name].operation != "spare":
            continue
        for spare in nodes[node.arguments[0]].arguments:
            for position in modules[spare]:
                gate_types.setdefault(nodes[position].name, set()).add(gates[node.name].gate_type)
    return gate_types


def _slip(gate_types: set[str], dormancy: object, is_written: bool) -> str:
    gate_type = min(gate_types) if len(gate_types) == 1 else ""
    if gate_type not in _IMPLIED:
        return "" if is_written else _MISSING
    if dormancy == _IMPLIED[gate_type]:
        return ""
    return _NOT_COLD if gate_type == "csp" else _NOT_HOT
