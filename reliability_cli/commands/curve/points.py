"""The time points of a curve: as the user writes them, or chosen to show the whole decline."""

import math
import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from reliability_cli import limits
from reliability_cli.errors import InputError, quoted
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.units import duration
from reliability_cli.numerics.precision import EXTENDED, Array
from reliability_cli.quantification import life
from reliability_cli.quantification.evaluator import Evaluator, bind, evaluate_point
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import Time

_FORMS = "write START:END:COUNT, such as 0:1000:11, add :log for even ratios, or list 1,10,100"
_LEFT_AT_THE_END = 0.005  # This share of the decline is about a pixel of a chart.
_HEAVY_TAIL = 25  # Past this many medians, the first of even steps would hold half the decline.
_MOST_TESTS_DRAWN = 2_000  # This is more than a chart has pixels.
_BETWEEN_TESTS = np.array([0, 1e-6, 0.003, 0.01, 0.03, 0.1, 0.25, 0.5, 0.75])  # Repairs end early.
_ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15)


def parsed(times: str | Sequence[Time], time_unit: str) -> Array:
    if isinstance(times, str) and re.search(r"\d,0\d", times):
        raise InputError("in `times=`, a comma parts two times", "write 1000, not 1,000")
    try:
        if not isinstance(times, str):
            values = [duration(time, time_unit) for time in times]
        elif ":" in times:
            start, end, *rest = times.split(":")
            values = _spaced(duration(start, time_unit), duration(end, time_unit), *rest)
        else:
            texts = (
                re.sub(r"(?<=[\d.]) +(?=[a-zA-Z])", "", times).replace(",", " ").replace(";", " ")
            )
            values = [duration(time, time_unit) for time in texts.split()]
    except (ValueError, TypeError):
        values = []
    if not values:
        raise InputError(f"`times=` {quoted(str(times))} gives no times", _FORMS)
    limits.enforce(len(values), limits.TIME_POINTS, "time points", "ask for fewer")
    return np.array(values)


def around_tests(failure_models: Sequence[FailureModel], times: Array, notes: list[str]) -> Array:
    """Return each test's instant, and times after it that show the drop and the new rise."""
    first, last = times.min(), times.max()
    tested = [model for model in failure_models if model.is_tested]
    tests = np.unique(np.concatenate([model.breakpoints(last) for model in tested]).astype(float))
    tests = tests[tests >= first]
    if len(tests) > _MOST_TESTS_DRAWN:
        notes.append(f"the chart leaves out the {len(tests):,} proof tests; choose a shorter range")
        return np.zeros(0)
    bounds = np.unique(np.concatenate([[first], tests, [last]]))
    return (bounds[:-1, None] + np.diff(bounds)[:, None] * _BETWEEN_TESTS).ravel()


def automatic(target: Target, is_reliability: bool, points: int) -> Array:
    """Return times from 0 to a round one by which nearly all of the change has happened.

    They have even ratios, if even steps would skip most of that change.
    """
    start, end = _outcome_at(target, np.array([0, np.inf]), 1) if is_reliability else (0, 0)

    def time_with(share_left: float) -> float:
        reliability = float(end + (start - end) * share_left)
        return float(evaluate_point(target, None, partial(life.time_at, reliability=reliability)))

    last = time_with(_LEFT_AT_THE_END) if start > end else 0.0
    if not 0 < last < math.inf:
        models = target.data.failure_models
        ends = [model.settling_time() for model in models]
        if any(model.is_lifetime for model in models):
            ends.append(_last_change(target))
        last = max(ends, default=0.0) or 1.0
    elif time_with(0.5) < last / _HEAVY_TAIL:
        first = max(1e-300, time_with(1 - _LEFT_AT_THE_END))
        bounds = math.floor(math.log10(first)), min(math.ceil(math.log10(last)), 300)
        return np.array([float(f"{time:.3g}") for time in np.logspace(*bounds, points)])
    last = min(max(last, 1e-300), 1e300)
    power = 10.0 ** math.floor(math.log10(last))
    rounded = next(step * power for step in _ROUND_STEPS if step * power >= last)
    return np.array(_spaced(0, rounded, str(points)))


def _outcome_at(target: Target, times: Array, outcome: int) -> Array:
    """These values only choose the times, so an underflow in them does no harm."""
    evaluator = Evaluator(bind(target), None, np.zeros(1, np.intp), EXTENDED)
    with EXTENDED.in_use():
        return life.outcome_at(evaluator, EXTENDED.cast(times), outcome)


def _last_change(target: Target) -> float:
    """Return when the curve stops moving, where parts wear out but it need not fall all the way."""
    cuts = life.log_cuts(bind(target))
    logs = np.interp(
        np.linspace(0, len(cuts) - 1, 8 * len(cuts)), range(len(cuts)), cuts.astype(float)
    )
    times = np.exp(logs.clip(-700, 700))
    failed = _outcome_at(target, times, 0)
    distances = abs(failed - failed[-1])
    moving = np.flatnonzero(distances > distances.max() * _LEFT_AT_THE_END)
    return float(times[moving[-1] + 1] if len(moving) else np.median(times))


def _spaced(first: float, last: float, count: str = "11", scale: str = "linear") -> list[float]:
    limits.enforce(int(count), limits.TIME_POINTS, "time points", "ask for fewer")

    is_logarithmic = {"log": True, "linear": False}.get(scale.lower())
    if is_logarithmic and not first:
        raise InputError(
            "times with even ratios cannot start at 0", "start above it, as in 1:1e4:5:log"
        )
    if is_logarithmic is None or not 0 <= first <= last < math.inf:
        return []
    spaced = (np.geomspace if is_logarithmic else np.linspace)(first, last, int(count))
    return [float(f"{value:.15g}") for value in spaced]  # This gives 0.3, not 0.30000000000000004.
