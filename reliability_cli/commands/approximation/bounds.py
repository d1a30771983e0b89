"""Guaranteed bounds on the unavailability."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from reliability_cli import limits, thresholds
from reliability_cli.commands.approximation.answers import interval, offering, one_row
from reliability_cli.commands.approximation.options import (
    about_gap,
    hint_for_slow_bounds,
    parsed_gap,
)
from reliability_cli.commands.approximation.questions import Question, questions_on
from reliability_cli.engine.bounds.narrowing import UPPER, MeanUnavailability, Narrowing
from reliability_cli.engine.bounds.relaxations import first_bounds
from reliability_cli.engine.builders.compilation import function_diagrams, is_within_reach
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import as_decimal
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.quantification.figures import figure_values
from reliability_cli.quantification.levels import chosen_level
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import Average, When
from reliability_cli.results.result import Result, Results


def bounded(
    system: System, when: When, level: int | str | None, gap: float | str | None
) -> list[Result]:
    share = parsed_gap(gap)
    questions, probabilities, notes = questions_on(system, when, level)
    narrowings = [
        Narrowing(each.condition, probabilities, _mean_over(when, system, each))
        for each in questions
    ]

    def results() -> list[Result]:
        found = Results(
            _result(system, when, *pair, share, notes) for pair in zip(questions, narrowings)
        )
        for each in found:
            each.warnings += about_gap(gap)
        return found

    attempts, steps = (
        list(thresholds.BOUNDS_EXACT_ATTEMPTS),
        {each: _steps(each) for each in narrowings},
    )
    with offering(results, hint_for_slow_bounds(isinstance(when, Average))) as offer:
        while wide := [each for each in narrowings if not each.is_within(share)]:
            offer()
            if attempts and sum(each.nodes for each in narrowings) >= attempts[0][0]:
                if is_within_reach(system.structure_function, attempts.pop(0)[1]):
                    _take_exact(system, level, narrowings)
                continue
            for each in wide:
                next(steps[each])
                offer()
    return results()


def _steps(narrowing: Narrowing) -> Iterator[None]:
    """Yields after each step that narrows the interval, and never ends."""
    yield from first_bounds(narrowing)
    while True:
        narrowing.narrow(limits.RACE_NODES)
        yield


def _mean_over(when: When, system: System, question: Question) -> MeanUnavailability | None:
    """A bound's diagram holds under any probabilities, so its mean over time bounds that of U."""

    def mean(diagram: Diagram) -> Decimal:
        target = Target(system, replace(question.outline, diagram=diagram))
        return as_decimal(figure_values(target, when, ["unavailability"])["unavailability"])

    return mean if isinstance(when, Average) else None


def _take_exact(system: System, level: int | str | None, narrowings: list[Narrowing]) -> None:
    for whole, narrowing in zip(function_diagrams(system.structure_function), narrowings):
        diagram = whole.at_level(chosen_level(system, whole, level)).diagram
        narrowing.take(diagram, UPPER, is_exact=True)


def _result(
    system: System,
    when: When,
    question: Question,
    narrowing: Narrowing,
    share: float,
    notes: list[str],
) -> Result:
    lower, upper = narrowing.lower, narrowing.upper
    gap = plain_number((upper - lower) / lower) if lower else float("inf") if upper else 0.0
    if gap and gap > share and narrowing.is_within(share):
        notes = [*notes, "the gap that is left allows for rounding, and cannot be narrowed"]
    figures, caption = interval(lower, upper), "Guaranteed bounds"
    return one_row(
        system, question, figures, {"gap": gap}, notes=list(notes), caption=caption, moment=when
    )
