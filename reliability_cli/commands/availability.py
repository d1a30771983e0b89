"""How likely the system is to work."""

from collections.abc import Sequence
from typing import Any

from reliability_cli.commands.approximation.options import check_choice, check_figures
from reliability_cli.model.model import Model
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.data import NO_DATA_NOTE
from reliability_cli.quantification.evaluator import Evaluator, evaluate
from reliability_cli.quantification.figures import (
    about_figures,
    at_level_for,
    checked_defaults,
    figure_arrays,
    figure_values,
    figures_of,
    named_figures,
    plain_figure,
)
from reliability_cli.quantification.levels import level_labels, level_number, unreached_levels
from reliability_cli.quantification.safety import no_pfh_notes
from reliability_cli.quantification.snapshot import Snapshot
from reliability_cli.quantification.target import Target, notes_on_gates_alone, targets_of
from reliability_cli.quantification.times import Time, When, chosen_time
from reliability_cli.results.figures import FIGURES, parse_figures
from reliability_cli.results.result import Result, Results, Row
from reliability_cli.transform.resolve import resolve, resolve_data

_AT_THE_LOWEST_LEVEL = {"availability": 1.0, "unavailability": 0.0}  # The system always reaches it.


def availability(
    model: Model,
    *,
    time: Time | None = None,
    level: int | str | None = None,
    average: Time | None = None,
    bounds: bool = False,
    gap: float | str | None = None,
    estimate: bool = False,
    samples: int | None = None,
    seed: int | None = None,
    figure: str | Sequence[str] = (),
    end: str | None = None,
) -> Results:
    """Return how likely each function of the model is to work, and to fail.

    The answer is for `time`, or is the mean from 0 to `average`. With neither, repaired components
    are in their long run. `figure` names further figures, such as "mttf,expected_failures". With
    event trees, `end` names an end state, or "all", whose frequency is then the answer.

    Beyond exact reach, `bounds` gives a guaranteed interval for U, no wider than `gap` (1%) of its
    lower end, and `estimate` samples U, or the reliability or the mttf, with a 95% interval.

    Rows: one, with `availability`, `unavailability` and `state_frequency`. Where components are
    repaired it has `failure_frequency`, and in the long run `mean_up_time` and `mean_down_time`.
    With initiators it has `frequency`. The figures that are named follow. A multi-state system has
    a row for each `level`, or for the one that is given, with the `probability` of exactly that.

    Summary: the row's values, `nines`, `downtime_minutes_per_year` where components are repaired,
    and `sil` for a mean. A multi-state system has `expected_level`. An approximation has
    `unavailability_lower` and `unavailability_upper`, and `gap` or `unavailability_estimate`.
    """
    check_choice(bounds, gap, estimate, samples, seed)
    asked = named_figures(parse_figures(figure))
    when = chosen_time(resolve_data(model), time, average)
    if bounds or estimate:
        check_figures(asked, end, estimate)
    if bounds:
        from reliability_cli.commands.approximation.bounds import bounded

        return bounded(resolve(model), when, level, gap)
    if estimate:
        from reliability_cli.commands.approximation.estimates import estimated

        return estimated(resolve(model), when, level, samples, seed, asked)
    results = Results()
    # Functions that share a diagram share its passes, but some figures take one function at a time.
    together = all(FIGURES[name].is_column for name in asked)
    for target in targets_of(model, end, together):
        if target.compiled.is_multi_state:
            results.append(_by_level(target, when, level, asked))
        else:
            results += _of_binary_functions(target.at_level(level), when, asked)
    for result in results:
        result.notes += notes_on_gates_alone(model, end)
    return results


def _of_binary_functions(target: Target, when: When, asked: list[str]) -> list[Result]:
    notes = _notes(target, when)
    defaults = checked_defaults(target, when, asked, notes)
    names = list(dict.fromkeys([*defaults, *asked]))
    notes += no_pfh_notes(target, names)
    columns = [name for name in defaults if FIGURES[name].is_column]
    columns += [name for name in asked if name not in columns]
    arrays = figure_arrays(target, when, names)
    values = {name: plain_figure(name, array[:, 0]) for name, array in arrays.items()}
    results = []
    for root, function in enumerate(target.compiled.functions):
        summary = {name: values[name][root] for name in names}
        row = {name: summary[name] for name in columns}
        result = target.result(
            when,
            function,
            summary=summary,
            columns=tuple(row),
            rows=[row],
            notes=list(notes),
            figures=tuple(asked),
        )
        result.warnings += about_figures(target, asked)
        results.append(result)
    return results


def _by_level(whole: Target, when: When, level: int | str | None, asked: list[str]) -> Result:
    system, compiled, notes = whole.system, whole.compiled, _notes(whole, when)
    defaults = checked_defaults(whole, when, asked, notes)
    rows, summary = _level_rows(whole, when, defaults)
    number = 1 if compiled.levels == 2 else None
    if level is not None:
        number = level_number(system, compiled, level, is_demand=True)
        rows = [rows[number]]
    further = [name for name in asked if name not in rows[0] and name not in summary]
    if number:
        further += [
            name for name in defaults if not FIGURES[name].is_column and name not in summary
        ]
    if further:
        further = list(dict.fromkeys(further))
        summary |= figure_values(at_level_for(whole, level, further), when, further)
    if level is not None:
        summary |= {name: rows[0][name] for name in asked if name in rows[0]}
        rows[0] |= {name: summary[name] for name in asked}
    result = whole.result(
        when,
        summary=summary,
        columns=tuple(rows[0]),
        rows=rows,
        notes=notes,
        figures=tuple(asked),
        unreached_levels=unreached_levels(system, compiled) if level is None else frozenset(),
    )
    result.warnings += about_figures(whole, asked)
    return result


def _level_rows(whole: Target, when: When, defaults: list[str]) -> tuple[list[Row], dict[str, Any]]:
    """Return a row for each level, and the figures that are about all the levels."""
    columns = [name for name in defaults if FIGURES[name].is_column]
    overall = [name for name in defaults if not FIGURES[name].is_per_level]
    has_probabilities = "availability" in defaults

    def compute(evaluator: Evaluator) -> dict[str, Array]:
        arrays = figures_of(evaluator, [*columns, *overall])
        arrays["state_frequency"] = evaluator.uniform().level_probabilities()
        if has_probabilities:
            arrays["probability"] = evaluator.mean(_level_probabilities)
        return arrays

    values = {name: plain(array[:, 0]) for name, array in evaluate(whole, when, compute).items()}
    if has_probabilities:
        columns.insert(0, "probability")
    for name in columns:
        if len(values[name]) < whole.compiled.levels:  # The lowest level has no root.
            values[name].insert(0, _AT_THE_LOWEST_LEVEL.get(name))
    rows = []
    for level in range(whole.compiled.levels):
        labels = level_labels(whole.system, whole.compiled, level)
        rows.append(labels | {name: values[name][level] for name in columns})
    return rows, {name: values[name][0] for name in overall}


def _level_probabilities(snapshot: Snapshot) -> Array:
    return snapshot.solution.level_probabilities()


def _notes(target: Target, when: When) -> list[str]:
    notes = [] if target.has_data else [NO_DATA_NOTE]
    notes += target.time_notes(when)
    if not target.risk:
        notes += target.data.repair_notes()
    return notes
