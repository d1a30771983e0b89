"""How results show in a notebook."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from html import escape
from itertools import islice
from typing import Any, Protocol

from reliability_cli.errors import Problem
from reliability_cli.results.presentation import Presentation
from reliability_cli.results.rows import Rows

_MOST_ROWS = 60  # pandas shows as many.


class Answer(Protocol):
    """A notebook shows these parts of a `Result`."""

    model: str
    function: str
    summary: dict[str, Any]
    columns: tuple[str, ...]
    rows: Rows
    text: str
    warnings: list[Problem]
    presentation: Presentation


def as_html(results: Sequence[Answer]) -> str:
    html = "".join(_section(result) for result in results[:_MOST_ROWS])
    if len(results) > _MOST_ROWS:
        html += f"<p>and {len(results) - _MOST_ROWS:,} more functions</p>"
    return html


def _section(result: Answer) -> str:
    html = f"<p><b>{escape(result.model)}: {escape(result.function)}</b></p>"
    for warning in result.warnings:
        html += f"<p>Warning: {escape(str(warning))}</p>"
    facts = [(key, value) for key, value in result.summary.items() if key not in result.columns]
    if facts:
        html += f"<table>{''.join(_line('td', fact) for fact in facts)}</table>"
    if result.columns:
        html += _table(result)
    if result.text:
        html += f"<pre>{escape(result.text)}</pre>"
    return html


def _table(result: Answer) -> str:
    unreached = result.presentation.unreached_levels
    reached = (row for row in result.rows if row.get("level") not in unreached)
    lines = [_line("td", map(row.get, result.columns)) for row in islice(reached, _MOST_ROWS)]
    html = f"<table>{_line('th', result.columns)}{''.join(lines)}</table>"
    if len(lines) < len(result.rows):
        html += f"<p>{len(lines)} of {len(result.rows):,} rows</p>"
    return html


def _line(tag: str, cells: Iterable[Any]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(_text(cell))}</{tag}>" for cell in cells) + "</tr>"


def _text(value: Any) -> str:
    if isinstance(value, float | Decimal):
        return f"{value:.12g}" if 0.999 < value < 1 else f"{value:.6g}"
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    return "undefined" if value is None else str(value)
