"""A failure probability that Open-PSA gives as some arithmetic on the mission time."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.failure.proof_test import ProofTested
from reliability_cli.model.values.cases import CaseValues
from reliability_cli.model.values.operations import PROBABILITY
from reliability_cli.model.values.periodic_tests import WITH_DURATIONS
from reliability_cli.model.values.value import Steps, applied, calls
from reliability_cli.numerics.precision import Array, Precision

_A_YEAR_IN_HOURS = 8760.0  # This is the usual mission time; the expression itself suggests none.


@dataclass(frozen=True)
class TimeExpression(FailureModel):
    steps: Steps
    parameters: tuple[tuple[str, Steps], ...]  # These are all that it depends on.
    # Where the data vary, these evaluate it, in these cases, for the components that are named.
    case_values: CaseValues | None = None
    cases: Array | int = 0
    owners: tuple[str, ...] = ()

    domain: ClassVar[str] = PROBABILITY
    has_frequencies = False

    def in_cases(self, cases: Array) -> Self:
        return replace(self, cases=cases)

    def in_case(self, case: int) -> Self:
        return replace(self, cases=case)

    @property
    def has_schedule(self) -> bool:
        return bool(self._schedules)

    @property
    def test_interval(self) -> float:
        return max((test.interval for test in self._tests), default=0.0)

    def probabilities(self, times: Array, precision: Precision) -> Array:
        cases = np.broadcast_to(self.cases, times.shape)
        values = self._values.at(self.steps, self.domain, self.owners, cases, times, precision)
        return np.array(values)

    def breakpoints(self, end: float) -> Array:
        return np.concatenate([np.zeros(0), *(test.breakpoints(end) for test in self._tests)])

    def settling_time(self) -> float:
        return _A_YEAR_IN_HOURS

    def __str__(self) -> str:
        return "an expression in time"

    @property
    def _values(self) -> CaseValues:
        return self.case_values or CaseValues(dict(self.parameters))

    @property
    def _tests(self) -> list[ProofTested]:
        tests = []
        for interval_steps, first_steps in self._schedules:
            interval = self._values.in_case(interval_steps, int(self.cases))
            first_test = self._values.in_case(first_steps, int(self.cases))
            if interval > 0 and first_test >= 0:  # One that depends on the time has no value here.
                tests.append(ProofTested(0, interval, first_test))
        return tests

    @cached_property
    def _schedules(self) -> list[tuple[Steps, Steps]]:
        """Return the interval and the first test of each periodic-test within the expression."""
        schedules = []
        for steps in (self.steps, *dict(self.parameters).values()):
            for step, operands in calls(steps):
                if step.operation == "periodic-test":
                    schedules.append((steps[operands[-3]], steps[operands[-2]]))
                elif step.operation == WITH_DURATIONS:  # The end of each test is a cut too.
                    interval, first, _, duration = (steps[place] for place in operands[3:7])
                    schedules += [(interval, first), (interval, applied("add", first, duration))]
        return schedules
