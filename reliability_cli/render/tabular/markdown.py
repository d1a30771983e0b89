"""Results as Markdown, for a review or a CI summary."""

import re
from collections.abc import Iterable, Sequence
from typing import TextIO

from reliability_cli.render.selection import for_people
from reliability_cli.render.text import cell, inert
from reliability_cli.render.wording import comparison, words
from reliability_cli.results.figures import FIGURES
from reliability_cli.results.result import Result, Row

_MARKUP = re.compile(r"[\\`*\[\]<>|&~#$!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_TEXT_COLUMNS = (
    "component",
    "group",
    "parameter",
    "sequence",
    "end",
    "initiator",
    "description",
    "set",
    "working",
    "failed",
    "phases",
    "latent",
    "vector",
    "data",
    "evaluated",
    "level_name",
    "state_name",
    "state_names",
    "change",
    "upgrade",
    "upgrades",
)
_ROWS_IN_A_COMMENT = 20  # A reviewer reads no more of a table, and a comment's size is limited.


def write(
    results: Sequence[Result], out: TextIO, notice: str = "", warnings: Iterable[str] = ()
) -> None:
    """The warnings come first, since a reviewer does not see standard error."""
    if notice:
        out.write(f"**{_escaped(notice)}**\n\n")
    for warning in warnings:
        out.write(f"> **Warning:** {_escaped(inert(warning))}\n\n")
    for position, result in enumerate(map(for_people, results)):
        if position:
            out.write("\n")
        out.write(f"### {_escaped(words.heading(result))}\n")
        if result.presentation.compared_with:
            _write_comparison(result, out)
            continue
        if result.presentation.caption:
            out.write(f"\n{_escaped(result.presentation.caption)}\n")
        _write_facts(result, words.facts(result, result.summary), out)
        if result.columns:
            titles = [_column_title(result, name) for name in result.columns]
            _write_table(result.columns, result.rows, out, titles)


def _column_title(result: Result, name: str) -> str:
    """Markdown has no legend, so the title of a figure gives its unit."""
    title = words.column_title(result, name)
    if name in FIGURES and name not in result.varied:
        return words.with_unit(result, name, title)
    return title


def _write_comparison(result: Result, out: TextIO) -> None:
    out.write(f"\n**{_escaped(comparison.verdict(result))}**\n")
    _write_facts(result, comparison.facts(result), out)
    for title, columns, rows in comparison.tables(result):
        out.write(f"\n#### {title}\n")
        shown = rows if "set" in columns else rows[:_ROWS_IN_A_COMMENT]  # `top` limits sets.
        _write_table(columns, shown, out)
        if more := len(rows) - len(shown):
            out.write(f"\nAnd {more:,} more, which the other formats list.\n")


def _write_facts(result: Result, facts: Iterable[tuple[str, str]], out: TextIO) -> None:
    lines = [f"- {title}: {_escaped(text)}\n" for title, text in facts]
    for verdict in result.verdicts:
        outcome = "**missed**" if verdict.miss else "met"
        lines.append(f"- Required {_escaped(inert(verdict.condition))}: {outcome}\n")
    if lines:
        out.write("\n" + "".join(lines))


def _write_table(
    columns: Sequence[str], rows: Iterable[Row], out: TextIO, titles: Sequence[str] = ()
) -> None:
    out.write("\n" + _line([_escaped(title) for title in titles or columns]))
    out.write(_line(["---" if column in _TEXT_COLUMNS else "---:" for column in columns]))
    for row in rows:
        out.write(_line([_escaped(cell(row, column, 6)) for column in columns]))


def _line(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |\n"


def _escaped(text: str) -> str:
    return _MARKUP.sub(lambda match: "\\" + match[0], text.replace("\u00a0", " "))
