"""A what-if makes some components, blocks or gates certain of a state."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from reliability_cli.errors import InputError, Problem, listed, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model
from reliability_cli.model.ranges import Range, ranges
from reliability_cli.model.structures import Expression, Number, Structure
from reliability_cli.model.system import Group, System, state_of, unknown_component
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.patterns import reached_by


class Forced(NamedTuple):
    value: Number  # This constant stands for the block or gate.
    words: str


class WhatIf(NamedTuple):
    pinned: dict[str, int]  # a component keeps its place in the structure, and has this state
    forced: dict[str, Forced]


def what_if(
    model: Model,
    copies: Copies,
    components: Mapping[str, Component],
    groups: Mapping[str, Group],
    structure: Structure,
) -> WhatIf:
    """Apply the scenario's states to the components, common causes among them, and to blocks."""
    pinned: dict[str, int] = {}
    forced: dict[str, Forced] = {}
    if not model.scenario.what_if:
        return WhatIf(pinned, forced)
    blocks = _blocks(structure, copies)
    meanings = _meanings([*components, *blocks], groups, copies)
    for pattern, wanted in model.scenario.what_if:
        names = reached_by(pattern, meanings)
        if not names and pattern in model.event_trees:
            cause = f"{quoted(pattern)} is an event tree, which neither works nor fails"
            raise InputError(cause, f"change its frequency, as in `set={pattern}.frequency=0`")
        if not names:
            raise unknown_component(pattern, meanings, structure)
        for name in names:
            if name in components:
                state = _state(components[name], wanted)
                is_consistent = pinned.setdefault(name, state) == state
            else:
                block = _forced(name, wanted, blocks[name], model.is_fault_tree)
                is_consistent = forced.setdefault(name, block).value == block.value
            if not is_consistent:
                cause = f"{quoted(name)} is put in two different states"
                raise InputError(cause, "name it once in `working=`, `failed=` and `states=`")
    return WhatIf(pinned, forced)


def released(model: Model, system: System, copies: Copies, names: Collection[str]) -> Model:
    """Return the model with the same what-if, except that it says nothing of these names."""
    everything = [*system.names, *_blocks(system.structure, copies)]
    meanings = _meanings(everything, system.groups, copies)
    entries = []
    for pattern, wanted in model.scenario.what_if:
        reached = reached_by(pattern, meanings)
        kept = [name for name in reached if name not in names]
        if len(kept) == len(reached):
            entries.append((pattern, wanted))
        else:
            entries += [(name, wanted) for name in kept]
    return replace(model, scenario=replace(model.scenario, what_if=tuple(entries)))


def failed_and_working(bounds: Range, is_fault_tree: bool) -> tuple[Number, Number]:
    """Return a block's two extreme values. In a fault tree, the highest means 'has failed'."""
    low = min(bounds.low, 0) if bounds.high <= 1 else bounds.low
    high = max(bounds.high, 1)
    return (high, low) if is_fault_tree else (low, high)


def about_members(pinned: Mapping[str, int], groups: Mapping[str, Group]) -> Iterator[Problem]:
    """Warn of members that are set to work, since that rules out only their own failures."""
    for name, group in groups.items():
        exposed: set[str] = set()
        for event, members in group.events.items():
            if event not in pinned:
                exposed.update(members)
        working = [member for member in group.members if pinned.get(member) and member in exposed]
        if working:
            cause = f"{listed(working)} is set to work, but can still fail by a common cause"
            yield Problem(cause, f"to rule that out too, give `working={name}`")


def _meanings(
    names: Iterable[str], groups: Mapping[str, Group], copies: Copies
) -> dict[str, list[str]]:
    """Return the components and blocks that each name in a what-if stands for."""
    return {
        **{name: [*group.members, *group.events] for name, group in groups.items()},
        **copies.counted,
        **{name: [name] for name in names},
    }


def _state(component: Component, wanted: int | str | None) -> int:
    if wanted is None:
        return component.states - 1
    if wanted == 0:  # this is the worst state, whatever its name
        return 0
    return state_of(component, str(wanted))


def _blocks(structure: Structure, copies: Copies) -> Mapping[str, Range]:
    if not isinstance(structure, Expression):
        return {}
    pairs = zip(structure.nodes, ranges(structure.nodes, copies.components))
    return {node.name: bounds for node, bounds in pairs if node.operation == "named"}


def _forced(name: str, wanted: int | str | None, bounds: Range, is_fault_tree: bool) -> Forced:
    failed, working = failed_and_working(bounds, is_fault_tree)
    if wanted is None:
        return Forced(working, "working")
    if wanted == 0:
        return Forced(failed, "failed")
    low, high = sorted((failed, working))
    text = str(wanted).strip()
    if not (text.isascii() and text.isdigit() and len(text) < 18 and low <= int(text) <= high):
        raise InputError(
            f"{quoted(text)} is no state of {quoted(name)}", f"choose from {low} to {high}"
        )
    return Forced(1 - int(text) if is_fault_tree else int(text), f"in state {text}")
