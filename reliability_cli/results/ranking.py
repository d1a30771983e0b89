"""Sorting a result's rows, and keeping the first few."""

from dataclasses import replace
from decimal import Decimal

from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.results.measures import measure_named
from reliability_cli.results.result import Result

_ASCENDING = (
    "component",
    "parameter",
    "sequence",
    "end",
    "level",
    "state",
    "time",
    "position",
    "description",
)
_SAME_DIGITS = 12  # Values that differ by rounding alone keep the model's order.
BY_SHARE = "share of the risk"  # As `sort`, this gives the ranking that people are shown.


def ranked(result: Result, sort: str | None, top: int | None) -> Result:
    """Sort the largest first and the undefined last. Labels such as `component` go upwards."""
    if sort == BY_SHARE:
        sort = result.presentation.share or None
    column = measure_named(sort or result.presentation.lead)
    if (sort is None and top is None) or not column:
        return result
    if column not in result.columns:
        cause = f"`sort=` names {quoted(column)}, which is not in this result"
        # A near name, as p95 is to p05, is another quantity, so none is suggested.
        raise InputError(cause, f"choose from {listed(result.columns, 30)}")
    rows = [row for row in result.rows if row[column] is not None]
    if column in _ASCENDING:
        rows.sort(key=lambda row: row[column])
    else:
        rows.sort(key=lambda row: _rounded(row[column]), reverse=True)
    rows += [row for row in result.rows if row[column] is None]
    notes = result.notes
    if top is not None and top < len(rows):
        notes = [*notes, f"only the first {top:,} of {len(rows):,} rows by {column} are shown"]
    lead = result.presentation.lead if column in _ASCENDING else column
    return replace(result, rows=rows[:top], notes=notes).with_presentation(
        lead=lead, is_sorted=True
    )


def _rounded(value: float | int | Decimal) -> float | int | Decimal:
    return float(f"{value:.{_SAME_DIGITS}g}") if isinstance(value, float) else value
