"""The operations that a value may use, under their Open-PSA names."""

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from reliability_cli.model.values import built_ins, periodic_tests
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.numerics import elementary
from reliability_cli.numerics.precision import Array

_ONE_OR_MORE = range(1, 1 << 30)
PROBABILITY, POSITIVE, NOT_NEGATIVE = "probability", "positive", "not negative"
# As operations, these only mark a part of a value that has a domain of its own, as a β has.
MARKS = (PROBABILITY, POSITIVE)
_WITH_DURATIONS = (  # λ, λ*, μ, τ, θ, γ, π, x, σ, ω and t
    NOT_NEGATIVE, NOT_NEGATIVE, NOT_NEGATIVE, POSITIVE, NOT_NEGATIVE, PROBABILITY,
    NOT_NEGATIVE, NOT_NEGATIVE, PROBABILITY, PROBABILITY, NOT_NEGATIVE,
)  # fmt: skip


class Operation(NamedTuple):
    arities: Sequence[int]
    function: Callable[..., Array]  # of arrays of floats, or of decimals
    domains: tuple[str, ...] = ()  # what each argument must be, if anything


def domains_of(operation: str, arity: int) -> tuple[str, ...]:
    if operation == "periodic-test":  # its interval is the third argument from the end
        return (*(NOT_NEGATIVE,) * (arity - 3), POSITIVE, NOT_NEGATIVE, NOT_NEGATIVE)
    return OPERATIONS[operation].domains


def _folded(function: Callable[[Array, Array], Array]) -> Callable[..., Array]:
    return lambda *values: reduce(function, values)


def _switch(*values: Array) -> Array:
    """The values are pairs of a condition and a value, and then the default."""
    result = values[-1]
    for condition, value in reversed(list(zip(values[:-1:2], values[1::2]))):
        result = np.where(condition != 0, value, result)
    return result


_UNARY: dict[str, Callable[..., Array]] = {
    "neg": operator.neg, "abs": abs, "exp": elementary.exp, "log": elementary.log,
    "log10": elementary.log10, "sqrt": elementary.sqrt, "ceil": elementary.ceil,
    "floor": elementary.floor, "not": lambda value: value == 0, **elementary.TRIGONOMETRIC,
}  # fmt: skip
_BINARY: dict[str, Callable[..., Array]] = {
    "mod": elementary.fmod, "pow": elementary.power, "eq": operator.eq, "df": operator.ne,
    "lt": operator.lt, "gt": operator.gt, "leq": operator.le, "geq": operator.ge,
}  # fmt: skip
_FOLDED: dict[str, Callable[..., Array]] = {
    "add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": operator.truediv,
    "min": elementary.minimum, "max": elementary.maximum,
    "and": lambda a, b: (a != 0) & (b != 0), "or": lambda a, b: (a != 0) | (b != 0),
}  # fmt: skip

OPERATIONS: dict[str, Operation] = {
    **{name: Operation((1,), function) for name, function in _UNARY.items()},
    **{name: Operation((2,), function) for name, function in _BINARY.items()},
    **{name: Operation(_ONE_OR_MORE, _folded(function)) for name, function in _FOLDED.items()},
    **{name: Operation(deviate.arities, deviate.mean) for name, deviate in DEVIATES.items()},
    "mean": Operation(_ONE_OR_MORE, lambda *values: reduce(operator.add, values) / len(values)),
    **{domain: Operation((1,), lambda value: value, (domain,)) for domain in MARKS},
    "ite": Operation((3,), _switch),
    "switch": Operation(_ONE_OR_MORE[::2], _switch),
    "exponential": Operation((2,), built_ins.exponential, (NOT_NEGATIVE,) * 2),
    "GLM": Operation((4,), built_ins.glm, (PROBABILITY, *(NOT_NEGATIVE,) * 3)),
    "Weibull": Operation((4,), built_ins.weibull, (POSITIVE, POSITIVE, *(NOT_NEGATIVE,) * 2)),
    "periodic-test": Operation((4, 5), periodic_tests.periodic_test),
    periodic_tests.WITH_DURATIONS: Operation((11,), periodic_tests.with_durations, _WITH_DURATIONS),
}
