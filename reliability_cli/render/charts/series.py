"""What a chart of a result shows: the lines of a curve, or the bars of a ranking."""

import math
from collections import defaultdict
from typing import NamedTuple

from reliability_cli.render.selection import for_people
from reliability_cli.render.text import inert
from reliability_cli.results.ranking import ranked
from reliability_cli.results.result import Result, Row

MOST_LINES = 6  # The terminal's chart has this many marks and colours.
# As shares of the highest value, these are a change that looks flat, and none at all.
_SLIGHT, _ROUNDING = 0.1, 1e-9
_WIDE_RANGE = 100  # Where values span more than this factor, a linear axis hides the low ones.
_LARGEST_DRAWN = 1e300
_LABELS = ("time", "level", "level_name", "component", "state", "state_name", "description")
Points = list[tuple[float, float]]


class Lines(NamedTuple):
    quantity: str
    points: dict[str, Points]  # Each line has a label, which is empty for a lone line.
    is_logarithmic: bool  # This is the scale of the horizontal axis.
    left_out: int
    along: str
    has_logarithmic_values: bool = False

    @property
    def places(self) -> list[float]:
        return [place for line in self.points.values() for place, _ in line]

    @property
    def values(self) -> list[float]:
        return [value for line in self.points.values() for _, value in line]

    @property
    def has_wide_range(self) -> bool:
        return 0 < _WIDE_RANGE * min(self.values, default=0) < max(self.values, default=0)

    @property
    def is_nearly_level(self) -> bool:
        """Say whether the values change, but by too little to see on an axis that starts at 0."""
        low, high = min(self.values, default=0.0), max(self.values, default=0.0)
        return _ROUNDING * high < high - low < _SLIGHT * high


def highest_lines(quantity: str, points: dict[str, Points], along: str) -> Lines:
    """Keep the lines that are highest on average, on linear axes."""
    labels = sorted(points, key=lambda label: -sum(abs(value) for _, value in points[label]))
    kept = {label: sorted(points[label]) for label in labels[:MOST_LINES]}
    return Lines(quantity, kept, False, len(points) - len(kept), along)


def lines(result: Result) -> Lines:
    """Return the first measure over time, or else the system's own curve."""
    quantity = _quantity(result)
    points: dict[str, Points] = defaultdict(list)
    for row in result.presentation.chart_rows or result.rows:
        if is_drawable(row[quantity]):
            points[label(row)].append((row["time"], float(row[quantity])))
    chart = highest_lines(quantity, points, f"time, {result.time_unit}")
    times = sorted({row["time"] for row in result.rows})
    if len(times) > 2 and times[0] > 0 and times[len(times) // 2] < times[-1] / 8:
        return chart._replace(is_logarithmic=True, has_logarithmic_values=chart.has_wide_range)
    return chart


def _quantity(result: Result) -> str:
    quantities = [column for column in result.columns if column not in _LABELS]
    if not quantities:
        return "time"
    first = quantities[0]
    if first in ("availability", "reliability"):
        is_high = all(row[first] > 0.5 for row in result.rows)
        if is_high or first == "availability" or result.presentation.is_fault_tree:
            return quantities[1]  # Near 1, only the complement has a shape.
    return first


def costs(result: Result) -> Lines:
    """Return the lowest unavailability that each cost buys, as steps."""
    quantity = result.figures[0]
    points: Points = []
    for row in result.presentation.chart_rows:
        cost = float(row["cost"])
        if points:
            _, value_before = points[-1]
            points.append((cost, value_before))
        points.append((cost, float(row[quantity])))
    return Lines(quantity, {"": points}, False, 0, along="cost")


def bars(result: Result, most: int) -> list[tuple[str, float]]:
    """Return the labels and values of the leading rows. Infinite values stay; undefined ones go."""
    lead = result.presentation.lead
    labelled_values = []
    for row in ranked(for_people(result), lead, most).rows:
        value = row[lead]
        if value is None:
            continue
        if value != math.inf:
            value = min(value, _LARGEST_DRAWN)
        labelled_values.append((label(row), float(value)))
    return labelled_values


def label(row: Row) -> str:
    text = row.get("component") or row.get("parameter") or row.get("group", "")
    if "state" in row:
        text += f", state {row.get('state_name') or row['state']}"
    if "time" not in row:
        if "state" in row:
            text += f", level {row.get('level_name') or row['level']}"
        if row.get("description"):
            text += f": {row['description']}"
    return inert(text)


def is_drawable(value: float | None) -> bool:
    return value is not None and abs(value) <= _LARGEST_DRAWN
