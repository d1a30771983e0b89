"""The unavailability, and a ranking of the components, from random samples."""

from collections.abc import Sequence
from typing import Any

from reliability_cli.commands.approximation.answers import estimate_columns, offering, one_row
from reliability_cli.commands.approximation.means import mean_over_time
from reliability_cli.commands.approximation.options import FIGURES_OF_A_FIRST_FAILURE
from reliability_cli.commands.approximation.questions import Question, questions_on
from reliability_cli.engine.sampling.sampler import Sampler, Tally, proportion
from reliability_cli.errors import Problem
from reliability_cli.model.system import System
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.levels import state_labels
from reliability_cli.quantification.times import When
from reliability_cli.results.result import Result, Results, Row

_CAPTION = "From random samples, with 95% intervals"
_RANKING = ("ci_estimate", "ci_lower", "ci_upper")
_RANKING_SAMPLES = 1_000_000  # A gate that fails once in 1,000 is then ranked to within about 10%.


def estimated(
    system: System,
    when: When,
    level: int | str | None,
    samples: int | None,
    seed: int | None,
    figures: Sequence[str] = (),
) -> Results:
    """Return an unbiased estimate of U, or of its mean over time, with a 95% interval.

    Rows: one, with `unavailability_estimate`, `unavailability_lower` and `unavailability_upper`,
    and `level` in a multi-state system. Summary: the row's values, `samples`, `failures`, `seed`.
    A model with dynamics, or a figure of the first failure, needs `simulated` histories.
    """
    if system.dynamics is not None or set(figures).intersection(FIGURES_OF_A_FIRST_FAILURE):
        from reliability_cli.commands.approximation.simulation import simulated

        return simulated(system, when, level, figures, samples, seed)
    return _sampled(system, when, level, samples, seed or 0, ranks=False)


def ranking(
    system: System, when: When, level: int | str | None, samples: int | None, seed: int | None
) -> Results:
    """Estimate ci = bi · q / U, the share of the failures that a component's repair would end.

    Rows: `component`, `ci_estimate`, `ci_lower` and `ci_upper`, and in a multi-state system `level`
    and `state`. The summary is that of `estimated`.
    """
    return _sampled(system, when, level, samples, seed or 0, ranks=True)


def _sampled(
    system: System, when: When, level: int | str | None, samples: int | None, seed: int, ranks: bool
) -> Results:
    questions, probabilities, notes = questions_on(system, when, level)
    tallies: dict[int, Tally] = {}

    def results(is_final: bool = False) -> Results:
        return Results(
            _result(system, when, questions[position], tally, seed, notes, ranks, is_final)
            for position, tally in tallies.items()
        )

    with offering(results, "give fewer `samples=`") as offer:
        for position, question in enumerate(questions):
            mean = mean_over_time(system, question, when)
            sampler = Sampler(question.condition, probabilities, seed, mean)
            if sampler.is_rare:
                if not ranks:  # The search may be long, and the pilot is better than nothing.
                    tallies[position] = sampler.pilot
                    offer()
                sampler.focus()
            default_samples = sampler.samples_for_1_percent
            if ranks:
                default_samples = max(default_samples, _RANKING_SAMPLES)
            for tally in sampler.tallies(samples or default_samples, finds_critical=ranks):
                tallies[position] = tally
                offer()
    return results(is_final=True)


def _result(
    system: System,
    when: When,
    question: Question,
    tally: Tally,
    seed: int,
    notes: list[str],
    ranks: bool,
    is_final: bool,
) -> Result:
    value, lower, upper = tally.unavailability
    figures = estimate_columns("unavailability", value, lower, upper)
    details = {"samples": tally.samples, "failures": tally.failures, "seed": seed}
    notes = list(notes)
    if 0 < tally.weight < 1:
        notes.append("failures are rare, so the samples are drawn where they are more frequent")
    fields: dict[str, Any] = {"notes": notes, "caption": _CAPTION, "moment": when}
    if ranks:
        rows = _ranking_rows(system, question, tally)
        result = result_for(
            system,
            question.function,
            summary=figures | details,
            columns=tuple(rows[0]) if rows else ("component", *_RANKING),
            rows=rows,
            lead=_RANKING[0],
            **fields,
        )
    else:
        result = one_row(system, question, figures, details, **fields)
    if tally.weight and not tally.failures:
        cause = "no sample failed, so the estimate is 0 and only the upper end says anything"
        if is_final:
            result.warnings.append(Problem(cause, "give more `samples=`", system.path))
        else:  # A warning is shown at once, and later samples may make this one untrue.
            result.notes.append(cause)
    return result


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
