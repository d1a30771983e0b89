"""All that happens in one instant: a failure or a repair, and whatever follows from it at once."""

import numpy as np

from reliability_cli import limits
from reliability_cli.engine.markov.chain import Datum, Factor
from reliability_cli.engine.markov.counting import Counter
from reliability_cli.engine.markov.moves import Moves, Products, TooLarge, joined
from reliability_cli.engine.markov.process import RESTRICTIONS, Event, Process
from reliability_cli.engine.markov.settling import Settler
from reliability_cli.engine.markov.states import (
    DORMANT,
    FALSE,
    OPEN,
    PENDING,
    PROGRESS,
    STATUS,
    TRUE,
    indices,
)
from reliability_cli.numerics.precision import Array


class Instants:
    """Its methods take an element for each state, in an array `events`."""

    def __init__(self, settler: Settler, counter: Counter, products: Products) -> None:
        self._settler, self._counter, self._products = settler, counter, products
        self._process = process = settler.process
        elements, events = process.elements, process.events
        self._is_repaired = np.zeros(len(elements), bool)
        self._is_repaired[[position for position in events if events[position].is_repaired]] = True
        self._queues = []
        for crew, members in process.crews.items():
            if elements[crew].operation == "crew":
                is_member = np.zeros(len(elements), bool)
                is_member[members] = True
                self._queues.append((indices(members), is_member, elements[crew].value))
        # Members that fail in the same instant join a queue in their listed order.
        by_rank = sorted(events, key=lambda position: events[position].rank)
        self._starters = indices([key for key in by_rank if events[key].can_fail_to_start])
        self._drawn = indices([key for key in by_rank if events[key].is_drawn])
        self._start_products = self._products_of(self._starters, at_time_zero=False)
        pairs = []
        for position in process.of_kind("fdep"):
            trigger, *dependents = elements[position].arguments
            pairs += [(trigger, dependent) for dependent in dependents]
        self._triggers, self._dependents = indices(pairs).reshape(-1, 2).T
        self._is_restricted = np.zeros(len(elements), bool)
        self._is_restricted[list(settler.restricted)] = True
        self._restrictions = [elements[position] for position in process.of_kind(*RESTRICTIONS)]
        self._has_ties = bool(len(self._starters) and process.of_kind("pand", "por", "lasting"))
        self._stays_open = _able_to_fail_later(process)

    def at_time_zero(self, moves: Moves) -> Moves:
        """Draw the events that may be failed from the start. Every start succeeds then."""
        status = moves.states[STATUS]
        status[self._drawn] = np.where(status[self._drawn] == OPEN, PENDING, status[self._drawn])
        moves = self._draw(moves, self._drawn, self._products_of(self._drawn, at_time_zero=True))
        status = moves.states[STATUS]
        fixed = [position for position in self._process.events if position not in self._stays_open]
        sound = FALSE if self._process.fault_tree else TRUE
        status[fixed] = np.where(status[fixed] == OPEN, sound, status[fixed])
        return self.consequences(moves, starts_can_fail=False)

    def fail(self, states: Array, events: Array, columns: Array) -> None:
        """Fail one event in each of these states."""
        is_repaired = self._is_repaired[events]
        places = is_repaired.astype(states.dtype)
        for members, is_member, size in self._queues:
            joins = is_member[events]
            ahead = np.count_nonzero(states[PROGRESS, members][:, columns[joins]], axis=0)
            places[joins] = np.maximum(ahead - size + 2, 1)
        states[PROGRESS, events, columns] = places
        states[STATUS, events, columns] = np.where(is_repaired, OPEN, self._settler.failed_status)

    def repair(self, states: Array, events: Array) -> None:
        states[PROGRESS, events, np.arange(len(events))] = 0
        for members, is_member, _ in self._queues:
            places = states[PROGRESS, members]
            states[PROGRESS, members] = places - ((places > 1) & is_member[events])

    def is_allowed(self, states: Array, events: Array, columns: Array) -> Array:
        """Tell for each of these states whether its event can fail and break no restriction."""
        is_allowed = np.ones(len(columns), bool)
        doubtful = np.flatnonzero(self._is_restricted[events])
        if not len(doubtful):
            return is_allowed
        trial = states.take(columns[doubtful], axis=-1)
        before = self._settler.values(trial, only_restricted=True)
        self.fail(trial, events[doubtful], np.arange(len(doubtful)))
        after = self._settler.values(trial, only_restricted=True)
        for operation, inputs, *_ in self._restrictions:
            is_failed = after[list(inputs)] != 0
            is_new = is_failed & (before[list(inputs)] == 0)
            if operation == "seq":
                is_allowed[doubtful] &= ~(is_new[1:] & ~is_failed[:-1]).any(axis=0)
            else:
                is_allowed[doubtful] &= ~is_new.any(axis=0) | (is_failed.sum(axis=0) == 1)
        return is_allowed

    def consequences(self, moves: Moves, starts_can_fail: bool) -> Moves:
        """Let the gates settle, the standbys start and the dependents fail, until all is still."""
        starters, finished = self._starters, []
        while True:
            states = moves.states
            was_dormant = states[DORMANT, starters] == 1
            values = self._settler.settle(states, instant_is_over=not self._has_ties)
            goes_on = np.zeros(moves.size, bool)
            if starts_can_fail and len(starters):
                status = states[STATUS, starters]
                is_sound = (values[starters] != 0) != self._process.fault_tree
                starts = was_dormant & (states[DORMANT, starters] == 0) & is_sound
                starts &= status == OPEN
                states[STATUS, starters] = np.where(starts, PENDING, status)
                goes_on = starts.any(axis=0)
            if len(self._dependents):
                goes_on |= self._fail_one_dependent(states, values)
            if not goes_on.any():
                finished.append(moves)
                break
            finished.append(moves.where(~goes_on))
            moves = self._draw(moves.where(goes_on), starters, self._start_products)
        moves = joined(finished)
        if self._has_ties:
            self._settler.settle(moves.states)
        return moves

    def _fail_one_dependent(self, states: Array, values: Array) -> Array:
        """Fail the first dependent that is due in each state, and tell where there was one.

        As in Storm, one that a restriction holds back stays due.
        """
        is_due = (values[self._triggers] != 0) & (states[STATUS, self._dependents] == OPEN)
        places, columns = np.nonzero(is_due)
        is_due[places, columns] = self.is_allowed(states, self._dependents[places], columns)
        has_one = is_due.any(axis=0)
        self.fail(states, self._dependents[is_due.argmax(axis=0)[has_one]], np.flatnonzero(has_one))
        return has_one

    def _draw(self, moves: Moves, candidates: Array, products: Array) -> Moves:
        """Split each move in two for each of its pending events, one event at a time."""
        finished: list[Moves] = []
        while True:
            is_pending = moves.states[STATUS, candidates] == PENDING
            has_draw = is_pending.any(axis=0)
            if not has_draw.any():
                return joined([*finished, moves])
            finished.append(moves.where(~has_draw))
            chosen = is_pending.argmax(axis=0)[has_draw]
            moves, events, columns = (
                moves.where(has_draw),
                candidates[chosen],
                np.arange(len(chosen)),
            )
            if 2 * moves.states.nbytes > limits.CHAIN_BYTES:
                raise TooLarge(limits.CHAIN_BYTES, "bytes for the states")
            if moves.size > limits.CHAIN_STATES:
                raise TooLarge(limits.CHAIN_STATES, "states")
            moves.states[STATUS, events, columns] = OPEN
            failed = moves.states.copy()
            is_allowed = self.is_allowed(failed, events, columns)
            self.fail(failed, events[is_allowed], columns[is_allowed])
            if_failed, if_sound = (
                self._products.times(moves.products, factors[chosen]) for factors in products
            )
            branches = [moves._replace(states=failed, products=if_failed)]
            moves = joined([*branches, moves._replace(products=if_sound)])
            if self._counter:
                self._counter.sort(moves.states)
                moves = moves.merged()

    def _products_of(self, candidates: Array, at_time_zero: bool) -> Array:
        """Return [it fails or it does not, candidate]."""
        numbers = np.zeros((2, len(candidates)), np.int32)
        for place, position in enumerate(candidates.tolist()):
            event = self._process.events[position]
            for outcome, datum in enumerate(_data_of_draw(event, at_time_zero)):
                factor = Factor(datum, event.owner, event.state)
                numbers[outcome, place] = self._products.number([factor])
        return numbers


def _data_of_draw(event: Event, at_time_zero: bool) -> tuple[Datum, Datum]:
    if not at_time_zero:
        return Datum.START_FAILS, Datum.START_SUCCEEDS
    if event.is_coin:
        return Datum.PASSES_ON, Datum.HOLDS_BACK
    return Datum.FAILED, Datum.WORKING


def _able_to_fail_later(process: Process) -> set[int]:
    events = process.events.items()
    able = {position for position, event in events if event.stages or event.can_fail_to_start}
    for position in process.of_kind("fdep"):
        able.update(process.elements[position].arguments[1:])
    return able
