"""Warnings on a structure that gives a standby group another output than its running members."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from reliability_cli.errors import Problem, listed, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.ranges import Range, ranges
from reliability_cli.model.structures import COMPARISONS, Node, dependencies
from reliability_cli.transform.dynamics.layout import Layout
from reliability_cli.transform.dynamics.static_logic import plain_node


def about_levels(layout: Layout, components: Mapping[str, Component]) -> Iterator[Problem]:
    groups = layout.with_operation("standby")
    if not groups:
        return
    needed = set(dependencies(layout.structure.nodes, layout.roots))
    named = [group for position, group in groups.items() if position in needed]
    unnamed = [group for position, group in groups.items() if position not in needed]
    yield from _about_capacities(layout, named, components)
    if unnamed:
        yield from _about_idle_members(layout, unnamed, components)


def _about_capacities(
    layout: Layout, groups: Sequence[Node], components: Mapping[str, Component]
) -> Iterator[Problem]:
    """A group is a vote, so two running pumps of 50 give it the level 50."""
    for group in groups:
        parts = layout.parts_of(group.arguments)
        if group.value > 1 and any(components[name].state_values for name in parts):
            what = f"the level of the standby group {quoted(group.name)}"
            cause = f"{what} is that of one member, not the sum of the {group.value} that run"
            hint = "for their flow, write min(DEMAND, sum(MEMBERS)) in its place"
            yield Problem(cause, hint, *layout.place_of(group))


def _about_idle_members(
    layout: Layout, groups: Sequence[Node], components: Mapping[str, Component]
) -> Iterator[Problem]:
    """A spare that the structure relies on while nothing has failed would work without wear."""
    nodes = layout.structure.nodes
    demands = set(layout.roots)
    for position in dependencies(nodes, layout.roots):
        if nodes[position].operation in ("atleast", *COMPARISONS):
            demands.add(position)
    all_sound = _values_without((), layout, components)

    def demands_on_spares(of_groups: Sequence[Node]) -> list[int]:
        spares = [spare for group in of_groups for spare in group.arguments[int(group.value) :]]
        values = _values_without(layout.parts_of(spares), layout, components)
        return [demand for demand in demands if _differ(all_sound[demand], values[demand])]

    if not demands_on_spares(groups):  # One pass clears an ordinary model, however large.
        return
    for group in groups:
        running, spares = group.arguments[: int(group.value)], group.arguments[int(group.value) :]
        # A gate over the spares alone only asks whether they are sound.
        if set(running).isdisjoint(dependencies(nodes, demands_on_spares([group]))):
            continue
        names = listed([nodes[spare].name for spare in spares])
        what = f"the standby group {quoted(group.name)}"
        cause = f"the structure counts on {names} while idle, as {what} runs only {group.value}"
        hint = "raise its `need`, or ask for no more than the running members give"
        yield Problem(cause, hint, *layout.place_of(group))


def _values_without(
    failed: Collection[str], layout: Layout, components: Mapping[str, Component]
) -> list[Range]:
    """Return each node's range where these components are failed, and all others at their best."""
    is_fault_tree = layout.structure.fault_tree
    fixed = {}
    for name, component in components.items():
        values = component.state_values or range(component.states)
        worst, best = (1, 0) if is_fault_tree else (values[0], values[-1])
        fixed[name] = replace(component, state_values=(worst if name in failed else best,))
    return ranges([plain_node(node, is_fault_tree) for node in layout.structure.nodes], fixed)


def _differ(first: Range, second: Range) -> bool:
    return first.high < second.low or second.high < first.low
