"""Estimates from simulated histories: of a model with dynamics, or of any model's first failure."""

import math
from collections.abc import Sequence
from decimal import Decimal

from reliability_cli.commands.approximation.answers import estimate_columns, offering, one_row
from reliability_cli.commands.approximation.questions import Question, questions_for
from reliability_cli.engine.diagram.arrays import placeholder
from reliability_cli.engine.simulation.clocks import has_last_stage
from reliability_cli.engine.simulation.simulator import Estimate, Quantity, Simulator
from reliability_cli.engine.simulation.wiring import Wiring, simulated_variables
from reliability_cli.errors import InputError, Problem, listed
from reliability_cli.model.system import System
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import Average, Flights, When
from reliability_cli.results.notation import written
from reliability_cli.results.result import Result, Results, Row

_CAPTION = "From simulated histories, with 95% intervals"
_ENOUGH_TO_FORECAST = 5  # Fewer failures say too little of the samples that are needed.
_WIDE = Decimal("0.05")  # An interval that reaches further than this share gets a note.


def simulated(
    system: System,
    when: When,
    level: int | str | None,
    figures: Sequence[str],
    samples: int | None,
    seed: int | None,
) -> Results:
    """Return an estimate of U and of each of these figures, with a 95% interval.

    Rows: one, with `NAME_estimate`, `NAME_lower` and `NAME_upper` for each figure, and `level` in a
    multi-state system. Summary: the row's values, `samples` and `failures` of the first figure,
    `NAME_samples` of the others, and `seed`.
    """
    studies = [
        _Study(system, question, when, figures, seed or 0)
        for question in questions_for(system, level)
    ]

    def results(is_final: bool = False) -> Results:
        return Results(study.result(is_final) for study in studies if study.estimates)

    with offering(results) as offer:
        for study in studies:
            for name in study.names:
                for estimate in study.simulator(name).estimates(samples):
                    study.estimates[name] = estimate
                    offer()
    return results(is_final=True)


class _Study:
    """It has the estimates so far of one function."""

    def __init__(
        self, system: System, question: Question, when: When, figures: Sequence[str], seed: int
    ) -> None:
        self._system, self._question, self._when, self._seed = system, question, when, seed
        function, condition = question.function, question.condition
        variables = simulated_variables(system, function, condition)
        self._target = question.target(system, placeholder(variables))
        self.names = _names(self._target, when, figures)
        self._figures = figures
        level = question.outline.values[1] if question.outline.values else 1
        self._wiring = Wiring(system, function, level, condition)
        self.estimates: dict[str, Estimate] = {}

    def simulator(self, name: str) -> Simulator:
        when, end = self._when, math.inf
        if name == "mttf":
            quantity = Quantity.TIME_TO_FAILURE
        elif when is None:
            quantity = Quantity.DOWN_SHARE
        elif isinstance(when, Average):
            quantity, end = Quantity.DOWN_SHARE, when.end
        elif name == "unreliability":
            quantity, end = Quantity.FAILED_BY_END, when
        else:
            quantity, end = Quantity.DOWN_AT_END, when
        condition = self._question.condition
        return Simulator(self._system, condition, self._wiring, quantity, end, self._seed)

    def result(self, is_final: bool) -> Result:
        figures: Row = {}
        for name, (value, lower, upper, *_) in self.estimates.items():
            if name == "unreliability" and "reliability" in self._figures:
                figures |= estimate_columns("reliability", 1 - value, 1 - upper, 1 - lower)
            figures |= estimate_columns(name, value, lower, upper)
        (_, first), *others = self.estimates.items()
        details = {"samples": first.samples, "failures": first.failures}
        details |= {f"{name}_samples": estimate.samples for name, estimate in others}
        details["seed"] = self._seed
        fields = {"notes": self._notes(), "caption": _CAPTION, "moment": self._when}
        result = one_row(self._system, self._question, figures, details, **fields)
        for name, estimate in self.estimates.items():
            if estimate.weight and not estimate.failures and name != "mttf":
                cause = f"no sample failed, so only the upper end of the {name} says anything"
                is_asked = name != "unavailability" or _asks_for_unavailability(self._figures)
                if is_final and is_asked:  # A warning is shown at once, and cannot be taken back.
                    result.warnings.append(
                        Problem(cause, "give more `samples=`", self._system.path)
                    )
                else:
                    result.notes.append(cause)
        return result

    def _notes(self) -> list[str]:
        notes = self._target.time_notes(self._when)
        if any(0 < estimate.weight < 1 for estimate in self.estimates.values()):
            notes.append("failures are rare, so the samples are drawn where they are more frequent")
        for name, estimate in self.estimates.items():
            needed = estimate.samples_for_1_percent
            if estimate.failures >= _ENOUGH_TO_FORECAST and estimate.upper > estimate.value * (
                1 + _WIDE
            ):
                needed = float(f"{max(needed, 2 * estimate.samples):.1e}")
                notes.append(f"±1% on the {name} needs about {written(needed, 2)} samples")
        if names := self._ageing_while_dormant():
            notes.append(f"an idle part ages at `dormancy` times its normal pace: {listed(names)}")
        dynamics, mttf = self._system.dynamics, self.estimates.get("mttf")
        if dynamics and dynamics.has_order and mttf and mttf.value.is_finite():
            notes.append("every sample failed in the end; if any history never does, mttf is inf")
        return notes

    def _ageing_while_dormant(self) -> list[str]:
        clocks, names = self._wiring.clocks, []
        for variable, (clock, *_) in clocks.of_variable.items():
            is_slowed = self._wiring.dormancy[clock] not in (0, 1)
            if is_slowed and not has_last_stage(clocks.modes[clock]):
                names.append(self._system.variables[variable].name)
        return names


def _asks_for_unavailability(figures: Sequence[str]) -> bool:
    return not figures or "availability" in figures or "unavailability" in figures


def _names(target: Target, when: When, figures: Sequence[str]) -> list[str]:
    """Return the figures to simulate, or say why the question has no answer."""
    names = []
    needs_no_time = "mttf" in figures and not _asks_for_unavailability(figures)
    target.require_data(0.0 if needs_no_time else when)
    if target.missing(has_time=when is not None) is None:
        names.append("unavailability")
    if isinstance(when, Flights):
        raise InputError("a first failure is not defined over flights", "ask for per_flight_hour")
    if "reliability" in figures or "unreliability" in figures:
        if when is None or isinstance(when, Average):
            raise InputError("the reliability is for the end of a mission", "give `time=T`")
        names.append("unreliability")
    if "mttf" in figures:
        if not target.data.changes_in_time and target.data.fixed_components:
            cause = "mttf needs components that fail in time"
            raise InputError(cause, "give them a rate or a distribution")
        names.append("mttf")
    return names
