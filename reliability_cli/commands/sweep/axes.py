"""The values that a sweep gives to one name: a list, or LOW:HIGH:COUNT."""

import re
from collections.abc import Iterable
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any, NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, quoted
from reliability_cli.formats.parsing import arithmetic, fields
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.settings import vocabulary_of
from reliability_cli.model.components import DIMENSIONS, KEYS
from reliability_cli.model.model import Model
from reliability_cli.model.units import BARE_UNITS, DECLARED_UNITS, FIT, Unit
from reliability_cli.model.values.value import parameters_in
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.parameter_uses import keys_using
from reliability_cli.transform.patterns import matching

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


def axis_of(name: str, values: Any, model: Model) -> Axis:
    vocabulary = vocabulary_of(model)
    what = f"the values of {quoted(name)} in `vary=`"
    if isinstance(values, str) and ":" in values:
        settings = _range(values, what, vocabulary)
    else:
        settings = [_setting(text, vocabulary) for text in _listed(values, what)]
    if any(setting.number is None for setting in settings):
        return Axis(name, settings, _text_cells(settings), "")
    return Axis(name, settings, *_column(name, settings, model))


def _column(name: str, settings: list[Setting], model: Model) -> tuple[list[Any], str]:
    """Return the cells and their one unit, which is that in which a bare value would be read.

    Where bare values and those with a unit cannot be compared, the cells are as they were typed.
    """
    written_power, rate_units = _meaning(name, model)
    typed_powers = {setting.power for setting in settings if setting.power}
    has_bare = any(setting.number and not setting.power for setting in settings)
    power = min(typed_powers, default=written_power)
    if power == -1:
        is_ambiguous = has_bare and len(rate_units) > 1
    else:
        is_ambiguous = has_bare and power != written_power and rate_units != {None}
    if len(typed_powers) > 1 or (is_ambiguous and typed_powers):
        return _text_cells(settings), ""
    if power == -1 and len(rate_units) == 1 and (rate_unit := rate_units.pop()):
        symbol = "FIT" if rate_unit == FIT else rate_unit.symbol
        return _number_cells(settings, rate_unit.size_in(model.time_unit)), symbol
    symbols = {Fraction(1): model.time_unit, Fraction(-1): f"/{model.time_unit}"}
    return _number_cells(settings, Decimal(1)), "" if is_ambiguous else symbols.get(power, "")


def _listed(values: Any, what: str) -> list[str]:
    if isinstance(values, str):
        if re.search(r"(^|,)\s*[1-9]\d{0,2},0\d\d(?![\d.])", values):
            raise InputError(f"in {what}, a comma parts two values", "write 1000, not 1,000")
        if re.search(r"(^|,)\s*0,0\d", values):
            raise InputError(f"in {what}, a comma parts two values", "write 0.05, not 0,05")
        values = values.split(",")
    if not isinstance(values, Iterable):
        values = [values]
    texts = [str(entry).strip() for entry in values]
    if not (texts and all(texts)):
        raise InputError(f"one of {what} is missing", _FORMS)
    return texts


def _setting(text: str, vocabulary: Vocabulary) -> Setting:
    """What is no constant, such as `true` or a parameter's name, is left for `set=` to judge."""
    constants = Constants({}, vocabulary.time_unit)
    try:
        value = arithmetic.parse(text, "", vocabulary)
        # A sum such as 1/y + 2 has no one number: that depends on the key that uses it.
        if not (any(parameters_in(value.steps)) or constants.term("fit", value).has_bare_rate):
            number = constants.number(value.steps, with_complement=True)
            if number.is_finite():
                return Setting(text, number, constants.dimension(value).power)
    except InputError:
        pass
    return Setting(text)


