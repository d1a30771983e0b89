"""The life of a monotone system without repair: its mean, its quantiles, and what ends it.

All work is in the logarithm of time, so that no scale and no tail is special. Each function takes
an evaluator of a target with one root.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import numpy as np

from reliability_cli.errors import LimitError
from reliability_cli.numerics.elementary import exp
from reliability_cli.numerics.integration import Panels, out_of_reach
from reliability_cli.numerics.precision import Array, Precision
from reliability_cli.quantification.binding import Binding
from reliability_cli.quantification.evaluator import Evaluator
from reliability_cli.quantification.panels import WIDEST_LOG, extremes, log_landmarks
from reliability_cli.quantification.snapshot import Snapshot, availability, unavailability

_WIDEST_LOG_IN_A_DOUBLE = 688
_SAFE_FACTOR = 1e40  # This far above the least float, the terms that underflowed cannot matter.
_PROMISED_ERROR = 1e-8  # This is the relative error of an integral over time.
_NEGLIGIBLE = _PROMISED_ERROR / 100  # A tail with this share of the mean is left out.
_BELOW_FIRST_CUT = 30  # Time before exp(−30) of the first landmark adds nothing to the mean.
# Where data vary, the landmarks are those of a few cases, so more cuts lie this far outside.
_OUTER_CUTS = np.array([4, 16, 64, 256], np.longdouble)
_CELLS_A_ROUND = 20_000  # A pass costs about the same for any number of points up to this.
_SECTIONS = (4, 128)  # A round cuts a bracket into at least and at most this many parts.
_MOST_ROUNDS = 40  # These are enough at the fewest sections, since 4⁴⁰ is 1e24.
_BRACKET_WIDTH = 1e-13  # It is in the logarithm, so it is the relative error of a quantile.


def mean_time_to_failure(evaluator: Evaluator) -> Array:
    """Return MTTF = ∫ R(t) dt by case: the mean of a time to failure with Pr{T > t} = R(t).

    It is infinite if the system may never fail, however small that chance is.
    """
    precision = evaluator.precision
    at_start = evaluator.over(0.0).mean(availability)[0]
    at_end = evaluator.over(math.inf).mean(availability)[0]
    means = np.where(at_end > 0, precision.number(math.inf), precision.full(at_end.shape))
    is_finite = (at_start > 0) & (at_end == 0)
    if is_finite.any():
        with _far_tails(precision):
            means[is_finite] = _integrated_reliability(evaluator, evaluator.cases[is_finite])
    return means


def time_at(evaluator: Evaluator, reliability: float) -> Any:
    """Return the first time at which the reliability has fallen to this value.

    It is not a number if it lies beyond the range of the numbers.
    """
    try:
        with _far_tails(evaluator.precision):
            return _quantile(evaluator, reliability)
    except LimitError:
        return math.nan


def barlow_proschan(evaluator: Evaluator) -> Array:
    """Return ∫ BIᵢ(t) · fᵢ(t) dt by variable: the probability that i's failure ends the life."""
    precision, cuts = evaluator.precision, log_cuts(evaluator.binding)

    def shares_at(snapshot: Snapshot) -> Array:
        densities = snapshot.frequencies()[0]
        shares = snapshot.birnbaum[0, :, 0] * densities
        return np.where(abs(densities) < math.inf, shares, precision.number(0))

    may_work = evaluator.over(0.0).mean(availability)[0, 0] > 0
    with _far_tails(precision):
        if precision.is_narrow and abs(cuts).max() > _WIDEST_LOG_IN_A_DOUBLE:
            raise FloatingPointError("a lifetime is too wide for a double")
        panels = Panels.between(_clipped(cuts, precision), is_logarithmic=True)
        shares = evaluator.integral(evaluator.cases, panels, shares_at)[:, 0]
        start, end = outcome_at(evaluator, precision.cast(np.array([0, np.inf])), 1)
        if may_work:
            _check_range(start, precision)
        if not abs(shares.sum() - (start - end)) <= precision.number(_PROMISED_ERROR) * start:
            raise out_of_reach()
        if precision.is_narrow:  # There a share of 0 may be a small one.
            for index, variable in evaluator.target.data.relevant.items():
                if variable.failure_model and variable.failure_model.is_lifetime:
                    _check_range(shares[evaluator.binding.rows[index]], precision)
    return shares


def outcome_at(evaluator: Evaluator, times: Array, outcome: int) -> Array:
    """Return Pr{φ = outcome} of a point at each of these times."""
    quantity = availability if outcome else unavailability
    return evaluator.at(evaluator.cases.repeat(len(times)), times, quantity)[0]


