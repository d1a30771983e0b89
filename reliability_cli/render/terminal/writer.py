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
    screen, results = Screen(out), list(map(for_people, results))
    if len(results) > 1 and all(is_all_summary(result) for result in results):
        _together(screen, results)
    else:
        for position, result in enumerate(results):
            if position:
                screen.line()
            (_comparison if result.presentation.compared_with else _one)(screen, result)
    legend = {
        column: questions.explained(result, column)
        for result in results
        for column in [
            *result.columns,
            *(name for name in words.ROLL_UPS if name in result.summary),
        ]
    }
    if pairs := [(column, meaning) for column, meaning in legend.items() if meaning]:
        screen.line()
        screen.pairs(pairs, "dim bold", "dim")
    if any("state" in result.columns and not result.varied for result in results):
        screen.paragraph(_BY_STATE, "dim")


def _together(screen: Screen, results: Sequence[Result]) -> None:
    rows = [{"model": each.model, "function": each.function, **each.summary} for each in results]
    for row, result in zip(rows, results):
        row |= {"description": result.description} if result.description else {}
    conditions = [
        results[0].presentation.when,
        results[0].presentation.phase,
        results[0].presentation.what_if and f"with {results[0].what_if}",
    ]
    if text := ", ".join(filter(None, conditions)):
        screen.paragraph(inert(text[0].upper() + text[1:]), "bold")
    grid.draw(screen, list(dict.fromkeys(column for row in rows for column in row)), rows)


def _comparison(screen: Screen, result: Result) -> None:
    screen.paragraph(words.heading(result), "bold underline")
    screen.paragraph(comparison.verdict(result), "bold")
    screen.pairs(list(comparison.facts(result)), "none", "bold")
    for title, columns, rows in comparison.tables(result):
        screen.line()
        screen.paragraph(title, "bold")
        grid.draw(screen, columns, rows)


def _one(screen: Screen, result: Result) -> None:
    screen.paragraph(words.heading(result), "bold underline")
    if result.presentation.caption:
        screen.paragraph(inert(result.presentation.caption))

    screen.pairs(list(words.facts(result, result.summary)), "none", "bold")
    for name in words.ROLL_UPS:
        if name in result.summary:
            rows = [{"component": key, name: value} for key, value in result.summary[name].items()]
            whole = replace(result, columns=("component", name), rows=rows)
            screen.line()
            grid.draw(screen, whole.columns, ranked(whole, name, len(result.rows)).rows, name)
    if result.presentation.histogram:
        histogram.draw(screen, result.presentation.histogram, result.summary)
    if not len(result.rows) or is_all_summary(result):
        return
    screen.line()
    if result.varied:
        chart.draw(screen, sweeps.lines(result))
    elif "time" in result.columns:
        chart.draw(screen, series.lines(result))
    elif "upgrades" in result.columns:
        chart.draw(screen, series.costs(result))
    if result.presentation.lead and not result.presentation.is_sorted:
        result = ranked(result, result.presentation.lead, None)
    bar = result.presentation.lead or next(
        (name for name in ("share", "probability") if name in result.columns), ""
    )
    titles = {name: words.with_unit(result, name) for name in result.varied}
    grid.draw(screen, result.columns, result.rows, bar, titles)
