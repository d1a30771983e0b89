"""Values as text: in full for programs, in sensible digits for people. Names stay inert."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from reliability_cli.results.measures import FACTORS
from reliability_cli.results.notation import (
    LARGEST_PLAIN,
    NEAR_ONE,
    SMALLEST_PLAIN,
    rounded_outwards,
    written,
)
from reliability_cli.results.result import COMPLEMENTS, Row

_CONTROLS = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_NEEDS_QUOTES = re.compile(r'[\s",]|^$')
_COMMON_CAUSE = re.compile(r'\[[^",]*\]')  # Its brackets do for people what quotes would.
_FRACTION = re.compile(r"(?<![\w.])(?:\d+\.\d+(?:e[-+]\d+)?|\d+e[-+]\d+)")


def inert(text: str) -> str:
    """Spell out control characters, so that a name cannot drive a terminal."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def full(value: Any) -> str:
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, str):
        return inert(value)
    if isinstance(value, list):
        return " ".join(_member(name) for name in value)
    return "" if value is None else str(value).lower()


def short(value: Any, digits: int = 4, keeps_zeros: bool = False) -> str:
    if value is None:
        return "undefined"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        names = (inert(name) if _COMMON_CAUSE.fullmatch(name) else _member(name) for name in value)
        return ", ".join(names) or "none"
    if isinstance(value, str):
        return inert(value)
    return written(value, digits, keeps_zeros)


def aligned(value: float | Decimal) -> str:
    """Write one of several numbers that stand together, as in a picture."""
    return written(value, keeps_zeros=True)


def cell(record: Row, name: str, digits: int = 4, keeps_zeros: bool = False) -> str:
    value = record[name]
    complement = record.get(COMPLEMENTS.get(name, ""))
    if complement and complement < NEAR_ONE:
        return f"1 - {short(complement, 3)}"
    if name in FACTORS and isinstance(value, float) and 0 < abs(value - 1) < NEAR_ONE:
        return f"1 {'+' if value > 1 else '-'} {short(abs(value - 1), 2)}"
    if name == "set" and not (value or record.get("working") or record.get("failed")):
        return "(the empty set)"
    if name == "evaluated" and isinstance(value, str):
        return _FRACTION.sub(lambda match: _restyled(match[0]), inert(value))
    if name in ("time", "level"):  # These name a row, and may be typed back as options.
        return short(value, 10)
    return short(rounded_outwards(value, name, digits), digits, keeps_zeros)


def aligned_cell(row: Row, name: str) -> str:
    return cell(row, name, keeps_zeros=True)


def _restyled(number: str) -> str:
    """Write a number in our notation, with all the digits that it has."""
    exact = Decimal(number)
    if not exact or SMALLEST_PLAIN <= exact < LARGEST_PLAIN:
        return f"{exact:f}"
    return written(exact, len(exact.as_tuple().digits))


def tick_labels(values: Sequence[float]) -> list[str]:
    """Write the values in one notation, with the fewest digits that give each."""
    largest = max(map(abs, values), default=0)
    has_exponent = not SMALLEST_PLAIN <= largest < LARGEST_PLAIN or any(
        0 < abs(value) < SMALLEST_PLAIN**2 for value in values
    )
    labels = []
    for value in values:
        rounded = Decimal(f"{value:.12g}").normalize()
        if not rounded:
            labels.append("0")  # It may have had a sign.
        elif has_exponent:
            labels.append(f"{rounded:e}".replace("e+", "e"))
        else:
            labels.append(f"{rounded:,f}")
    return labels


def _member(name: str) -> str:
    if _NEEDS_QUOTES.search(name):
        name = '"' + name.replace('"', '""') + '"'
    return inert(name)
