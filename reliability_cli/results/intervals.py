"""A condition on a value that is known as an interval is met only if all of that meets it."""

from decimal import Decimal

from reliability_cli.results.notation import rounded_outwards, written
from reliability_cli.results.result import Result, Row

# The intervals of these figures are kept as those of their complements, which have the digits.
_KEPT_AS = {"availability": "unavailability", "reliability": "unreliability"}
_DIGITS = 6


def has_interval(result: Result, name: str) -> bool:
    return f"{_KEPT_AS.get(name, name)}_lower" in result.summary


def worst_case(result: Result, name: str, sign: str, bound: Decimal) -> Row:
    """Return the point that meets the condition only if all do, with the `interval` in words."""
    figure, is_complement = _KEPT_AS.get(name, name), name in _KEPT_AS
    keys = f"{figure}_lower", f"{figure}_upper"
    lower, upper = (Decimal(result.summary[key]) for key in keys)
    bound = 1 - bound if is_complement else bound
    if sign == "!=":
        point = min(max(bound, lower), upper)
    elif sign in ("=", "=="):
        point = max(lower, upper, key=lambda end: abs(end - bound))
    else:
        point = upper if ("<" in sign) != is_complement else lower
    ends = [written(rounded_outwards(result.summary[key], key, _DIGITS), _DIGITS) for key in keys]
    record: Row = {figure: point, "interval": f"between {ends[0]} and {ends[1]}"}
    if is_complement:
        record["interval"] = f"between 1 - {ends[1]} and 1 - {ends[0]}"
        record[name] = 1 - point
    if lower < bound < upper:
        record["interval"] += ", which is too wide to decide it"
    return record
