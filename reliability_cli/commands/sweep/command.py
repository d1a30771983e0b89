"""The answer for each value of a parameter, or for a grid of several."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from reliability_cli import limits
from reliability_cli.commands.sweep.axes import Axis, axis_of
from reliability_cli.commands.sweep.grid import Grid, SweptFunction
from reliability_cli.errors import InputError, Problem, quoted
from reliability_cli.formats.lint_settings import about_bare_numbers
from reliability_cli.formats.parsing.source import normalised
from reliability_cli.formats.settings import with_settings
from reliability_cli.model.model import Model
from reliability_cli.quantification.figures import about_figures, figure_values, named_figures
from reliability_cli.quantification.target import notes_on_gates_alone, targets_of
from reliability_cli.quantification.times import Time, When, chosen_time
from reliability_cli.results.figures import FIGURES, parse_figures
from reliability_cli.results.result import Result, Results
from reliability_cli.transform.resolve import resolve_data


def sweep(
    model: Model,
    vary: Mapping[str, str | Iterable[object]],
    *,
    time: Time | None = None,
    level: int | str | None = None,
    average: Time | None = None,
    end: str | None = None,
    figure: str | Sequence[str] = (),
) -> Results:
    """Return the figures for each combination of the values in `vary`.

    `vary` maps anything that `set` can name to a list of values, or to a text such as "1,2,5",
    "0:1y:13" or "1e-6:1e-3:4:log". The last name changes fastest. `figure` names further figures.
    With event trees, `end` gives an end state's frequency.

    Rows: each varied name, each figure that `availability` gives by default, and then those named.

    Summary: where there are initiators, the `frequency` under the model's own values.
    """
    system, asked = resolve_data(model), named_figures(parse_figures(figure))
    when = chosen_time(system, time, average)
    if not (isinstance(vary, Mapping) and vary):
        raise InputError("`vary=` names nothing", "write it like {'pump.mttr': [4, 8, 24]}")
    vary = {normalised(name.strip()): values for name, values in vary.items()}
    axes = [axis_of(name, values, model) for name, values in vary.items()]
    size = math.prod(len(axis.settings) for axis in axes)
    limits.enforce(size, limits.SWEEP_POINTS, "rows of a sweep", "ask for fewer")
    grid = Grid(model, axes, when, level, end, asked)
    warnings = [*system.warnings, *_about_all_values(model, axes), *_about_units(axes)]
    for axis in axes:
        warnings += about_bare_numbers(model, axis.name, [value.text for value in axis.settings])
    results = Results()
    for swept in grid.functions.values():
        result = _result(swept, axes, when, asked, warnings)
        if swept.target.risk:
            result.summary = {"frequency": _own_frequency(model, when, end, result.function)}
            result.presentation.caption = (
                "With the model's own values, then with each of the others"
            )
        result.notes += notes_on_gates_alone(model, end)
        results.append(result)
    return results


def _result(
    swept: SweptFunction,
    axes: Sequence[Axis],
    when: When,
    asked: list[str],
    warnings: list[Problem],
) -> Result:
    figures = [name for name in FIGURES if name in swept.defaults]
    figures += [name for name in asked if name not in figures]
    varied = []
    for axis in axes:
        # A varied name keeps its column, unless that of a released sweep has the same name.
        is_taken = axis.name in ("model", "function", "availability", "unavailability", *asked)
        is_taken |= axis.name == swept.target.main_figure
        varied.append(f"{axis.name} (varied)" if is_taken else axis.name)
    figures = [name for name in figures if name not in varied]
    # The target is that of the first values, whose own warnings need not hold for the others.
    system = replace(swept.target.system, warnings=tuple(dict.fromkeys(warnings + swept.warnings)))
    target = replace(swept.target, system=system, beside=None)
    result = target.result(
        when,
        notes=swept.notes + _idle_notes(axes, swept, figures),
        varied=tuple(varied),
        units={name: axis.unit for name, axis in zip(varied, axes) if axis.unit},
        when=target.in_words(when),
        lead=_charted(asked, figures, target.main_figure),
        is_unrepaired=swept.is_unrepaired,
        figures=tuple(asked),
    )
    result.columns = (*varied, *figures)
    points = itertools.product(*(axis.cells for axis in axes))
    answers = zip(*(swept.values[name].ravel().tolist() for name in figures))
    result.rows = [
        dict(zip(result.columns, (*point, *answer))) for point, answer in zip(points, answers)
    ]
    result.warnings = list(dict.fromkeys([*result.warnings, *about_figures(target, asked)]))
    return result


def _charted(asked: list[str], figures: list[str], main_figure: str) -> str:
    if asked:
        return asked[0]
    return "per_flight_hour" if "per_flight_hour" in figures else main_figure


def _own_frequency(model: Model, when: When, end: str | None, function: str) -> Any:
    """It is undefined if the model lacks data that the sweep supplies."""
    for target in targets_of(model, end):
        if target.function == function and target.risk and not target.missing(when is not None):
            return figure_values(target, when, ["frequency"])["frequency"]
    return None


def _about_all_values(model: Model, axes: Sequence[Axis]) -> list[Problem]:
    """Warn of what is suspect at both ends of the sweep. One may be extreme on purpose."""

    def warnings_at(position: int) -> tuple[Problem, ...]:
        settings = {axis.name: axis.settings[position].text for axis in axes}
        return resolve_data(replace(model, scenario=with_settings(model, settings))).warnings

    places = {(warning.path, warning.line) for warning in warnings_at(0)}
    return [warning for warning in warnings_at(-1) if (warning.path, warning.line) in places]


def _about_units(axes: Sequence[Axis]) -> list[Problem]:
    """In 3,6,12mo the unit looks as if it held for all."""
    warnings = []
    for axis in axes:
        *others, last = axis.settings
        are_bare = any(other.number for other in others) and not any(
            other.power for other in others
        )
        if last.power and are_bare:
            cause = f"of the values of {quoted(axis.name)}, only the last has a unit"
            warnings.append(Problem(cause, "give each its own, as in 3mo,6mo,1y"))
        elif last.text.endswith("%") and axis.settings[0].text == "1":
            cause = f"the values of {quoted(axis.name)} start at 1, which is 100%"
            warnings.append(Problem(cause, "give each its own sign, as in 1%:10%:4"))
    return warnings


def _idle_notes(axes: Sequence[Axis], swept: SweptFunction, figures: Sequence[str]) -> list[str]:
    tables, notes = [swept.values[name] for name in figures], []
    for dimension, axis in enumerate(axes):
        is_idle = all((table == table.take([0], dimension)).all() for table in tables)
        if is_idle and len(axis.settings) > 1:
            notes.append(f"the values of {quoted(axis.name)} all give the same answer")
    return notes
