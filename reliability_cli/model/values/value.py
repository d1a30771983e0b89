"""A value as it was written, and a parameter that names one."""

import itertools
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from reliability_cli.errors import Place


class Step(NamedTuple):
    """A step is an operation on the last `arity` results, or a leaf.

    Leaves are a `number`, a `parameter`, `time`, `pi`, and a `unit`, whose `number` is its size in
    the model's unit of time.
    """

    operation: str
    arity: int = 0
    number: Decimal = Decimal(0)
    name: str = ""  # of a parameter or a unit


Steps = tuple[Step, ...]  # in postfix order, so that nothing recurses


class Value(NamedTuple):
    steps: Steps
    text: str = ""  # as typed, where the format has a text for it
    place: Place = Place()

    @staticmethod
    def of(number: Decimal, text: str = "", place: Place = Place()) -> "Value":
        return Value((Step("number", 0, number),), text, place)

    @property
    def literal(self) -> Decimal | None:
        """Return the number, if that is all there is."""
        is_literal = len(self.steps) == 1 and self.steps[0].operation == "number"
        return self.steps[0].number if is_literal else None


class Parameter(NamedTuple):
    value: Value
    unit: str = ""  # as Open-PSA declares it; it converts only a frequency
    description: str = ""


def number_steps(number: Decimal | int) -> Steps:
    return (Step("number", 0, Decimal(number)),)


def applied(operation: str, *operands: Steps) -> Steps:
    """Return the steps of an operation on these operands."""
    return (*(step for operand in operands for step in operand), Step(operation, len(operands)))


def parameters_in(steps: Steps) -> Iterator[str]:
    return (step.name for step in steps if step.operation == "parameter")


def operands_of(steps: Steps) -> list[Steps]:
    """Return the operands of the outermost operation, which is the last step."""
    _, places = list(calls(steps))[-1]
    return [steps[place] for place in places]


def calls(steps: Steps) -> Iterator[tuple[Step, Sequence[slice]]]:
    """Yield each operation, inner ones first, with the places of its operands in `steps`."""
    starts: list[int] = []
    for position, step in enumerate(steps):
        if not step.arity:
            starts.append(position)
            continue
        bounds = [*starts[-step.arity :], position]
        yield step, [slice(start, end) for start, end in itertools.pairwise(bounds)]
        del starts[len(starts) - step.arity + 1 :]
