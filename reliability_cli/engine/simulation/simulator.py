"""Estimate one figure of a system from simulated histories."""

import math
from collections.abc import Iterator
from decimal import Decimal
from enum import Enum
from typing import NamedTuple

import numpy as np

from reliability_cli import progress
from reliability_cli.engine.conditions import Condition
from reliability_cli.engine.simulation.envelope import Envelope, envelope_of
from reliability_cli.engine.simulation.intervals import Sums
from reliability_cli.engine.simulation.long_run import longest_outage, observed_period
from reliability_cli.engine.simulation.runs import Runner
from reliability_cli.engine.simulation.wiring import Wiring
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array, as_decimal

_DEFAULT_WORK = 1_000_000_000  # This is about a quarter of a minute.
_PILOT_SHARE = 0.05
_PILOT_FAILURES = 200
_FIRST_BATCH, _LARGEST_BATCH = 256, 16_384
_BATCH_CELLS = 200_000  # A batch has at most this many clocks, so that it fits the cache.
_LEAST_SAMPLES = 10_000  # Unless they are too slow, these are run even where fewer would do.
_FEW_LIVES = 10  # So few times to failure say nothing of how long the longest can be.
_FOR_EVER = 1e200
_AIM = 0.0095  # This is a little under 1%, to allow for the pilot's error.


class Quantity(Enum):
    DOWN_AT_END = "the system is down at the end"
    DOWN_SHARE = "the share of the time in which it is down; with no end, in the long run"
    FAILED_BY_END = "it has been down at some moment"
    TIME_TO_FAILURE = "the time at which it is first down"


class Estimate(NamedTuple):
    value: Decimal
    lower: Decimal
    upper: Decimal
    samples: int
    failures: int
    weight: Decimal  # The histories are drawn given an event of this probability.
    samples_for_1_percent: float


class Simulator:
    """A pilot run chooses the number of histories. It is not counted, so it adds no bias."""

    def __init__(
        self,
        system: System,
        condition: Condition,
        wiring: Wiring,
        quantity: Quantity,
        end: float,
        seed: int,
    ) -> None:
        self._runner, self._quantity = Runner(wiring, seed), quantity
        self._since, self._end = 0.0, end
        self._batch = min(max(_BATCH_CELLS // (wiring.rows + 1), _FIRST_BATCH), _LARGEST_BATCH)
        self._envelope: Envelope | None = None
        with np.errstate(all="ignore"):
            if end < math.inf:
                self._envelope = envelope_of(system, condition, wiring, end)
            elif quantity is Quantity.DOWN_SHARE:
                self._since, self._end = observed_period(self._runner, self._batch)
            else:
                self._envelope = envelope_of(system, condition, wiring, _FOR_EVER)

    def estimates(self, samples: int | None) -> Iterator[Estimate]:
        """Yield the best estimate so far, again and again. The last is the answer."""
        zero, infinity = Decimal(0), Decimal("inf")
        if self._envelope and self._quantity is Quantity.TIME_TO_FAILURE:
            # Some histories lie outside the envelope however long they last, and so never fail.
            yield Estimate(infinity, infinity, infinity, 0, 0, zero, 0)
            return
        if self._envelope and not self._envelope.weight:
            yield Estimate(zero, zero, zero, 0, 0, zero, 0)
            return
        pilot = Sums()
        if samples is None:
            work_before = self._runner.work
            while pilot.positive < _PILOT_FAILURES:
                count, work_so_far = (
                    min(4 * pilot.count or _FIRST_BATCH, self._batch),
                    self._runner.work,
                )
                pilot.add(self._values(count))
                yield self._estimate(pilot)
                if self._runner.work - work_before > _PILOT_SHARE * _DEFAULT_WORK:
                    break
            if pilot.total == math.inf:
                return
            samples = self._default_samples(pilot, count, self._runner.work - work_so_far)
        sums = Sums()
        while sums.count < samples:
            progress.report("simulating", sums.count / samples)
            sums.add(self._values(min(samples - sums.count, self._batch)))
            if sums.count >= min(pilot.count, samples):
                yield self._estimate(sums)

    def _default_samples(self, pilot: Sums, last_count: int, last_work: int) -> int:
        """Return the samples that give an error of 1%, or as many as are affordable."""
        affordable = max(_DEFAULT_WORK * last_count / last_work, pilot.count)
        return math.ceil(min(max(pilot.count_for(_AIM), _LEAST_SAMPLES), affordable))

    def _values(self, count: int) -> Array:
        quantity = self._quantity
        until_failure = quantity in (Quantity.FAILED_BY_END, Quantity.TIME_TO_FAILURE)
        with np.errstate(all="ignore"):
            histories = self._runner.new_histories(count, self._envelope)
            outcomes = self._runner.run(histories, self._end, self._since, until_failure)
            if quantity is Quantity.DOWN_SHARE:
                return np.minimum(outcomes.down_time / (self._end - self._since), 1)
        if quantity is Quantity.TIME_TO_FAILURE:
            return np.where(outcomes.is_down, outcomes.stopped_at, np.inf)
        return outcomes.is_down.astype(float)

    def _estimate(self, sums: Sums) -> Estimate:
        weight = least_weight = Decimal(1)
        if self._envelope:
            weight, least_weight = self._envelope.weight, self._envelope.least_weight
        lower = upper = sums.mean
        if sums.total < math.inf:
            lower, upper = sums.interval(self._ceiling(sums))
        if self._quantity is Quantity.TIME_TO_FAILURE and sums.positive < _FEW_LIVES:
            upper = math.inf
        return Estimate(
            as_decimal(sums.mean) * (weight + least_weight) / 2,
            as_decimal(lower) * least_weight,
            min(as_decimal(upper) * weight, Decimal(1)) if weight < 1 else as_decimal(upper),
            sums.count,
            sums.positive,
            weight,
            sums.count_for(_AIM),
        )

    def _ceiling(self, sums: Sums) -> float:
        """Return the largest value that a history which has not been seen is taken to have."""
        if self._quantity is Quantity.TIME_TO_FAILURE:
            return 2 * sums.largest or 1.0
        if self._quantity is Quantity.DOWN_SHARE:
            outage = longest_outage(self._runner.wiring) / (self._end - self._since)
            return min(max(2 * sums.largest, outage), 1) or 1.0
        return 1.0
