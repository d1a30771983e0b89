"""The life of a monotone system without repair: its mean, its quantiles, and what ends it.

All work is in the logarithm of time, so that no scale and no tail is special.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from reliability_cli import progress
from reliability_cli.engine.probability.birnbaum import critical_probabilities
from reliability_cli.errors import LimitError
from reliability_cli.numerics import quadrature
from reliability_cli.numerics.elementary import exp
from reliability_cli.numerics.precision import (
    EXTENDED,
    Answer,
    Array,
    Precision,
    decimals,
    precisely,
)
from reliability_cli.quantification.panels import log_landmarks
from reliability_cli.quantification.probabilities import ComponentProbabilities

# The logarithms of the largest times, with room left for a factor or a sum.
_WIDEST, _WIDEST_IN_A_DOUBLE = 11_000, 688
_DECIMALS = decimals(30)  # wanted for their range, so a few digits more than a float's will do
_SAFE_FACTOR = 1e40  # this far above the least float, the terms that underflowed cannot matter
_PROMISED_ERROR = 1e-8  # of an integral over time
_NEGLIGIBLE = _PROMISED_ERROR / 100  # a tail's share of the mean
_BELOW_FIRST_CUT = 30  # time before exp(−30) of the first landmark adds nothing to the mean
_CELLS_A_ROUND = 20_000  # a sweep costs about the same for any number of points up to this
_SECTIONS = (4, 128)  # the fewest and the most parts into which a round cuts a bracket
_MOST_ROUNDS = 40  # enough at the fewest sections: 4⁴⁰ is 1e24
_BRACKET_WIDTH = 1e-13  # in the logarithm, so it is the relative error of a quantile


class Life:
    """For a system with one root."""

    def __init__(self, probabilities: ComponentProbabilities) -> None:
        self.probabilities = probabilities

    def outcomes(self, times: Array, precision: Precision = EXTENDED) -> Array:
        """[outcome, time]"""
        with precision.in_use():
            runs = [
                self.probabilities.sweep(run, precision).outcomes[0]
                for run in self.probabilities.runs(times)
            ]
        return np.hstack(runs)

    @cached_property
    def is_immortal(self) -> bool:
        """Whether the system may never fail, however small that chance is."""
        return self._may_work(math.inf)

    def mttf(self) -> Any:
        """MTTF = ∫ R(t) dt, the mean of a time to failure with Pr{T > t} = R(t)."""
        if self.is_immortal:
            return math.inf
        return _in_range(self._mttf) if self._may_work(0) else 0.0

    def time_at(self, reliability: float) -> Any:
        """The first time at which the reliability has fallen to this value."""
        try:
            return _in_range(lambda precision: self._time_at(reliability, precision))
        except LimitError:
            return math.nan  # beyond the range of the numbers

    def barlow_proschan(self) -> Array:
        """[variable]: ∫ BIᵢ(t) · fᵢ(t) dt, the probability that i's failure ends the life."""
        return _in_range(self._barlow_proschan)

    def _may_work(self, time: float) -> bool:
        return bool(precisely(lambda each: self.probabilities.sweep(time, each).outcomes[0, 1, 0]))

    def _mttf(self, precision: Precision) -> Any:
        def integrand(logs: Array) -> Array:
            progress.report("integrating the reliability")
            times = exp(logs)
            return self.outcomes(times, precision)[1:] * times

        # R falls, so its values at the cuts bound each panel, and most can be left out.
        cuts = _clipped(np.append(self.cuts[0] - _BELOW_FIRST_CUT, self.cuts), precision)
        times, negligible = exp(cuts), precision.number(_NEGLIGIBLE)
        working = self.outcomes(times, precision)[1]
        least = (times * working).max() * negligible / 1000  # small even for 1,000 panels
        matters = np.flatnonzero(working[:-1] * times[1:] > least)
        _check_range(working[0], precision)
        if not len(matters):
            raise quadrature.out_of_reach()
        mean = quadrature.integrals(integrand, cuts[matters[0] : matters[-1] + 2], precision)[0]
        if max(times[0] * working[0], times[-1] * working[-1]) > negligible * mean:
            raise quadrature.out_of_reach()
        _check_range(mean / times[-1], precision)  # an R that underflowed might count over so long
        return mean

    def _time_at(self, reliability: float, precision: Precision) -> Any:
        is_high = reliability > 0.5
        goal = precision.number(1 - Decimal(repr(reliability)) if is_high else reliability)
        _check_range(goal, precision)

        def has_fallen(times: Array) -> Array:
            failed, working = self.outcomes(times, precision)
            return failed >= goal if is_high else working <= goal

        at_start = has_fallen(precision.full((1,)))[0]
        failed, working = self.outcomes(precision.full((1,), math.inf), precision)[:, 0]
        if at_start or (failed <= goal if is_high else working >= goal):
            return 0.0 if at_start else math.inf
        logs = _clipped(np.concatenate([[-_WIDEST], self.cuts, [_WIDEST]]), precision)
        if has_fallen(exp(logs[[0, -1]])).tolist() != [False, True]:
            raise quadrature.out_of_reach()
        affordable = _CELLS_A_ROUND // self.probabilities.compiled.diagram.size
        sections = _SECTIONS[0] if precision.digits else int(np.clip(affordable, *_SECTIONS))
        steps = precision.cast(np.arange(sections + 1) / sections)
        for _ in range(_MOST_ROUNDS):
            first = int(np.append(has_fallen(exp(logs[1:-1])), True).argmax()) + 1
            low, high = logs[first - 1], logs[first]
            if high - low < _BRACKET_WIDTH:
                break
            logs = low + (high - low) * steps
        return exp(np.array([high]))[0]

    def _barlow_proschan(self, precision: Precision) -> Array:
        probabilities = self.probabilities
        is_component = probabilities.compiled.is_component
        if precision.is_narrow and abs(self.cuts).max() > _WIDEST_IN_A_DOUBLE:
            raise FloatingPointError("a lifetime is too wide for a double")

        def integrand(logs: Array) -> Array:
            progress.report("integrating the importance")
            shares = []
            for run in probabilities.runs(exp(logs)):
                sweep = probabilities.sweep(run, precision)
                critical = critical_probabilities(sweep, is_component, True).failure_critical
                densities = probabilities.frequencies(run, precision)[0]
                share = critical[0, :, 0] * densities * run
                shares.append(np.where(abs(densities) < math.inf, share, precision.number(0)))
            return np.hstack(shares)

        shares = quadrature.integrals(integrand, _clipped(self.cuts, precision), precision)
        start, end = self.outcomes(precision.cast(np.array([0, np.inf])), precision)[1]
        if self._may_work(0):
            _check_range(start, precision)
        if abs(shares.sum() - (start - end)) > precision.number(_PROMISED_ERROR) * start:
            raise quadrature.out_of_reach()
        if precision.is_narrow:  # a share of 0 may be a small one
            for index, variable in probabilities.data.relevant.items():
                if variable.failure_model and variable.failure_model.is_lifetime:
                    _check_range(shares[index], precision)
        return shares

    @cached_property
    def cuts(self) -> Array:
        cuts = log_landmarks(self.probabilities.data.failure_models)
        return (
            np.unique(cuts.clip(-_WIDEST, _WIDEST)) if len(cuts) else np.arange(2, dtype=cuts.dtype)
        )


def _in_range(compute: Callable[[Precision], Answer]) -> Answer:
    """In floats or, if their range is too small, in decimals. Far tails may always underflow."""
    try:
        with EXTENDED.in_use():
            return compute(EXTENDED)
    except FloatingPointError:
        pass
    except LimitError:
        if not EXTENDED.is_narrow:
            raise
    with _DECIMALS.in_use():
        return compute(_DECIMALS)


def _check_range(value: Any, precision: Precision) -> None:
    if not precision.digits and value < np.finfo(precision.dtype).tiny * _SAFE_FACTOR:
        raise FloatingPointError("a value is lost to underflow")


def _clipped(logs: Array, precision: Precision) -> Array:
    widest = _WIDEST_IN_A_DOUBLE if precision.is_narrow else _WIDEST
    return precision.cast(np.unique(logs.clip(-widest, widest)))
