"""A result's rows and figures, as the page's template takes them."""

from decimal import Decimal
from typing import Any, NamedTuple

from reliability_cli.render.alike import COUNT
from reliability_cli.render.html import definitions
from reliability_cli.render.selection import for_people
from reliability_cli.render.text import aligned, aligned_cell, inert
from reliability_cli.render.wording import words
from reliability_cli.results.figures import FIGURES
from reliability_cli.results.measures import MEASURES
from reliability_cli.results.ranking import ranked
from reliability_cli.results.result import Result, Row

_WIDE = 9  # More columns need a page on its side.
_LEADING = 5
_NOISE = 1e-9  # A smaller share may be the rounding of 1 − 1/rrw.
_FIRST = ("per_flight_hour", "frequency", "unavailability", "availability", "expected_level", "sil")
_SHARE_TITLES = {"ci": "Share of the risk", "rrw": "Share of the risk", "bp": "Share of failures"}
_OF_RISK = (
    "A share is the part of the risk in which that failure is decisive. Where failures must "
    "coincide each has the whole of it, so shares can sum past 100%."
)
_OF_OUTPUT = (
    "A share is the part of the mean shortfall from the highest level that would go if that "
    "component never failed, or, if it has several states, were always one state better."
)


class Column(NamedTuple):
    name: str
    title: str
    meaning: str
    is_number: bool


class Cell(NamedTuple):
    text: str
    rank: int | None  # A number is sorted by its rank, since a browser cannot hold every number.


class Table(NamedTuple):
    columns: list[Column]
    rows: list[list[Cell]]
    is_wide: bool

    @property
    def legend(self) -> list[Column]:
        """Return the columns to explain beside the table. The measures have their own section."""
        return [column for column in self.columns if column.meaning and column.name not in MEASURES]


class Contributor(NamedTuple):
    name: str
    description: str
    figure: str
    bar: float  # This is in percent of the longest.


class Contributors(NamedTuple):
    title: str  # This says what their figures are.
    explanation: str
    leading: list[Contributor]


def table(result: Result) -> Table:
    rows = list(result.rows)
    columns, cells_by_column = [], []
    for name in result.columns:
        if rows and all(row[name] is None for row in rows):
            continue
        cells = _cells(rows, name)
        is_number = any(cell.rank for cell in cells)
        meaning = definitions.meaning(result, name)
        columns.append(Column(name, _column_title(result, name), meaning, is_number))
        cells_by_column.append(cells)
    return Table(columns, [list(cells) for cells in zip(*cells_by_column)], len(columns) > _WIDE)


def _cells(rows: list[Row], name: str) -> list[Cell]:
    numbers = {row[name] for row in rows if _is_number(row[name])}
    ranks = {number: rank for rank, number in enumerate(sorted(numbers), 1)}
    cells = []
    for row in rows:
        text = "–" if row[name] is None else aligned_cell(row, name)
        cells.append(Cell(text, ranks.get(row[name], 0) if ranks else None))
    return cells


def _column_title(result: Result, name: str) -> str:
    if name in MEASURES:
        return name
    if name in FIGURES:
        return words.with_unit(result, name, words.title(result, name))
    return words.as_mean(result, name, name.replace("_", " ").capitalize())


def figures(result: Result, record: Row | None = None) -> list[tuple[str, str]]:
    """Return the titles and texts of a summary, with the answer first."""
    if record is None:
        record = result.summary
    answer_first = {name: record[name] for name in _FIRST if name in record} | record
    return list(words.facts(result, answer_first, aligned_cell))


def sums_by_end(sequences: Result) -> list[tuple[str, str]]:
    """Return the frequency of each end state, or else its probability."""
    figure = "probability" if sequences.summary["frequency"] is None else "frequency"
    sums: dict[str, Decimal] = {}
    for row in sequences.rows:
        if row["end"]:
            sums[row["end"]] = sums.get(row["end"], 0) + Decimal(row[figure])
    # A sum that is too small for a float stays a Decimal.
    return [(inert(end), aligned(float(total) or total)) for end, total in sums.items()]


def contributors(result: Result) -> Contributors | None:
    """Return the few components that lead the ranking, if any has an effect."""
    result = for_people(result)
    lead = result.presentation.lead
    rows, values = [], []
    for row in ranked(result, lead, _LEADING).rows:
        value = row[lead]
        if value and lead == "rrw":
            value = 1 - 1 / value
        if value and value > _NOISE:
            rows.append(row)
            values.append(float(value))
    if not rows:
        return None
    leading = []
    for row, value in zip(rows, values):
        figure = (
            f"{100 * value:#.3g}".rstrip(".") + "%" if lead in _SHARE_TITLES else aligned(value)
        )
        if row.get(COUNT, 1) > 1:
            figure += " each"
        description = inert(row.get("description", ""))
        bar = round(100 * value / values[0], 1)
        leading.append(Contributor(_failure(row), description, figure, bar))
    if "expected_level" in result.summary and "level" not in result.columns:
        return Contributors("Share of the lost output", _OF_OUTPUT, leading)
    title = _SHARE_TITLES.get(lead, f"{MEASURES[lead].title} importance")
    return Contributors(title, _OF_RISK if lead in ("ci", "rrw") else "", leading)


def _failure(row: Row) -> str:
    """A multi-state row is about a drop below its state, and not about being in it."""
    if "state" not in row:
        return inert(row["component"])
    state = row.get("state_name") or row["state"]
    level = row.get("level_name") or row["level"]
    return inert(f"{row['component']} below state {state}, for the system below level {level}")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)
