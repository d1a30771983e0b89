"""A cold standby group of blocks, as a group of single components that have their lifetimes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from reliability_cli.engine.markov.chain import Datum, Factor
from reliability_cli.engine.markov.coupled import CoupledSet
from reliability_cli.engine.markov.process import Element, Event, Process, beneath
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.numerics.precision import Array, Precision


class _Vote(NamedTuple):
    """It works while `need` of its parts do. A part is another vote, or the owner of an event."""

    need: int
    parts: tuple["_Vote | int", ...]


class _UnfitError(Exception):
    """A member is more than a tree of votes over unrepaired events of its own."""


@dataclass(frozen=True)
class BlockLifetime(FailureModel):
    """It lasts while `need` of its independent parts do."""

    need: int
    parts: tuple[FailureModel, ...]

    is_lifetime = True

    @property
    def varies(self) -> bool:
        return any(part.varies for part in self.parts)

    def in_case(self, case: int) -> Self:
        return replace(self, parts=tuple(part.in_case(case) for part in self.parts))

    def extreme_cases(self) -> set[int]:
        return set().union(*(part.extreme_cases() for part in self.parts))

    def probabilities(self, times: Array, precision: Precision) -> Array:
        counts = _working([part.probabilities(times, precision) for part in self.parts], len(times))
        return np.array([counts[: self.need].sum(axis=0), counts[self.need :].sum(axis=0)])

    def frequencies(self, times: Array, precision: Precision) -> Array:
        tables = [part.probabilities(times, precision) for part in self.parts]
        frequencies = np.zeros((2, len(times)))
        for position, part in enumerate(self.parts):
            others = tables[:position] + tables[position + 1 :]
            critical = _working(others, len(times))[self.need - 1]
            frequencies += np.where(critical > 0, critical * part.frequencies(times, precision), 0)
        return frequencies

    def landmarks(self) -> Array:
        return np.unique(np.concatenate([part.landmarks() for part in self.parts]))

    def onset(self) -> float:
        onsets = sorted(part.onset() for part in self.parts)
        return min(sum(onsets[: len(onsets) - self.need + 1]), 1.0)


class WholeMembers(NamedTuple):
    coupled: CoupledSet  # Its owners are keys of `models`.
    models: dict[int, FailureModel]
    factors: dict[Factor, Array]


def whole_members(
    coupled: CoupledSet, models: Mapping[int, FailureModel], factors: Mapping[Factor, Array]
) -> WholeMembers | None:
    """Make each member of the set's only group one event, unless something looks inside one."""
    process = coupled.process
    groups = process.of_kind("standby", "spare")
    if len(groups) != 1:
        return None
    elements, members = list(process.elements), process.elements[groups[0]].arguments
    uses = [argument for element in elements for argument in element.arguments]
    uses += process.outputs
    owners: dict[Hashable, int] = {}
    whole = WholeMembers(coupled, {}, {})
    for member in members:
        under = beneath(process.elements, [member])
        inside = under - {member, *process.of_kind("constant")}
        if any(uses.count(position) > 1 for position in inside):
            return None
        try:
            vote = _vote_of(process, member)
        except _UnfitError:
            return None
        running = {
            at: event for at, event in process.events.items() if at in under and event.stages
        }
        starting = [event.owner for event in running.values() if event.can_fail_to_start]
        can_change = 0 < vote.need <= len(vote.parts)
        if can_change and starting and not _is_series(vote):
            return None
        is_cold = all(event.when_dormant == "cold" for event in running.values())
        owner = owners.setdefault((vote, *starting), len(owners))
        if can_change:
            event = Event(owner, 1, when_dormant="cold" if is_cold else "warm")
            event = event._replace(can_fail_to_start=bool(starting))
            elements[member] = elements[min(running)]._replace(event=event)
            whole.models[owner] = _lifetime(vote, coupled, models)
            whole.factors.update(_start_factors(owner, starting, factors))
        else:
            elements[member] = Element("event", event=Event(owner, pinned=int(vote.need <= 0)))
        for position in inside:
            elements[position] = Element("constant")
    simple = replace(
        coupled,
        process=replace(process, elements=tuple(elements)),
        owners=tuple(range(len(owners))),
        events={member: (member,) for member in members},
    )
    return whole._replace(coupled=simple) if len(simple.process.events) == len(members) else None


def _vote_of(process: Process, position: int) -> _Vote:
    """Return the vote with no constant parts. It needs none, or more than it has, if constant."""
    operation, arguments, value, event, *_ = process.elements[position]
    if operation == "constant":
        return _Vote(int(bool(value) == process.fault_tree), ())
    if event:
        if event.is_repaired or event.is_drawn or (event.can_fail_to_start and not event.stages):
            raise _UnfitError
        return _Vote(1, (event.owner,)) if event.stages else _Vote(int(event.pinned == 0), ())
    least = {"and": len(arguments), "or": 1, "atleast": int(value)}.get(operation)
    if least is None:
        raise _UnfitError
    need, parts = (len(arguments) - least + 1 if process.fault_tree else least), []
    for argument in arguments:
        vote = _vote_of(process, argument)
        if vote.need <= 0:
            need -= 1
        elif vote.need <= len(vote.parts):
            parts.append(vote)
    return _Vote(need, tuple(parts))


def _is_series(vote: _Vote | int) -> bool:
    if isinstance(vote, int):
        return True
    return vote.need == len(vote.parts) and all(map(_is_series, vote.parts))


def _lifetime(
    vote: _Vote | int, coupled: CoupledSet, models: Mapping[int, FailureModel]
) -> FailureModel:
    if isinstance(vote, int):
        return models[int(coupled.owners[vote])]
    parts = tuple(_lifetime(part, coupled, models) for part in vote.parts)
    return parts[0] if len(parts) == 1 else BlockLifetime(vote.need, parts)


def _start_factors(
    owner: int, starting: Sequence[int], factors: Mapping[Factor, Array]
) -> dict[Factor, Array]:
    """Return the chances that some part of a series fails to start, and that none does."""
    by_datum = {(factor.datum, factor.owner): numbers for factor, numbers in factors.items()}
    fails, succeeds = np.zeros(1), np.ones(1)
    for part in starting:  # A part that is never started has no such factors.
        fails = fails + succeeds * by_datum.get((Datum.START_FAILS, part), 0)
        succeeds = succeeds * by_datum.get((Datum.START_SUCCEEDS, part), 1)
    return {Factor(Datum.START_FAILS, owner): fails, Factor(Datum.START_SUCCEEDS, owner): succeeds}


def _working(tables: Sequence[Array], times: int) -> Array:
    """Return [count, time]: the chance that just so many of these independent parts work."""
    counts = np.zeros((len(tables) + 1, times))
    counts[0] = 1
    for failed, working in tables:
        counts[1:] = counts[1:] * failed + counts[:-1] * working
        counts[0] *= failed
    return counts
