"""A component whose failures are hidden until a periodic proof test."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from reliability_cli import limits
from reliability_cli.model.failure.base import (
    NEGLIGIBLE_TRANSIENT,
    POSITIVE_TIME,
    RATE,
    TIME,
    Cycle,
    FailureModel,
    Key,
    datum,
)
from reliability_cli.model.failure.sawtooth import Sawtooth, sawtooth
from reliability_cli.model.values import periodic_tests
from reliability_cli.numerics.precision import DOUBLE, Array, Precision

_TEETH_SHOWN = 3  # This many intervals after the first test show that the curve repeats.


def further_test_key(number: int) -> str:
    """Return the key under which a common cause has another of its members' first tests."""
    return f"first_test[{number}]"


def plain_key(key: str) -> str:
    """Return `first_test` for what `further_test_key` gives, and any other key as it is."""
    return key.partition("[")[0]


def further_tests_in(data: Mapping[str, Any]) -> Any:
    tests = [number for key, number in data.items() if key != plain_key(key)]
    return np.array(tests) if tests and isinstance(tests[0], np.ndarray) else tuple(tests)


class Periodic(FailureModel):
    """It has a proof test at `first_test`, and then after each `interval`.

    The common cause of members that are tested in turn is found by the test of any. So it has
    `further_tests`, at each of which such a series starts: a tuple, or an array [test, case].
    """

    interval: float
    first_test: float
    further_tests: Any

    is_tested = True

    @property
    def test_interval(self) -> float:
        return self.interval if self.interval < math.inf else 0.0

    @property
    def first_tests(self) -> list[Any]:
        return [self.first_test, *self.further_tests]

    def in_case(self, case: int) -> Self:
        if not isinstance(self.further_tests, np.ndarray):
            return super().in_case(case)
        tests = tuple(self.further_tests[:, case].tolist())
        return replace(self, further_tests=tests).in_case(case)  # type: ignore[type-var]

    def age_in_intervals(self, time: float) -> float:
        if not self.test_interval:
            return math.inf
        schedule = np.array([self.interval]), np.array(self.first_tests), np.array([time])
        return float(periodic_tests.last_test(*schedule)[1].min()) / self.interval

    def schedule_in_words(self) -> str:
        starts = " and ".join(f"{first:.6g}" for first in self.first_tests)
        return f"tested every {self.interval:.6g} from {starts}"


@dataclass(frozen=True)
class ProofTested(Periodic):
    """This is Open-PSA's periodic-test, with four arguments or, if a repair takes time, five."""

    rate: float
    interval: float
    first_test: float
    repair_rate: float = math.inf
    further_tests: Any = ()

    distribution = "exponential"
    keys: ClassVar[Mapping[str, Key]] = {
        "rate": RATE,
        "mttr": POSITIVE_TIME,
        "test_interval": POSITIVE_TIME,
        "first_test": TIME,
    }
    optional_keys = ("mttr", "first_test")

    @classmethod
    def of_data(cls, data: Mapping[str, Any]) -> FailureModel:
        interval = data["test_interval"]
        repair_rate = 1 / data["mttr"] if "mttr" in data else math.inf
        first_test = data.get("first_test", interval)
        return cls(data["rate"], interval, first_test, repair_rate, further_tests_in(data))

    def sawtooth(self) -> Sawtooth | None:
        """Return the fast form of one case, if its data allow one."""
        if self.further_tests:
            return None
        return sawtooth(self.rate, self.repair_rate, self.interval, self.first_test)

    def probabilities(self, times: Array, precision: Precision) -> Array:
        if precision is DOUBLE and not self._varying_fields() and (teeth := self.sawtooth()):
            failed = teeth.failed(times)
            return np.array([failed, 1 - failed])
        rate, interval, repair_rate, *firsts = (
            np.atleast_1d(datum(field, precision))
            for field in (self.rate, self.interval, self.repair_rate, *self.first_tests)
        )
        with precision.for_tails():
            if np.all(self.repair_rate == math.inf):
                both = periodic_tests.tested(rate, interval, firsts, times)
            else:
                both = periodic_tests.tested_and_repaired(
                    rate, repair_rate, interval, firsts, times
                )
            return precision.flushed(np.array(both))

    def frequencies(self, times: Array, precision: Precision) -> Array:
        """Repairs come all at once at a test, so they have no frequency."""
        failures = datum(self.rate, precision) * self.probabilities(times, precision)[1]
        return np.array([failures, precision.full(times.shape, math.nan)])

    def breakpoints(self, end: float) -> Array:
        series = []
        for first in self.first_tests:
            tests = max(math.ceil(min((end - first) / self.interval, 1e18)), 0)
            limits.enforce(tests, limits.TIME_POINTS, "proof tests", "choose a shorter time")
            series.append(first + self.interval * np.arange(tests, dtype=np.longdouble))
        return np.concatenate(series)

    def cycle(self) -> Cycle | None:
        start = max(self.first_tests)
        if self.repair_rate == math.inf:
            return Cycle(start, self.interval)
        # Over the time τ from test to test, the distance from the limit is multiplied by
        # (μ · exp(−μτ) − λ · exp(−λτ)) / (μ − λ). Once in each interval, `factor` bounds its size.
        if self.repair_rate <= 2 * self.rate:
            return None
        gap = self.interval / len(self.first_tests)
        unfinished = self.repair_rate * math.exp(-self.repair_rate * gap)
        factor = max(unfinished, self.rate) / (self.repair_rate - self.rate)
        if not 0 < factor < 1:
            return None
        tests = math.ceil(math.log(NEGLIGIBLE_TRANSIENT) / math.log(factor))
        return Cycle(start + tests * self.interval, self.interval)

    def settling_time(self) -> float:
        return max(self.first_tests) + _TEETH_SHOWN * self.interval

    def __str__(self) -> str:
        repair = f", repair rate {self.repair_rate:.6g}" if self.repair_rate < math.inf else ""
        return f"rate {self.rate:.6g}{repair}, {self.schedule_in_words()}"
