"""The effect on U of a block or a type of part as a whole, and the table that shows it."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from reliability_cli.errors import InputError, listed
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Number
from reliability_cli.model.system import System
from reliability_cli.model.units import MINUTES_IN_A_YEAR
from reliability_cli.numerics.precision import EXTENDED, as_decimal
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.quantification.figures import figure_values
from reliability_cli.quantification.target import Target, targets_of
from reliability_cli.quantification.times import When
from reliability_cli.results.measures import ALL, DEFAULT
from reliability_cli.results.result import Result, Row
from reliability_cli.transform.resolve import copies_in, resolve_data
from reliability_cli.transform.what_if import released


class Effect(NamedTuple):
    """The gain is U − `if_working`. It is kept apart, since that subtraction would lose digits."""

    if_working: Decimal
    gain: Decimal
    if_failed: Decimal = Decimal("nan")


@dataclass(frozen=True, eq=False)
class Question:
    """This is one function of a model at one level, which can be asked again under a what-if."""

    model: Model
    end: str | None
    position: int  # This is the function's place among the model's targets.
    whole: Target
    level: int | str | None
    when: When

    @cached_property
    def target(self) -> Target:
        return self.whole.at_level(self.level)

    @property
    def system(self) -> System:
        """Return the system that has the logic. For a frequency, its functions are the terms."""
        return self.whole.risk.system if self.whole.risk else self.whole.system

    @property
    def is_dynamic(self) -> bool:
        return self.system.dynamics is not None

    @cached_property
    def unavailability(self) -> Decimal:
        return unavailability_of(self.target, self.when)

    @cached_property
    def demand(self) -> Number:
        """Return the least value at which the system is up. A what-if may reach other values."""
        values, text = self.whole.compiled.values, str(self.level).strip()
        if not values:
            return self.target.level
        if self.level is None or text in self.system.level_names:
            return values[self.target.level]
        return Fraction(text)

    def target_under(self, states: Mapping[str, int | None], free: Sequence[str] = ()) -> Target:
        """Return the function, at all its levels, with these states and none for those `free`."""
        model = replace(self.model, level_names=())  # A what-if may not reach every named level.
        if model.scenario.what_if:
            model = released(model, resolve_data(self.model), copies_in(model), {*states, *free})
        what_if = (*model.scenario.what_if, *states.items())
        model = replace(model, scenario=replace(model.scenario, what_if=what_if))
        return targets_of(model, self.end)[self.position]

    def unavailability_in(self, whole: Target) -> Decimal:
        """Return the probability that a variant of the function does not meet the demand."""
        return unavailability_at(whole, bisect_left(level_values(whole), self.demand), self.when)

    def effect_of(self, working: Target) -> Effect:
        """Return the effect by subtraction, where no derivative gives it."""
        if_working = self.unavailability_in(working)
        return Effect(if_working, self.unavailability - if_working)


def level_values(whole: Target) -> Sequence[Number]:
    return whole.compiled.values or range(whole.compiled.levels)


def unavailability_at(whole: Target, level: int, when: When) -> Decimal:
    """Return Pr{φ < level}, even for level 0 or for one above the highest."""
    if level == 0:
        return Decimal(0)
    if level >= len(level_values(whole)):
        return Decimal(1)
    if whole.compiled.levels == 2:
        return unavailability_of(whole, when)
    target = replace(whole, source=whole.compiled.at_level(level), level=level, whole=whole)
    return unavailability_of(target, when)


def unavailability_of(target: Target, when: When) -> Decimal:
    target.require_data(when)
    return as_decimal(figure_values(target, when, [target.main_figure])[target.main_figure])


def chosen_measures(
    question: Question, asked: Sequence[str], defaults: Sequence[str], what: str
) -> list[str]:
    """Return the measures to give. `what` names the rows, for a message."""
    names: list[str] = []
    for name in asked or [DEFAULT]:
        names += defaults if name in (ALL, DEFAULT) else [name]
    defined = list(defaults) if question.whole.risk else [*defaults, "downtime"]
    if others := [name for name in names if name not in defined]:
        verb = "is" if len(others) == 1 else "are"
        cause = f"{listed(others)} {verb} not defined for {what}"
        raise InputError(cause, f"choose from {listed(defined)}")
    question.target.require_data(question.when)
    return list(dict.fromkeys(names))


def measures_of(effect: Effect, unavailability: Decimal, names: Sequence[str]) -> Row:
    """Return the named measures, in which ci = 1 − 1/rrw."""
    with EXTENDED.in_use():
        values = {
            "raw": effect.if_failed / unavailability,
            "rrw": unavailability / effect.if_working,
            "ci": effect.gain / unavailability,
            "downtime": effect.gain * MINUTES_IN_A_YEAR,
        }
    return {name: plain_number(values[name]) for name in names}


def result_of(
    question: Question, rows: list[Row], names: Sequence[str], caption: str, notes: list[str]
) -> Result:
    target, when = question.target, question.when
    summary = {"unavailability": plain_number(question.unavailability)}
    if not target.risk:
        summary = figure_values(target, when, ["availability"]) | summary
    return target.result(
        when,
        summary=summary,
        columns=tuple(rows[0]),
        rows=rows,
        notes=[*notes, *target.time_notes(when)],
        lead="ci" if "ci" in names else names[0],
        caption=caption,
    )
