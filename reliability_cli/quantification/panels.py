"""Where to cut time for an integral, so that the components' probabilities are smooth between."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from reliability_cli import limits
from reliability_cli.model.failure.base import Cycle, FailureModel
from reliability_cli.model.failure.lifetimes import Exponential
from reliability_cli.numerics.integration import INSIDE, Panels
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.binding import Binding

WIDEST_LOG = 11_000  # This is the logarithm of the largest time, with room for a factor or a sum.
_EARLIEST_LANDMARK = 1e-6  # Of the whole time, halving the first panel finds what lies before this.
_LARGEST_RATIO = 1000  # Two intervals have a common period if their ratio has no larger terms.
_SAME_RATIO = 1e-15  # This allows for the rounding of two doubles.
_ONSET_DECAY = 40  # What happens before q has grown to exp(−40) of its size cannot matter.
_PANELS_AT_ONCE = 500  # These are enough to fill the longest runs of columns.


def panels_by_case(binding: Binding, cases: Array, end: float) -> Iterator[tuple[Array, Panels]]:
    """Yield a few of the cases at a time, with their panels for the mean from 0 to `end`.

    Each case has panels of its own, for it may have its own test times.
    """
    scheduled = [model for model, _ in binding.varied if model.has_schedule]
    shared = [model for model, _ in binding.steady]
    for model, _ in binding.varied:
        if model.changes_in_time and not model.has_schedule:
            shared += extremes(model)
    for clock in binding.clocks():
        (scheduled if clock.varies else shared).append(clock)
    panels = None
    batch: list[Panels] = []
    first = size = 0
    for position, case in enumerate(cases.tolist()):
        if panels is None or scheduled:
            panels = panels_until(end, shared + [model.in_case(case) for model in scheduled])
        batch.append(panels.of_case(position - first))
        size += len(panels.starts)
        if size >= _PANELS_AT_ONCE or position + 1 == len(cases):
            yield cases[first : position + 1], Panels.joined(batch)
            batch, first, size = [], position + 1, 0


def extremes(model: FailureModel) -> list[FailureModel]:
    """Return a model whose data vary as it is in its extreme cases, whose landmarks serve all."""
    return [model.in_case(case) for case in sorted(model.extreme_cases())]


def panels_until(end: float, models: Sequence[FailureModel]) -> Panels:
    """Return the panels of one case, with the factors that make their integral a mean.

    Once all the components repeat together, one period stands for all the later ones.
    """
    start = rest = last = np.longdouble(end)
    repeats = np.longdouble(0)
    cycle = common_cycle(models)
    if cycle and cycle.start + 2 * cycle.period < end:
        start = np.longdouble(cycle.start)
        period = np.longdouble(cycle.period) or last - start
        repeats, remainder = divmod(last - start, period)
        last, rest = start + period, start + remainder
    cuts = [np.array([0, start, rest, last])]
    cuts += [model.breakpoints(float(last)) for model in models]
    hint = "choose a shorter time"
    limits.enforce(sum(map(len, cuts)), 10 * limits.TIME_POINTS, "proof tests", hint)
    if any(model.is_lifetime for model in models):
        logs = log_landmarks(models, for_a_mean=True)
        is_inside = (logs > math.log(end) + math.log(_EARLIEST_LANDMARK)) & (logs < math.log(end))
        cuts.append(np.exp(logs[is_inside]))
    times = np.sort(np.concatenate(cuts).clip(0, last))
    times = times[np.append(times[1:] - times[:-1] > times[1:] * (INSIDE / 2), True)]
    middles = times[:-1] + (times[1:] - times[:-1]) / 2
    counts = np.where(middles < start, 1, repeats + (middles < rest))
    panels = Panels.between(times, counts / end)
    onset = min((model.onset() for model in models), default=1.0)
    return panels if onset == 1 else _with_steep_start(panels, onset)


def log_landmarks(models: Sequence[FailureModel], for_a_mean: bool = False) -> Array:
    """Return the lifetimes' landmarks, each rounded to their spacing so that like ones coincide."""
    cuts = [np.zeros(0)]
    for model in models:
        if not model.is_lifetime:
            continue
        marks = np.unique(model.landmarks())
        if for_a_mean and isinstance(model, Exponential):  # It is smooth before its mean life.
            marks = marks[marks >= -math.log(model.rate or 1)]
        gaps = np.diff(marks, append=marks[-1] + (marks[-1] - marks[0]) / 8 + 1e-12)
        grid = 2 ** np.floor(np.log2(gaps))
        cuts += [np.floor(marks / grid) * grid, marks[-1:] // grid[-1] * grid[-1] + grid[-1]]
    return np.unique(np.concatenate(cuts)).astype(np.longdouble)


def common_cycle(models: Sequence[FailureModel]) -> Cycle | None:
    """Return when, and with what period, all these models repeat, if they ever do."""
    start = period = 0.0
    for cycle in dict.fromkeys(model.cycle() for model in models):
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


def _with_steep_start(panels: Panels, onset: float) -> Panels:
    """Take the first half of the first panel in the logarithm of time.

    A density that starts as t^(onset − 1) is infinite at 0, but smooth in that logarithm.
    """
    halves = panels.taken(slice(1)).halved()
    last = np.log(halves.widths[0])
    logs = np.array([max(last - _ONSET_DECAY / onset, -WIDEST_LOG), last])
    start = Panels.between(logs, halves.factors[0], is_logarithmic=True)
    return Panels.joined([start, halves.taken(slice(1, 2)), panels.taken(slice(1, None))])
