"""Warnings on standby data that are valid, but cannot have the effect that was meant."""

from collections.abc import Iterator, Mapping

from reliability_cli.errors import Problem, listed, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.structures import dependencies
from reliability_cli.model.values.value import Value
from reliability_cli.transform.dynamics.layout import Layout

_HINTS = {
    "dormancy": "it acts only while a component is idle in a `standby` group",
    "start_failure": "it acts only when a failure starts a component of a `standby` group",
}


def about_standby(
    layout: Layout | None, components: Mapping[str, Component], time_unit: str
) -> Iterator[Problem]:
    reserves, dormant = _reserves_and_dormant(layout) if layout else (set(), set())
    in_groups = layout.parts_of(layout.contents) if layout else set()
    for key, affected in (("dormancy", dormant), ("start_failure", reserves)):
        if any(key in components[name].data for name in affected & in_groups):
            affected = affected | in_groups  # The first member often has the data of its spares.
        yield from _about_key(key, components, affected)
    if layout:  # An ordinary model starts sooner without these imports.
        from reliability_cli.transform.dynamics.lint_levels import about_levels
        from reliability_cli.transform.dynamics.lint_starts import about_starts
        from reliability_cli.transform.dynamics.races import about_races

        yield from _about_groups(layout)
        yield from about_levels(layout, components)
        yield from about_starts(layout, components, reserves)
        yield from _about_ride_throughs(layout, components, time_unit)
        yield from about_races(layout)


def _reserves_and_dormant(layout: Layout) -> tuple[set[str], set[str]]:
    """Return the components that a failure can start, and those that can be sound and idle."""
    reserves: set[str] = set()
    dormant: set[str] = set()
    for group in layout.with_operation("standby").values():
        for rank, member in enumerate(group.arguments):
            if rank >= group.value:
                reserves |= layout.contents[member]
            elif layout.structure.nodes[member].operation != "component":
                dormant |= layout.contents[member]  # Another part's failure stops it.
    for module in layout.modules.values():
        dormant.update(layout.structure.nodes[position].name for position in module)
    return reserves, dormant | reserves


def _about_key(
    key: str, components: Mapping[str, Component], affected: set[str]
) -> Iterator[Problem]:
    """Copies and defaults share a value, and it is enough that it acts on one of them."""
    owners: dict[Value, list[str]] = {}
    for name, component in components.items():
        if key in component.data and component.data[key].literal != 0:
            owners.setdefault(component.data[key], []).append(name)
    idle = {value: names for value, names in owners.items() if affected.isdisjoint(names)}
    if idle:
        names = [name for alike in idle.values() for name in alike]
        cause = f"the `{key}` of {listed(names)} has no effect"
        yield Problem(cause, _HINTS[key], *next(iter(idle)).place)


def _about_ride_throughs(
    layout: Layout, components: Mapping[str, Component], time_unit: str
) -> Iterator[Problem]:
    """A battery lasts minutes, and a bare 10 that is read as hours hides nearly every outage."""
    nodes = layout.structure.nodes
    for position, block in layout.ride_throughs().items():
        time, value = layout.quantities[block.name, "ride_through"]
        if value.literal is None or time < 1 or time_unit in ("s", "min"):
            continue
        leaves = (nodes[part] for part in dependencies(nodes, [position]))
        data = (components[leaf.name].data for leaf in leaves if leaf.operation == "component")
        steps = (step for keys in data if "mttr" in keys for step in keys["mttr"].steps)
        if any(step.operation == "unit" for step in steps):
            what = f"the `ride_through` of {quoted(block.name)}"
            cause = f"{what} has no unit, so it is {time:g} {time_unit}"
            yield Problem(cause, "write its unit, as in 10 min", *value.place)


def _about_groups(layout: Layout) -> Iterator[Problem]:
    nodes = layout.structure.nodes
    needed = dependencies(nodes, layout.roots)
    used = {nodes[position].name for position in needed if nodes[position].operation == "component"}
    for group in layout.with_operation("standby").values():
        place = layout.place_of(group)
        shared, unused = [], []
        for rank, member in enumerate(group.arguments):
            contents = layout.contents[member]
            if not contents and rank >= group.value:
                shared.append(nodes[member].name)
            elif contents and used.isdisjoint(contents) and rank >= group.value:
                unused.append(nodes[member].name)
        if shared:
            cause = f"{listed(shared)} of the standby group {quoted(group.name)} always runs"
            hint = "all its parts are used outside it too; name the member there, not its parts"
            yield Problem(cause, hint, *place)
        if unused:
            cause = f"nothing uses {listed(unused)} of the standby group {quoted(group.name)}"
            yield Problem(cause, "name the group in the structure", *place)
