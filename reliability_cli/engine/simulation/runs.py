"""Run a batch of histories from time 0, each to its next event in every step."""

import math
from typing import NamedTuple

import numpy as np

from reliability_cli import limits
from reliability_cli.engine.simulation.clocks import first_lives, life_at_hazard
from reliability_cli.engine.simulation.envelope import Envelope
from reliability_cli.engine.simulation.histories import Histories
from reliability_cli.engine.simulation.rules import Rules
from reliability_cli.engine.simulation.wiring import Wiring
from reliability_cli.model.failure.base import Fixed
from reliability_cli.model.failure.repair import Repairable
from reliability_cli.numerics.precision import Array

_TINY = 1e-300  # A clock keeps this much, so that a stopped one never divides 0 by 0.
_SAME_INSTANT = 1e-13  # Events that are closer than this share of the time are simultaneous.
_STEP_COST = 400  # A step's calls of numpy take as long as its work on this many histories.
_FIXED_ROWS = 12  # The bookkeeping of an event takes as long as this many clocks do.
_STEPS_TO_FORECAST = 2_000


class Outcomes(NamedTuple):
    """These have a value for each history, but for the last."""

    is_down: Array  # This is so at its end.
    down_time: Array
    stopped_at: Array
    failed_clocks: Array  # Each clock is failed at the end of this many histories.


class Runner:
    def __init__(self, wiring: Wiring, seed: int) -> None:
        self.wiring = wiring
        self.work = 0  # This is in proportion to the time taken, but is the same on every machine.
        self._random = np.random.default_rng(seed)
        self._rules = Rules(wiring, self._random)

    def new_histories(self, count: int, envelope: Envelope | None = None) -> Histories:
        random, clocks = self._random, self.wiring.clocks
        histories = self.wiring.new_histories(count)
        states = envelope.draw(random, count) if envelope else {}
        for variable, rows in clocks.of_variable.items():
            for clock in rows:
                mode = clocks.modes[clock]
                if isinstance(mode, Fixed):
                    levels = states.get(variable)
                    if levels is None:
                        levels = np.cumsum(mode.by_state[:-1]).searchsorted(
                            random.random(count), side="right"
                        )
                    histories.failed[clock] = levels == 0
                    histories.levels[clock : clock + 1] = levels
                elif envelope and variable in states:
                    hazards = self._hazards_given(states[variable] == 0, envelope.hazards[variable])
                    histories.remaining[clock] = life_at_hazard(mode, hazards)
                else:
                    histories.remaining[clock] = first_lives(mode, random, count)
                if isinstance(mode, Repairable) and mode.failed_at_start:
                    is_failed = random.random(count) < mode.failed_at_start
                    self.fail_at_start(histories, clock, np.flatnonzero(is_failed))
        self._count_step(count)
        return histories

    def fail_at_start(self, histories: Histories, clock: int, columns: Array) -> None:
        histories.failed[clock, columns] = True
        histories.remaining[clock, columns] = self.wiring.clocks.down_times(
            self._random, np.full(len(columns), clock), histories.now[columns]
        )

    def run(
        self, histories: Histories, end: float, since: float = 0, until_failure: bool = False
    ) -> Outcomes:
        """Run until `end`, or the first failure if that is asked. Down time counts from `since`."""
        count, rules = len(histories), self._rules
        outcomes = Outcomes(
            np.zeros(count, bool), np.zeros(count), np.zeros(count), np.zeros(self.wiring.rows)
        )
        numbers, steps = np.arange(count), 0
        rules.start(histories)
        while True:
            steps += 1
            self._count_step(len(histories))
            _check_length(steps, histories, end, until_failure)
            speeds = rules.speeds(histories)
            waits = histories.remaining / speeds
            wait = waits.min(axis=0, initial=np.inf)
            now, then = histories.now, histories.now + wait
            is_over = (then > end) | (wait == np.inf)
            down = np.flatnonzero(histories.is_down)
            lost = np.minimum(then[down], end) - np.maximum(now[down], since)
            outcomes.down_time[numbers[down]] += np.maximum(lost, 0)
            if until_failure:
                is_over[down] |= wait[down] > _SAME_INSTANT * now[down]
            if is_over.any():
                over = np.flatnonzero(is_over)
                outcomes.is_down[numbers[over]] = histories.is_down[over]
                outcomes.stopped_at[numbers[over]] = now[over]
                outcomes.failed_clocks[:] += histories.failed[:, over].sum(axis=1)
                if len(over) == len(histories):
                    return outcomes
            clocks = (waits == wait).argmax(axis=0)
            histories.remaining -= speeds * np.where(is_over, 0, wait)
            np.maximum(histories.remaining, _TINY, out=histories.remaining)
            histories.now = then
            if is_over.any():
                kept = np.flatnonzero(~is_over)
                histories, numbers, clocks = histories.take(kept), numbers[kept], clocks[kept]
            rules.change(histories, clocks)

    def _hazards_given(self, is_at_risk: Array, limit: float) -> Array:
        """Draw standard exponential hazards: below the limit where at risk, and else above it."""
        uniform = self._random.random(len(is_at_risk))
        below = -np.log1p(uniform * math.expm1(-limit))
        return np.where(is_at_risk, below, limit - np.log1p(-uniform))

    def _count_step(self, count: int) -> None:
        self.work += (count + _STEP_COST) * (self.wiring.rows + _FIXED_ROWS)


def _check_length(steps: int, histories: Histories, end: float, until_failure: bool) -> None:
    """Refuse a history that has too many events, or is bound to have them before its end."""
    # The forecast waits until the parts that are never repaired may all have failed.
    if steps == _STEPS_TO_FORECAST + 2 * len(histories.failed) and not until_failure:
        steps = int(min(steps * end / histories.now.mean(), 1e18))
    hint = "choose a shorter time, or leave out `estimate=True`"
    if end == math.inf:
        hint = "the system fails too seldom for that; ask for the unreliability at a `time=`"
    limits.enforce(steps, limits.HISTORY_EVENTS, "events in one simulated history", hint)
