"""Where to cut time for an integral, so that the components' probabilities are smooth between."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from reliability_cli import limits
from reliability_cli.model.failure.base import Cycle, FailureModel
from reliability_cli.numerics.averaging import INSIDE, Panels
from reliability_cli.numerics.precision import Array

_EARLIEST_LANDMARK = 1e-6  # of the whole time; halving the first panel finds what lies before
_LARGEST_RATIO = 1000  # of two intervals in lowest terms, for them to have a common period
_SAME_RATIO = 1e-15  # the rounding of two doubles


def panels_until(end: float, failure_models: Sequence[FailureModel]) -> Panels:
    """Once all the components repeat together, one period stands for all the later ones."""
    cycle, last = _common_cycle(failure_models), np.longdouble(end)
    cuts, repeats, rest = [np.zeros(1)], np.longdouble(0), last
    start = last
    if cycle and cycle.start + 2 * cycle.period < end:
        start = np.longdouble(cycle.start)
        period = np.longdouble(cycle.period) or last - start
        repeats, remainder = divmod(last - start, period)
        last, rest = start + period, start + remainder
    cuts += [
        np.array([start, rest, last]),
        *(each.breakpoints(float(last)) for each in failure_models),
    ]
    limits.enforce(
        sum(map(len, cuts)), 10 * limits.TIME_POINTS, "proof tests", "choose a shorter time"
    )
    landmarks = log_landmarks(failure_models)
    is_inside = (landmarks > math.log(end) + math.log(_EARLIEST_LANDMARK)) & (
        landmarks < math.log(end)
    )
    times = np.unique(np.concatenate([*cuts, np.exp(landmarks[is_inside])]).clip(0, last))
    times = times[np.append(np.diff(times) > times[1:] * (INSIDE / 2), True)]
    middles = times[:-1] + np.diff(times) / 2
    counts = np.where(middles < start, 1, repeats + (middles < rest))
    return Panels(times[:-1], np.diff(times), counts)


def log_landmarks(failure_models: Sequence[FailureModel]) -> Array:
    """The lifetimes' landmarks, each rounded to their spacing so that like ones coincide."""
    cuts = [np.zeros(0)]
    for marks in (np.unique(each.landmarks()) for each in failure_models if each.is_lifetime):
        gaps = np.diff(marks, append=marks[-1] + (marks[-1] - marks[0]) / 8 + 1e-12)
        grid = 2 ** np.floor(np.log2(gaps))
        cuts += [np.floor(marks / grid) * grid, marks[-1:] // grid[-1] * grid[-1] + grid[-1]]
    return np.unique(np.concatenate(cuts)).astype(np.longdouble)


def _common_cycle(failure_models: Sequence[FailureModel]) -> Cycle | None:
    start = period = 0.0
    for cycle in dict.fromkeys(each.cycle() for each in failure_models):
        if cycle is None:
            return None
        start = max(start, cycle.start)
        if period and cycle.period:
            ratio = cycle.period / period
            if not 1 / _LARGEST_RATIO <= ratio <= _LARGEST_RATIO**2:
                return None
            fraction = Fraction(ratio).limit_denominator(_LARGEST_RATIO)
            if not math.isclose(fraction, ratio, rel_tol=_SAME_RATIO):
                return None
            period *= fraction.numerator
        period = period or cycle.period
    return Cycle(start, period)
