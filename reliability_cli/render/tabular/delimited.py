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
)


def summarised(result: Result) -> Result:
    """With the summary as the only row; a nested value takes a column for each of its keys."""
    row: dict[str, Any] = {}
    for name, value in result.summary.items():
        row |= _flattened(name, value)
    return replace(result, summary={}, columns=tuple(row), rows=[row]).with_presentation(lead="")


def _flattened(name: str, value: Any) -> dict[str, Any]:
    """A list of rows is numbered from 1."""
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = dict(enumerate(value, 1))
    if not isinstance(value, dict):
        return {name: value}
    parts = (_flattened(f"{name}.{key}", each) for key, each in value.items())
    return {column: cell for part in parts for column, cell in part.items()}


def write(
    results: Sequence[Result], out: TextIO, separator: str, unfinished: Sequence[str] = ()
) -> None:
    """Results of different kinds share one header, and leave empty the columns that they lack.

    If any models are `unfinished`, each gets a row, and a last column says which rows are theirs.
    """
    tables = [result if result.columns else summarised(result) for result in results]
    columns = list(dict.fromkeys(column for table in tables for column in table.columns))
    is_info = "states" in columns  # which had `state_names` in version 0.1 already
    columns.sort(key=(_LAST_COLUMNS - {"state_names"} if is_info else _LAST_COLUMNS).__contains__)
    if not tables:
        return
    lines = _lines(tables, columns)
    if unfinished:
        lines = _marked_as_partial(lines, unfinished)
    if separator == ",":
        csv.writer(out, lineterminator="\n").writerows(lines)
    else:  # a cell holds no tab or line end, so only a leading quote could mislead a reader
        out.writelines(
            (line if '"' not in line else "\t".join(map(_quoted, cells))) + "\n"
            for cells in lines
            for line in ["\t".join(cells)]
        )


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
    for model in unfinished:  # first, so that `head` shows them
        yield [_cell(model), *[""] * (len(header) - 1), "unfinished"]
    yield from ([*cells, "finished"] for cells in lines)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, str):
        return _name(value)
    return _guarded(full(value)) if isinstance(value, list) else full(value)


@lru_cache(4096)  # the same names come for every function
def _name(text: str) -> str:
    return _guarded(full(text))


def _guarded(text: str) -> str:
    """A spreadsheet would run such a name as a formula; the apostrophe marks it as text."""
    return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text
