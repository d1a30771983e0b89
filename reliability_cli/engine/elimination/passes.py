"""The probabilities of one planned module, each in a precision that is enough for it.

BLAS has only doubles. They are enough for sums of products, unless a result is so small that terms
of it may have underflowed. A marginal importance is a difference, so it carries a bound on its
error, and is taken again in fixed point where that bound is too large.
"""

from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import NamedTuple

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.elimination.buffers import Buffers
from reliability_cli.engine.elimination.contraction import Arithmetic, Contraction, WholeNumbers
from reliability_cli.engine.elimination.fixed_point import FixedPoint
from reliability_cli.engine.elimination.planner import Planner
from reliability_cli.numerics.precision import DOUBLE, EXTENDED, Array, Precision, decimals

_DECIMALS = decimals(60)
# Every factor is at most 1, so underflow takes far less than 10⁵⁰ of the least numbers from a sum.
_UNDERFLOW_MARGIN = 1e50
_ROUNDINGS = 32  # A difference was measured to err by up to 4 roundings of its larger term.
_SURE = 10**10  # A difference is sure if it is so many times the bound on its error.
_FIRST_SHARE = Fraction(1, 10**36)  # Fixed point first errs by this share of the largest term.
_PRIME = 2**19 - 1  # Sums of 2¹⁴ products of residues are exact in doubles.
_TRIALS = 3  # A polynomial that is not 0 vanishes at a random point about once in _PRIME times.


class Bounded(NamedTuple):
    values: Array
    errors: Array

    def is_lost(self, ratio: int) -> Array:
        return np.asarray(abs(self.values) < self.errors * ratio, bool)


class _Support(Arithmetic):
    """It only tells 0 from the rest."""

    def product(self, left: Array, right: Array, buffers: Buffers) -> Array:
        return np.minimum(super().product(left, right, buffers), 1)


class _Residues(WholeNumbers):
    terms = 2**14

    def reduced(self, sums: Array, buffers: Buffers) -> Array:
        return np.asarray(sums - np.floor(sums / _PRIME) * _PRIME)


