"""What multiplies a sequence's probability: an initiator's frequency, and its path's factors."""

from dataclasses import dataclass

import numpy as np

from reliability_cli.errors import InputError
from reliability_cli.model.failure.base import FailureModel, datum
from reliability_cli.model.failure.time_expression import TimeExpression
from reliability_cli.model.values.operations import NOT_NEGATIVE
from reliability_cli.numerics.precision import Array, Precision

WEIGHT = "weight"  # Under this key a variable keeps its weight as it was written.


@dataclass(frozen=True)
class Weight(FailureModel):
    """Its two states have the weight and 1, so that a pass over a diagram adds weighted terms."""

    value: float

    changes_in_time = False

    def probabilities(self, times: Array, precision: Precision) -> Array:
        weights = np.atleast_1d(datum(self.value, precision))
        return np.array([weights, precision.full(weights.shape, 1)])

    def __str__(self) -> str:
        return f"weight {self.value!r}"


@dataclass(frozen=True)
class TimedWeight(TimeExpression):
    """This is a weight with a factor that depends on the mission time."""

    domain = NOT_NEGATIVE

    def probabilities(self, times: Array, precision: Precision) -> Array:
        table = super().probabilities(times, precision)
        if not (table[0] >= 0).all():
            cause = "a path collects an expression that is negative, or has no value, at some time"
            raise InputError(cause, "correct it")
        table[1] = precision.number(1)
        return table

    def __str__(self) -> str:
        return "a weight that depends on time"
