"""A condition on a value that is known as an interval is met only if all of that meets it."""

from decimal import Decimal

from reliability_cli.results.notation import rounded_outwards, written
from reliability_cli.results.result import Result, Row

_ENDS = ("unavailability_lower", "unavailability_upper")
_DIGITS = 6


def has_interval(result: Result, name: str) -> bool:
    return name in ("availability", "unavailability") and _ENDS[0] in result.summary


def worst_case(result: Result, name: str, sign: str, bound: Decimal) -> Row:
    """Return the point that meets the condition only if all do, with the `interval` in words."""
    lower, upper = (Decimal(result.summary[end]) for end in _ENDS)
    is_complement = name == "availability"
    bound = 1 - bound if is_complement else bound
    if sign == "!=":
        point = min(max(bound, lower), upper)
    elif sign in ("=", "=="):
        point = max(lower, upper, key=lambda end: abs(end - bound))
    else:
        point = upper if ("<" in sign) != is_complement else lower
    ends = [written(rounded_outwards(result.summary[end], end, _DIGITS), _DIGITS) for end in _ENDS]
    record: Row = {"unavailability": point, "interval": f"between {ends[0]} and {ends[1]}"}
    if is_complement:
        record["interval"] = f"between 1 - {ends[1]} and 1 - {ends[0]}"
        record["availability"] = 1 - point
    if lower < bound < upper:
        record["interval"] += ", which is too wide to decide it"
    return record
