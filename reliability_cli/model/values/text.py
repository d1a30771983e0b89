"""A value as text, for the formats that write it as a tree."""

import re

from reliability_cli.model.units import unit_named
from reliability_cli.model.values.value import Step, Value

_SIGNS = {"add": ("+", 1), "sub": ("-", 1), "mul": ("*", 2), "div": ("/", 2), "pow": ("^", 4)}
_NEGATION, _QUANTITY, _ATOM = 3, 3, 5  # how tightly they bind, beside the signs above
_UNSIGNED, _UNIT = re.compile(r"[\d.]+(e[+-]?\d+)?"), re.compile(r"\(1 ([a-z]+)\)")


def as_text(value: Value) -> str:
    """Return the value as it was typed, or else as YAML would write it."""
    if value.text:
        return value.text
    stack: list[tuple[str, int]] = []
    for step in value.steps:
        first = len(stack) - step.arity
        stack[first:] = [_written(step, stack[first:])]
    return stack[0][0]


def _written(step: Step, operands: list[tuple[str, int]]) -> tuple[str, int]:
    def inside(operand: tuple[str, int], binding: int) -> str:
        return operand[0] if operand[1] >= binding else f"({operand[0]})"

    if step.operation == "number":
        return str(step.number).lower(), _ATOM if step.number >= 0 else 0
    if step.operation == "parameter":
        is_plain = step.name.replace(".", "_").isidentifier() and not unit_named(step.name)
        return step.name if is_plain else f'"{step.name}"', _ATOM
    if step.operation == "unit":
        return f"(1 {step.name})", _ATOM
    if step.operation == "neg":
        return "-" + inside(operands[0], _NEGATION + 1), 0
    if step.operation == "mul" and step.arity == 2:
        (size, _), (unit, _) = operands
        if _UNSIGNED.fullmatch(size) and (symbol := _UNIT.fullmatch(unit)):
            return (unit, _ATOM) if size == "1" else (f"{size} {symbol[1]}", _QUANTITY)
    if step.operation in _SIGNS:
        sign, binding = _SIGNS[step.operation]
        first = inside(operands[0], binding + 1 if sign == "^" else binding)
        others = [inside(operand, binding + 1) for operand in operands[1:]]
        return f" {sign} ".join([first, *others]), binding
    arguments = ", ".join(text for text, _ in operands)
    function = "ln" if step.operation == "log" else step.operation
    return f"{function}({arguments})" if operands else step.operation, _ATOM
