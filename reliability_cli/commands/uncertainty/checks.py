"""Refuse a model whose deviates cannot be sampled, though their means serve other analyses."""

from decimal import Decimal

from reliability_cli.errors import InputError, quoted
from reliability_cli.model.model import Model
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.transform.variation import Drawn, Variation, structural_values

_IN_YAML = (
    "write `parameters: {pump_q: {distribution: lognormal, mean: 1e-3, error_factor: 3}}`, "
    "and use it as in `pump: {q: pump_q}`"
)
_IN_OPEN_PSA = (
    "in place of a <float>, write the mean, error factor and level: <lognormal-deviate>"
    '<float value="1e-3"/><float value="3"/><float value="0.95"/></lognormal-deviate>'
)


def check_deviates(model: Model, variation: Variation) -> None:
    if not variation.deviates:
        hint = _IN_OPEN_PSA if model.path.lower().endswith(".xml") else _IN_YAML
        for parameter in model.parameters.values():
            if any(step.operation in DEVIATES for step in parameter.value.steps):
                hint = "leave out `set=`, which has put a number in place of each"
        raise InputError(
            "no parameter has a distribution, so nothing is uncertain", hint, model.path
        )
    for name, deviate in variation.deviates.items():
        if reason := _impossibility(deviate, variation):
            cause = f"{quoted(name)} cannot be sampled: {reason}"
            raise InputError(cause, "correct its distribution", *deviate.place)
    for value in structural_values(model):
        if variation.sources_in(value.steps):
            cause = "a `count`, or a condition in an event tree, cannot be uncertain"
            raise InputError(cause, "give it a number, and vary that with `sweep()`", *value.place)
    for group in variation.unlike_groups(model):
        cause = f"the members of {quoted(group)} would have different data in a sample"
        raise InputError(cause, "give them all the same parameters", model.path)


def _impossibility(deviate: Drawn, variation: Variation) -> str:
    constants = variation.constants
    if any(map(constants.depends_on_time, deviate.arguments)):
        return ""
    numbers = [constants.number(argument) for argument in deviate.arguments]
    if not all(number.is_finite() for number in numbers):
        return "an argument has no value"
    reason = DEVIATES[deviate.operation].impossibility(*numbers)
    if deviate.operation == "lognormal-deviate" and min(numbers[2:], default=1) <= Decimal("0.5"):
        return reason or "its confidence level is not above 0.5"
    return reason
