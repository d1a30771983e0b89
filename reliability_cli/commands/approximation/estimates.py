"""The unavailability, and a ranking of the components, from random samples."""

from typing import Any

from reliability_cli.commands.approximation.answers import interval, offering, one_row
from reliability_cli.commands.approximation.questions import Question, questions_on
from reliability_cli.engine.sampling.sampler import Sampler, Tally, proportion
from reliability_cli.errors import InputError
from reliability_cli.model.system import System
from reliability_cli.quantification.conversion import plain_number, result_for
from reliability_cli.quantification.levels import state_labels
from reliability_cli.quantification.times import Average, When
from reliability_cli.results.result import Result, Results, Row

_CAPTION = "From random samples, with 95% intervals"
_RANKING = ("ci_estimate", "ci_lower", "ci_upper")
_RANKING_SAMPLES = 1_000_000  # a gate that fails once in 1,000 is then ranked to within about 10%


def estimated(
    system: System, when: When, level: int | str | None, samples: int | None, seed: int | None
) -> list[Result]:
    return _sampled(system, when, level, samples, seed or 0, ranks=False)


def ranking(
    system: System, when: When, level: int | str | None, samples: int | None, seed: int | None
) -> list[Result]:
    """ci = bi · q / U is the share of the system's failures that a component's repair would end."""
    return _sampled(system, when, level, samples, seed or 0, ranks=True)


def _sampled(
    system: System, when: When, level: int | str | None, samples: int | None, seed: int, ranks: bool
) -> list[Result]:
    if isinstance(when, Average):
        cause = "`estimate=True` is for one time, and gives no mean for `average=`"
        raise InputError(cause, "give `time=T`; `availability()` with `bounds=True` gives a mean")
    questions, probabilities, notes = questions_on(system, when, level)
    tallies: dict[int, Tally] = {}

    def results() -> list[Result]:
        return Results(
            _result(system, when, questions[at], tally, seed, notes, ranks)
            for at, tally in tallies.items()
        )

    with offering(results, "give fewer `samples=`") as offer:
        for at, question in enumerate(questions):
            sampler = Sampler(question.condition, probabilities, seed)
            if sampler.is_rare:
                if not ranks:  # the search may be long, and the pilot is better than nothing
                    tallies[at] = sampler.pilot
                    offer()
                sampler.focus()
            enough = samples or max(sampler.samples_for_1_percent, _RANKING_SAMPLES * ranks)
            for tallies[at] in sampler.tallies(enough, finds_critical=ranks):
                offer()
    return results()


def _result(
    system: System,
    when: When,
    question: Question,
    tally: Tally,
    seed: int,
    notes: list[str],
    ranks: bool,
) -> Result:
    value, lower, upper = tally.unavailability
    figures = {"unavailability_estimate": plain_number(value), **interval(lower, upper)}
    more = {"samples": tally.samples, "failures": tally.failures, "seed": seed}
    notes = list(notes)
    if tally.weight and not tally.failures:
        notes.append("no sample failed, so only the upper end says anything")
    if 0 < tally.weight < 1:
        notes.append("failures are rare, so the samples are drawn where they are more frequent")
    if not ranks:
        return one_row(system, question, figures, more, notes=notes, caption=_CAPTION, moment=when)
    rows = _ranking_rows(system, question, tally)
    return result_for(
        system,
        question.function,
        when,
        summary=figures | more,
        columns=tuple(rows[0]) if rows else ("component", *_RANKING),
        rows=rows,
        notes=notes,
        caption=_CAPTION,
        lead=_RANKING[0],
    )


def _ranking_rows(system: System, question: Question, tally: Tally) -> list[Row]:
    labels, rows = state_labels(system), []
    for index, variable in system.components.items():
        for state in range(1, variable.states):
            row = {"component": variable.name}
            if question.labels:
                row = question.labels | row | labels[index][state]
            figures: dict[str, Any] = dict.fromkeys(_RANKING)
            if tally.failures and variable.name not in system.flags:
                share = proportion(tally.critical[index, state], tally.failures)
                figures = dict(zip(_RANKING, map(float, share)))
            rows.append(row | figures)
    return rows
