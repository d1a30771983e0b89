"""A sweep's chart: the risk along one name, with a line for each value of the rest."""

from collections import defaultdict
from decimal import Decimal

from reliability_cli.render.charts.series import MOST_LINES, Lines, Points
from reliability_cli.render.text import inert, short
from reliability_cli.render.wording import words
from reliability_cli.results.result import Result, Row

_WIDE = 100  # values that span more than this factor are drawn by their logarithms


def quantity(result: Result) -> str:
    return result.columns[-1]


def along(result: Result) -> str:
    """The varied name with the most numbers, or nothing if none has two."""
    counts = {
        name: len({row[name] for row in result.rows if type(row[name]) in (int, float)})
        for name in result.varied
    }
    most = max(counts, key=counts.__getitem__)
    return most if counts[most] > 1 else ""


def lines(result: Result) -> Lines:
    name, column = along(result), quantity(result)
    others = [each for each in result.varied if each != name]
    points: dict[str, Points] = defaultdict(list)
    for row in result.rows if name else ():
        if not isinstance(row[column], Decimal):  # such a value is beyond the range of a chart
            points[_label(result, row, others)].append((row[name], row[column]))
    highest = sorted(points, key=lambda label: -sum(value for _, value in points[label]))
    kept = {label: sorted(points[label]) for label in highest[:MOST_LINES]}
    places = sorted({place for each in kept.values() for place, _ in each})
    values = [value for each in kept.values() for _, value in each]
    return Lines(
        column,
        kept,
        len(places) > 2 and 0 < places[0] <= places[(len(places) - 1) // 2] < places[-1] / 8,
        len(points) - len(kept),
        words.with_unit(result, name),
        bool(values) and 0 < min(values) * _WIDE < max(values),
    )


def bars(result: Result, most: int) -> list[tuple[str, float]]:
    """For values that are no numbers."""
    found = [
        (_label(result, row, result.varied), float(row[quantity(result)])) for row in result.rows
    ]
    return sorted(found, key=lambda bar: -bar[1])[:most]


def _label(result: Result, row: Row, names: list[str] | tuple[str, ...]) -> str:
    values = (f"{name} {short(row[name], 6)} {result.units.get(name, '')}" for name in names)
    return inert(", ".join(map(str.rstrip, values)))
