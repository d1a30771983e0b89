"""The numbers of a component's data with each deviate at its mean. A wrong one is refused."""

from dataclasses import dataclass
from decimal import Decimal, localcontext

from reliability_cli.errors import InputError, quoted
from reliability_cli.model.components import (
    DIMENSIONS,
    Component,
    check_complete,
    check_keys,
    check_range,
    check_sum,
    domain_of,
)
from reliability_cli.model.failure.base import FailureModel, Fixed
from reliability_cli.model.failure.proof_test import plain_key
from reliability_cli.model.units import BARE_UNITS, unit_named
from reliability_cli.model.values.operations import PROBABILITY
from reliability_cli.model.values.periodic_tests import WITH_DURATIONS
from reliability_cli.model.values.value import Step, Steps, Value, calls
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.dimensions import check_dimension
from reliability_cli.transform.failure_data import Expression, failure_model

_SMALLEST, _LARGEST = Decimal("1e-300"), Decimal("1e300")  # A double holds these with all digits.
_LEAST_USUAL = Decimal("1e-30")


def checked_failure_model(component: Component, constants: Constants) -> FailureModel | None:
    check_keys(component)
    check_complete(component)
    model = failure_model(PointNumbers(component, constants))
    return None if model is None else model.simplified()


@dataclass
class PointNumbers:
    """`failure_data.Numbers` describes its methods."""

    component: Component
    constants: Constants

    def of_key(self, key: str) -> float:
        return float(self._number(key, self.component.data[key]))

    def at_most(self, key: str, limit: str) -> float:
        number, largest = self.of_key(key), self.of_key(limit)
        if number > largest:
            name = quoted(self.component.name)
            cause = f"the `{key}` of {name}, {number:g}, is above its `{limit}`, {largest:g}"
            hint = "give each as a share of all the undetected failures"
            raise InputError(cause, hint, *self.component.data[key].place)
        return number

    def of_steps(self, steps: Steps, domain: str) -> float:
        return float(self.constants.number(steps))

    def state_probabilities(self) -> Fixed:
        component = self.component
        if component.state_probabilities:
            by_state = [self._number("p", value) for value in component.state_probabilities]
            check_sum(by_state, component.name)
            return Fixed(tuple(float(share / sum(by_state)) for share in by_state))
        numbers = {key: self._number(key, value) for key, value in component.data.items()}
        if "p" in numbers and "q" in numbers:
            check_sum([numbers["q"], numbers["p"]], component.name)
            del numbers["q" if numbers["p"] < numbers["q"] else "p"]  # The smaller has the digits.
        if "p" in numbers:
            return Fixed.working(numbers["p"])
        return Fixed.failing(numbers["q"])

    def phase_shares(self, earlier: float, own: float, later: float) -> Fixed:
        if not own + later:
            return Fixed.certain(1, 2)
        return Fixed((later / (own + later), own / (own + later)))

    def unwrapped(self, steps: Steps) -> Steps:
        return self.constants.unwrapped(steps)

    def in_time(self, kind: type[Expression], steps: Steps) -> Expression:
        parameters = self.constants.needed_for(steps)
        for part in (steps, *dict(parameters).values()):
            self._check_durations(part)
        return kind(steps, parameters)

    def _check_durations(self, steps: Steps) -> None:
        for step, places in calls(steps):
            if step.operation != WITH_DURATIONS:
                continue
            interval, duration = steps[places[3]], steps[places[6]]
            if self.constants.depends_on_time((*interval, *duration)):
                continue
            if self.of_steps(duration, "") > self.of_steps(interval, ""):
                cause = f"the tests of {quoted(self.component.name)} are longer than their interval"
                raise InputError(cause, "the interval is argument 4, and the duration argument 7")

    def _number(self, key: str, value: Value) -> Decimal:
        return number_of(self.component, key, value, self.constants)


def _quantity(key: str, value: Value) -> Decimal | None:
    """Return an ordinary time or rate such as 8 h at once, since a parts list has thousands."""
    match value.steps:
        case (Step("number", number=size), Step("unit") as unit, Step("mul" | "div" as operation)):
            named, sign = unit_named(unit.name), 1 if operation == "mul" else -1
            is_fitting = named is not None and named.dimension * sign == DIMENSIONS.get(key)
            if is_fitting and key not in BARE_UNITS and _LEAST_USUAL < size < 1 / _LEAST_USUAL:
                with localcontext(prec=50):
                    return size * unit.number if sign == 1 else size / unit.number
    return None


def number_of(component: Component, key: str, value: Value, constants: Constants) -> Decimal:
    """Return the checked value of one key. A time or a rate is in the model's unit of time."""
    is_probability = domain_of(key) == PROBABILITY
    number = value.literal
    if number is not None and is_probability and 0 <= number <= 1:
        return number
    if number := _quantity(key, value):
        return number
    what = f"{key} of {quoted(component.name)}"
    if key == "q" and not value.text:
        what = f"the probability of {quoted(component.name)}"
    if constants.depends_on_time(value.steps):
        raise InputError(f"{what} depends on the time", "give a constant", *value.place)
    constants.check_domains(value)
    check_dimension(constants.dimension(value), DIMENSIONS.get(plain_key(key), 0), value, what)
    number = constants.number(constants.in_standard_unit(key, value).steps, is_probability)
    if not (number.is_finite() and number.copy_abs() <= _LARGEST):
        hint = (
            "look for a division by 0, an overflow, or the root or logarithm of a negative number"
        )
        raise InputError(f"{what} has no value", hint, *value.place)
    if number.copy_abs() < _SMALLEST:
        number = Decimal(0)
    elif is_probability and float(number) == 1:
        number = min(number, Decimal(1))
    text = value.text if value.literal is not None else repr(float(number))
    try:
        check_range(key, number, text, what)
    except InputError as error:
        error.locate(*value.place)
        raise
    return number
