"""Results for a person at a terminal."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TextIO

from reliability_cli.render.charts import series, sweeps
from reliability_cli.render.selection import for_people, is_all_summary
from reliability_cli.render.terminal import chart, grid, histogram
from reliability_cli.render.terminal.screen import Screen
from reliability_cli.render.text import inert
from reliability_cli.render.wording import comparison, questions, words
from reliability_cli.results.ranking import ranked
from reliability_cli.results.result import Result

_BY_STATE = (
    "In a row, the component works at that state and is failed at the one below; "
    "the system is failed below that level."
)


def write(results: Sequence[Result], out: TextIO) -> None:
    screen = Screen(out)
    results = [for_people(result) for result in results]
    if len(results) > 1 and all(is_all_summary(result) for result in results):
        _write_in_one_table(screen, results)
    else:
        for position, result in enumerate(results):
            if position:
                screen.line()
            if result.presentation.compared_with:
                _write_comparison(screen, result)
            else:
                _write_result(screen, result)
    _write_legend(screen, results)


def _write_legend(screen: Screen, results: Sequence[Result]) -> None:
    legend = {}
    for result in results:
        roll_ups = [name for name in words.ROLL_UPS if name in result.summary]
        for column in [*result.columns, *roll_ups]:
            legend[words.shown_name(result, column)] = questions.explained(result, column)
    pairs = [(column, meaning) for column, meaning in legend.items() if meaning]
    if pairs:
        screen.line()
        screen.pairs(pairs, "dim bold", "dim")
    if any("state" in result.columns and not result.varied for result in results):
        screen.paragraph(_BY_STATE, "dim")


def _write_in_one_table(screen: Screen, results: Sequence[Result]) -> None:
    rows = []
    for result in results:
        row = {"model": result.model, "function": result.function, **result.summary}
        if result.description:
            row["description"] = result.description
        rows.append(row)
    conditions = ", ".join(words.conditions(results[0]))
    if conditions:
        screen.paragraph(inert(conditions[0].upper() + conditions[1:]), "bold")
    columns = list(dict.fromkeys(column for row in rows for column in row))
    titles = {}
    if all(result.presentation.is_unrepaired for result in results):
        titles = {name: words.shown_name(results[0], name) for name in columns}
    grid.draw(screen, columns, rows, titles=titles)


def _write_comparison(screen: Screen, result: Result) -> None:
    screen.paragraph(words.heading(result), "bold underline")
    screen.paragraph(comparison.verdict(result), "bold")
    screen.pairs(list(comparison.facts(result)), "none", "bold")
    for title, columns, rows in comparison.tables(result):
        screen.line()
        screen.paragraph(title, "bold")
        grid.draw(screen, columns, rows)


def _write_result(screen: Screen, result: Result) -> None:
    hints = result.presentation
    screen.paragraph(words.heading(result), "bold underline")
    if hints.caption:
        screen.paragraph(inert(hints.caption))
    screen.pairs(list(words.facts(result, result.summary)), "none", "bold")
    for name in words.ROLL_UPS:
        if name in result.summary:
            _write_roll_up(screen, result, name)
    if hints.histogram:
        histogram.draw(screen, hints.histogram, result.summary)
    if not result.rows or is_all_summary(result):
        return
    screen.line()
    if lines := _chart_lines(result):
        title = words.shown_name(result, lines.quantity)
        chart.draw(screen, lines, words.with_unit(result, lines.quantity, title))
    if hints.lead and not hints.is_sorted and not result.varied:
        result = ranked(result, hints.lead, None)
    titles = {name: words.column_title(result, name) for name in result.columns}
    grid.draw(screen, result.columns, result.rows, _column_with_bars(result), titles, result.varied)


def _write_roll_up(screen: Screen, result: Result, name: str) -> None:
    rows = [{"component": key, name: value} for key, value in result.summary[name].items()]
    table = replace(result, columns=("component", name), rows=rows)
    screen.line()
    grid.draw(screen, table.columns, ranked(table, name, len(result.rows)).rows, name)


def _chart_lines(result: Result) -> series.Lines | None:
    if result.varied:
        return sweeps.lines(result)
    if "time" in result.columns:
        return series.lines(result)
    if "upgrades" in result.columns:
        return series.costs(result)
    return None


def _column_with_bars(result: Result) -> str:
    if result.varied:  # A sweep has its chart.
        return ""
    if result.presentation.lead:
        return result.presentation.lead
    for name in ("share", "probability"):
        if name in result.columns:
            return name
    return ""
