"""Work out what follows from a failure or a repair: who runs, who is repaired, what else fails.

This is written from the definitions in docs/standby.md, apart from the generator of Markov chains,
so that each checks the other.
"""

import numpy as np

from reliability_cli.engine.simulation.gates import Values
from reliability_cli.engine.simulation.histories import Histories
from reliability_cli.engine.simulation.wiring import Crew, Wiring
from reliability_cli.numerics.precision import Array


class Rules:
    def __init__(self, wiring: Wiring, random: np.random.Generator) -> None:
        self._wiring, self._random = wiring, random
        timers = len(wiring.gates.delays)
        self._dormancy = np.append(wiring.dormancy, np.ones(timers))[:, None]
        self._can_be_dormant = bool((wiring.dormancy != 1).any())
        self._may_not_start = np.flatnonzero(wiring.start_failure)
        self._dependents = np.array(wiring.dependents, np.intp)

    def start(self, histories: Histories) -> None:
        """Settle the histories at time 0, when every start succeeds."""
        if self._wiring.fixed_events:
            self._restrict_fixed_events(histories)
        self._wake_spares(histories)
        self._settle(histories)
        self._follow_failures(histories)

    def speeds(self, histories: Histories) -> Array | float:
        """Return how fast each clock runs. A dormant component ages at its `dormancy`."""
        speeds: Array | float = 1.0
        if self._can_be_dormant:
            speeds = np.where(histories.idle & ~histories.failed, self._dormancy, 1.0)
        return speeds * ~histories.waiting if self._wiring.crews else speeds

    def change(self, histories: Histories, clocks: Array) -> None:
        """Fail or repair one clock in each history, with all that follows at that instant."""
        columns = np.arange(len(histories))
        is_repair = histories.failed[clocks, columns]
        repaired = clocks[is_repair], columns[is_repair]
        histories.failed[repaired] = False
        histories.remaining[repaired] = self._wiring.clocks.new_lives(self._random, repaired[0])
        refused = self._try_to_fail(histories, clocks[~is_repair], columns[~is_repair])
        if len(refused):
            histories.blocked[clocks[refused], refused] = True
            histories.remaining[clocks[refused], refused] = np.inf
        histories.starting &= ~is_repair
        self._follow_failures(histories)

    def _restrict_fixed_events(self, histories: Histories) -> None:
        """Try the failures at time 0 one at a time, and undo those that a restriction forbids."""
        trial = histories.take(np.arange(len(histories)))
        trial.failed[self._wiring.fixed_events] = False
        self._settle(trial)
        for clock in self._wiring.fixed_events:
            columns = np.flatnonzero(histories.failed[clock])
            refused = self._try_to_fail(trial, np.full(len(columns), clock), columns)
            histories.failed[clock, refused] = False

    def _follow_failures(self, histories: Histories) -> None:
        """Let starts fail in rounds, and dependents one at a time, until nothing more happens."""
        columns, some = np.arange(len(histories)), histories
        while len(self._may_not_start) or len(self._dependents):
            self._draw_start_failures(some)
            is_busy = some.starting.any(axis=0) | some.pending.any(axis=0)
            if some is not histories:
                histories.put(columns, some)
            if not is_busy.any():
                return
            columns, some = columns[is_busy], some.take(np.flatnonzero(is_busy))
            self._fail_next(some)

    def _fail_next(self, histories: Histories) -> None:
        """Fail all that fail to start, and the pending dependent that is written first."""
        failing, chosen = np.zeros_like(histories.failed), np.zeros_like(histories.pending)
        failing[: len(histories.starting)] = histories.starting
        if len(self._dependents):
            columns = np.flatnonzero(histories.pending.any(axis=0))
            first = histories.pending[:, columns].argmax(axis=0)
            chosen[first, columns] = failing[self._dependents[first], columns] = True
            histories.pending &= ~chosen
        refused = self._try_to_fail(histories, *np.nonzero(failing & ~histories.failed))
        histories.deferred[:, refused] |= chosen[:, refused]

    def _draw_start_failures(self, histories: Histories) -> None:
        """Keep in `starting` only the clocks that fail to start."""
        clocks, columns = np.nonzero(histories.starting)
        chances = self._wiring.start_failure[clocks]
        histories.starting[clocks, columns] = self._random.random(len(clocks)) < chances

    def _try_to_fail(self, histories: Histories, clocks: Array, columns: Array) -> Array:
        """Fail the clocks and settle. Return the histories in which a restriction undid that."""
        before = histories.take(np.arange(len(histories))) if self._wiring.restrictions else None
        histories.failed[clocks, columns] = True
        is_part = clocks < len(
            self._wiring.clocks
        )  # Any other is a timer, which is never repaired.
        clocks, columns = clocks[is_part], columns[is_part]
        down_times = self._wiring.clocks.down_times(self._random, clocks, histories.now[columns])
        histories.remaining[clocks, columns] = down_times
        self._settle(histories)
        if before is None:
            return columns[:0]
        # A blocked clock is in a stage of constant rate, so it can simply be drawn again.
        clocks, columns = np.nonzero(histories.blocked & ~histories.failed)
        histories.remaining[clocks, columns] = self._wiring.clocks.new_lives(self._random, clocks)
        histories.pending |= histories.deferred
        histories.blocked[:] = histories.deferred[:] = False
        refused = np.flatnonzero(
            self._breaks_a_restriction(before.restricted, histories.restricted)
        )
        histories.put(refused, before.take(refused))
        return refused

    def _breaks_a_restriction(self, before: Array, after: Array) -> Array:
        breaks = np.zeros(after.shape[1], bool)
        for kind, rows in self._wiring.restrictions:
            is_new = after[rows] & ~before[rows]
            if kind == "seq":  # An input that a what-if has failed lets the next one go ahead.
                breaks |= (is_new[1:] & ~after[rows][:-1]).any(axis=0)
            else:
                breaks |= is_new.any(axis=0) & (after[rows].sum(axis=0) > 1)
        return breaks

    def _settle(self, histories: Histories) -> None:
        wiring = self._wiring
        values = wiring.gates.settle(histories)
        histories.is_down[:] = ~values[wiring.works]
        for row, literal in enumerate(wiring.restricted):
            histories.restricted[row] = values[literal]
        if wiring.groups:
            self._select_members(histories, values)
        self._wake_spares(histories)
        for crew in wiring.crews:
            serve = _serve_by_priority if crew.priority else _serve_in_turn
            serve(crew, histories)
        for row, (trigger, probability, pending) in enumerate(wiring.dependencies):
            is_new = np.flatnonzero(values[trigger] & ~histories.triggered[row])
            histories.triggered[row, is_new] = True
            histories.pending[pending, is_new] = self._random.random(len(is_new)) < probability

    def _select_members(self, histories: Histories, values: Values) -> None:
        idle = np.zeros_like(histories.idle)
        for need, members in self._wiring.groups:
            sound_so_far = np.zeros(len(histories), np.int32)
            for literal, clocks in members:
                sound_so_far += values[literal]
                is_idle = ~values[literal] | (sound_so_far > need)
                for clock in clocks:
                    idle[clock] |= is_idle
        rows = self._may_not_start
        if len(rows):
            histories.starting[rows] = histories.idle[rows] & ~idle[rows] & ~histories.failed[rows]
        histories.idle[:] = idle

    def _wake_spares(self, histories: Histories) -> None:
        """Activate, for good, the module of each input that an active spare gate uses."""
        has_woken_a_gate = True
        while has_woken_a_gate:
            has_woken_a_gate = False
            for gate, place, clocks, gates in self._wiring.spare_inputs:
                is_unused = (histories.memory[gate] != place) | histories.dormant_gates[gate]
                for clock in clocks:
                    histories.idle[clock] &= is_unused
                for inner in gates:
                    has_woken_a_gate |= bool((histories.dormant_gates[inner] & ~is_unused).any())
                    histories.dormant_gates[inner] &= is_unused


def _serve_by_priority(crew: Crew, histories: Histories) -> None:
    failed_so_far = np.zeros(len(histories), np.uint16)
    for clock in crew.clocks:
        failed_so_far += histories.failed[clock]
        histories.waiting[clock] = histories.failed[clock] & (failed_so_far > crew.size)


def _serve_in_turn(crew: Crew, histories: Histories) -> None:
    """Members that fail at the same moment join the queue in their listed order."""
    places, failed = histories.places[crew.places], histories.failed[crew.clocks]
    freed_place = (places * ~failed).max(axis=0)
    places *= failed
    places -= (places > freed_place) & (freed_place > 0)
    length = places.max(axis=0)
    for place, is_new in zip(places, failed & (places == 0)):
        length += is_new
        place += is_new * length
    histories.waiting[crew.clocks] = places > crew.size
