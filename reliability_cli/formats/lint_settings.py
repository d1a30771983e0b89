"""Warn of a setting whose number has no unit, and seems meant in that of the value it replaces."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from reliability_cli.errors import Problem, quoted
from reliability_cli.formats.parsing import arithmetic, fields, numbers
from reliability_cli.formats.parsing.source import normalised
from reliability_cli.formats.settings import vocabulary_of
from reliability_cli.model.model import Model
from reliability_cli.model.units import BARE_UNITS
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Value
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.parameter_uses import keyed_values, keys_using
from reliability_cli.transform.patterns import matching

_LIKE_NUMBERS = Decimal(10)  # Within this factor, the new number resembles the written one.
_UNLIKE_UNITS = Decimal(100)  # Hours and days are nearer, so `8` may well replace `3 d`.
_STEPS_OF_A_QUANTITY = 3  # They are the number, the unit, and their product or quotient.
_LIFETIME_KEYS = ("mttf", "mtbf")


def about_bare_numbers(model: Model, name: str, texts: Sequence[str]) -> Iterator[Problem]:
    """`texts` are the values that `name` gets, as 3 and 5 where the model has `life: 2 y`."""
    if not all(numbers.is_number(text) for text in texts):
        return
    name = normalised(name.strip())
    replaced = [(key, old) for key, old in _replaced(model, name) if _is_quantity(old)]
    if not replaced:
        return
    constants = Constants(model.parameters, model.time_unit)
    values = [arithmetic.parse(text, quoted(name), vocabulary_of(model)) for text in texts]
    for key, old in replaced:
        # One value of a sweep may be extreme on purpose.
        if all(_seems_in_old_unit(key, old, new, constants) for new in values):
            number, unit = values[0].text, _unit_of_bare(key, old, constants)
            cause = (
                f"{name}={number} has no unit, so it is read as {number} {unit}, "
                f"where the model has {as_text(old)}"
            )
            yield Problem(cause, "give it its unit")
            return


def _replaced(model: Model, name: str) -> Iterator[tuple[str, Value]]:
    """Yield each value that a setting replaces, with the key that decides a bare number's unit."""
    for parameter in matching(name, model.parameters):
        value = model.scenario.parameters.get(parameter, model.parameters[parameter].value)
        if _is_quantity(value):
            keys = keys_using(parameter, model)
            if len(keys) == 1 or keys.isdisjoint(BARE_UNITS):
                yield min(keys, default=""), value
    pattern, _, key = name.rpartition(".")
    key = fields.folded(key)
    if not pattern or name in model.parameters:
        return
    alike = _LIFETIME_KEYS if key in _LIFETIME_KEYS else (key,)
    values = {owner: value for owner, held, value in keyed_values(model) if held in alike}
    # A part of an assembly, and each copy, has its data under its plain name.
    plain = re.sub(r"\[.*?\]", "", pattern).rpartition(".")[2]
    for owner in matching(pattern, values) or matching(plain, values):
        yield key, values[owner]


def _is_quantity(value: Value) -> bool:
    steps = value.steps
    if len(steps) != _STEPS_OF_A_QUANTITY:
        return False
    return (steps[0].operation, steps[1].operation) == ("number", "unit") and steps[0].number > 0


def _seems_in_old_unit(key: str, old: Value, new: Value, constants: Constants) -> bool:
    written_ratio = constants.number(new.steps) / old.steps[0].number
    if not 1 / _LIKE_NUMBERS <= written_ratio <= _LIKE_NUMBERS:
        return False
    if constants.dimension(old).power == -1:
        old, new = constants.in_standard_unit(key, old), constants.in_standard_unit(key, new)
    ratio = constants.number(new.steps) / constants.number(old.steps)
    return not 1 / _UNLIKE_UNITS < ratio / written_ratio < _UNLIKE_UNITS


def _unit_of_bare(key: str, old: Value, constants: Constants) -> str:
    if constants.dimension(old).power != -1:
        return constants.time_unit
    return {"fit": "FIT", "frequency": "/y"}.get(key, f"/{constants.time_unit}")
