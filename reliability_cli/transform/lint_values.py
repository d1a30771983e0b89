"""Warnings on the arguments of deviates and built-ins that have a value, but not a likely one."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from reliability_cli.errors import Problem, quoted
from reliability_cli.model.model import Model
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.model.values.periodic_tests import WITH_DURATIONS
from reliability_cli.model.values.value import Parameter, Steps, Value, calls
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.lint_data import LARGEST_RATE, LARGEST_SHAPE

_LARGEST_ERROR_FACTOR = 100  # the 90% interval then spans four orders of magnitude
_SMALLEST_SHAPE = Decimal("0.01")  # below it, most draws are under 1e-30 of the scale
_OF_LIKE_ARGUMENTS = (
    "normal-deviate",
    "uniform-deviate",
    "triangular-deviate",
    "loguniform-deviate",
)
_ARGUMENTS = {
    "exponential": ("rate", "time"),
    "GLM": ("probability on demand", "rate", "repair rate", "time"),
    "Weibull": ("scale", "shape", "time shift", "time"),
    "periodic-test": ("rate", "test interval", "first test", "time"),
    WITH_DURATIONS: (
        "rate", "rate in a test", "repair rate", "test interval", "first test",
        "probability that a test fails it", "test duration", "whether it works in a test",
        "probability that a test finds a failure", "probability of a bad restart", "time",
    ),
}  # fmt: skip


def about_values(
    model: Model, parameters: Mapping[str, Parameter], constants: Constants
) -> Iterator[Problem]:
    values = [(name, parameter.value) for name, parameter in parameters.items()]
    for component in model.components:
        values += [(component.name, value) for value in component.data.values()]
    for name, value in values:
        if len(value.steps) > 1:
            yield from _about_calls(name, value, constants)


def _about_calls(owner: str, value: Value, constants: Constants) -> Iterator[Problem]:
    for step, places in calls(value.steps):
        operation = step.operation
        if operation not in DEVIATES and operation not in _ARGUMENTS:
            continue
        what = f"the {operation} in {quoted(owner)}"
        arguments = [value.steps[place] for place in places]
        if operation in _ARGUMENTS:
            if slip := _slip(operation, arguments, constants):
                hint = f"its arguments are: {', '.join(_ARGUMENTS[operation])}"
                yield Problem(f"{what} {slip}", hint, *value.place)
        elif operation in _OF_LIKE_ARGUMENTS and (fault := _mixed_units(arguments, constants)):
            yield Problem(f"{what} {fault}", "give each its unit", *value.place)
        elif reason := _impossibility(operation, arguments, constants):
            hint = "check its arguments and their order"
            yield Problem(f"{what} is impossible: {reason}", hint, *value.place)
        elif spread := _unlikely_spread(operation, arguments, constants):
            fault, hint = spread
            yield Problem(f"{what} {fault}", hint, *value.place)


def _constant(steps: Steps, constants: Constants) -> Decimal | None:
    if constants.depends_on_time(steps):
        return None
    number = constants.number(steps)
    return number if number.is_finite() else None


def _mixed_units(arguments: Sequence[Steps], constants: Constants) -> str:
    nonzero = [Value(steps) for steps in arguments if _constant(steps, constants)]
    with_unit = sum(1 for value in nonzero if constants.dimension(value).power)
    if not 0 < with_unit < len(nonzero):
        return ""
    return f"has a unit on only {'one' if with_unit == 1 else 'two'} of its arguments"


def _impossibility(deviate: str, arguments: Sequence[Steps], constants: Constants) -> str:
    numbers = []
    for steps in arguments:
        number = _constant(steps, constants)
        if number is None:
            return ""
        numbers.append(number)
    return DEVIATES[deviate].impossibility(*numbers)


def _unlikely_spread(
    deviate: str, arguments: Sequence[Steps], constants: Constants
) -> tuple[str, str] | None:
    first, second = (_constant(steps, constants) for steps in arguments[:2])
    if first is None or second is None:
        return None
    if deviate == "lognormal-deviate" and len(arguments) == 3 and second > _LARGEST_ERROR_FACTOR:
        hint = "it is the 95th percentile over the median, and usually from 2 to 30"
        return f"has an error factor of {float(second):g}", hint
    if deviate in ("gamma-deviate", "beta-deviate") and first < _SMALLEST_SHAPE:
        hint = "its first argument is like a count of failures, and is no rate or probability"
        return "has so small a shape that nearly all its draws are 0", hint
    return None


def _slip(built_in: str, arguments: Sequence[Steps], constants: Constants) -> str:
    if len(arguments) != len(_ARGUMENTS[built_in]):
        return ""
    *timed, last_is_timed = map(constants.depends_on_time, arguments)
    if any(timed) and not last_is_timed:  # in λt the order does not matter
        return "" if built_in == "exponential" else "has the mission time in the wrong place"
    numbers = {}
    for key, steps in zip(_ARGUMENTS[built_in], arguments):
        number = _constant(steps, constants)
        if number is not None:
            numbers[key] = number
    if last_is_timed and numbers.get("rate", 0) >= LARGEST_RATE:
        return "has a rate so large that it looks like a time"
    if numbers.get("rate", 0) > numbers.get("repair rate", 0) > 0:
        return "fails faster than it is repaired, so it is down most of the time"
    if numbers.get("shape", 0) >= max(LARGEST_SHAPE, numbers.get("scale", 0)):
        return "has a shape that is larger than its scale"
    return ""
