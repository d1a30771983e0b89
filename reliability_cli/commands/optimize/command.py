"""The `optimize` command finds where the money should go."""

import math
import time as clock
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from reliability_cli import limits
from reliability_cli.commands.optimize import lint
from reliability_cli.commands.optimize.catalogue import Catalogue, Choice
from reliability_cli.commands.optimize.front import Front, Point
from reliability_cli.commands.optimize.search import Effort, Search
from reliability_cli.commands.optimize.subproblems import Subproblem, plans, subproblem_of
from reliability_cli.commands.optimize.tables import tables_of
from reliability_cli.errors import InputError, LimitError, Problem, collated, listed, quoted
from reliability_cli.model.model import Model
from reliability_cli.numerics.precision import EXTENDED, as_decimal
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.quantification.figures import (
    about_figures,
    figure_values,
    named_figures,
    require_figures,
)
from reliability_cli.quantification.levels import level_value
from reliability_cli.quantification.target import Target, notes_on_gates_alone, targets_of
from reliability_cli.quantification.times import Time, When, chosen_time, in_words
from reliability_cli.results.figures import parse_figures
from reliability_cli.results.result import Result, Results, Row
from reliability_cli.transform.resolve import resolve_data

_AGREEMENT = Decimal("1e-9")  # This is the promised accuracy.
_LIKE_AN_AVAILABILITY = 0.8
_LEAST_EXPONENT = -4900  # Extended precision holds this power of ten.


def optimize(
    model: Model,
    *,
    budget: float | str | None = None,
    target: float | str | None = None,
    curve: bool = False,
    time: Time | None = None,
    level: int | str | None = None,
    average: Time | None = None,
    end: str | None = None,
    limit: int = limits.SEARCH_NODES,
    search_timeout: float | None = None,
    chart: bool = False,
    figure: str | Sequence[str] = (),
) -> Results:
    """Return the upgrades that give the least U within `budget`, or U ≤ `target` at least cost.

    Of two choices with the same U, the cheaper is taken. With `curve`, the rows are the best choice
    at each cost up to that one; `chart` puts those in `chart_rows`, and keeps the usual rows.
    After `limit` choices or `search_timeout` seconds the search stops: the answer is then the best
    so far, `optimal` is false, and `stopped_by` says why. With event trees, `end` puts the
    frequency of that end state in the place of U. `figure` names figures of the chosen design.

    Rows: each chosen `upgrade`, its `cost`, and `unavailability_without` it. With `curve`, they
    have `cost`, `unavailability` and `upgrades`.

    Summary: `cost`, `unavailability` (or `frequency`), `baseline`, `optimal`, `choices_evaluated`,
    `target_met` if there is a target, and each figure that is named.
    """
    deadline = clock.monotonic() + (search_timeout or math.inf)
    when = chosen_time(resolve_data(model), time, average)
    if not model.upgrades:
        example = "upgrades: {better_pump: {cost: 40, set: {pump.q: 1e-4}}}"
        hint = f"write `{example}` in it, or in a YAML file for `upgrades=`"
        raise InputError("the model has no upgrades to choose from", hint, model.path)
    if budget is None and target is None and not (curve or chart):
        raise InputError(
            "there is nothing to aim at", "give `budget=B`, `target=U` or `curve=True`"
        )
    if limit < 1:
        raise InputError("`limit=` must be 1 or more", "raise it")
    figures = named_figures(parse_figures(figure))
    results = Results()
    for position, baseline in enumerate(targets_of(model, end)):
        catalogue = Catalogue(model, end, position)
        most = catalogue.in_units(None if budget is None else Fraction(_number(budget, "budget")))
        aim, warnings = None, []
        if target is not None:
            aim = EXTENDED.number(_number(target, "target", 1e300 if baseline.risk else 1))
            if not baseline.risk and aim > _LIKE_AN_AVAILABILITY:
                cause = f"`target=` is an unavailability, and {target} looks like an availability"
                warnings.append(Problem(cause, "give 1 minus it, as in 1e-3"))
        run = _Run(
            catalogue, level, when, Front(most, aim, curve or chart), Effort(limit, deadline)
        )
        for subproblem in run.subproblems(most):
            warnings += lint.about_subproblem(catalogue, subproblem)
            run.search(subproblem)
        result = run.result(figures, target is not None, curve, chart)
        result.notes += notes_on_gates_alone(model, end)
        if others := [name for name in figures if name != baseline.main_figure]:
            goal = baseline.main_figure
            result.notes.append(f"the choice is by the {goal}, and not by {listed(others)}")
            if aim is not None and result.summary["target_met"] and not run.front.best.choice:
                cause = f"`target=` limits the {goal}, not {others[0]}, and needs no upgrade"
                warnings.append(Problem(cause, f"to check {others[0]}, name it in `require=`"))
        result.warnings = list(collated([*result.warnings, *warnings], model.path))
        results.append(result)
    return results


def _number(written: float | str, keyword: str, most: float = 1e300) -> Decimal:
    text = str(written).strip()
    with suppress(ArithmeticError):
        number = Decimal(text[:-1]) / 100 if text.endswith("%") and most == 1 else Decimal(text)
        if 0 <= number <= most and number.adjusted() > _LEAST_EXPONENT:
            return number
    hint = "give an unavailability, such as 1e-4" if most == 1 else "give a number, 0 or more"
    raise InputError(f"`{keyword}=` cannot be {quoted(text)}", hint)


