"""Units of time and of rates. A month has 730 hours, and a year 8,760."""

import math
import re
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

from reliability_cli.errors import InputError, quoted

MINUTES_IN_A_YEAR = 525_600
NAMES = "s, min, h (or FH), d, w, mo and y, or FIT and fpmh for a rate"


class Unit(NamedTuple):
    symbol: str
    seconds: int  # its length; for a rate, the time in which it counts one failure
    dimension: int  # 1 for a time, −1 for a rate

    def size_in(self, time_unit: str) -> Decimal:
        with localcontext(prec=50):
            return (Decimal(self.seconds) / _UNITS[time_unit].seconds) ** self.dimension

    def ratio_to(self, time_unit: str) -> Fraction:
        """Return `size_in` as an exact fraction."""
        return Fraction(self.seconds, _UNITS[time_unit].seconds) ** self.dimension


_HOUR = 3600
FIT = Unit("fit", 10**9 * _HOUR, -1)
YEAR = Unit("y", 8760 * _HOUR, 1)
PER_YEAR = Unit("/y", YEAR.seconds, -1)
BARE_UNITS = {"fit": FIT, "frequency": PER_YEAR}  # other keys are in the model's unit of time
DECLARED_UNITS = {  # of Open-PSA's parameters
    "hours": Unit("h", _HOUR, 1),
    "hours-1": Unit("/h", _HOUR, -1),
    "years": YEAR,
    "years-1": PER_YEAR,
    "fit": FIT,
}
_SPELLINGS = {
    Unit("s", 1, 1): "sec secs second seconds",
    Unit("min", 60, 1): "mins minute minutes",
    Unit("h", _HOUR, 1): "hr hrs hour hours fh",
    Unit("d", 24 * _HOUR, 1): "day days",
    Unit("w", 168 * _HOUR, 1): "wk wks week weeks",
    Unit("mo", 730 * _HOUR, 1): "month months",
    YEAR: "yr yrs year years",
    FIT: "fits",
    Unit("fpmh", 10**6 * _HOUR, -1): "",
}
_UNITS = {
    word: unit for unit, words in _SPELLINGS.items() for word in [unit.symbol, *words.split()]
}
_DURATION = re.compile(r"(.*?[\d.])\s*([a-z]+)", re.IGNORECASE)


def unit_named(word: str) -> Unit | None:
    return _UNITS.get(word.lower())


def time_unit_named(word: str) -> str:
    unit = unit_named(word.strip())
    if unit is None or unit.dimension != 1:
        raise InputError(f"{quoted(word)} is no unit of time", "choose s, min, h, d, w, mo or y")
    return unit.symbol


def duration(time: float | str, time_unit: str) -> float:
    """Return an option such as 8760 or '1y' in the model's unit of time."""
    number, size = str(time).strip(), Decimal(1)
    if match := _DURATION.fullmatch(number):
        number, size = match[1], _UNITS[time_unit_named(match[2])].size_in(time_unit)
    try:
        value = float(Decimal(number) * size)
    except ArithmeticError:
        hint = "write it like 600, 1.5e4, 8h or 1y"
        raise InputError(f"{quoted(str(time))} is no time", hint) from None
    if not 0 <= value < math.inf:
        raise InputError(f"the time {time} is not a finite number from 0 up", "give such a time")
    return value
