"""The rule that carries units through the arithmetic of a `fit` or a `frequency`.

A rate with no unit is in the unit of its key, whatever stands beside it, and also where it comes
through a parameter. So `fit: 100 + 2e-7 /h` is 300 FIT, and `frequency: 1 /y + 2` is 3 a year.
Under any other key that unit is the model's unit of time, and no value needs to be rewritten.
"""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError
from reliability_cli.model.units import DECLARED_UNITS, Unit
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.model.values.value import Parameter, Step, Steps, Value, applied, number_steps
from reliability_cli.transform.dimensions import (
    Dimension,
    dimension_of,
    dimension_of_step,
    like_operands,
)


class Term(NamedTuple):
    """A term is a value, or a part of one."""

    dimension: Dimension  # with the units that Open-PSA's parameters declare
    written: Steps
    converted: Steps  # in the model's unit of time, if it has a dimension; else as written
    has_bare_rate: bool = False  # a rate with no unit stands beside one that has a unit


class RateUnits:
    """It converts the values of one key, whose rates with no unit are in `bare_unit`."""

    def __init__(self, bare_unit: Unit, time_unit: str) -> None:
        self._bare_unit, self._time_unit = bare_unit, time_unit
        self._terms: dict[str, Term] = {}
        self._dimensions: dict[str, Dimension] = {}
        # Only the units that `set=` brings count here, where they change a parameter's number.
        self._typed_dimensions: dict[str, Dimension] = {}

    def add_parameter(self, name: str, parameter: Parameter) -> None:
        """Take in a parameter, after all those that it uses."""
        if name in self._terms:
            return
        reference = (Step("parameter", name=name),)
        declared = DECLARED_UNITS.get(parameter.unit)
        typed = dimension_of(parameter.value, self._typed_dimensions)
        if declared and declared.ratio_to(self._time_unit) == 1:
            typed = Dimension()
        if declared and not typed.power:
            converted = scaled(reference, declared.ratio_to(self._time_unit))
            term = Term(Dimension(Fraction(declared.dimension)), reference, converted)
        else:
            term = self.term(parameter.value)
            if term.converted == term.written:
                term = term._replace(written=reference, converted=reference)
            else:
                term = term._replace(written=reference, converted=_drawn_as(name, term.converted))
        self._terms[name], self._dimensions[name] = term, term.dimension
        self._typed_dimensions[name] = typed

    def term(self, value: Value) -> Term:
        """Convert a value whose parameters have been added."""
        stack: list[Term] = []
        for step in value.steps:
            first = len(stack) - step.arity
            stack[first:] = [self._of_step(step, stack[first:], value)]
        return stack[0]

    def _of_step(self, step: Step, operands: list[Term], value: Value) -> Term:
        dimension = _dimension(step, operands, value, self._dimensions)
        if step.operation == "parameter":
            return self._terms[step.name]._replace(dimension=dimension)
        written = (*(part for operand in operands for part in operand.written), step)
        if not dimension.power:
            return Term(dimension, written, written)
        parts = [operand.converted for operand in operands]
        has_bare_rate = any(operand.has_bare_rate for operand in operands)
        if dimension.power == -1:
            for position in like_operands(step):
                operand = operands[position].dimension
                if not operand.power and operand.constant != 0:
                    size = self._bare_unit.ratio_to(self._time_unit)
                    parts[position] = scaled(parts[position], size)
                    has_bare_rate = True
        converted = (*(part for steps in parts for part in steps), step)
        hint = "give each of its terms a unit"
        limits.enforce(len(converted), limits.DOCUMENT_NODES, "tokens", hint, *value.place)
        return Term(dimension, written, converted, has_bare_rate)


def scaled(steps: Steps, factor: Fraction) -> Steps:
    """Multiply by a factor, in whole numbers so that nothing is rounded."""
    if factor.numerator != 1:
        steps = applied("mul", steps, number_steps(Decimal(factor.numerator)))
    if factor.denominator != 1:
        steps = applied("div", steps, number_steps(Decimal(factor.denominator)))
    return steps


def _dimension(
    step: Step, operands: list[Term], value: Value, parameters: Mapping[str, Dimension]
) -> Dimension:
    """Declared units that do not fit are passed over. `Constants` checks those that are typed."""
    try:
        return dimension_of_step(step, [term.dimension for term in operands], value, parameters)
    except InputError:
        return Dimension(is_open=True)


def _drawn_as(parameter: str, steps: Steps) -> Steps:
    """Name the deviate of a parameter that is written out, so that all its uses share one draw."""
    unnamed = [
        position
        for position, step in enumerate(steps)
        if step.operation in DEVIATES and not step.name
    ]
    if len(unnamed) != 1:
        return steps
    position = unnamed[0]
    return (*steps[:position], steps[position]._replace(name=parameter), *steps[position + 1 :])
