"""The values that a sweep gives to one name: a list, or LOW:HIGH:COUNT."""

import re
from collections.abc import Iterable
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any, NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, quoted
from reliability_cli.formats.parsing import arithmetic
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.settings import vocabulary_of
from reliability_cli.model.components import DIMENSIONS
from reliability_cli.model.model import Model
from reliability_cli.model.units import FIT, YEAR
from reliability_cli.model.values.value import parameters_in
from reliability_cli.transform.constants import Constants

_FORMS = "list them as 1,2,5, or write LOW:HIGH:COUNT, and add :log for even ratios"
_DIGITS = 15  # of a value inside a range: 0.3, not 0.30000000000000004
_LARGEST_WHOLE = 10**15  # a float holds every whole number below it


class Setting(NamedTuple):
    text: str  # as `set=` would take it
    number: Decimal | None = None  # in the model's unit of time, if it is a constant
    power: Fraction = Fraction(0)  # of time in its unit


class Axis(NamedTuple):
    name: str
    settings: list[Setting]
    cells: list[Any]  # what the rows show of each
    unit: str  # of the cells; empty if they have none, or it cannot be told


def axis_of(name: str, given: Any, model: Model) -> Axis:
    vocabulary = vocabulary_of(model)
    what = f"the values of {quoted(name)} in `vary=`"
    if isinstance(given, str) and ":" in given:
        settings = _range(given, what, vocabulary)
    else:
        settings = [_setting(text, vocabulary) for text in _listed(given, what)]
    return Axis(name, settings, _cells(name, settings, vocabulary), _unit(name, settings, model))


def _listed(given: Any, what: str) -> list[str]:
    if isinstance(given, str):
        if re.search(r"(^|,)\s*[1-9]\d{0,2},0\d\d(?![\d.])", given):
            raise InputError(f"in {what}, a comma parts two values", "write 1000, not 1,000")
        if re.search(r"(^|,)\s*0,0\d", given):
            raise InputError(f"in {what}, a comma parts two values", "write 0.05, not 0,05")
        given = given.split(",")
    texts = [str(each).strip() for each in (given if isinstance(given, Iterable) else [given])]
    if not (texts and all(texts)):
        raise InputError(f"one of {what} is missing", _FORMS)
    return texts


def _setting(text: str, vocabulary: Vocabulary) -> Setting:
    """What is no constant, such as `true` or a parameter's name, is left for `set=` to judge."""
    constants = Constants({}, vocabulary.time_unit)
    try:
        value = arithmetic.parse(text, "", vocabulary)
        if not any(parameters_in(value.steps)):
            number = constants.number(value.steps, with_complement=True)
            if number.is_finite():
                return Setting(text, number, constants.dimension(value).power)
    except InputError:
        pass
    return Setting(text)


def _range(text: str, what: str, vocabulary: Vocabulary) -> list[Setting]:
    form = re.fullmatch(r"([^:]+):([^:]+):\s*([0-9]{1,18})\s*(?::\s*(log|linear)\s*)?", text, re.I)
    ends = [_setting(each.strip(), vocabulary) for each in form.groups()[:2]] if form else []
    numbers = [each.number for each in ends if each.number is not None]
    if not form or len(numbers) < 2:
        raise InputError(f"{what} are {quoted(text)}, which is no range of numbers", _FORMS)
    count, is_logarithmic = int(form[3]), (form[4] or "").lower() == "log"
    if count < 2:
        raise InputError(f"{what} are a range of {count}", "give a COUNT of 2 or more")
    limits.enforce(count, limits.SWEEP_POINTS, "rows of a sweep", "ask for fewer")
    if is_logarithmic and min(numbers) <= 0:
        raise InputError(f"{what} have even ratios, so they must be above 0", "change the ends")
    if len(powers := {each.power for each in ends if each.number or each.power}) > 1:
        hint = "give both ends a unit, as in 6mo:2y:4, or neither"
        raise InputError(f"{what} are {quoted(text)}, whose ends have unlike units", hint)
    power = max(powers, default=Fraction(0))
    unit = f" * (1 {vocabulary.time_unit})^{float(power):g}" * bool(power)
    inner = _between(numbers[0], numbers[1], count - 1, is_logarithmic)
    return [ends[0], *(Setting(f"{each}{unit}", each, power) for each in inner), ends[1]]


def _between(low: Decimal, high: Decimal, steps: int, is_logarithmic: bool) -> list[Decimal]:
    with localcontext(prec=50) as context:
        if is_logarithmic:
            ratio = (high / low) ** (Decimal(1) / steps)
            inner = [low * ratio**at for at in range(1, steps)]
        else:
            inner = [low + (high - low) * at / steps for at in range(1, steps)]
        # Close ends, such as two probabilities near 1, need more digits for the same steps.
        shared = high.adjusted() - (high - low).adjusted() if high != low else 0
        context.prec = _DIGITS + max(shared, 0)
        return [+each for each in inner]


def _cells(name: str, settings: list[Setting], vocabulary: Vocabulary) -> list[Any]:
    """Numbers are shown as one without a unit would be read."""
    texts = [each.text for each in settings]
    if any(each.number is None for each in settings):
        is_truth = {text.lower() for text in texts} <= {"true", "false"}
        return [text.lower() == "true" for text in texts] if is_truth else texts
    unit = vocabulary.time_unit
    sizes = {"fit": FIT.size_in(unit), "frequency": 1 / YEAR.size_in(unit)}
    key = "" if name in vocabulary.parameters else name.rpartition(".")[2].lower()
    numbers = [
        float((each.number or 0) / (sizes.get(key, Decimal(1)) if each.power else 1))
        for each in settings
    ]
    is_whole = all(each.is_integer() and abs(each) < _LARGEST_WHOLE for each in numbers)
    return [int(each) for each in numbers] if is_whole else numbers


def _unit(name: str, settings: list[Setting], model: Model) -> str:
    if any(each.number is None for each in settings):
        return ""
    powers = {each.power for each in settings if each.number or each.power}
    if name in model.parameters:
        own = Constants(model.parameters, model.time_unit).dimension(model.parameters[name].value)
        # A bare number is a time in the model's unit, but as a rate it may be FIT or a year's.
        powers = {own.power} if own.power == 1 and powers <= {0, 1} else powers
    elif (key := name.rpartition(".")[2].lower()) in ("fit", "frequency"):
        return "FIT" if key == "fit" else "/y"
    elif key in DIMENSIONS:
        powers = {Fraction(DIMENSIONS[key])}
    if powers not in ({1}, {-1}):
        return ""
    return "/" * (powers == {-1}) + model.time_unit
