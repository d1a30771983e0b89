"""Warnings on failures to start that a standby group counts less often than was meant."""

from collections.abc import Iterator, Mapping

from reliability_cli.errors import Problem, listed
from reliability_cli.model.components import Component
from reliability_cli.transform.dynamics.layout import Layout


def about_starts(
    layout: Layout, components: Mapping[str, Component], reserves: set[str]
) -> Iterator[Problem]:
    """`reserves` are the components that a failure can start."""
    yield from _about_fixed_spares(layout, components)
    may_fail = [name for name, component in components.items() if _may_fail_to_start(component)]
    if reserves.isdisjoint(may_fail):
        return  # Another warning says that the key has no effect at all.
    started = _started_at_time_zero(layout, components, reserves)
    if names := [
        name for name in may_fail if name in started and not _has_repair(components[name])
    ]:
        cause = f"the `start_failure` of {listed(names)} is left out at time 0"
        hint = "for one mission, put an event with a `q` into each member, in place of that key"
        yield Problem(cause, hint, *components[names[0]].data["start_failure"].place)


def _started_at_time_zero(
    layout: Layout, components: Mapping[str, Component], reserves: set[str]
) -> set[str]:
    """Return the components that an initiating event, or a fixed probability, may start."""
    started = set()
    has_initiators = any("frequency" in component.data for component in components.values())
    if layout.has_event_trees or has_initiators:
        started = layout.parts_of(layout.contents) - reserves
    for group in layout.with_operation("standby").values():
        running, spares = group.arguments[: int(group.value)], group.arguments[int(group.value) :]
        if any(_is_fixed(components[name]) for name in layout.parts_of(running)):
            started |= layout.parts_of(spares)
    return started


def _about_fixed_spares(layout: Layout, components: Mapping[str, Component]) -> Iterator[Problem]:
    """Repair brings many demands, but a fixed probability is drawn once for all of them."""
    nodes = layout.structure.nodes
    for group in layout.with_operation("standby").values():
        running, spares = group.arguments[: int(group.value)], group.arguments[int(group.value) :]
        if not any(_has_repair(components[name]) for name in layout.parts_of(running)):
            continue
        names = [nodes[spare].name for spare in spares if nodes[spare].operation == "component"]
        if fixed := [name for name in names if _is_fixed(components[name])]:
            cause = f"the fixed probability of {listed(fixed)} is drawn once, not at each start"
            hint = "give a failure on demand as `start_failure`, beside a rate and an `mttr`"
            yield Problem(cause, hint, *components[fixed[0]].place)


def _may_fail_to_start(component: Component) -> bool:
    return "start_failure" in component.data and component.data["start_failure"].literal != 0


def _has_repair(component: Component) -> bool:
    return "mttr" in component.data


def _is_fixed(component: Component) -> bool:
    return "p" in component.data or "q" in component.data
