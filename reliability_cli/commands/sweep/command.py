"""The answer for each value of a parameter, or for a grid of several."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from reliability_cli import limits
from reliability_cli.commands.sweep.axes import Axis, axis_of
from reliability_cli.commands.sweep.grid import Grid
from reliability_cli.errors import InputError, Problem, quoted
from reliability_cli.formats.parsing.source import normalised
from reliability_cli.formats.settings import with_settings
from reliability_cli.model.model import Model
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.subjects import subjects_of
from reliability_cli.quantification.times import Time, When, chosen_time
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
) -> list[Result]:
    """A row for each combination of the values in `vary`; the last name changes fastest.

    `vary` maps anything that `set` can name to a list of values, or to a text such as "1,2,5",
    "0:1y:13" or "1e-6:1e-3:4:log". With event trees, `end` gives an end state's frequency.
    """
    system = resolve_data(model)
    when = chosen_time(system, time, average)
    if not (isinstance(vary, Mapping) and vary):
        raise InputError("`vary=` names nothing", "write it like {'pump.mttr': [4, 8, 24]}")
    vary = {normalised(name.strip()): values for name, values in vary.items()}
    axes = [axis_of(name, values, model) for name, values in vary.items()]
    size = math.prod(len(axis.settings) for axis in axes)
    limits.enforce(size, limits.SWEEP_POINTS, "rows of a sweep", "ask for fewer")
    figures = ("availability", "unavailability") if end is None else ("frequency",)
    taken = ("model", "function", *figures)
    varied = tuple(f"{axis.name} (varied)" if axis.name in taken else axis.name for axis in axes)
    grid, results = Grid(model, axes, when, level, end), Results()
    warnings = tuple(dict.fromkeys([*system.warnings, *_about_all_values(model, axes)]))
    for function, subject in grid.subjects.items():
        values = grid.values[function]
        points = itertools.product(*(axis.cells for axis in axes))
        answers = zip(*values[::-1].reshape(len(figures), -1).tolist())
        result = result_for(
            replace(subject.system, warnings=warnings),
            function,
            notes=grid.notes[function] + _idle_notes(axes, values),
            varied=varied,
            units={name: axis.unit for name, axis in zip(varied, axes) if axis.unit},
        )
        result.columns = (*varied, *figures)
        result.rows = [dict(zip(result.columns, (*a, *b))) for a, b in zip(points, answers)]
        if end is not None:
            result.summary = {"frequency": _own_frequency(model, when, level, end)}
            result.presentation.caption = (
                "With the model's own values, then with each of the others"
            )
        result.warnings += _about_units(axes)
        results.append(subject.labelled(result, when))
    return results


def _own_frequency(model: Model, when: When, level: int | str | None, end: str) -> Any:
    """Undefined if the model lacks data that the sweep supplies."""
    (subject,) = subjects_of(model, level, end)
    try:
        subject.require_data(when)
    except InputError:
        return None
    return subject.value(when)


def _about_all_values(model: Model, axes: Sequence[Axis]) -> list[Problem]:
    """Warnings on what is suspect at both ends of the sweep. One may be extreme on purpose."""
    first, last = (
        resolve_data(replace(model, scenario=with_settings(model, settings))).warnings
        for settings in ({a.name: a.settings[at].text for a in axes} for at in (0, -1))
    )
    places = {(each.path, each.line) for each in first}
    return [each for each in last if (each.path, each.line) in places]


def _about_units(axes: Sequence[Axis]) -> list[Problem]:
    """In 3,6,12mo the unit looks as if it held for all."""
    hint = "give each its own, as in 3mo,6mo,1y"
    return [
        Problem(f"of the values of {quoted(axis.name)}, only the last has a unit", hint)
        for axis in axes
        for *others, last in [axis.settings]
        if last.power and any(each.number for each in others) and not any(e.power for e in others)
    ]


def _idle_notes(axes: Sequence[Axis], values: Array) -> list[str]:
    return [
        f"the values of {quoted(axis.name)} all give the same answer"
        for at, axis in enumerate(axes, 1)
        if len(axis.settings) > 1 and (values == values.take([0], at)).all()
    ]
