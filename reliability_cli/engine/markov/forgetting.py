"""Merge the states that differ only in what can no longer matter.

This is the "don't care" propagation of Volk, Junges and Katoen (2018), "Fast dynamic fault tree
analysis by model checking techniques", extended to standby groups and crews.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.markov.gates import heights
from reliability_cli.engine.markov.process import RESTRICTIONS, Process, beneath
from reliability_cli.engine.markov.states import (
    DORMANT,
    FALSE,
    OPEN,
    PROGRESS,
    STATUS,
    TRUE,
    AnyOf,
    indices,
)
from reliability_cli.numerics.precision import Array


class _Influence(NamedTuple):
    """While any of the `affected` matters and can change, all the `causes` matter."""

    affected: Sequence[int]
    causes: Sequence[int]
    only_if_dormant: bool = False
    spare: int | None = None  # Gates compete for this only until it fails.


class Forgetter:
    def __init__(self, process: Process) -> None:
        self._outputs = indices(process.outputs)
        self._is_number = ~np.array(process.is_boolean)[:, None]
        self._under_live_gates = _from_the_top(process)
        influences, size = list(_influences(process)), len(process.elements)
        affected: dict[int, list[int]] = {}
        acts_on: dict[int, list[int]] = {}
        self._spares: dict[int, int] = {}
        for number, influence in enumerate(influences):
            offset = size if influence.only_if_dormant else 0  # `forget` stacks two arrays.
            affected[number] = [offset + position for position in influence.affected]
            for cause in influence.causes:
                acts_on.setdefault(cause, []).append(number)
            if influence.spare is not None:
                self._spares[number] = influence.spare
        self._is_in_force, self._is_cause = AnyOf(affected), AnyOf(acts_on)

    def forget(self, states: Array) -> None:
        """Give all that no output can depend on any more one and the same state."""
        status = states[STATUS]
        is_open = status == OPEN
        needs_arguments = is_open | self._is_number
        matters = np.zeros(status.shape, bool)
        matters[self._outputs] = True
        is_live = matters & needs_arguments
        while True:
            for under_live_gates in self._under_live_gates:
                layer = under_live_gates.targets
                matters[layer] |= under_live_gates(is_live)
                is_live[layer] = matters[layer] & needs_arguments[layer]
            if not self._is_cause:
                break
            causes = self._is_cause.targets
            is_new = self._is_cause(self._in_force(states, matters & is_open)) & ~matters[causes]
            if not is_new.any():
                break
            matters[causes] |= is_new
            is_live = matters & needs_arguments
        status *= matters
        status += ~matters * status.dtype.type(FALSE)
        is_open &= matters
        states[DORMANT] *= is_open
        states[PROGRESS] *= is_open

    def _in_force(self, states: Array, is_live: Array) -> Array:
        """Return [influence, state]."""
        in_force = np.empty((len(self._is_in_force.targets), states.shape[-1]), bool)
        stacked = np.concatenate([is_live, is_live & (states[DORMANT] == 1)])
        in_force[self._is_in_force.targets] = self._is_in_force(stacked)
        in_force[list(self._spares)] &= states[STATUS, list(self._spares.values())] != TRUE
        return in_force


def _from_the_top(process: Process) -> list[AnyOf]:
    """Return the gates above each element, for one height after another."""
    height_of = heights(process)
    parents: dict[int, dict[int, list[int]]] = {}
    for position, element in enumerate(process.elements):
        if element.operation not in ("event", "fdep", *RESTRICTIONS):
            for argument in element.arguments:
                parents.setdefault(height_of[argument], {}).setdefault(argument, []).append(
                    position
                )
    return [AnyOf(parents[height]) for height in sorted(parents, reverse=True)]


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
        yield _Influence(gates, gates, spare=spare)
    for members in process.crews.values():
        yield _Influence(members, members)
    for position in process.of_kind("fdep"):
        trigger, *dependents = elements[position].arguments
        yield _Influence(dependents, [trigger])
    for position in process.of_kind(*RESTRICTIONS):
        inputs = elements[position].arguments
        yield _Influence(sorted(beneath(elements, inputs) & process.events.keys()), inputs)
