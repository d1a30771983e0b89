"""Values in many cases at once. A case is one sample of the deviates, or one row of a sweep."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reliability_cli.errors import InputError, quoted
from reliability_cli.model.values import operations
from reliability_cli.model.values.calculator import DECIMAL_PRECISIONS, Calculator, Estimate
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.model.values.value import Step, Steps
from reliability_cli.numerics.precision import DOUBLE, EXTENDED, Array, Precision

GIVEN = "given"  # Each case has a number of its own for a leaf with this operation.
# A draw that must be positive is raised to this, which is as good as 0, yet safe to divide by.
_LEAST_POSITIVE = 1e-30
_BOUNDS = {
    operations.PROBABILITY: (0, 1),
    operations.NOT_NEGATIVE: (0, np.inf),
    operations.POSITIVE: (0, np.inf),
}
_SMALLEST_DOUBLE = 1e-300  # A smaller double may lack digits.


class CaseInputs(NamedTuple):
    """The arrays run over the cases, and are found under the `name` of a step."""

    size: int
    numbers: Mapping[str, Array] = {}  # These are decimals, for the `GIVEN` leaves.
    quantiles: Mapping[str, Array] = {}  # These lie between 0 and 1, and place each deviate's draw.


class CaseValues:
    """Evaluate in floats, and redo in more digits the cases that lose some there.

    With `inputs`, a value outside its domain is clipped, and one that has no value is refused.
    Without them there is one case, whose values are left for the caller to judge.
    """

    def __init__(self, parameters: Mapping[str, Steps], inputs: CaseInputs | None = None) -> None:
        self._parameters, self._inputs = parameters, inputs
        self._all = np.arange(inputs.size if inputs else 1)
        # This one is kept, since it remembers the parameters that it has met.
        self._in_doubles = _CaseCalculator(parameters, DOUBLE, None, inputs, self._all)
        self.is_clipped = np.zeros(len(self._all), bool)
        self.clipped_components: dict[str, None] = {}

    def constant(self, steps: Steps, domain: str, owners: Sequence[str]) -> tuple[Array, Array]:
        """Return the value in each case, and 1 minus it, as doubles."""
        return self.at(steps, domain, owners, self._all, None, DOUBLE)

    def in_case(self, steps: Steps, case: int) -> float:
        """Return the value in one case, or not-a-number if it depends on the time."""
        with EXTENDED.in_use():
            no_time = EXTENDED.full((1,), np.nan)
            cases = np.array([case])
            evaluate = _CaseCalculator(self._parameters, EXTENDED, no_time, self._inputs, cases)
            return float(evaluate(steps).value[0])

    def at(
        self,
        steps: Steps,
        domain: str,
        owners: Sequence[str],
        cases: Array,
        times: Array | None,
        precision: Precision,
    ) -> tuple[Array, Array]:
        """Return the value in each of these cases at the time beside it, and 1 minus it.

        `owners` are the components that have this value. Only for a probability is the complement
        as accurate as the value.
        """
        values, complements = precision.full(cases.shape), precision.full(cases.shape)
        is_clipped = np.zeros(len(cases), bool)
        pending = np.arange(len(cases))
        attempts = [EXTENDED, *DECIMAL_PRECISIONS]
        if precision is DOUBLE:
            attempts.insert(0, DOUBLE)
        for attempt in attempts:
            with attempt.in_use():
                pending_times = None if times is None else attempt.cast(times[pending])
                calculator = self._calculator(attempt, cases[pending], pending_times)
                value, complement, is_done = _settled(calculator, steps, domain, attempt)
            values[pending], complements[pending] = (
                precision.cast(value),
                precision.cast(complement),
            )
            is_clipped[pending] = calculator.is_clipped
            pending = pending[~np.broadcast_to(is_done, pending.shape)]
            if not len(pending):
                break
        if self._inputs:
            self.record(values != values, is_clipped, owners, cases)
        return values, complements

    def record(
        self, is_undefined: Array, is_clipped: Array, owners: Sequence[str], cases: Array | slice
    ) -> None:
        """Refuse what has no value in some case, and remember what was clipped."""
        if is_undefined.any():
            raise InputError(
                f"for some values of the parameters, {quoted(owners[0])} has no value",
                "look for a division by 0, the root or logarithm of a negative number, or a "
                "distribution with an impossible argument",
            )
        if is_clipped.any():
            self.is_clipped[self._all[cases][is_clipped]] = True
            self.clipped_components |= dict.fromkeys(owners)

    def _calculator(
        self, precision: Precision, cases: Array, times: Array | None
    ) -> "_CaseCalculator":
        if precision is DOUBLE and times is None:
            self._in_doubles.is_clipped[:] = False
            return self._in_doubles
        return _CaseCalculator(self._parameters, precision, times, self._inputs, cases)


def _settled(
    calculator: "_CaseCalculator", steps: Steps, domain: str, precision: Precision
) -> tuple[Array, Array, Array]:
    """Return the value, its complement, and whether more digits would not change them."""
    estimate = calculator.clipped(calculator(steps), domain)
    complement, is_done = estimate.complement(), estimate.is_accurate
    if domain == operations.PROBABILITY:
        is_done &= complement.is_accurate
    if precision.digits:
        is_done |= estimate.value != estimate.value
        return estimate.settled(), complement.settled(), is_done
    if precision.is_narrow:
        is_done &= abs(estimate.value) > _SMALLEST_DOUBLE
    return estimate.value, complement.value, is_done


class _CaseCalculator(Calculator):
    def __init__(
        self,
        parameters: Mapping[str, Steps],
        precision: Precision,
        times: Array | None,
        inputs: CaseInputs | None,
        cases: Array,
    ) -> None:
        super().__init__(parameters, precision, times)
        self._clips, self._inputs, self._cases = inputs is not None, inputs or CaseInputs(1), cases
        self.is_clipped = np.zeros(len(cases), bool)

    def clipped(self, estimate: Estimate, domain: str) -> Estimate:
        """Move each value that lies outside the domain to its edge."""
        if not (domain and self._clips):
            return estimate
        (value, error), number = estimate, self._precision.number
        low, high = map(number, _BOUNDS[domain])
        is_strict = domain == operations.POSITIVE
        is_low = value <= low if is_strict else value < low
        is_high = value > high
        is_outside = is_low | is_high
        if not is_outside.any():
            return estimate
        self.is_clipped |= is_outside
        is_sure = (value + error <= low) | (value - error >= high)
        least = number(_LEAST_POSITIVE) if is_strict else low
        inside = np.where(is_low, least, np.where(is_high, high, value))
        return Estimate(inside, np.where(is_sure, number(0), error))

    def _leaf(self, step: Step) -> Estimate:
        if step.operation != GIVEN:
            return super()._leaf(step)
        precision = self._precision
        value = precision.cast(self._inputs.numbers[step.name][self._cases])
        return Estimate(value, abs(value) * (0 if precision.digits else precision.epsilon))

    def _applied(self, step: Step, operands: list[Estimate]) -> Estimate:
        if step.operation in DEVIATES and step.name in self._inputs.quantiles:
            below = self._inputs.quantiles[step.name][self._cases]
            arguments = (operand.value.astype(float) for operand in operands)
            draws = DEVIATES[step.operation].quantile(below, *arguments)
            return Estimate(self._precision.cast(draws), self._precision.full((1,)))
        for position, domain in enumerate(operations.domains_of(step.operation, step.arity)):
            operands[position] = self.clipped(operands[position], domain)
        if step.operation in operations.MARKS:
            return operands[0]
        return super()._applied(step, operands)
