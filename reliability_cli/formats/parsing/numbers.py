"""Numbers as people type them: exponents, percentages, fractions and decimal commas."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from reliability_cli.errors import InputError, Place, quoted
from reliability_cli.model.components import check_range, check_sum
from reliability_cli.model.values.value import Value

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,4})?", re.ASCII)
_POWER_OF_TEN = re.compile(r" ?[x×*·] ?10(\^|\*\*)|(?<=[\d.])[dD](?=[+-]?\d)")  # D is Fortran's E
_BARE_POWER_OF_TEN = re.compile(r"10(\^|\*\*)([+-]?\d+)")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}((,\d{3}){2,}|,\d{3}(?=\.))(\.\d+)?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ _']\d{3})+([.,]\d+)?")
_SMALLEST, _LARGEST = Decimal("1e-300"), Decimal("1e300")
_LONGEST = 400  # characters: room for 1e-300 written out


class _NoNumberError(InputError):
    pass


def number(text: str, what: str) -> Decimal:
    """Return the exact value of `text`. `what` names it in messages."""
    cleaned = text.strip()
    if not cleaned.isascii():
        cleaned = "".join(str(unicodedata.decimal(c, c)) for c in cleaned)
        cleaned = cleaned.replace("−", "-").replace("％", "%").replace("．", ".")
    if cleaned.endswith("%"):
        value = _unsuffixed(cleaned[:-1], text, what).scaleb(-2)
    elif cleaned.count("/") == 1:
        above, below = (_unsuffixed(part, text, what) for part in cleaned.split("/"))
        if not below:
            raise InputError(f"{what} is {quoted(text)}, a division by zero", "write a number")
        value = above / below
    else:
        value = _unsuffixed(cleaned, text, what)
    if value and not _SMALLEST <= abs(value) <= _LARGEST:
        raise InputError(f"{what} is {quoted(text)}", "keep its size between 1e-300 and 1e300")
    return value or Decimal(0)


def _unsuffixed(part: str, text: str, what: str) -> Decimal:
    part = part.strip()
    if len(part) <= _LONGEST and not _PLAIN.fullmatch(part):
        if _THOUSANDS_OR_DECIMAL.fullmatch(part):
            raise InputError(
                f"{what} is {quoted(text)}, where the comma may mark decimals or thousands",
                without_comma(part),
            )
        if _THOUSANDS.fullmatch(part):
            part = part.replace(",", "")
        elif power := _BARE_POWER_OF_TEN.fullmatch(part):
            part = f"1e{power[2]}"
        elif _GROUPED.fullmatch(part):
            part = re.sub("[ _']", "", part)
        part = _POWER_OF_TEN.sub("e", part).replace(",", ".")
    if len(part) > _LONGEST or not _PLAIN.fullmatch(part):
        fault = f"{quoted(text)}, which is not a number" if text.strip() else "empty"
        raise _NoNumberError(f"{what} is {fault}", "write it like 0.95, 5e-2, 1500 or 95%")
    return Decimal(part)


def without_comma(text: str) -> str:
    """Return the hint for a number with one comma in it."""
    if _THOUSANDS_OR_DECIMAL.fullmatch(text):
        return f"write {text.replace(',', '')} or, if it marks decimals, {text.replace(',', '.')}"
    return f"write {text.replace(',', '.')}"


def is_number(text: str) -> bool:
    """Say whether it has the form of one number, even if its size or its comma is refused."""
    try:
        number(text, "")
    except _NoNumberError:
        return False
    except InputError:
        pass
    return True


def probability(text: str, what: str) -> Decimal:
    value = number(text, what)
    check_range("p", value, text.strip(), what)
    return value


def datum(key: str, text: str, what: str, place: Place = Place()) -> Value:
    """Return the value of one of a component's keys."""
    try:
        value = number(text, what)
        check_range(key, value, text.strip(), what)
    except InputError as error:
        error.locate(*place)
        raise
    return Value.of(value, text.strip(), place)


def whole(text: str, what: str) -> int:
    """Return a count, which is an integer that is not negative."""
    if text.isascii() and text.isdigit() and len(text) < 18:
        return int(text)
    value = number(text, what)
    if value < 0 or value != int(value):
        raise InputError(f"{what} is {quoted(text)}", "write a whole number, 0 or more")
    return int(value)


def check_literal_sum(values: Iterable[Value], component: str) -> None:
    """Check state probabilities while reading, if they are plain numbers."""
    literals = []
    for value in values:
        if value.literal is None:
            return
        literals.append(value.literal)
    check_sum(literals, component)
