"""The one way in which people are shown a number: below 0.01, it has an exponent."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

SMALLEST_PLAIN = 0.01  # Below it, zeros would have to be counted.
LARGEST_PLAIN = 1e7
NEAR_ONE = 1e-10  # Nearer than this, a number is written as 1 and its distance from 1.
_LONGEST_WHOLE = 10**15  # A longer count is read more easily with an exponent.


def written(value: float | Decimal, digits: int = 4, keeps_zeros: bool = False) -> str:
    """Near 1, digits are added until the distance from 1 shows.

    `keeps_zeros` gives 1.200e-3 for 1.2e-3, so that small numbers line up.
    """
    if isinstance(value, int) and value < _LONGEST_WHOLE:
        return f"{value:,}"
    if not value or (isinstance(value, float) and not math.isfinite(value)):
        return f"{float(value):g}"
    mantissa, _, exponent = f"{Decimal(value):.{digits - 1}e}".partition("e")
    size = abs(float(f"{mantissa}e{exponent}"))  # It is rounded, so that 0.0099999 is 0.01.
    if isinstance(value, float) and SMALLEST_PLAIN <= size < LARGEST_PLAIN:
        if 0 < abs(abs(value) - 1) < 0.01:
            digits = max(digits, 2 - math.floor(math.log10(abs(abs(value) - 1))))
            return repr(value) if digits > 15 else f"{value:.{digits}g}"
        return (
            f"{value:,.0f}"
            if size >= min(10**digits - 1, max(10 ** (digits - 1), 10_000))
            else f"{value:.{digits}g}"
        )
    if "." in mantissa and not keeps_zeros:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return f"{mantissa}e{int(exponent)}"


def rounded_outwards(value: float | Decimal, name: str, digits: int) -> float | Decimal:
    """Round the end of an interval so that the interval only widens. Leave other values alone."""
    if not (value and name.endswith(("_lower", "_upper"))):
        return value
    rounding = ROUND_FLOOR if name.endswith("_lower") else ROUND_CEILING
    return type(value)(Context(digits, rounding).create_decimal(str(value)))