def _range(text: str, what: str, vocabulary: Vocabulary) -> list[Setting]:
    form = re.fullmatch(r"([^:]+):([^:]+):\s*([0-9]{1,18})\s*(?::\s*(log|linear)\s*)?", text, re.I)
    ends = [_setting(end.strip(), vocabulary) for end in form.groups()[:2]] if form else []
    numbers = [end.number for end in ends if end.number is not None]
    if not form or len(numbers) < 2:
        raise InputError(f"{what} are {quoted(text)}, which is no range of numbers", _FORMS)
    count, is_logarithmic = int(form[3]), (form[4] or "").lower() == "log"
    if count < 2:
        raise InputError(f"{what} are a range of {count}", "give a COUNT of 2 or more")
    limits.enforce(count, limits.SWEEP_POINTS, "rows of a sweep", "ask for fewer")
    if is_logarithmic and min(numbers) <= 0:
        raise InputError(f"{what} have even ratios, so they must be above 0", "change the ends")
    if len(powers := {end.power for end in ends if end.number or end.power}) > 1:
        hint = "give both ends a unit, as in 6mo:2y:4, or neither"
        raise InputError(f"{what} are {quoted(text)}, whose ends have unlike units", hint)
    power = max(powers, default=Fraction(0))
    unit = f" * (1 {vocabulary.time_unit})^{float(power):g}" if power else ""
    inner = _between(numbers[0], numbers[1], count - 1, is_logarithmic)
    return [ends[0], *(Setting(f"{number}{unit}", number, power) for number in inner), ends[1]]


def _between(low: Decimal, high: Decimal, steps: int, is_logarithmic: bool) -> list[Decimal]:
    with localcontext(prec=50) as context:
        if is_logarithmic:
            ratio = (high / low) ** (Decimal(1) / steps)
            inner = [low * ratio**step for step in range(1, steps)]
        else:
            inner = [low + (high - low) * step / steps for step in range(1, steps)]
        # Close ends, such as two probabilities near 1, need more digits for the same steps.
        shared = high.adjusted() - (high - low).adjusted() if high != low else 0
        context.prec = _DIGITS + max(shared, 0)
        return [context.plus(number) for number in inner]


def _number_cells(settings: list[Setting], size: Decimal) -> list[Any]:
    """`size` is that of the column's unit. A number with no unit is in it already."""
    numbers = []
    for setting in settings:
        assert setting.number is not None
        numbers.append(float(setting.number / size if setting.power else setting.number))
    is_whole = all(number.is_integer() and abs(number) < _LARGEST_WHOLE for number in numbers)
    return [int(number) for number in numbers] if is_whole else numbers


def _text_cells(settings: list[Setting]) -> list[Any]:
    texts = [setting.text for setting in settings]
    if {text.lower() for text in texts} <= {"true", "false"}:
        return [text.lower() == "true" for text in texts]
    return texts


def _meaning(name: str, model: Model) -> tuple[Fraction, set[Unit | None]]:
    """Return the power of time that the model gives the name, and the units of a bare rate there.

    None stands for the model's unit of time.
    """
    key = fields.folded(name.rpartition(".")[2])
    if name not in model.parameters and "." in name and key in KEYS:
        return Fraction(DIMENSIONS.get(key, 0)), {BARE_UNITS.get(key)}
    if name not in model.parameters and key == "ride_through":
        return Fraction(1), {None}
    constants = Constants(model.parameters, model.time_unit)
    powers, rate_units = set(), set[Unit | None]()
    for parameter in matching(name, model.parameters):
        value, declared_unit, _ = model.parameters[parameter]
        keys, declared = keys_using(parameter, model), DECLARED_UNITS.get(declared_unit)
        if "frequency" in keys and declared:
            powers.add(Fraction(declared.dimension))
            rate_units.add(declared if declared.dimension == -1 else None)
        else:
            powers.add(constants.dimension(value).power)
            rate_units |= {BARE_UNITS.get(key) for key in keys}
    return powers.pop() if len(powers) == 1 else Fraction(0), rate_units or {None}
