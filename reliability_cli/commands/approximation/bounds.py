"""Guaranteed bounds on the unavailability."""

import math
from collections.abc import Iterator

from reliability_cli import limits, thresholds
from reliability_cli.commands.approximation.answers import interval_columns, offering, one_row
from reliability_cli.commands.approximation.means import mean_over_time
from reliability_cli.commands.approximation.options import (
    HINT_FOR_SLOW_BOUNDS,
    about_gap,
    parsed_gap,
)
from reliability_cli.commands.approximation.questions import Question, questions_on
from reliability_cli.engine.bounds.narrowing import UPPER, Narrowing
from reliability_cli.engine.bounds.relaxations import first_bounds
from reliability_cli.engine.builders.compilation import function_diagrams, is_within_reach
from reliability_cli.model.system import System
from reliability_cli.quantification.levels import chosen_level
from reliability_cli.quantification.times import When
from reliability_cli.results.result import Result, Results


def bounded(
    system: System, when: When, level: int | str | None, gap: float | str | None
) -> Results:
    """Return an interval that holds U, no wider than `gap` of its lower end.

    Rows: one, with `unavailability_lower` and `unavailability_upper`, and `level` in a multi-state
    system. Summary: the row's values, and the `gap` that is left.
    """
    wanted_gap = parsed_gap(gap)
    questions, probabilities, notes = questions_on(system, when, level)
    narrowings = []
    for question in questions:
        mean = mean_over_time(system, question, when)
        mean_unavailability = mean.unavailability if mean else None
        narrowings.append(Narrowing(question.condition, probabilities, mean_unavailability))

    def results() -> Results:
        so_far = Results()
        for question, narrowing in zip(questions, narrowings):
            result = _result(system, when, question, narrowing, wanted_gap, notes)
            result.warnings += about_gap(gap)
            so_far.append(result)
        return so_far

    exact_attempts = list(thresholds.BOUNDS_EXACT_ATTEMPTS)
    steps = {narrowing: _steps(narrowing) for narrowing in narrowings}
    with offering(results, HINT_FOR_SLOW_BOUNDS) as offer:
        while wide := [narrowing for narrowing in steps if not narrowing.is_within(wanted_gap)]:
            offer()
            nodes_made = sum(narrowing.nodes for narrowing in narrowings)
            if exact_attempts and nodes_made >= exact_attempts[0][0]:
                _, allowed_nodes = exact_attempts.pop(0)
                if is_within_reach(system.structure_function, allowed_nodes):
                    _take_exact(system, level, narrowings)
                continue
            for narrowing in wide:
                next(steps[narrowing])
                offer()
    return results()


def _steps(narrowing: Narrowing) -> Iterator[None]:
    """Yield after each step that narrows the interval, without end."""
    yield from first_bounds(narrowing)
    while True:
        narrowing.narrow(limits.RACE_NODES)
        yield


def _take_exact(system: System, level: int | str | None, narrowings: list[Narrowing]) -> None:
    for whole, narrowing in zip(function_diagrams(system.structure_function), narrowings):
        diagram = whole.at_level(chosen_level(system, whole, level)).diagram
        narrowing.take(diagram, UPPER, is_exact=True)


def _result(
    system: System,
    when: When,
    question: Question,
    narrowing: Narrowing,
    wanted_gap: float,
    notes: list[str],
) -> Result:
    lower, upper = narrowing.lower, narrowing.upper
    if not upper:
        gap = 0.0
    elif not lower:
        gap = math.inf
    else:
        gap = float((upper - lower) / lower)
    if gap and gap > wanted_gap and narrowing.is_within(wanted_gap):
        notes = [*notes, "the gap that is left allows for rounding, and cannot be narrowed"]
    figures, caption = interval_columns("unavailability", lower, upper), "Guaranteed bounds"
    return one_row(
        system, question, figures, {"gap": gap}, notes=list(notes), caption=caption, moment=when
    )
