"""Merge the states that differ only in what can no longer matter.

This is the 'don't care' propagation of Volk, Junges and Katoen (2018), "Fast dynamic fault tree
analysis by model checking techniques", extended to standby groups and crews.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.markov.process import RESTRICTIONS, Process, beneath
from reliability_cli.engine.markov.settling import (
    DORMANT,
    FALSE,
    OPEN,
    PROGRESS,
    STATUS,
    TRUE,
    indices,
)
from reliability_cli.numerics.precision import Array


class _Influence(NamedTuple):
    """While any of the `affected` matters and can change, all the `causes` matter."""

    affected: Sequence[int]
    causes: Sequence[int]
    only_if_dormant: bool = False
    unless_failed: int | None = None  # Gates compete for this spare only as long as it is sound.


class Forgetter:
    def __init__(self, process: Process) -> None:
        self._outputs = indices(process.outputs)
        self._is_number = ~np.array(process.is_boolean)[:, None]
        self._gates = []
        for position, element in reversed(list(enumerate(process.elements))):
            if element.arguments and element.operation not in ("event", "fdep", *RESTRICTIONS):
                self._gates.append((position, indices(element.arguments)))
        self._influences = [
            (indices(affected), indices(causes), only_if_dormant, unless_failed)
            for affected, causes, only_if_dormant, unless_failed in _influences(process)
        ]

    def forget(self, states: Array) -> None:
        """Give all that no output can depend on any more one and the same state."""
        status = states[STATUS]
        is_open = status == OPEN
        needs_causes = is_open | self._is_number
        matters = np.zeros(status.shape, bool)
        matters[self._outputs] = True
        while True:
            for gate, arguments in self._gates:
                matters[arguments] |= matters[gate] & needs_causes[gate]
            count = np.count_nonzero(matters)
            for affected, causes, only_if_dormant, unless_failed in self._influences:
                is_live = matters[affected] & is_open[affected]
                if only_if_dormant:
                    is_live &= states[DORMANT, affected] == 1
                if unless_failed is not None:
                    is_live &= status[unless_failed] != TRUE
                matters[causes] |= is_live.any(axis=0)
            if np.count_nonzero(matters) == count:
                break
        np.copyto(status, FALSE, where=~matters)
        is_open &= matters
        states[DORMANT] *= is_open
        states[PROGRESS] *= is_open


def _influences(process: Process) -> Iterator[_Influence]:
    """Yield all the ways in which one element acts on another, other than as its argument."""
    elements = process.elements
    stopped: dict[int, list[int]] = {}
    woken: dict[int, list[int]] = {}
    for position, element in enumerate(elements):
        for slot in element.stopped_by:
            stopped.setdefault(slot.gate, []).append(position)
        for slot in element.woken_by:
            woken.setdefault(slot.gate, []).append(position)
    for group, events in stopped.items():
        yield _Influence(events, elements[group].arguments)
    for gate, sleepers in woken.items():
        yield _Influence(sleepers, [gate], only_if_dormant=True)
    for spare, gates in process.claimants.items():
        yield _Influence(gates, gates, unless_failed=spare)
    for members in process.crews.values():
        yield _Influence(members, members)
    for position in process.of_kind("fdep"):
        trigger, *dependents = elements[position].arguments
        yield _Influence(dependents, [trigger])
    for position in process.of_kind(*RESTRICTIONS):
        inputs = elements[position].arguments
        yield _Influence(sorted(beneath(elements, inputs) & process.events.keys()), inputs)
