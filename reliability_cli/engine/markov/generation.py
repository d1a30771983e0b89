"""Generate the chain of a process breadth first, with thousands of states in each array step."""

import random

import numpy as np

from reliability_cli import limits, progress, thresholds
from reliability_cli.engine.markov.chain import Chain, Datum, Factor, Terms
from reliability_cli.engine.markov.counting import Counter
from reliability_cli.engine.markov.forgetting import Forgetter
from reliability_cli.engine.markov.instants import Instants
from reliability_cli.engine.markov.moves import Moves, Products, TooLarge, joined, keys_of
from reliability_cli.engine.markov.process import Process
from reliability_cli.engine.markov.settling import Settler
from reliability_cli.engine.markov.states import (
    DORMANT,
    FALSE,
    OPEN,
    PROGRESS,
    STATUS,
    TRUE,
    indices,
)
from reliability_cli.model.structures import Number
from reliability_cli.numerics.precision import Array

_CELLS_AT_ONCE = 4_000_000  # The successors of one batch of states have at most about this many.
_NEW_SHARE = 0.3  # The search ahead goes on while this share of the states that it finds is new.


def generate(process: Process, most_states: int) -> Chain:
    """Return the chain, or raise `TooLarge`."""
    return _Generator(process, most_states).chain()


class _Generator:
    def __init__(self, process: Process, most_states: int) -> None:
        self._process, self._most_states = process, most_states
        self._settler, self._forgetter = Settler(process), Forgetter(process)
        self._products = Products()
        self._blank = self._before_time_zero()
        self._is_kept = self._kept_cells()
        can_differ = self._is_kept.copy()
        for position, event in process.events.items():
            can_differ[STATUS, position] |= event.is_drawn or event.can_fail_to_start
        self._counter = Counter(process, can_differ)
        self._instants = Instants(self._settler, self._counter, self._products)
        timed = {position: event for position, event in process.events.items() if event.stages}
        self._timed = indices(list(timed))
        self._last_stage = np.array([event.stages - 1 for event in timed.values()])
        self._is_cold = np.array([event.when_dormant == "cold" for event in timed.values()], bool)
        self._is_repaired = np.array([event.is_repaired for event in timed.values()], bool)
        self._rates = np.zeros((3, len(timed)), np.int32)  # [running, dormant or repair, event]
        for place, event in enumerate(timed.values()):
            running = [Factor(Datum.RATE, event.owner)]
            self._rates[:, place] = self._products.number(running)
            if event.when_dormant == "warm":
                dormant = [*running, Factor(Datum.DORMANCY, event.owner)]
                self._rates[1, place] = self._products.number(dormant)
            if event.is_repaired:
                repair = [Factor(Datum.REPAIR_RATE, event.owner)]
                self._rates[2, place] = self._products.number(repair)
        self._numbers: dict[bytes, int] = {}
        self._keys: list[bytes] = []  # [state]
        self._patterns: dict[tuple[Number, ...], int] = {}

    def chain(self) -> Chain:
        first = Moves(self._blank.copy(), np.zeros(1, np.int32), np.ones(1), np.zeros(1, np.int32))
        initial = self._terms(self._instants.at_time_zero(first))
        batch = max(_CELLS_AT_ONCE // (self._blank.size * max(len(self._timed), 1)), 1)
        sources, terms, patterns = [], [], []
        done = transitions = 0
        has_looked_ahead = False
        while done < len(self._keys):
            states = self._restored(self._keys[done : done + batch])
            patterns.append(self._pattern_numbers(states))
            moves = self._successors(states)
            targets = self._terms(moves)
            order = np.argsort(moves.sources, kind="stable")
            order = order[(targets.states != moves.sources + done)[order]]
            sources.append(moves.sources[order] + done)
            terms.append([array[order] for array in targets])
            done += states.shape[-1]
            transitions += len(order)
            if transitions > limits.CHAIN_TRANSITIONS:
                raise TooLarge(limits.CHAIN_TRANSITIONS, "transitions")
            if not has_looked_ahead and len(self._keys) > thresholds.LOOK_AHEAD_ABOVE_STATES:
                has_looked_ahead = True
                self._look_ahead(self._keys[done:], batch)
            if states.shape[-1] == batch:
                progress.report("generating states")
        self._numbers.clear()
        self._keys.clear()
        ascending = sorted(self._patterns)
        rank = np.argsort([self._patterns[pattern] for pattern in ascending]).astype(np.int32)
        return Chain(
            products=tuple(self._products.all),
            initial=initial,
            sources=np.concatenate(sources),
            transitions=Terms(*map(np.concatenate, zip(*terms))),
            patterns=tuple(ascending),
            pattern_of=rank[np.concatenate(patterns)],
            is_acyclic=not self._is_repaired.any(),
        )

    def _before_time_zero(self) -> Array:
        process = self._process
        largest = max([len(process.elements), *(event.stages for event in process.events.values())])
        states = np.zeros((3, len(process.elements), 1), np.min_scalar_type(-largest - 3))
        for position, element in enumerate(process.elements):
            states[DORMANT, position] = bool(element.stopped_by or element.woken_by)
            if element.event and element.event.pinned is not None:
                is_true = bool(element.event.pinned) != process.fault_tree
                states[STATUS, position] = TRUE if is_true else FALSE
        self._forgetter.forget(states)
        return states

    def _kept_cells(self) -> Array:
        """Return [plane, element]: whether two states can differ there."""
        process = self._process
        is_kept = np.zeros(self._blank.shape[:2], bool)
        is_kept[DORMANT] = self._blank[DORMANT, :, 0] == 1
        is_kept[STATUS] = self._settler.has_ends
        is_kept[PROGRESS, list(process.competing_gates)] = True
        for position, event in process.events.items():
            is_kept[PROGRESS, position] = event.is_repaired or event.stages > 1
        return is_kept

    def _successors(self, states: Array) -> Moves:
        """Return a move for each failure, stage and repair that can come next."""
        is_dormant, status, stages = states[:, self._timed]
        weights = self._counter.weights(states)[self._timed]
        can_move = (status == OPEN) & (weights > 0)
        is_failed = (stages > 0) & self._is_repaired[:, None]
        is_resting = (is_dormant == 1) & self._is_cold[:, None]

        places, columns = np.nonzero(can_move & ~is_failed & ~is_resting)
        is_last = stages[places, columns] == self._last_stage[places]
        is_allowed = ~is_last | self._instants.is_allowed(states, self._timed[places], columns)
        places, columns, is_last = places[is_allowed], columns[is_allowed], is_last[is_allowed]
        rates = self._rates[is_dormant[places, columns], places]
        failures = _moves(states, columns, weights[places, columns], rates)
        events = self._timed[places]
        failures.states[PROGRESS, events[~is_last], ~is_last] += 1
        self._instants.fail(failures.states, events[is_last], np.flatnonzero(is_last))
        moves = [self._instants.consequences(failures, starts_can_fail=True)]

        places, columns = np.nonzero(can_move & is_failed & (stages == 1))
        if len(places):
            repairs = _moves(states, columns, weights[places, columns], self._rates[2, places])
            self._instants.repair(repairs.states, self._timed[places])
            moves.append(self._instants.consequences(repairs, starts_can_fail=False))
        return joined(moves)

    def _keys_reached(self, moves: Moves) -> list[bytes]:
        """Return the states that these moves reach, once all that is alike has been merged."""
        if self._settler.has_ends:
            self._forgetter.forget(moves.states)
        self._counter.sort(moves.states)
        return keys_of(moves.states[self._is_kept])

    def _terms(self, moves: Moves) -> Terms:
        numbers, known, targets = self._numbers, self._keys, []
        for key in self._keys_reached(moves):
            number = numbers.get(key)
            if number is None:
                number = numbers[key] = len(known)
                known.append(key)
            targets.append(number)
        self._check_size(len(known))
        return Terms(np.array(targets, np.int32), moves.multiplicities, moves.products)

    def _check_size(self, states: int) -> None:
        if states > self._most_states:
            raise TooLarge(self._most_states, "states")
        if states * len(self._keys[0]) > limits.CHAIN_BYTES:
            raise TooLarge(limits.CHAIN_BYTES, "bytes for the states")

    def _look_ahead(self, waiting: list[bytes], batch: int) -> None:
        """Refuse a chain that is far too large, by searching it at random while most finds are new.

        Breadth first, each state is reached many times over, so the limit would come late.
        """
        seen, generator = set(self._keys), random.Random(0)
        while len(waiting) >= batch:
            sample = []
            for _ in range(batch):
                place = generator.randrange(len(waiting))
                waiting[place], waiting[-1] = waiting[-1], waiting[place]
                sample.append(waiting.pop())
            keys = self._keys_reached(self._successors(self._restored(sample)))
            new = [key for key in dict.fromkeys(keys) if key not in seen]
            if len(new) <= _NEW_SHARE * len(keys):
                return
            seen.update(new)
            waiting += new
            self._check_size(len(seen))

    def _restored(self, keys: list[bytes]) -> Array:
        states = self._blank.repeat(len(keys), axis=-1)
        cells = np.frombuffer(b"".join(keys), states.dtype)
        states[self._is_kept] = cells.reshape(len(keys), len(cells) // len(keys)).T
        return states

    def _pattern_numbers(self, states: Array) -> Array:
        values = self._settler.values(states)[list(self._process.outputs)]
        patterns = self._patterns
        numbers = [patterns.setdefault(tuple(row), len(patterns)) for row in values.T.tolist()]
        if len(patterns) > limits.CHAIN_OUTCOMES:
            raise TooLarge(limits.CHAIN_OUTCOMES, "combinations of outputs")
        return np.array(numbers, np.int32)


def _moves(states: Array, columns: Array, weights: Array, products: Array) -> Moves:
    copies = states.take(columns, axis=-1)
    return Moves(copies, columns.astype(np.int32), weights.astype(float), products)
