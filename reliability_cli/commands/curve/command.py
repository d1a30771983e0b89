"""Reliability, availability and importance over time."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from reliability_cli import limits
from reliability_cli.commands.curve import points as time_points
from reliability_cli.errors import InputError, LimitError, suggestion
from reliability_cli.model.choices import CURVE_METHODS
from reliability_cli.model.model import Model
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification import life, snapshot
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.evaluator import Evaluator, evaluate_over_time, evaluate_point
from reliability_cli.quantification.figures import figure_values, figures_of
from reliability_cli.quantification.importance.rows import measure_arrays, row_labels
from reliability_cli.quantification.importance.selection import chosen_measures
from reliability_cli.quantification.levels import level_value
from reliability_cli.quantification.needs import unmet, why_no_reliability
from reliability_cli.quantification.target import Target, targets_of
from reliability_cli.quantification.times import Time
from reliability_cli.results.figures import Need
from reliability_cli.results.measures import parse_measures
from reliability_cli.results.result import Results, Row
from reliability_cli.transform.resolve import resolve

_LONG_RUN = {  # The summary gives these figures under these names.
    "availability": "long_run_availability",
    "unavailability": "long_run_unavailability",
    "failure_frequency": "failure_frequency",
    "mean_up_time": "mean_up_time",
    "mean_down_time": "mean_down_time",
}


def curve(
    model: Model,
    times: str | Sequence[Time] | None = None,
    *,
    measures: str | Sequence[str] = (),
    level: int | str | None = None,
    time_at: float | Sequence[float] = (),
    method: str = "sweep",
    points: int = 21,
    chart: bool = False,
) -> Results:
    """Return the reliability, the availability or the importance at each of these times.

    With no `times`, there are `points` of them over the whole decline. With `chart`, a result's
    `chart_rows` also has the instants around each proof test.

    Rows: `time`, `reliability`, `unreliability`, `density` and `hazard`. Where a failed system can
    work again, they have `availability` and `unavailability` instead, and with repair
    `failure_frequency`. With initiators they have `frequency`. With `measures`, there is a row for
    each `time` and `component`.

    Summary: `mttf`, `b10_life`, and `time_at_R` for each reliability R in `time_at`. With repair,
    it has `long_run_availability`, `long_run_unavailability`, `failure_frequency`, `mean_up_time`
    and `mean_down_time`. A multi-state system has its `level`.
    """
    system, asked = resolve(model), parse_measures(measures)
    goals = [time_at] if isinstance(time_at, int | float) else time_at
    _check_options(method, asked, goals)
    chosen_times = None if times is None else time_points.parsed(times, system.time_unit)
    is_range = times is None or (isinstance(times, str) and ":" in times)
    results = Results()
    for whole in targets_of(model):
        target, notes = whole.at_level(level), list[str]()
        is_reliability = _is_reliability(target, chosen_times is not None, notes)
        if goals and not is_reliability:
            raise InputError(f"`time_at=` has no meaning here: {notes[-1]}", "leave it out")
        moments = chosen_times
        if moments is None:
            moments = time_points.automatic(target, is_reliability, points)
        rows = _rows(target, asked, moments, is_reliability, notes)
        if method == "symbolic":
            _put_in_the_formula(rows, target, moments)
        chart_rows: list[Row] = []
        if chart and is_range and target.data.has_tests:
            around = time_points.around_tests(target.data.failure_models, moments, notes)
            chart_rows = rows + _rows(target, asked, around, False, [])
        summary = _life_figures(target, goals, notes) if is_reliability else _long_run(target)
        if whole.compiled.is_multi_state:
            summary["level"] = level_value(whole.compiled, target.level)
        results.append(
            target.result(
                None,
                summary=summary,
                columns=tuple(rows[0]) if rows else ("time",),
                rows=rows,
                notes=notes + target.data.repair_notes(),
                chart_rows=chart_rows,
            )
        )
    return results


def _check_options(method: str, measures: list[str], goals: Sequence[float]) -> None:
    if method not in CURVE_METHODS:
        raise InputError(f"there is no method '{method}'", suggestion(method, CURVE_METHODS))
    if measures and method == "symbolic":
        raise InputError("`method=symbolic` gives no importance measures", "leave one of them out")
    if "bp" in measures:
        raise InputError("bp is an integral over all time", "ask `importance()` for it")
    for goal in goals:
        if not 0 < goal < 1:
            raise InputError(f"`time_at=` {goal} is no reliability", "give one between 0 and 1")


def _is_reliability(target: Target, has_times: bool, notes: list[str]) -> bool:
    target.require_data(0.0)
    if not target.data.changes_in_time:
        if target.data.relevant and not has_times:
            cause = "no probability depends on time, so there is no curve"
            raise InputError(cause, "give `rate=`, or give the components a distribution")
        notes.append("no probability depends on time")
    if target.risk:
        notes.append("with initiators this is a frequency, and there is no reliability or MTTF")
        return False
    if target.system.flight:
        notes.append("each value is that at the end of the flight in which the time falls")
        return False
    if reason := why_no_reliability(target):
        note = f"{reason}: this is availability; reliability and MTTF do not follow from it"
        if unmet(Need.FIRST_FAILURE, "mttf", target, None) is None:
            note += ", but `availability()` gives them with `figure=reliability,mttf`"
        notes.append(note)
    return not reason


def _rows(
    target: Target, measures: list[str], times: Array, is_reliability: bool, notes: list[str]
) -> list[Row]:
    if not len(times):
        return []
    if measures:
        return _importance_rows(target, measures, times, notes)
    names = ["frequency"] if target.risk else ["availability", "unavailability"]
    if target.data.has_repair and target.data.has_frequencies and not target.risk:
        names.append("failure_frequency")
    compute = _reliability_columns if is_reliability else partial(figures_of, names=names)
    arrays = evaluate_over_time(target, times, compute)
    columns = {"time": times.tolist(), **{name: plain(array[0]) for name, array in arrays.items()}}
    return [dict(zip(columns, values)) for values in zip(*columns.values())]


def _reliability_columns(evaluator: Evaluator) -> dict[str, Array]:
    """Return R, F, the density f = −dR/dt, and the hazard f / R."""
    up, down, density = evaluator.means(
        snapshot.availability, snapshot.unavailability, snapshot.failure_frequency
    )
    return {"reliability": up, "unreliability": down, "density": density, "hazard": density / up}


def _put_in_the_formula(rows: list[Row], target: Target, times: Array) -> None:
    """Replace the two probabilities by those that the nested formula gives."""
    from reliability_cli.commands import symbolic

    if target.has_chains:
        cause = "`method=symbolic` needs a formula, and dependent components have none"
        raise InputError(cause, "leave it out")
    outcomes = {"reliability": 1, "availability": 1, "unreliability": 0, "unavailability": 0}
    for name, outcome in outcomes.items():
        if name in rows[0]:
            for row, value in zip(rows, plain(symbolic.over_time(target, outcome, times))):
                row[name] = value


def _importance_rows(target: Target, asked: list[str], times: Array, notes: list[str]) -> list[Row]:
    names = [name for name in chosen_measures(target, asked, True, notes) if name != "bp"]
    labels = row_labels(target)
    limits.enforce(len(labels) * len(times), 2 * limits.LISTING_ROWS, "rows", "ask for fewer times")
    compute = partial(measure_arrays, names=names)
    arrays = evaluate_over_time(target, times, compute, all_components=True)
    values = {name: plain(array[:, :, 0]) for name, array in arrays.items()}
    rows = []
    for column, time in enumerate(times.tolist()):
        for step, variable, _, cells in labels:
            measured = {name: table[step][variable][column] for name, table in values.items()}
            if cells["component"] in target.system.flags:
                measured = dict.fromkeys(measured)
            rows.append({"time": time, **cells, **measured})
    return rows


def _life_figures(target: Target, goals: Sequence[float], notes: list[str]) -> dict[str, Any]:
    try:
        summary = figure_values(target, None, ["mttf"])
    except LimitError as error:
        summary = {"mttf": None}
        notes.append(f"there is no MTTF: {error.problems[0].cause}")
    if summary["mttf"] == math.inf:
        notes.append("the MTTF is infinite, because the system may never fail")
    for name, goal in [("b10_life", 0.9), *((f"time_at_{goal!r}", goal) for goal in goals)]:
        summary[name] = plain(evaluate_point(target, None, partial(life.time_at, reliability=goal)))
    return summary


def _long_run(target: Target) -> dict[str, Any]:
    models = target.data.failure_models
    settles = all(model.is_repaired or not model.changes_in_time for model in models)
    if target.risk or not (target.data.has_repair and settles):
        return {}
    values = figure_values(target, math.inf, list(_LONG_RUN))
    return {_LONG_RUN[name]: value for name, value in values.items()}
