"""A safety device, as its certificate describes it (IEC 61508-6, annex B)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from reliability_cli.model.failure.base import POSITIVE_TIME, RATE, Cycle, FailureModel, Key, datum
from reliability_cli.model.failure.lifetimes import Exponential
from reliability_cli.model.failure.proof_test import Periodic, ProofTested, further_tests_in
from reliability_cli.model.failure.repair import Repairable
from reliability_cli.model.failure.sawtooth import Plateau, Sawtooth, plateau
from reliability_cli.model.values.operations import PROBABILITY
from reliability_cli.numerics.precision import DOUBLE, Array, Precision

_SHARE = Key(0, PROBABILITY)
# With any of these keys, a component is a device.
DEVICE_KEYS = {
    "lambda_dd": RATE,
    "lambda_safe": RATE,
    "coverage": _SHARE,
    "overhaul_interval": POSITIVE_TIME,
    "partial_interval": POSITIVE_TIME,
    "partial_coverage": _SHARE,
    "beta_detected": _SHARE,  # Its common-cause group reads this.
}
_SAME_RATIO = 1e-15  # This allows for the rounding of two doubles.


@dataclass(frozen=True)
class Device(Periodic):
    """It is failed while any of its independent modes is. A test that it lacks has the time inf.

    Safe failures do not fail it. `transform/trips.py` reads their rate from the component's data.
    """

    rate: float  # This is λDU.
    detected_rate: float
    repair_rate: float
    interval: float
    first_test: float
    coverage: float
    overhaul_interval: float
    partial_interval: float
    partial_coverage: float
    further_tests: Any = ()

    distribution = "exponential"
    keys: ClassVar[Mapping[str, Key]] = {**ProofTested.keys, **DEVICE_KEYS}
    optional_keys = ("mttr", "test_interval", "first_test", *DEVICE_KEYS)

    @classmethod
    def of_data(cls, data: Mapping[str, Any]) -> FailureModel:
        interval = data.get("test_interval", math.inf)
        partial_coverage = data.get("partial_coverage", 0.0) if "partial_interval" in data else 0.0
        coverage = data.get("coverage", 1.0) if "test_interval" in data else partial_coverage
        return cls(
            rate=data["rate"],
            detected_rate=data.get("lambda_dd", 0.0),
            repair_rate=1 / data["mttr"] if "mttr" in data else math.inf,
            interval=interval,
            first_test=data.get("first_test", interval),
            coverage=coverage,
            overhaul_interval=data.get("overhaul_interval", math.inf),
            partial_interval=data.get("partial_interval", math.inf),
            partial_coverage=partial_coverage,
            further_tests=further_tests_in(data),
        )

    def modes(self) -> list[FailureModel]:
        """Return the modes that can fail it: detected, partial test, proof test and not covered."""
        modes: list[FailureModel] = []
        repair = self.repair_rate
        if np.any(self.detected_rate) and np.all(repair < math.inf):
            modes.append(Repairable(self.detected_rate, repair))
        partial = self.rate * self.partial_coverage
        if np.any(partial):
            modes.append(ProofTested(partial, self.partial_interval, self.partial_interval, repair))
        proof = self.rate * (self.coverage - self.partial_coverage)
        if np.any(proof):
            modes.append(
                ProofTested(proof, self.interval, self.first_test, repair, self.further_tests)
            )
        missed, overhaul = self.rate * (1 - self.coverage), self.overhaul_interval
        if np.any(missed) and np.all(overhaul < math.inf):
            modes.append(ProofTested(missed, overhaul, overhaul, repair))
        elif np.any(missed):
            modes.append(Exponential(missed))
        return modes

    def probabilities(self, times: Array, precision: Precision) -> Array:
        """Return q = q₁ + p₁q₂ + p₁p₂q₃ + … and p = Π pᵢ, over its modes."""
        is_plain = precision is DOUBLE and not self._varying_fields()
        fast_modes, other_modes = _by_speed(self) if is_plain else ([], self.modes())
        failed = precision.full(times.shape)
        for fast_mode in fast_modes:  # Each of these leaves p large.
            failed += (1 - failed) * fast_mode.failed(times)
        working = 1 - failed
        if not other_modes:
            return np.array([failed, working])
        tables = [mode.probabilities(times, precision) for mode in other_modes]
        with precision.for_tails():
            for mode_failed, mode_working in tables:
                failed = failed + working * mode_failed
                working = working * mode_working
        return precision.flushed(np.array([failed, working]))

    def frequencies(self, times: Array, precision: Precision) -> Array:
        """Count detected failures too. Repairs come all at once at a test, so they have none."""
        rate = datum(self.rate, precision) + datum(self.detected_rate, precision)
        failures = rate * self.probabilities(times, precision)[1]
        return np.array([failures, precision.full(times.shape, math.nan)])

    def breakpoints(self, end: float) -> Array:
        return np.unique(np.concatenate([[], *(mode.breakpoints(end) for mode in self.modes())]))

    def cycle(self) -> Cycle | None:
        """Return the longest cycle of a mode, if the others all fit into it."""
        cycles = []
        for mode in self.modes():
            cycle = mode.cycle()
            if cycle is None:
                return None
            cycles.append(cycle)
        longest = max((cycle.period for cycle in cycles), default=0.0)
        for ratio in (longest / cycle.period for cycle in cycles if cycle.period):
            if not math.isclose(ratio, round(ratio), rel_tol=_SAME_RATIO):
                return None
        return Cycle(max((cycle.start for cycle in cycles), default=0.0), longest)

    def settling_time(self) -> float:
        times = [mode.settling_time() for mode in self.modes()]
        if self.interval == math.inf and self.rate and self.overhaul_interval == math.inf:
            times.append(1 / self.rate)
        return max(times, default=0.0)

    def __str__(self) -> str:
        words = [f"λDU {self.rate:.6g}"]
        if self.detected_rate:
            words.append(f"λDD {self.detected_rate:.6g}")
        if self.repair_rate < math.inf:
            words.append(f"repair rate {self.repair_rate:.6g}")
        if self.partial_coverage:
            words.append(f"{self.partial_coverage:.4g} tested every {self.partial_interval:.6g}")
        if self.interval < math.inf:
            words.append(f"{self.coverage:.4g} {self.schedule_in_words()}")
        if self.overhaul_interval < math.inf:
            words.append(f"overhauled every {self.overhaul_interval:.6g}")
        return ", ".join(words)


@lru_cache(maxsize=4096)
def _by_speed(device: Device) -> tuple[list[Plateau | Sawtooth], list[FailureModel]]:
    """Return the fast forms of the modes that have one, and the other modes."""
    fast_modes, other_modes = [], []
    for mode in device.modes():
        fast: Plateau | Sawtooth | None = None
        if isinstance(mode, ProofTested):
            fast = mode.sawtooth()
        elif isinstance(mode, Repairable):
            fast = plateau(mode.rate, mode.repair_rate)
        if fast:
            fast_modes.append(fast)
        else:
            other_modes.append(mode)
    return fast_modes, other_modes
