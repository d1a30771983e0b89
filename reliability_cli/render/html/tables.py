"""A result's rows and figures, as the page's template takes them."""

from decimal import Decimal
from typing import Any, NamedTuple

from reliability_cli.render.html import definitions
from reliability_cli.render.selection import for_people
from reliability_cli.render.text import aligned, aligned_cell, inert
from reliability_cli.render.wording import words
from reliability_cli.results.measures import MEASURES
from reliability_cli.results.ranking import ranked
from reliability_cli.results.result import Result, Row

_WIDE = 9  # columns: more need a page on its side
_LEADING = 5
_NOISE = 1e-9  # a smaller share may be the rounding of 1 − 1/rrw
_FIRST = ("frequency", "unavailability", "availability", "expected_level", "sil")


class Column(NamedTuple):
    name: str
    title: str
    meaning: str
    is_number: bool


class Table(NamedTuple):
    columns: list[Column]
    rows: list[list[tuple[str, int | None]]]  # each cell's text, and a number's rank
    is_wide: bool

    @property
    def legend(self) -> list[Column]:
        """The columns to explain beside the table. The measures have a section of their own."""
        return [each for each in self.columns if each.meaning and each.name not in MEASURES]


class Contributor(NamedTuple):
    name: str
    description: str
    figure: str
    bar: float  # percent of the longest


def table(result: Result) -> Table:
    """A number's sort key is its rank, since a browser cannot hold all of them."""
    rows, columns, cells = list(result.rows), [], []
    for name in result.columns:
        if rows and all(row[name] is None for row in rows):
            continue
        values = {row[name] for row in rows if _is_number(row[name])}
        ranks = {value: rank for rank, value in enumerate(sorted(values), 1)}
        title = name if name in MEASURES else name.replace("_", " ").capitalize()
        title = words.as_mean(result, name, title + ", a year" * (name == "frequency"))
        columns.append(Column(name, title, definitions.meaning(result, name), bool(ranks)))
        cells.append(
            [
                (
                    "–" if row[name] is None else aligned_cell(row, name),
                    ranks.get(row[name], 0) if ranks else None,
                )
                for row in rows
            ]
        )
    return Table(columns, list(map(list, zip(*cells))), len(columns) > _WIDE)


def figures(result: Result, record: Row | None = None) -> list[tuple[str, str]]:
    """Titles and texts, the answer first."""
    record = dict(result.summary if record is None else record)
    record.pop("state_frequency", None)
    if result.presentation.is_fault_tree:
        record.pop("nines", None)
    names = sorted(record, key=lambda name: (*_FIRST, name).index(name))
    return list(words.facts(result, {name: record[name] for name in names}, aligned_cell))


def sums_by_end(sequences: Result) -> list[tuple[str, str]]:
    """The frequency of each end state, or else its probability."""
    figure = "probability" if sequences.summary["frequency"] is None else "frequency"
    sums: dict[str, Decimal] = {}
    for row in (row for row in sequences.rows if row["end"]):
        sums[row["end"]] = sums.get(row["end"], 0) + Decimal(row[figure])
    return [(inert(end), aligned(float(total) or total)) for end, total in sums.items()]


def contributors(result: Result) -> tuple[str, list[Contributor]]:
    """What the figures are, and the few components that lead by them."""
    result = for_people(result)
    lead, found = result.presentation.lead, []
    for row in ranked(result, lead, _LEADING).rows:
        value = row[lead] and (1 - 1 / row[lead] if lead == "rrw" else row[lead])
        if value and value > _NOISE:
            found.append((row, float(value)))
    is_share = lead in ("ci", "rrw", "bp")
    title = {"ci": "Share of the risk", "rrw": "Share of the risk", "bp": "Share of failures"}
    return title.get(lead) or f"{MEASURES[lead].title} importance" if found else "", [
        Contributor(
            _failure(row),
            inert(row.get("description", "")),
            f"{100 * value:#.3g}".rstrip(".") + "%" if is_share else aligned(value),
            round(100 * value / found[0][1], 1),
        )
        for row, value in found
    ]


def _failure(row: Row) -> str:
    """A multi-state row is about a drop below its state, and not about being in it."""
    if "state" not in row:
        return inert(row["component"])
    state, level = (row.get(f"{name}_name") or row[name] for name in ("state", "level"))
    return inert(f"{row['component']} below state {state}, for the system below level {level}")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)
