"""A fast way, in doubles, to the q(t) of a part that seldom fails and is soon repaired.

A mean over many devices and tests spends nearly all its time here. The equations are those of
`periodic_tests.tested_and_repaired` and `Repairable`, which serve any data and any precision.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reliability_cli.model.values.periodic_tests import last_test
from reliability_cli.numerics.precision import Array

# With no more failures than this between two tests, p stays large, so 1 − q has all its digits.
_MOST_FAILURES = 0.25
_FEWEST_FAILURES = 1e-30  # With more, no product below comes near an underflow.
_LARGEST_CARRY = 0.5  # So little of q carries over from test to test that q soon settles.
_MOST_TESTS = 200  # By then, what is left of the first test is far below the last digit.
_REPAIR_IS_OVER = -200.0  # exp of this is nothing beside q, and far from a slow underflow.


class Sawtooth(NamedTuple):
    """At the time s after test k, q = rise[k] · (1 − exp(−λs)) + fall[k] · exp(−μs) − dip[k]."""

    rate: float
    repair_rate: float
    interval: float
    first_test: float
    by_test: Array  # This is [rise, fall or dip, test]. The last test stands for all later ones.

    def failed(self, times: Array) -> Array:
        teeth, since_test = _teeth(self.interval, self.first_test, times.astype(float).tobytes())
        rise, fall, dip = self.by_test.take(teeth, axis=1, mode="clip")
        unfinished = np.exp(np.maximum(-self.repair_rate * since_test, _REPAIR_IS_OVER))
        return fall * unfinished - dip - rise * np.expm1(-self.rate * since_test)


class Plateau(NamedTuple):
    """Failures that are found at once give q = λ/(λ+μ) · (1 − exp(−(λ+μ)t))."""

    rate: float
    repair_rate: float

    def failed(self, times: Array) -> Array:
        total = self.rate + self.repair_rate
        return np.expm1(np.maximum(-total * times, _REPAIR_IS_OVER)) * (-self.rate / total)


def plateau(rate: float, repair_rate: float) -> Plateau | None:
    """Return None for data with which 1 − q would lose digits."""
    is_rare = _FEWEST_FAILURES * repair_rate < rate < _MOST_FAILURES * repair_rate
    return Plateau(rate, repair_rate) if is_rare else None


@lru_cache(maxsize=4096)
def sawtooth(rate: float, repair_rate: float, interval: float, first: float) -> Sawtooth | None:
    """Return None for data with which this way would lose digits."""
    is_rare = rate * interval > _FEWEST_FAILURES and rate * max(interval, first) < _MOST_FAILURES
    if not (is_rare and 2 * rate < repair_rate < math.inf):
        return None
    excess = rate / (repair_rate - rate)
    lost = -math.expm1(-rate * interval)
    carry = (1 + excess) * math.exp(-repair_rate * interval) - excess * (1 - lost)
    if abs(carry) > _LARGEST_CARRY:
        return None
    at_tests = [0.0, -math.expm1(-rate * first)]  # Before the first test, nothing is repaired.
    while len(at_tests) < _MOST_TESTS and lost + carry * at_tests[-1] != at_tests[-1]:
        at_tests.append(lost + carry * at_tests[-1])
    failed = np.array(at_tests)
    dip = failed * excess
    return Sawtooth(rate, repair_rate, interval, first, np.array([1 + dip, failed + dip, dip]))


@lru_cache(maxsize=16)
def _teeth(interval: float, first_test: float, times: bytes) -> tuple[Array, Array]:
    """Return what `last_test` does. It is kept, since many parts share a few schedules."""
    schedule = np.array([interval]), np.array([first_test])
    tests, since_test = last_test(*schedule, np.frombuffer(times))
    return np.fmin(tests, _MOST_TESTS).astype(np.intp), since_test