class Passes:
    """This is a module under one table of [state, variable, column]."""

    def __init__(self, planner: Planner, table: Array, precision: Precision) -> None:
        self._planner, self._table, self._precision = planner, table, precision
        self._plan, self._usual = planner.plan(), precision
        if not precision.digits and self._plan.cost > thresholds.EXTENDED_PLAN_COST:
            self._usual = DOUBLE
        self._sums: dict[int | None, tuple[Array, Precision]] = {}

    @cached_property
    def outcomes(self) -> Array:
        """Return Pr{module = outcome}, as [outcome, column]."""
        return self._precision.cast(self._in_range(None)[0][:, 0])

    def conditional(self, outcome: int) -> Array:
        """Return Pr{module = outcome | state}, as [state, variable, column]."""
        return self._precision.cast(self._in_range(outcome)[0][:, 1:])

    def marginal(self, is_careful: bool) -> Bounded:
        """Return Pr{module = 1 | state 1} − Pr{module = 1 | state 0}, as [variable, column]."""
        return self._careful_marginal if is_careful else self._differences[0]

    @cached_property
    def _differences(self) -> tuple[Bounded, Array]:
        """Return the marginals, and the larger term of each."""
        precision = self._precision
        values, errors, sizes = (precision.full(self._table.shape[1:]) for _ in range(3))
        # The rarer outcome has the smaller terms. Outcome 0 is preferred: other measures need it.
        takes_one = np.asarray(self.outcomes[0] > 9 * self.outcomes[1], bool)
        for outcome, columns in enumerate([~takes_one, takes_one]):
            if columns.any():
                terms = self.conditional(outcome)[..., columns]
                epsilon = max(float(precision.epsilon), float(self._in_range(outcome)[1].epsilon))
                if precision.digits:
                    epsilon = precision.epsilon
                values[:, columns] = terms[outcome] - terms[1 - outcome]
                sizes[:, columns] = np.maximum(terms[0], terms[1])
                errors[:, columns] = sizes[:, columns] * (epsilon * _ROUNDINGS)
        return Bounded(values, errors), sizes

    @cached_property
    def _careful_marginal(self) -> Bounded:
        usual, sizes = self._differences
        marginal = Bounded(usual.values.copy(), usual.errors.copy())
        if not usual.is_lost(_SURE).any() or self._plan.cost > thresholds.FIXED_POINT_COST / 100:
            return marginal
        is_zero = self._is_irrelevant()
        marginal.values[is_zero] = marginal.errors[is_zero] = self._precision.number(0)
        for column in np.flatnonzero(marginal.is_lost(_SURE).any(axis=0)).tolist():
            self._mend(Bounded(marginal.values[:, column], marginal.errors[:, column]), column)
        # A binate variable's own terms cancel, so it suffers from the rounding of the table too.
        is_binate = self._planner.is_binate[:, None] & (marginal.errors != 0)
        marginal.errors[is_binate] += sizes[is_binate] * self._precision.epsilon * _ROUNDINGS
        return marginal

    def _mend(self, marginal: Bounded, column: int) -> None:
        """Take the lost differences of one column again, with ever more limbs."""
        size = self._differences[1][marginal.is_lost(_SURE), column].max()
        error = Fraction(*size.as_integer_ratio()) * _FIRST_SHARE
        while (is_lost := marginal.is_lost(_SURE)).any():
            numbers = FixedPoint.for_error(self._plan, error)
            if not numbers or numbers.limbs**2 * self._plan.cost > thresholds.FIXED_POINT_COST:
                return
            plan = self._planner.plan(goes_back=True, limbs=numbers.limbs)
            numbers = FixedPoint.for_error(plan, error)
            if not numbers:
                return
            sums = Contraction(plan, numbers.encoded(self._table[..., column]), 0, numbers).total()
            for variable in np.flatnonzero(is_lost).tolist():
                difference = numbers.decoded(sums[0, 1 + variable] - sums[1, 1 + variable])
                marginal.values[variable] = self._number(difference)
                marginal.errors[variable] = self._number(numbers.error(plan))
            is_seen = not marginal.is_lost(2).any()  # Each then has its first digit.
            error = numbers.error(plan) * (Fraction(1, 2 * _SURE) if is_seen else _FIRST_SHARE)

    def _number(self, fraction: Fraction) -> object:
        with _DECIMALS.in_use():
            value = Decimal(fraction.numerator) / fraction.denominator
        return self._precision.number(value)

    def _in_range(self, outcome: int | None) -> tuple[Array, Precision]:
        """Return the sums in the first precision in which none underflows, and that precision."""
        if outcome is None and self._sums:  # A pass back has given the outcomes too.
            return next(iter(self._sums.values()))
        plan = self._planner.plan(goes_back=outcome is not None)
        precision, is_possible = self._usual, None
        while outcome not in self._sums:
            with precision.in_use():
                sums = Contraction(plan, precision.cast(self._table), outcome).total()
            is_tiny = np.zeros(1, bool)
            if not precision.digits:
                is_tiny = sums < np.finfo(precision.dtype).tiny * _UNDERFLOW_MARGIN
            if is_tiny.any() and is_possible is None:
                support = np.asarray(self._table != 0, float)
                is_possible = Contraction(plan, support, outcome, _Support()).total() > 0
            if is_possible is None or not (is_tiny & is_possible).any():
                self._sums[outcome] = sums, precision
            precision = _DECIMALS if precision is EXTENDED or EXTENDED.is_narrow else EXTENDED
        return self._sums[outcome]

    def _is_irrelevant(self) -> Array:
        """Tell where a difference is exactly 0, by taking it modulo a prime at random points.

        Schwartz (1980). A state of probability 0 keeps that, since it makes others irrelevant.
        """
        support, random = np.asarray(self._table != 0, float), Random(0)
        is_zero = self._differences[0].is_lost(1)
        for _ in range(_TRIALS):
            if is_zero.any():
                points = [random.randrange(1, _PRIME) for _ in range(2 * support.shape[1])]
                table = support * np.reshape(points, (2, -1, 1))
                sums = Contraction(
                    self._planner.plan(goes_back=True), table, 0, _Residues()
                ).total()
                is_zero &= (sums[0, 1:] - sums[1, 1:]) % _PRIME == 0
        return is_zero
