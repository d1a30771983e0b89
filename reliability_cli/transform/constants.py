"""The numbers that a model's values come to, with each deviate at its mean."""

from collections.abc import Mapping
from decimal import Decimal
from weakref import WeakKeyDictionary

from reliability_cli.errors import InputError, Place
from reliability_cli.model.dependencies import dependency_order
from reliability_cli.model.system import System
from reliability_cli.model.units import BARE_UNITS, DECLARED_UNITS, FIT, PER_YEAR, YEAR, Unit
from reliability_cli.model.values import operations
from reliability_cli.model.values.calculator import DECIMAL_PRECISIONS, Calculator
from reliability_cli.model.values.value import (
    Parameter,
    Step,
    Steps,
    Value,
    applied,
    calls,
    parameters_in,
)
from reliability_cli.transform.dimensions import Dimension, dimension_of
from reliability_cli.transform.rate_units import RateUnits, Term, scaled

_DOMAINS = {
    operations.PROBABILITY: lambda number: 0 <= number <= 1,
    operations.POSITIVE: lambda number: number > 0,
    operations.NOT_NEGATIVE: lambda number: number >= 0,
}
_by_system: "WeakKeyDictionary[System, Constants]" = WeakKeyDictionary()


class Constants:
    def __init__(self, parameters: Mapping[str, Parameter], time_unit: str = "h") -> None:
        self.time_unit = time_unit
        self._parameters = parameters
        self._rate_units = {key: RateUnits(unit, time_unit) for key, unit in BARE_UNITS.items()}
        self._dimensions: dict[str, Dimension] = {}
        self._steps = {name: parameter.value.steps for name, parameter in parameters.items()}
        self._calculators = [Calculator(self._steps, precision) for precision in DECIMAL_PRECISIONS]
        self._timed: set[str] = set()

        def references(parameter: Parameter) -> list[tuple[str, Place]]:
            return [(name, parameter.value.place) for name in parameters_in(parameter.value.steps)]

        order = dependency_order(parameters, references, "parameter")
        self._ranks = {name: rank for rank, name in enumerate(order)}
        for name in self._ranks:
            if self.depends_on_time(self._steps[name]):
                self._timed.add(name)
            self._dimensions[name] = self.dimension(parameters[name].value)

    @staticmethod
    def of(system: System) -> "Constants":
        """Return a system's constants. They are made once, as that walks all its parameters."""
        if system not in _by_system:
            _by_system[system] = Constants(system.parameters, system.time_unit)
        return _by_system[system]

    def dimension(self, value: Value) -> Dimension:
        return dimension_of(value, self._dimensions)

    def in_standard_unit(self, key: str, value: Value) -> Value:
        """Return a key's value in the unit that analyses use, by the rule of `rate_units`.

        That is a year for a `frequency`, and the model's unit of time for any other key. Check the
        dimension of `value`, not of what is returned, and convert nothing twice.
        """
        if key not in BARE_UNITS:
            return value
        term, is_typed = self.term(key, value), bool(self.dimension(value).power)
        has_unit = term.dimension.power == -1
        if key == "fit":
            if is_typed:
                return value._replace(steps=term.converted)
            return value._replace(steps=scaled(value.steps, FIT.ratio_to(self.time_unit)))
        if is_typed:
            year = Step("unit", 0, YEAR.size_in(self.time_unit), YEAR.symbol)
            return value._replace(steps=applied("mul", term.converted, (year,)))
        if has_unit and not self.declared_units(value.steps) <= {PER_YEAR, YEAR}:
            return value._replace(steps=scaled(term.converted, YEAR.ratio_to(self.time_unit)))
        return value

    def term(self, key: str, value: Value) -> Term:
        """Return how `rate_units` reads the value of a `fit` or a `frequency`."""
        rate_units = self._rate_units[key]
        for name in sorted(dict(self.needed_for(value.steps)), key=lambda name: self._ranks[name]):
            rate_units.add_parameter(name, self._parameters[name])
        return rate_units.term(value)

    def declared_units(self, steps: Steps) -> set[Unit]:
        """Return the units of the outermost parameters that declare one."""
        units, seen = set(), set()
        waiting = list(parameters_in(steps))
        while waiting:
            name = waiting.pop()
            if name in seen:
                continue
            seen.add(name)
            if unit := DECLARED_UNITS.get(self._parameters[name].unit):
                units.add(unit)
            else:
                waiting += parameters_in(self._steps[name])
        return units

    def depends_on_time(self, steps: Steps) -> bool:
        is_direct = any(step.operation == "time" for step in steps)
        return is_direct or not self._timed.isdisjoint(parameters_in(steps))

    def number(self, steps: Steps, with_complement: bool = False) -> Decimal:
        """Return the value to 12 digits or more. `with_complement` asks that of 1 minus it too."""
        if len(steps) == 1 and steps[0].operation == "number":
            return steps[0].number
        for precision, calculator in zip(DECIMAL_PRECISIONS, self._calculators):
            with precision.in_use():
                estimate = calculator(steps)
                complement = estimate.complement()
                if estimate.is_accurate[0] and (complement.is_accurate[0] or not with_complement):
                    return estimate.value[0]
                number = estimate.settled()[0] if complement.settled()[0] else Decimal(1)
        return number

    def unwrapped(self, steps: Steps) -> Steps:
        """Return the parameter's own steps, where `steps` only names a parameter."""
        while len(steps) == 1 and steps[0].operation == "parameter":
            steps = self._steps[steps[0].name]
        return steps

    def needed_for(self, steps: Steps) -> tuple[tuple[str, Steps], ...]:
        """Return the parameters that a value depends on."""
        needed: dict[str, Steps] = {}
        waiting = list(parameters_in(steps))
        while waiting:
            if (name := waiting.pop()) not in needed:
                needed[name] = self._steps[name]
                waiting += parameters_in(needed[name])
        return tuple(needed.items())

    def check_domains(self, value: Value) -> None:
        """Refuse a constant argument that a built-in cannot take, such as a negative rate."""
        for step, places in calls(value.steps):
            domains = operations.domains_of(step.operation, step.arity)
            for position, (domain, place) in enumerate(zip(domains, places), 1):
                if self.depends_on_time(value.steps[place]):
                    continue
                number = self.number(value.steps[place])
                if not (number.is_finite() and _DOMAINS[domain](number)):
                    cause = f"argument {position} of <{step.operation}> cannot be {float(number):g}"
                    raise InputError(cause, "correct the value", *value.place)
