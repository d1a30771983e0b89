"""A component whose failures are hidden until a periodic proof test."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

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
from reliability_cli.model.values import built_ins
from reliability_cli.numerics.precision import Array, Precision

_TEETH_SHOWN = 3  # This many intervals after the first test show that the curve repeats.


@dataclass(frozen=True)
class ProofTested(FailureModel):
    """This is Open-PSA's periodic-test, with four arguments or, if a repair takes time, five."""

    rate: float
    interval: float
    first_test: float
    repair_rate: float = math.inf

    distribution = "exponential"
    keys: ClassVar[Mapping[str, Key]] = {
        "rate": RATE,
        "mttr": POSITIVE_TIME,
        "test_interval": POSITIVE_TIME,
        "first_test": TIME,
    }
    optional_keys = ("mttr", "first_test")
    is_tested = True

    @classmethod
    def of_data(cls, data: Mapping[str, Any]) -> FailureModel:
        interval = data["test_interval"]
        repair_rate = 1 / data["mttr"] if "mttr" in data else math.inf
        return cls(data["rate"], interval, data.get("first_test", interval), repair_rate)

    @property
    def test_interval(self) -> float:
        return self.interval

    def age_in_intervals(self, time: float) -> float:
        schedule = (np.array([value]) for value in (self.interval, self.first_test, time))
        return float(built_ins.last_test(*schedule)[1][0]) / self.interval

    def probabilities(self, times: Array, precision: Precision) -> Array:
        rate, interval, first_test, repair_rate = (
            np.atleast_1d(datum(field, precision))
            for field in (self.rate, self.interval, self.first_test, self.repair_rate)
        )
        with precision.for_tails():
            if np.all(self.repair_rate == math.inf):
                both = built_ins.tested(rate, interval, first_test, times)
            else:
                both = built_ins.tested_and_repaired(rate, repair_rate, interval, first_test, times)
            return precision.flushed(np.array(both))

    def frequencies(self, times: Array, precision: Precision) -> Array:
        """Repairs come all at once at a test, so they have no frequency."""
        failures = datum(self.rate, precision) * self.probabilities(times, precision)[1]
        return np.array([failures, precision.full(times.shape, math.nan)])

    def breakpoints(self, end: float) -> Array:
        tests = max(math.ceil(min((end - self.first_test) / self.interval, 1e18)), 0)
        limits.enforce(tests, limits.TIME_POINTS, "proof tests", "choose a shorter time")
        return self.first_test + self.interval * np.arange(tests, dtype=np.longdouble)

    def cycle(self) -> Cycle | None:
        if self.repair_rate == math.inf:
            return Cycle(self.first_test, self.interval)
        # From test to test, the distance from the limit is multiplied by
        # (μ · exp(−μτ) − λ · exp(−λτ)) / (μ − λ), whose size `factor` bounds.
        if self.repair_rate <= 2 * self.rate:
            return None
        unfinished = self.repair_rate * math.exp(-self.repair_rate * self.interval)
        factor = max(unfinished, self.rate) / (self.repair_rate - self.rate)
        if not 0 < factor < 1:
            return None
        tests = math.ceil(math.log(NEGLIGIBLE_TRANSIENT) / math.log(factor))
        return Cycle(self.first_test + tests * self.interval, self.interval)

    def settling_time(self) -> float:
        return self.first_test + _TEETH_SHOWN * self.interval

    def __str__(self) -> str:
        repair = f", repair rate {self.repair_rate:.6g}" if self.repair_rate < math.inf else ""
        tests = f"tested every {self.interval:.6g} from {self.first_test:.6g}"
        return f"rate {self.rate:.6g}{repair}, {tests}"
