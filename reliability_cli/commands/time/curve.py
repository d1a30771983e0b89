"""Reliability, availability and importance over time."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from reliability_cli import limits, progress
from reliability_cli.commands.importance.rows import measure_arrays, row_labels
from reliability_cli.commands.importance.selection import chosen_measures
from reliability_cli.commands.time import points as time_points
from reliability_cli.commands.time.life import Life
from reliability_cli.engine.builders.compilation import function_diagrams
from reliability_cli.engine.probability.density import failure_density
from reliability_cli.errors import InputError, LimitError, suggestion
from reliability_cli.model.choices import CURVE_METHODS
from reliability_cli.model.model import Model
from reliability_cli.numerics.precision import DOUBLE, Array, Precision, precisely
from reliability_cli.quantification.conversion import plain, result_for
from reliability_cli.quantification.evaluation import Evaluations
from reliability_cli.quantification.frequency import failure_frequency, repair_figures
from reliability_cli.quantification.levels import chosen_level, level_value
from reliability_cli.quantification.narrowing import NarrowedProbabilities
from reliability_cli.quantification.probabilities import ComponentProbabilities
from reliability_cli.quantification.times import Time
from reliability_cli.results.measures import parse_measures
from reliability_cli.results.result import Result, Results, Row
from reliability_cli.transform.resolve import resolve

# Above this, the terms that underflowed on the way (under 1e-308 each) cannot matter.
_SAFE_IN_A_DOUBLE = 1e-250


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
) -> list[Result]:
    """A row for each time, or with `measures` for each time and component.

    With no `times`, there are `points` of them over the whole decline. The summary has the mean
    time to failure, the B10 life, and the time at which each reliability in `time_at` is reached.
    With `chart`, a result's `chart_rows` also has the instants around each proof test.
    """
    system, results = resolve(model), Results()
    time_at = [time_at] if isinstance(time_at, int | float) else time_at
    asked = parse_measures(measures)
    if method not in CURVE_METHODS:
        raise InputError(f"there is no method '{method}'", suggestion(method, CURVE_METHODS))
    if asked and method == "symbolic":
        raise InputError("`method=symbolic` gives no importance measures", "leave one of them out")
    if "bp" in asked:
        raise InputError("bp is an integral over all time", "ask `reliability importance` for it")
    for goal in time_at:
        if not 0 < goal < 1:
            raise InputError(f"`time_at=` {goal} is no reliability", "give one between 0 and 1")
    given = None if times is None else time_points.parsed(times, system.time_unit)
    is_range = times is None or (isinstance(times, str) and ":" in times)
    for whole in function_diagrams(system.structure_function):
        number = chosen_level(system, whole, level)
        tables = ComponentProbabilities if asked else NarrowedProbabilities  # rows for all, or none
        probabilities, notes = tables(system, whole.at_level(number)), list[str]()
        is_reliability = _is_reliability(probabilities, given is not None, notes)
        if time_at and not is_reliability:
            raise InputError(f"`time_at=` has no meaning here: {notes[-1]}", "leave it out")
        moments = (
            time_points.automatic(probabilities, is_reliability, points) if given is None else given
        )
        rows = _rows(probabilities, asked, moments, number, is_reliability, method, notes)
        chart_rows: list[Row] = []
        if chart and is_range and probabilities.data.has_tests:
            around = time_points.around_tests(probabilities.data.failure_models, moments, notes)
            chart_rows = rows + _rows(probabilities, asked, around, number, False, "sweep", [])
        summary = (
            _life_figures(probabilities, time_at, notes)
            if is_reliability
            else _long_run(probabilities)
        )
        notes += probabilities.data.repair_notes()
        if whole.is_multi_state:
            summary["level"] = level_value(whole, number)
        columns = tuple(rows[0]) if rows else ("time",)
        results.append(
            result_for(
                system,
                whole.functions[0],
                summary=summary,
                columns=columns,
                rows=rows,
                notes=notes,
                chart_rows=chart_rows,
            )
        )
    return results


def _rows(
    probabilities: ComponentProbabilities,
    measures: list[str],
    times: Array,
    level: int,
    is_reliability: bool,
    method: str,
    notes: list[str],
) -> list[Row]:
    if measures:
        return _importance_rows(probabilities, measures, times, level, notes)
    return _system_rows(probabilities, times, is_reliability, method)


def _is_reliability(
    probabilities: ComponentProbabilities, has_times: bool, notes: list[str]
) -> bool:
    """Whether a system that works at a time has worked all along, so that R(t) = Pr{φ = 1 at t}.

    Mrena and Kvassay (2024), eqs. 8 and 9.
    """
    data = probabilities.data
    data.require(has_time=True)
    if not data.changes_in_time:
        if data.relevant and not has_times:
            cause = "no probability depends on time, so there is no curve"
            raise InputError(cause, "give `rate=`, or give the components a distribution")
        notes.append("no probability depends on time")
    if data.has_repair:
        reason = "components are repaired"
    elif data.has_tests:
        reason = "components are restored at their proof tests"
    elif not data.stays_failed:
        reason = "a probability is an expression in time, not a lifetime"
    elif not probabilities.compiled.monotone.all():
        reason = "the function is not monotone, so a failed system can work again"
    else:
        return True
    notes.append(f"{reason}: this is availability; reliability and MTTF do not follow from it")
    return False


def _system_rows(
    probabilities: ComponentProbabilities, times: Array, is_reliability: bool, method: str
) -> list[Row]:
    has_frequency = probabilities.data.has_repair and probabilities.data.has_frequencies
    if is_reliability:
        names = ["reliability", "unreliability", "density", "hazard"]
    else:
        names = ["availability", "unavailability", *["failure_frequency"] * has_frequency]
    values: list[list[Any]] = []
    for run in probabilities.runs(times):
        progress.report("sweeping over time", len(values) / len(times))
        values += _points(probabilities, run, len(names))
    if method == "symbolic":
        from reliability_cli.commands import symbolic

        for column, outcome in enumerate((1, 0)):
            for point, value in zip(
                values, plain(symbolic.over_time(probabilities, outcome, times))
            ):
                point[column] = value
    return [{"time": time, **dict(zip(names, each))} for time, each in zip(times.tolist(), values)]


def _points(probabilities: ComponentProbabilities, times: Array, columns: int) -> list[list[Any]]:
    """R, F, the density f and the hazard f / R; or A, U and the failure frequency.

    They are computed in doubles, and again more precisely at the times where those are not safe.
    """

    def rows(up: Array, down: Array, frequency: Array) -> Any:
        return plain(np.array([up, down, frequency, frequency / up][:columns]).T)

    def at_unsafe_times(precision: Precision) -> Any:
        given = Evaluations(probabilities, times[~is_safe], precision)
        up, down = given.actual.availability[0], given.actual.unavailability[0]
        return rows(up, down, failure_frequency(given)[0] if columns > 2 else up)

    with DOUBLE.in_use():
        sweep = probabilities.sweep(times, DOUBLE)
        down, up = sweep.outcomes[0]
        frequency, is_safe = up, np.minimum(up, down) > _SAFE_IN_A_DOUBLE
        if columns > 2:
            is_safe &= (
                probabilities.compiled.monotone.all() and probabilities.system.most_states == 2
            )
        if columns > 2 and is_safe.any():
            frequency, is_valid = failure_density(
                sweep, probabilities.frequencies(times, DOUBLE)[0]
            )
            is_safe &= is_valid & (frequency > _SAFE_IN_A_DOUBLE)
        points = rows(up, down, frequency)
    del sweep
    if not is_safe.all():
        for position, point in zip(np.flatnonzero(~is_safe), precisely(at_unsafe_times)):
            points[position] = point
    return points


def _importance_rows(
    probabilities: ComponentProbabilities,
    asked: list[str],
    times: Array,
    level: int,
    notes: list[str],
) -> list[Row]:
    names = [name for name in chosen_measures(probabilities, asked, True, notes) if name != "bp"]
    labels = row_labels(probabilities.system, probabilities.compiled, [level])
    limits.enforce(len(labels) * len(times), 2 * limits.LISTING_ROWS, "rows", "ask for fewer times")

    def rows_at(run: Array) -> list[Row]:
        def compute(precision: Precision) -> dict[str, Any]:
            arrays = measure_arrays(Evaluations(probabilities, run, precision), names, len(run))
            return {name: plain(each[:, :, 0]) for name, each in arrays.items()}

        values = precisely(compute)
        return [
            {
                "time": time,
                **cells,
                **{name: each[step][index][at] for name, each in values.items()},
            }
            for at, time in enumerate(run.tolist())
            for step, index, _, cells in labels
        ]

    rows: list[Row] = []
    for run in probabilities.runs(times):
        progress.report("sweeping over time", len(rows) / max(len(times) * len(labels), 1))
        rows += rows_at(run)
    return rows


def _life_figures(
    probabilities: ComponentProbabilities, goals: Sequence[float], notes: list[str]
) -> dict[str, Any]:
    life = Life(probabilities)
    try:
        mean = plain(life.mttf())
    except LimitError as error:
        mean = None
        notes.append(f"there is no MTTF: {error.problems[0].cause}")
    if life.is_immortal:
        notes.append("the MTTF is infinite, because the system may never fail")
    figures = {"mttf": mean, "b10_life": plain(life.time_at(0.9))}
    return figures | {f"time_at_{goal!r}": plain(life.time_at(goal)) for goal in goals}


def _long_run(probabilities: ComponentProbabilities) -> dict[str, Any]:
    models = probabilities.data.failure_models
    if not probabilities.data.has_repair or any(
        m.changes_in_time and not m.is_repaired for m in models
    ):
        return {}

    def compute(precision: Precision) -> dict[str, Any]:
        given = Evaluations(probabilities, np.full(1, np.inf), precision)
        up, down = given.actual.availability[:, 0], given.actual.unavailability[:, 0]
        figures = {
            "long_run_availability": up,
            "long_run_unavailability": down,
            **repair_figures(up, down, failure_frequency(given)[:, 0], is_long_run=True),
        }
        return {name: plain(values[0]) for name, values in figures.items()}

    return precisely(compute)