@dataclass
class _Run:
    """This is the search for one function."""

    catalogue: Catalogue
    level: int | str | None
    when: When
    front: Front
    effort: Effort
    stopped_by: Problem | None = None
    time_notes: set[str] | None = None  # These hold for every choice.

    def subproblems(self, budget: int) -> Iterator[Subproblem]:
        """Yield the subproblems that may hold a better choice, until the search is stopped."""
        catalogue, tried = self.catalogue, set[int]()
        for count, plan in enumerate(plans(catalogue, budget)):
            tried |= plan.taken
            if count >= limits.UPGRADE_CASES and not self.stopped_by:
                cause = (
                    f"no bound covers {listed(catalogue.names(tried))}, and the limit of "
                    f"{limits.UPGRADE_CASES:,} combinations of them was reached"
                )
                self.stopped_by = Problem(cause, "decide some of them, or add `excludes`")
            if self.stopped_by:
                return
            if not self.front.points or self.front.goals()[0].max() >= catalogue.cost(plan.taken):
                yield subproblem_of(catalogue, plan, budget)

    def search(self, subproblem: Subproblem) -> None:
        try:
            compiled = subproblem.design.target.at_level(self.level).compiled
            for design in (subproblem.design, *subproblem.others):
                target = replace(design.target, source=compiled)
                target.require_data(self.when)
                notes = set(target.time_notes(self.when))
                self.time_notes = notes if self.time_notes is None else self.time_notes & notes
        except InputError as error:
            raise self.catalogue.blamed(error, subproblem.taken) from None
        if subproblem.design.target.system.dynamics is not None:
            self._evaluate(subproblem.taken)
            return
        compiled = replace(compiled, diagram=compiled.unfolded)
        tables, options = tables_of(subproblem, compiled, self.when)
        search = Search(self.catalogue, subproblem, self.front, self.effort, options)
        try:
            search.run(compiled.diagram, tables)
        except LimitError as error:
            self.stopped_by = error.problems[0]

    def _evaluate(self, choice: Choice) -> None:
        """Solve one design, since the search's tables hold only for independent components."""
        try:
            self.effort.check()
        except LimitError as error:
            self.stopped_by = error.problems[0]
            return
        value = EXTENDED.number(self._exactly(choice))
        self.front.add(Point(self.catalogue.cost(choice), value, choice))
        self.effort.nodes += 1

    def result(self, figures: list[str], has_target: bool, curve: bool, chart: bool) -> Result:
        catalogue, best = self.catalogue, self.front.best
        baseline, chosen = self._target(frozenset()), self._target(best.choice)
        figure, notes = baseline.main_figure, sorted(self.time_notes or ())
        if chosen.beside:
            figures = [*figures, "frequency"]
        require_figures(chosen, self.when, figures)
        value = self._exactly(best.choice)
        searched, exact = as_decimal(best.unavailability), as_decimal(value)
        is_sure = abs(searched - exact) <= _AGREEMENT * exact
        is_reached = self.front.meets_target and is_sure
        if not is_sure:
            notes.append("the search could not keep the digits of U, so it proves nothing")
        elif has_target and not is_reached:
            notes.append("no choice was found that meets the target; this one comes nearest")
        summary: dict[str, Any] = {
            "cost": catalogue.price(best.choice),
            figure: value,
            "baseline": self._exactly(frozenset()),
            "optimal": is_sure and not self.stopped_by and (is_reached or not has_target),
        }
        if has_target:
            summary["target_met"] = is_reached
        summary["choices_evaluated"] = self.effort.nodes
        if baseline.compiled.is_multi_state:
            summary["level"] = level_value(baseline.compiled, baseline.level)
        summary |= figure_values(chosen, self.when, [name for name in figures if name != figure])
        points = self._curve(figure, value) if curve or chart else []
        columns: tuple[str, ...] = ("upgrade", "cost", f"{figure}_without")
        if any(upgrade.description for upgrade in catalogue.upgrades):
            columns += ("description",)
        result = baseline.result(
            self.when,
            summary=summary,
            columns=tuple(points[0]) if curve else columns,
            rows=points if curve else [self._row(index, columns) for index in sorted(best.choice)],
            notes=notes,
            caption="" if best.choice else "No upgrade is chosen.",
            when=in_words(baseline.system, self.when),
            is_unrepaired=chosen.is_unrepaired(self.when) and baseline.is_unrepaired(self.when),
            figures=(figure, *figures),
            chart_rows=points,
            totals=("cost", figure),
            stopped_by=self.stopped_by,
        )
        result.warnings += lint.about_choice(catalogue, best.choice)
        result.warnings += about_figures(chosen, figures)
        return result

    def _curve(self, figure: str, best_value: float | Decimal) -> list[Row]:
        rows, best = [], self.front.best
        for point in self.front.curve:
            rows.append(
                {
                    "cost": self.catalogue.price(point.choice),
                    figure: best_value if point is best else plain_number(point.unavailability),
                    "upgrades": self.catalogue.names(point.choice),
                }
            )
        return rows

    def _row(self, index: int, columns: tuple[str, ...]) -> Row:
        upgrade, others = self.catalogue.upgrades[index], self.front.best.choice - {index}
        values = (
            upgrade.name,
            self.catalogue.price([index]),
            self._exactly(others),
            upgrade.description,
        )
        return dict(zip(columns, values))

    def _exactly(self, choice: Choice) -> float | Decimal:
        """Return U as `availability` does, from the model and not from the search's tables."""
        target = self._target(choice)
        target.require_data(self.when)
        return figure_values(target, self.when, [target.main_figure])[target.main_figure]

    def _target(self, choice: Choice) -> Target:
        return self.catalogue.design(choice).target.at_level(self.level)
