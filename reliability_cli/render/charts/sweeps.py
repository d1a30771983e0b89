"""A sweep's chart: the risk along one name, with a line for each value of the rest."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from reliability_cli.render.charts.series import Lines, Points, highest_lines, is_drawable
from reliability_cli.render.text import inert, short
from reliability_cli.render.wording import words
from reliability_cli.results.result import Result, Row


def quantity(result: Result) -> str:
    return result.presentation.lead


def along(result: Result) -> str:
    """Return the varied name with the most numbers, or nothing if none has two."""
    counts = {
        name: len({row[name] for row in result.rows if type(row[name]) in (int, float)})
        for name in result.varied
    }
    name = max(counts, key=lambda name: counts[name])
    return name if counts[name] > 1 else ""


def lines(result: Result) -> Lines:
    name, column = along(result), quantity(result)
    other_names = [varied for varied in result.varied if varied != name]
    points: dict[str, Points] = defaultdict(list)
    for row in result.rows:
        # A Decimal is beyond the range of a chart.
        if name and is_drawable(row[column]) and not isinstance(row[column], Decimal):
            points[_label(result, row, other_names)].append((row[name], row[column]))
    chart = highest_lines(column, points, words.column_title(result, name))
    places = sorted(set(chart.places))
    is_logarithmic = (
        len(places) > 2 and 0 < places[0] <= places[(len(places) - 1) // 2] < places[-1] / 8
    )
    return chart._replace(
        is_logarithmic=is_logarithmic, has_logarithmic_values=chart.has_wide_range
    )


def bars(result: Result, most: int) -> list[tuple[str, float]]:
    """Return the highest bars, for varied values that are no numbers."""
    column = quantity(result)
    labelled_values = [
        (_label(result, row, result.varied), float(row[column]))
        for row in result.rows
        if row[column] is not None
    ]
    return sorted(labelled_values, key=lambda bar: -bar[1])[:most]


def _label(result: Result, row: Row, names: Sequence[str]) -> str:
    settings = (f"{name} {short(row[name], 6)} {result.units.get(name, '')}" for name in names)
    return inert(", ".join(setting.rstrip() for setting in settings))
