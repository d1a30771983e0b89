"""From a component's data, as written, to its failure model: at one point, or in many cases."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

import numpy as np

from reliability_cli.model.components import Component
from reliability_cli.model.failure.base import FailureModel, Fixed
from reliability_cli.model.failure.catalogue import (
    DEFAULT_DISTRIBUTION,
    RATE_KEYS,
    STANDBY_KEYS,
    class_for,
)
from reliability_cli.model.failure.lifetimes import Exponential, Weibull
from reliability_cli.model.failure.proof_test import ProofTested
from reliability_cli.model.failure.repair import Repairable
from reliability_cli.model.failure.time_expression import TimeExpression
from reliability_cli.model.failure.weight import WEIGHT, TimedWeight, Weight
from reliability_cli.model.values.operations import NOT_NEGATIVE, domains_of
from reliability_cli.model.values.value import Steps, calls
from reliability_cli.transform.constants import Constants

# The input that chooses a phase keeps the fractions of the phases under these keys.
PHASE_KEYS = ("earlier", "own", "later")
_BUILT_INS = ("exponential", "GLM", "Weibull", "periodic-test")
Expression = TypeVar("Expression", bound=TimeExpression)


class Numbers(Protocol):
    """This gives the numbers of one component: floats at a point, or arrays over the cases."""

    component: Component
    constants: Constants

    def of_key(self, key: str) -> Any:
        """Return the number under a key of the data, in the unit that analyses use."""

    def at_most(self, key: str, limit: str) -> Any:
        """Return the number under `key`, which cannot be above the one under `limit`."""

    def of_steps(self, steps: Steps, domain: str) -> Any: ...

    def state_probabilities(self) -> Fixed:
        """Return what the keys `p`, `q` or `states` give."""

    def phase_shares(self, earlier: Any, own: Any, later: Any) -> Fixed:
        """Return the chances of a later phase and of this one, given that it is no earlier one."""

    def unwrapped(self, steps: Steps) -> Steps:
        """Return the value itself, where `steps` only names a parameter."""

    def in_time(self, kind: type[Expression], steps: Steps) -> Expression:
        """Return a failure model that evaluates these steps at each time."""


def failure_model(numbers: Numbers) -> FailureModel | None:
    """Return None if the component has no data."""
    component, constants = numbers.component, numbers.constants
    data = component.data
    if not component.has_data:
        return None
    if WEIGHT in data:
        if constants.depends_on_time(data[WEIGHT].steps):
            return numbers.in_time(TimedWeight, data[WEIGHT].steps)
        return Weight(numbers.of_steps(data[WEIGHT].steps, NOT_NEGATIVE))
    if PHASE_KEYS[0] in data:
        return numbers.phase_shares(*(numbers.of_steps(data[key].steps, "") for key in PHASE_KEYS))
    if "q" in data and constants.depends_on_time(data["q"].steps):
        constants.check_domains(data["q"])
        steps = numbers.unwrapped(data["q"].steps)
        return _built_in(steps, numbers) or numbers.in_time(TimeExpression, steps)
    if component.state_probabilities or "p" in data or "q" in data:
        return numbers.state_probabilities()
    model_class = class_for(component.distribution or DEFAULT_DISTRIBUTION, data)
    assert model_class is not None, "`check_keys` refuses such data"
    by_key = {}
    for key in data:
        number = numbers.of_key(key)
        if key in RATE_KEYS:
            is_mean_life = RATE_KEYS[key].dimension == 1
            by_key["rate"] = 1 / number if is_mean_life else number
        elif key not in STANDBY_KEYS:
            by_key[key] = number
    if "partial_coverage" in data and "coverage" in data:
        by_key["partial_coverage"] = numbers.at_most("partial_coverage", "coverage")
    return model_class.of_data(by_key)


def built_in_arguments(steps: Steps, constants: Constants) -> list[Steps] | None:
    """Return the arguments before the time, if they are constant and that is the mission time."""
    if steps[-1].operation not in _BUILT_INS:
        return None
    _, operands = list(calls(steps))[-1]
    *arguments, time = (steps[operand] for operand in operands)
    is_at_mission_time = [step.operation for step in constants.unwrapped(time)] == ["time"]
    if not is_at_mission_time or any(map(constants.depends_on_time, arguments)):
        return None
    return arguments


def _built_in(steps: Steps, numbers: Numbers) -> FailureModel | None:
    """Return the failure model that one of Open-PSA's built-ins stands for, if any does."""
    arguments = built_in_arguments(steps, numbers.constants)
    if arguments is None:
        return None
    operation = steps[-1].operation
    domains = domains_of(operation, steps[-1].arity)
    values: Sequence[Any] = [numbers.of_steps(*pair) for pair in zip(arguments, domains)]
    match operation, values:
        case "Weibull", [scale, shape, location]:
            return Weibull(shape, scale, location)
        case "GLM", [on_demand, rate, repair_rate]:
            if np.any(on_demand) and not np.any(repair_rate):
                return None  # It is neither a lifetime nor repaired.
            return Repairable(rate, repair_rate, on_demand, is_tied_to_time=True)
        case "periodic-test", [rate, interval, first_test]:
            return ProofTested(rate, interval, first_test)
        case "periodic-test", [rate, repair_rate, interval, first_test]:
            return ProofTested(rate, interval, first_test, repair_rate)
    return Exponential(*values)
