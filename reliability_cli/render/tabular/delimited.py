"""Results as one table for programs: TSV and CSV."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, TextIO

from reliability_cli.render.text import full
from reliability_cli.results.result import Result

_FORMULA_STARTS = ("=", "+", "-", "@")
# Programs read version 0.1's columns by position, so in a shared header these come after them all.
_LAST_COLUMNS = frozenset(
    ["downtime", "evaluated", "state_names", "description", "nines", "downtime_minutes_per_year"]
) | {"phases", "latent"}


def summarised(result: Result) -> Result:
    """Make the summary the only row. A nested value takes a column for each of its keys."""
    row: dict[str, Any] = {}
    for name, value in result.summary.items():
        row |= _flattened(name, value)
    return replace(result, summary={}, columns=tuple(row), rows=[row]).with_presentation(lead="")


def _flattened(name: str, value: Any) -> dict[str, Any]:
    """Spread a nested value over columns. A list of rows is numbered from 1."""
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = dict(enumerate(value, 1))
    if not isinstance(value, dict):
        return {name: value}
    cells: dict[str, Any] = {}
    for key, item in value.items():
        cells |= _flattened(f"{name}.{key}", item)
    return cells


def write(
    results: Sequence[Result], out: TextIO, separator: str, unfinished: Sequence[str] = ()
) -> None:
    """Results of different kinds share one header, and leave empty the columns that they lack.

    If any models are `unfinished`, each gets a row, and a last column says which rows are theirs.
    """
    tables = [result if result.columns else summarised(result) for result in results]
    columns = list(dict.fromkeys(column for table in tables for column in table.columns))
    last_columns = _LAST_COLUMNS
    if "states" in columns:  # This is `info`, which had `state_names` in version 0.1 already.
        last_columns -= {"state_names"}
    columns.sort(key=lambda column: column in last_columns)
    if not tables:
        return
    lines = _lines(tables, columns)
    if unfinished:
        lines = _marked_as_partial(lines, unfinished)
    if separator == ",":
        csv.writer(out, lineterminator="\n").writerows(lines)
    else:
        out.writelines(map(_tab_separated, lines))


def _tab_separated(cells: list[str]) -> str:
    """A cell holds no tab or line end, so only a leading quote could mislead a reader."""
    line = "\t".join(cells)
    if '"' in line:
        line = "\t".join(map(_quoted, cells))
    return line + "\n"


def _lines(tables: Sequence[Result], columns: list[str]) -> Iterator[list[str]]:
    yield ["model", "function", *map(_cell, columns)]
    writers = [(column, full if column == "vector" else _cell) for column in columns]
    for table in tables:
        labels = [_cell(table.model), _cell(table.function)]
        for row in table.rows:
            yield labels + [text(row.get(column)) for column, text in writers]


def _marked_as_partial(
    lines: Iterator[list[str]], unfinished: Sequence[str]
) -> Iterator[list[str]]:
    header = next(lines)
    yield [*header, "partial"]
    for model in unfinished:  # These come first, so that `head` shows them.
        yield [_cell(model), *[""] * (len(header) - 1), "unfinished"]
    yield from ([*cells, "finished"] for cells in lines)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, str):
        return _name(value)
    return _guarded(full(value)) if isinstance(value, list) else full(value)


@lru_cache(4096)  # The same names come for every function.
def _name(text: str) -> str:
    return _guarded(full(text))


def _guarded(text: str) -> str:
    """A spreadsheet would run such a name as a formula; the apostrophe marks it as text."""
    return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text
