"""Evaluates values with a bound on the rounding error, so that no cancellation goes unseen."""

import decimal
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from reliability_cli.model.values.operations import OPERATIONS
from reliability_cli.model.values.value import Step, Steps, parameters_in
from reliability_cli.numerics import elementary
from reliability_cli.numerics.precision import Array, Precision, decimals

# The second has the digits of 1 − exp(−x) for any x that a model can hold, down to 1e-300.
DECIMAL_PRECISIONS = (decimals(50), decimals(350))
_LARGEST_CONSTANT = 10**308  # a failure model holds its numbers as doubles
_DIGITS_KEPT = 10**12  # three more than are promised, as errors add up over the components


class Estimate(NamedTuple):
    value: Array
    error: Array  # a bound on the absolute error, to first order

    @property
    def is_accurate(self) -> Array:
        return self.error * _DIGITS_KEPT <= abs(self.value)

    def complement(self) -> "Estimate":
        return Estimate(1 - self.value, self.error)

    def settled(self) -> Array:
        """Return the value, or 0 where it is all rounding, as what is left of 3 · (1/3) − 1 is."""
        is_noise = (abs(self.value) <= self.error) & (self.error * 10**300 < 1)
        return np.where(is_noise, self.value * 0, self.value)


class Calculator:
    """Use it inside `precision.in_use()`. Not-a-number stands where the arithmetic has no value."""

    def __init__(
        self, parameters: Mapping[str, Steps], precision: Precision, times: Array | None = None
    ) -> None:
        """The parameters have no cycle. Results are arrays over `times`, or of one element."""
        self._parameters = parameters
        self._precision = precision
        self._times = times
        self._known: dict[str, Estimate] = {}

    def __call__(self, steps: Steps) -> Estimate:
        waiting = list(parameters_in(steps))
        while waiting:
            if waiting[-1] in self._known:
                waiting.pop()
                continue
            definition = self._parameters[waiting[-1]]
            if unknown := [name for name in parameters_in(definition) if name not in self._known]:
                waiting += unknown
            else:
                self._known[waiting.pop()] = self._run(definition)
        return self._run(steps)

    def _run(self, steps: Steps) -> Estimate:
        stack: list[Estimate] = []
        for step in steps:
            if step.operation == "parameter":
                stack.append(self._known[step.name])
            elif step.arity:
                stack[-step.arity :] = [self._applied(step, stack[-step.arity :])]
            else:
                stack.append(self._leaf(step))
        return stack[-1]

    def _leaf(self, step: Step) -> Estimate:
        precision = self._precision
        if step.operation == "pi":
            value = elementary.TRIGONOMETRIC["acos"](precision.full((1,), -1))
            return Estimate(value, value * precision.epsilon)
        if step.operation == "time":
            assert self._times is not None
            value = self._times
        else:
            value = precision.full((1,), step.number)
        if precision.digits:
            return Estimate(value, precision.full((1,)))
        return Estimate(value, abs(value) * precision.epsilon)

    def _applied(self, step: Step, operands: list[Estimate]) -> Estimate:
        """The error is the operation's own rounding, and how far each operand's can move it."""
        precision, flags = self._precision, decimal.getcontext().flags
        values = [operand.value for operand in operands]
        flags[decimal.Inexact] = False
        value = self._result(step, values)
        is_rounded = flags[decimal.Inexact] or not precision.digits
        rounding = precision.epsilon * (step.arity if is_rounded else 0)
        if step.operation in ("add", "sub", "mean"):
            errors = [term.error + abs(term.value) * rounding for term in operands]
            return Estimate(value, sum(errors[1:], errors[0]))
        error = abs(value) * rounding
        for position, (operand, operand_error) in enumerate(operands):
            if not operand_error.any():
                continue
            for moved in (operand - operand_error, operand + operand_error):
                shifted = self._result(step, [*values[:position], moved, *values[position + 1 :]])
                error = error + abs(shifted - value)
        return Estimate(value, error)

    def _result(self, step: Step, values: list[Array]) -> Array:
        result = OPERATIONS[step.operation].function(*values)
        if result.dtype == bool:
            return np.where(result, self._precision.number(1), self._precision.number(0))
        if self._times is None and not (is_finite := abs(result) < _LARGEST_CONSTANT).all():
            # So that min(0.5, 1/0) has no value either.
            return np.where(is_finite, result, self._precision.number(np.nan))
        return result
