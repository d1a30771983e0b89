"""What a chart of a result shows: the lines of a curve, or the bars of a ranking."""

import math
from collections import defaultdict
from typing import NamedTuple

from reliability_cli.render.selection import for_people
from reliability_cli.render.text import inert
from reliability_cli.results.ranking import ranked
from reliability_cli.results.result import Result, Row

MOST_LINES = 6  # the terminal's chart has this many marks and colours
_SLIGHT, _ROUNDING = 0.1, 1e-9  # of the highest value: a change that looks flat, and none at all
_WIDE_RANGE = 100  # from the lowest value to the highest: a linear axis would hide the low ones
Points = list[tuple[float, float]]


class Lines(NamedTuple):
    quantity: str
    points: dict[str, Points]  # by label; the label of a lone line is empty
    is_logarithmic: bool  # in time
    left_out: int
    along: str
    has_logarithmic_values: bool = False

    @property
    def is_nearly_level(self) -> bool:
        """Whether the values change, but by too little to see on an axis that starts at 0."""
        values = [value for each in self.points.values() for _, value in each]
        low, high = min(values, default=0.0), max(values, default=0.0)
        return _ROUNDING * high < high - low < _SLIGHT * high


def lines(result: Result) -> Lines:
    """The first measure, for the components highest on average; else the system's own curve."""
    labels = ("time", "level", "level_name", "component", "state", "state_name", "description")
    values = [column for column in result.columns if column not in labels]
    quantity = values[0] if values else "time"
    if quantity in ("availability", "reliability"):
        is_high = all(row[quantity] > 0.5 for row in result.rows)
        if is_high or quantity == "availability" or result.presentation.is_fault_tree:
            quantity = values[1]  # near 1, only the complement has a shape
    points: dict[str, Points] = defaultdict(list)
    for row in result.presentation.chart_rows or result.rows:
        if (value := _drawable(row[quantity])) is not None:
            points[label(row)].append((row["time"], value))
    highest = sorted(points, key=lambda name: -sum(abs(value) for _, value in points[name]))
    times = sorted({row["time"] for row in result.rows})
    is_logarithmic = len(times) > 2 and times[0] > 0 and times[len(times) // 2] < times[-1] / 8
    kept = {name: sorted(points[name]) for name in highest[:MOST_LINES]}
    drawn = [value for each in kept.values() for _, value in each]
    is_wide = is_logarithmic and 0 < _WIDE_RANGE * min(drawn, default=0) < max(drawn, default=0)
    left_out = len(points) - len(kept)
    return Lines(quantity, kept, is_logarithmic, left_out, f"time, {result.time_unit}", is_wide)


def costs(result: Result) -> Lines:
    """The lowest unavailability that each cost buys, as steps."""
    quantity = "frequency" if "frequency" in result.summary else "unavailability"
    points: Points = []
    for row in result.presentation.chart_rows:
        points += [(float(row["cost"]), points[-1][1])] if points else []
        points.append((float(row["cost"]), float(row[quantity])))
    return Lines(quantity, {"": points}, False, 0, along="cost")


def bars(result: Result, most: int) -> list[tuple[str, float]]:
    """Infinite values stay; undefined ones are left out."""
    rows = ranked(for_people(result), result.presentation.lead, most).rows
    values = ((label(row), row[result.presentation.lead]) for row in rows)
    return [
        (name, float(min(value, math.inf if value == math.inf else 1e300)))
        for name, value in values
        if value is not None
    ]


def label(row: Row) -> str:
    text = row.get("component") or row.get("parameter") or row.get("group", "")
    if "state" in row:
        text += f", state {row.get('state_name') or row['state']}"
        text += "" if "time" in row else f", level {row.get('level_name') or row['level']}"
    is_described = row.get("description") and "time" not in row
    return inert(f"{text}: {row['description']}" if is_described else text)


def _drawable(value: float | None) -> float | None:
    return None if value is None or abs(value) > 1e300 else float(value)