def log_cuts(binding: Binding) -> Array:
    """Return logarithms of times that span all the lifetimes that matter."""
    models = binding.target.data.failure_models
    if binding.varied:
        models = [model for model, _ in binding.steady]
        for model, _ in binding.varied:
            if model.is_lifetime:
                models += extremes(model)
    cuts = log_landmarks([*models, *binding.clocks()])
    if not len(cuts):
        return np.arange(2, dtype=cuts.dtype)
    if binding.varied:
        cuts = np.concatenate([cuts[0] - _OUTER_CUTS, cuts, cuts[-1] + _OUTER_CUTS])
    return np.unique(cuts.clip(-WIDEST_LOG, WIDEST_LOG))


def _integrated_reliability(evaluator: Evaluator, cases: Array) -> Array:
    precision, logs = evaluator.precision, log_cuts(evaluator.binding)
    logs = _clipped(np.append(logs[0] - _BELOW_FIRST_CUT, logs), precision)
    times, negligible = exp(precision.cast(logs)), precision.number(_NEGLIGIBLE)
    working = evaluator.at(cases.repeat(len(times)), np.tile(times, len(cases)), availability)
    working = working.reshape(len(cases), len(times))
    _check_range(working[:, 0].min(), precision)
    # R falls, so its values at the cuts bound each panel, and most can be left out.
    least = (times * working).max(axis=1, keepdims=True) * negligible / 1000
    matters = working[:, :-1] * times[1:] > least
    if not matters.any(axis=1).all():
        raise out_of_reach()
    from_first = np.logical_or.accumulate(matters, axis=1)
    up_to_last = np.logical_or.accumulate(matters[:, ::-1], axis=1)[:, ::-1]
    positions, chosen = np.nonzero(from_first & up_to_last)
    panels = Panels.between(logs, is_logarithmic=True).taken(chosen)._replace(cases=positions)
    means = evaluator.integral(cases, panels, availability)[0]
    tails = np.maximum(times[0] * working[:, 0], times[-1] * working[:, -1])
    if not (tails <= negligible * means).all():
        raise out_of_reach()
    _check_range(means.min() / times[-1], precision)  # An R that underflowed might count so long.
    return means


def _quantile(evaluator: Evaluator, reliability: float) -> Any:
    precision = evaluator.precision
    is_high = reliability > 0.5  # The unreliability then has the digits.
    goal = precision.number(1 - Decimal(repr(reliability)) if is_high else reliability)
    _check_range(goal, precision)

    def excess(times: Array) -> Array:
        """Return how far the reliability lies above the goal."""
        if is_high:
            return goal - outcome_at(evaluator, times, 0)
        return outcome_at(evaluator, times, 1) - goal

    at_start, at_end = excess(precision.cast(np.array([0, np.inf])))
    if at_start <= 0:
        return 0.0
    if at_end >= 0:
        return math.inf
    cuts = np.concatenate([[-WIDEST_LOG], log_cuts(evaluator.binding), [WIDEST_LOG]])
    logs = precision.cast(_clipped(cuts, precision))
    if (excess(exp(logs[[0, -1]])) <= 0).tolist() != [False, True]:
        raise out_of_reach()
    affordable = _CELLS_A_ROUND // evaluator.target.compiled.size
    sections = _SECTIONS[0] if precision.digits else int(np.clip(affordable, *_SECTIONS))
    steps = precision.cast(np.arange(sections + 1) / sections)
    for _ in range(_MOST_ROUNDS):
        first = int(np.append(excess(exp(logs[1:-1])) <= 0, True).argmax()) + 1
        low, high = logs[first - 1], logs[first]
        if high - low < _BRACKET_WIDTH:
            break
        logs = low + (high - low) * steps
    return exp(np.array([high]))[0]


@contextmanager
def _far_tails(precision: Precision) -> Iterator[None]:
    """Let far tails underflow. What is out of a narrow type's reach may be within a wider one's."""
    try:
        with precision.in_use():
            yield
    except LimitError:
        if precision.is_narrow:
            raise FloatingPointError("a lifetime is too wide for a double") from None
        raise


def _check_range(value: Any, precision: Precision) -> None:
    if not precision.digits and value < np.finfo(precision.dtype).tiny * _SAFE_FACTOR:
        raise FloatingPointError("a value is lost to underflow")


def _clipped(logs: Array, precision: Precision) -> Array:
    widest = _WIDEST_LOG_IN_A_DOUBLE if precision.is_narrow else WIDEST_LOG
    return np.unique(logs.clip(-widest, widest))
