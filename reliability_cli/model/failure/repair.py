"""A component that fails and is repaired at constant rates."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from reliability_cli.model.failure.base import (
    NEGLIGIBLE_TRANSIENT,
    POSITIVE_TIME,
    RATE,
    Cycle,
    FailureModel,
    Key,
    Notation,
    datum,
)
from reliability_cli.model.failure.lifetimes import Exponential
from reliability_cli.numerics import elementary
from reliability_cli.numerics.precision import Array, Precision

_TIME_CONSTANTS = 6  # What is left of the transient then is too little to show on a chart.


@dataclass(frozen=True)
class Repairable(FailureModel):
    """It has q(t) = λ/(λ+μ) · (1 − exp(−(λ+μ)t)) + γ · exp(−(λ+μ)t), as Open-PSA's GLM has."""

    rate: float
    repair_rate: float
    failed_at_start: float = 0.0
    is_tied_to_time: bool = False  # Open-PSA's GLM is at the mission time, with no long run.
    distribution = "exponential"
    keys: ClassVar[Mapping[str, Key]] = {"rate": RATE, "mttr": POSITIVE_TIME}
    is_repaired = True

    @classmethod
    def of_data(cls, data: Mapping[str, Any]) -> FailureModel:
        return cls(data["rate"], 1 / data["mttr"])

    def simplified(self) -> FailureModel:
        if self.repair_rate or self.failed_at_start:
            return self
        return Exponential(self.rate).simplified()

    @property
    def has_formulas(self) -> bool:
        return True

    @property
    def needs_time(self) -> bool:
        return self.is_tied_to_time

    def probabilities(self, times: Array, precision: Precision) -> Array:
        rate, repair_rate, at_start = (
            datum(field, precision) for field in (self.rate, self.repair_rate, self.failed_at_start)
        )
        total = rate + repair_rate
        # The transient may vanish beside the long run, unless q is 0 there.
        with np.errstate(under="ignore") if np.all(self.rate) else precision.for_tails():
            transient = elementary.exp(-total * times)
            initial = [at_start * transient, (1 - at_start) * transient]
        settled = np.where(total > 0, -elementary.expm1(-total * times) / total, total)
        return precision.flushed(np.array([rate * settled, repair_rate * settled]) + initial)

    def frequencies(self, times: Array, precision: Precision) -> Array:
        failed, working = self.probabilities(times, precision)
        rate, repair_rate = datum(self.rate, precision), datum(self.repair_rate, precision)
        return np.array([rate * working, repair_rate * failed])

    def cycle(self) -> Cycle | None:
        total = self.rate + self.repair_rate
        # The transient must vanish beside the rarer state.
        rarer = min(self.rate, self.repair_rate) / total if total else 0.0
        return Cycle(-math.log(NEGLIGIBLE_TRANSIENT * rarer) / total, 0) if rarer > 1e-290 else None

    def settling_time(self) -> float:
        return _TIME_CONSTANTS / (self.rate + self.repair_rate)

    def formulas(self, notation: Notation) -> tuple[str, str]:
        total = self.rate + self.repair_rate
        settled, transient = Exponential(total).formulas_when_new(notation)

        def mixture(in_the_long_run: float, at_start: float) -> str:
            terms = []
            for weight, text in (
                (in_the_long_run, notation.group.format(settled)),
                (at_start, transient),
            ):
                if weight == 1:
                    terms.append(text)
                elif weight:
                    terms.append(f"{notation.number(weight)}{notation.times}{text}")
            return " + ".join(terms) or "0"

        return (
            mixture(self.rate / total, self.failed_at_start),
            mixture(self.repair_rate / total, 1 - self.failed_at_start),
        )

    def __str__(self) -> str:
        return f"rate {self.rate:.6g}, repair rate {self.repair_rate:.6g}"
