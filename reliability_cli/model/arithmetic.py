"""The value of a `Computed` law: Open-PSA's arithmetic, on arrays of mission times."""

import itertools
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from reliability_cli.model.laws import Step

ANY_NUMBER = range(1, 1 << 30)


def _folded(operation: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *values: reduce(operation, values)


def _glm(on_demand: Any, rate: Any, repair_rate: Any, time: Any) -> Any:
    total = rate + repair_rate
    settled = np.where(total > 0, -np.expm1(-total * time) / total, time)
    return rate * settled + on_demand * np.exp(-total * time)


def _weibull(scale: Any, shape: Any, shift: Any, time: Any) -> Any:
    return -np.expm1(-((np.maximum(time - shift, 0) / scale) ** shape))


def _periodic_test(rate: Any, interval: Any, first_test: Any, time: Any) -> Any:
    """Tests and repairs take no time; at the instant of a test, the value just before it."""
    since_test = np.fmod(time - first_test, interval)
    exposed = np.where(time <= first_test, time, np.where(since_test > 0, since_test, interval))
    return -np.expm1(-rate * exposed)


def _switch(*values: Any) -> Any:
    result = values[-1]
    for condition, value in reversed(list(zip(values[:-1:2], values[1::2]))):
        result = np.where(condition != 0, value, result)
    return result


def _histogram(*values: Any) -> Any:
    """Arguments: the lower bound, then each bin's upper bound and weight."""
    bounds, weights = [values[0], *values[1::2]], values[2::2]
    middles = [(low + high) / 2 for low, high in itertools.pairwise(bounds)]
    return sum(middle * weight for middle, weight in zip(middles, weights)) / sum(weights)


def _lognormal_mean(*values: Any) -> Any:
    """Three arguments are mean, error factor and level; two are mu and sigma."""
    return values[0] if len(values) == 3 else np.exp(values[0] + values[1] ** 2 / 2)


_UNARY = {
    "neg": np.negative, "abs": np.abs, "acos": np.arccos, "asin": np.arcsin, "atan": np.arctan,
    "cos": np.cos, "cosh": np.cosh, "exp": np.exp, "log": np.log, "log10": np.log10,
    "sin": np.sin, "sinh": np.sinh, "tan": np.tan, "tanh": np.tanh, "sqrt": np.sqrt,
    "ceil": np.ceil, "floor": np.floor, "not": np.logical_not,
}  # fmt: skip
_BINARY = {
    "mod": np.fmod, "pow": np.power, "eq": np.equal, "df": np.not_equal, "lt": np.less,
    "gt": np.greater, "leq": np.less_equal, "geq": np.greater_equal,
}  # fmt: skip
_FOLDED = {
    "add": np.add, "sub": np.subtract, "mul": np.multiply, "div": np.divide, "min": np.minimum,
    "max": np.maximum, "and": np.logical_and, "or": np.logical_or,
}  # fmt: skip

# Name: the numbers of arguments allowed, and the function. A random deviate gives its mean.
OPERATIONS: dict[str, tuple[Sequence[int], Callable[..., Any]]] = {
    **{name: ((1,), function) for name, function in _UNARY.items()},
    **{name: ((2,), function) for name, function in _BINARY.items()},
    **{name: (ANY_NUMBER, _folded(function)) for name, function in _FOLDED.items()},
    "pi": ((0,), lambda: np.pi),
    "mean": (ANY_NUMBER, lambda *values: sum(values) / len(values)),
    "ite": ((3,), _switch),
    "switch": (ANY_NUMBER[::2], _switch),
    "exponential": ((2,), lambda rate, time: -np.expm1(-rate * time)),
    "GLM": ((4,), _glm),
    "Weibull": ((4,), _weibull),
    "periodic-test": ((4,), _periodic_test),
    "uniform-deviate": ((2,), lambda low, high: (low + high) / 2),
    "normal-deviate": ((2,), lambda mean, _deviation: mean),
    "lognormal-deviate": ((2, 3), _lognormal_mean),
    "gamma-deviate": ((2,), lambda shape, scale: shape * scale),
    "beta-deviate": ((2,), lambda alpha, beta: alpha / (alpha + beta)),
    "histogram": (ANY_NUMBER[2::2], _histogram),
}


def evaluate(steps: Sequence[Step], times: Any) -> Any:
    """The last step's value; not-a-number where the arithmetic has none."""
    values: list[Any] = []
    with np.errstate(all="ignore"):
        for step in steps:
            if step.operation == "number":
                value = repr(step.value)
            elif step.operation == "time":
                value = times
            else:
                value = OPERATIONS[step.operation][1](*(values[i] for i in step.arguments))
            values.append(np.asarray(value, np.longdouble))
    return values[-1]
