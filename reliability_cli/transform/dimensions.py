"""Whether a value is a time, a rate or a plain number, from the units in it."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from reliability_cli.errors import InputError, quoted
from reliability_cli.model.units import unit_named
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Step, Value

_HIGHEST_POWER = 10**30  # leaves room for an exponent such as 1/3; towers of powers must stop
_WORDS = {1: "a time", -1: "a rate", 0: "a plain number"}
_EXAMPLES = {
    1: "8 h or 2 y",
    -1: "2e-6 /h, 0.5 /y or 500 FIT",
    0: "0.01, or as a rate times a time",
}
_OF_FIRST_OPERAND = ("neg", "abs", "lognormal-deviate", "positive")
_OF_LIKE_OPERANDS = (
    "add", "sub", "min", "max", "mean",
    "uniform-deviate", "normal-deviate", "triangular-deviate", "loguniform-deviate",
)  # fmt: skip


class Dimension(NamedTuple):
    power: Fraction = Fraction(0)  # of time. A number with no unit has 0, and fits anywhere
    is_open: bool = False  # it has a parameter with no unit, which may be a time or a rate
    constant: Fraction | None = None  # the number itself, where an exponent needs it


def dimension_of(value: Value, parameters: Mapping[str, Dimension]) -> Dimension:
    stack: list[Dimension] = []
    for step in value.steps:
        first = len(stack) - step.arity
        stack[first:] = [dimension_of_step(step, stack[first:], value, parameters)]
    return stack[0]


def check_dimension(dimension: Dimension, wanted: int, value: Value, what: str) -> None:
    if dimension.power in (0, wanted) or (dimension.is_open and not wanted):
        return
    kind = _words(dimension.power)
    cause = f"{what} is {quoted(as_text(value))}, {kind}, where {_WORDS[wanted]} belongs"
    raise InputError(cause, f"write it like {_EXAMPLES[wanted]}", *value.place)


def like_operands(step: Step) -> Sequence[int]:
    """Return the positions of the operands that must have the unit of the step's result."""
    if step.operation in _OF_LIKE_OPERANDS:
        return range(step.arity)
    if step.operation in ("ite", "switch"):
        return [*range(1, step.arity, 2), step.arity - 1]
    if step.operation == "histogram":
        return [0, *range(1, step.arity, 2)]
    if step.operation == "value-histogram":
        return range(2, step.arity, 2)
    return ()


def dimension_of_step(
    step: Step, operands: Sequence[Dimension], value: Value, parameters: Mapping[str, Dimension]
) -> Dimension:
    """Return the dimension of one step of `value`, given those of its operands."""
    if step.operation == "number":
        return Dimension(constant=Fraction(step.number))
    if step.operation == "unit" and (unit := unit_named(step.name)):
        return Dimension(Fraction(unit.dimension))
    if step.operation == "parameter":
        dimension = parameters[step.name]
        return dimension._replace(is_open=dimension.is_open or not dimension.power)
    if step.operation == "neg" and operands[0].constant is not None:
        return Dimension(constant=-operands[0].constant)
    is_open = any(operand.is_open for operand in operands)
    if not any(operand.power for operand in operands):
        return Dimension(is_open=is_open)
    dimension = _of_operation(step, operands, is_open, value)
    if max(map(abs, dimension.power.as_integer_ratio())) > _HIGHEST_POWER:
        cause = f"the units in {quoted(as_text(value))} come to a power that no quantity has"
        raise InputError(cause, "check each number's unit", *value.place)
    return dimension


def _of_operation(
    step: Step, operands: Sequence[Dimension], is_open: bool, value: Value
) -> Dimension:
    """Return the dimension of an operation, of whose operands at least one has a unit."""
    operation = step.operation
    powers = [operand.power for operand in operands]
    if operation in ("mul", "gamma-deviate"):
        return Dimension(sum(powers, Fraction(0)), is_open)
    if operation == "div":
        return Dimension(powers[0] - sum(powers[1:]), is_open)
    if operation == "sqrt":
        return Dimension(powers[0] / 2, is_open)
    if operation == "lognormal-deviate" and step.arity == 2:  # μ is a logarithm
        return Dimension(is_open=True)
    if operation in _OF_FIRST_OPERAND and not any(powers[1:]):
        return Dimension(powers[0], is_open)
    if operation == "pow" and not powers[1] and operands[1].constant is not None:
        return Dimension(powers[0] * operands[1].constant, is_open)
    like_powers = {powers[position] for position in like_operands(step)} - {Fraction(0)}
    if len(like_powers) == 1:
        return Dimension(like_powers.pop(), is_open or operation not in _OF_LIKE_OPERANDS)
    is_typed_exponent = operation == "exp" and bool(value.text) and not is_open
    takes_no_such_units = (*_OF_LIKE_OPERANDS, "pow", "beta-deviate", "lognormal-deviate")
    if is_typed_exponent or operation in takes_no_such_units:
        kinds = " with ".join(_words(power) for power in sorted(set(powers)) if power)
        cause = f"the units in {quoted(as_text(value))} do not fit: it has {kinds} out of place"
        raise InputError(cause, "check each number's unit", *value.place)
    # A logarithm, or another of Open-PSA's functions, takes its operand in the model's unit.
    return Dimension(is_open=True)


def _words(power: Fraction) -> str:
    if power in _WORDS:
        return _WORDS[int(power)]
    return f"a time to the power {power}"
