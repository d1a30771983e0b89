"""The importance of each member of a common-cause group, or of each group, as a whole."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from reliability_cli.errors import InputError
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.evaluator import Evaluator, evaluate
from reliability_cli.quantification.importance.equations import EQUATIONS
from reliability_cli.quantification.importance.event_sets import EventSets
from reliability_cli.quantification.importance.selection import measures_of_risk
from reliability_cli.quantification.snapshot import Quantity, Snapshot, availability, unavailability
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When
from reliability_cli.results.result import Result, Row


class _EventSet(NamedTuple):
    name: str
    events: tuple[int, ...]  # These are variables of the system, with the common causes first.
    description: str


def result(target: Target, by: str, asked: Sequence[str], when: When) -> Result:
    system = target.system
    if not system.groups:
        raise InputError("the model has no common-cause group", "leave out `by=`")
    if target.has_chains:
        cause = f"`by={by}` needs independent events, and standby, crews or gates of order tie them"
        raise InputError(cause, "use `by=type` or `by=block`, or leave out `by=`")
    sets = _groups(system) if by == "group" else _members(system)
    names = measures_of_risk(target, asked, when is not None, f"a {by} as a whole")

    def compute(evaluator: Evaluator) -> dict[str, Array]:
        @lru_cache(1)  # All the measures of one snapshot share their work.
        def parts(snapshot: Snapshot) -> EventSets:
            return EventSets(snapshot, [event_set.events for event_set in sets])

        def quantity_of(name: str) -> Quantity:
            return lambda snapshot: EQUATIONS[name](parts(snapshot))

        quantities = {name: quantity_of(name) for name in names}
        quantities |= {"availability": availability, "unavailability": unavailability}
        return dict(zip(quantities, evaluator.means(*quantities.values())))

    arrays = evaluate(target, when, compute, all_components=True)
    values = {name: plain(arrays[name][0, :, 0, 0]) for name in names}
    label = "group" if by == "group" else "component"
    is_described = by == "group" and system.has_descriptions
    rows: list[Row] = []
    for position, event_set in enumerate(sets):
        row = {label: event_set.name, **{name: values[name][position] for name in names}}
        if by == "member" and event_set.name in system.flags:
            row |= dict.fromkeys(names)
        if is_described:
            row["description"] = event_set.description
        rows.append(row)
    return target.result(
        when,
        summary={name: plain(arrays[name][0, 0]) for name in ("availability", "unavailability")},
        columns=tuple(rows[0]),
        rows=rows,
        notes=target.time_notes(when),
        lead="ci" if "ci" in names else names[0],
        caption=f"Each {by} as a whole, with its common causes",
    )


def _groups(system: System) -> list[_EventSet]:
    sets = []
    for name, group in system.groups.items():
        events = tuple(map(system.index, (*group.events, *group.members)))
        sets.append(_EventSet(name, events, group.description))
    return sets


def _members(system: System) -> list[_EventSet]:
    """Return each binary component, with the common causes that fail it."""
    causes: dict[str, list[int]] = {}
    derived: set[str] = set()
    for group in system.groups.values():
        derived.update(group.events)
        for event, members in reversed(list(group.events.items())):  # The widest is shared most.
            for member in members:
                causes.setdefault(member, []).append(system.index(event))
    sets = []
    for index, component in system.components.items():
        if component.states == 2 and component.name not in derived:
            events = (*causes.get(component.name, ()), index)
            sets.append(_EventSet(component.name, events, component.written.description))
    return sets
