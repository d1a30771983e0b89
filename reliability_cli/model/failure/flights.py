"""Components of an aircraft, as they are at the end of each flight (AC 25.1309-1B, appendix F).

A time stands for the end of the flight that it falls in. Repairs happen on the ground.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from reliability_cli.errors import InputError
from reliability_cli.model.failure.base import FailureModel, datum
from reliability_cli.model.failure.proof_test import ProofTested
from reliability_cli.model.failure.repair import Repairable
from reliability_cli.numerics import elementary
from reliability_cli.numerics.precision import Array, Precision

# A time within one part in this many of a flight's end is that end: times are typed in decimals.
_SAME_INSTANT = 10**13


def whole_flights(time: Any, length: float) -> Any:
    """Return ⌊time / length⌋, of a number or of an array."""
    return np.floor(np.minimum(time / length * (1 + 1 / _SAME_INSTANT), 1e18))


def on_flights(model: FailureModel, length: float) -> FailureModel:
    """Return what a failure model becomes on flights of this length."""
    if not model.changes_in_time:
        return model
    if type(model) is ProofTested:
        if any(np.any(first != model.first_test) for first in model.further_tests):
            cause = "flights take no common cause whose members differ in `first_test`"
            raise InputError(cause, "check them together, or leave out `flight=`")
        every = np.maximum(whole_flights(model.interval, length), 1)
        first = whole_flights(model.first_test, length)
        return Latent(model.rate, every, np.where(first > 0, first, every)[()], length)
    if model.is_tested or (model.has_schedule and not model.has_frequencies):
        hint = "give it only a rate and a `test_interval`, or leave out `flight=`"
        cause = "flights take no `lambda_dd`, `lambda_safe`, coverage or tests inside an expression"
        raise InputError(cause, hint)
    if isinstance(model, Repairable):
        return Evident(replace(model, repair_rate=0.0), length)
    if model.is_repaired:
        raise InputError("flights take no detected failures", "give it only a rate")
    return Evident(model, length)


@dataclass(frozen=True)
class Evident(FailureModel):
    """Its failure is noticed, so it starts anew with each flight."""

    model: FailureModel
    length: float

    changes_in_time = False

    def in_cases(self, cases: Array) -> Self:
        return replace(self, model=self.model.in_cases(cases))

    def probabilities(self, times: Array, precision: Precision) -> Array:
        table = self.model.probabilities(precision.full(times.shape, self.length), precision)
        if not ((table >= 0) & (table[1] <= 1)).all():
            cause = "an expression in time gives no probability at the end of a flight"
            raise InputError(cause, "it must give a value from 0 to 1")
        return table

    def __str__(self) -> str:
        model = self.model
        words = f"rate {model.rate:.6g}" if isinstance(model, Repairable) else str(model)
        return f"{words}, anew on each flight"


@dataclass(frozen=True)
class Latent(FailureModel):
    """Its failure stays hidden until a check. One follows flight `first`, then each `every`."""

    rate: float
    every: float
    first: float
    length: float

    is_tested = True

    @property
    def test_interval(self) -> float:
        return float(self.every * self.length)

    def probabilities(self, times: Array, precision: Precision) -> Array:
        """Return q = 1 − exp(−λ · k · T) on the k-th flight since the last check."""
        length, one = precision.number(self.length), precision.full(times.shape, 1)
        every, first = datum(self.every, precision) * one, datum(self.first, precision) * one
        flights = elementary.maximum(elementary.ceil((times - times / _SAME_INSTANT) / length), one)
        since_check = np.where(
            flights > first, elementary.fmod(flights - first - 1, every) + 1, flights
        )
        with precision.for_tails():
            hazard = datum(self.rate, precision) * length * since_check
            return precision.flushed(
                np.array([-elementary.expm1(-hazard), elementary.exp(-hazard)])
            )

    def breakpoints(self, end: float) -> Array:
        return ProofTested(0, self.test_interval, self.first * self.length).breakpoints(end)

    def settling_time(self) -> float:
        return ProofTested(0, self.test_interval, self.first * self.length).settling_time()

    def __str__(self) -> str:
        text = f"rate {self.rate:.6g}, checked every {self.every:,.0f} flights"
        return text if math.isclose(self.first, self.every) else f"{text} from {self.first:,.0f}"
