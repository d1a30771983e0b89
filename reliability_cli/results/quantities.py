"""The unit and the range of each number in a result, and limits on it that have units."""

import math
import re
from decimal import Decimal, localcontext

from reliability_cli.errors import InputError, quoted
from reliability_cli.model import units
from reliability_cli.results.figures import FIGURES, Unit
from reliability_cli.results.result import Result

# These describe the figure that `uncertainty`, `compare` or `optimize` is about.
STATISTICS = (
    "point",
    "mean",
    "sd",
    "p05",
    "p50",
    "p95",
    "standard_error",
    "old",
    "new",
    "baseline",
)
_PROBABILITIES = (
    "long_run_availability", "long_run_unavailability", "probability", "si", "msi", "bi",
    "si_repair", "bi_repair", "ci", "cdri", "diri", "dif", "fvi", "sfvi", "bp",
)  # fmt: skip
_NOT_NEGATIVE = (
    "count", "order", "b10_life", "raw", "rrw", "hazard", "density", "rare_event_sum",
    "critical_states", "ratio", "cost", "new_cut_sets", "gone_cut_sets", *STATISTICS,
)  # fmt: skip
RANGES: dict[str, tuple[float, float]] = {
    **dict.fromkeys(_PROBABILITIES, (0, 1)),
    **dict.fromkeys(_NOT_NEGATIVE, (0, math.inf)),
    "mif": (-1, 1),
    **{name: (figure.low, figure.high) for name, figure in FIGURES.items()},
}
_UNITS = {
    "b10_life": Unit.TIME,
    "time": Unit.TIME,
    "hazard": Unit.RATE,
    "density": Unit.RATE,
    "downtime": Unit.MINUTES,
    **{name: figure.unit for name, figure in FIGURES.items()},
}
# Each kind of figure has this power of time, in this unit; None stands for the model's own.
_MEASURED_IN = {
    Unit.TIME: (1, None),
    Unit.RATE: (-1, None),
    Unit.PER_YEAR: (-1, "y"),
    Unit.PER_HOUR: (-1, "h"),
    Unit.MINUTES: (1, "min"),
}
_A_YEAR = re.compile(r"(?i)(?<=[a-z])\s*(/|\sper\s|\sa\s)\s*(y|yr|year)$")
_PER = re.compile(r"(?i)(?:/|per\s)\s*")


def unit_of(name: str, result: Result) -> Unit:
    """Return the unit of a column, or of a value of the summary."""
    if name in STATISTICS and result.figures:
        name = result.figures[0]
    if name == "density" and "time" not in result.columns:  # That of a derivative is a share.
        return Unit.NONE
    if name.startswith("time_at_"):
        return Unit.TIME
    return _UNITS.get(name.removeprefix("old_"), Unit.NONE)


def parsed_unit(text: str, name: str) -> units.Unit | None:
    """Read a unit such as 'min', '/y' or 'FIT'. Downtime may have '/y' after its time."""
    if _UNITS.get(name) is Unit.MINUTES:
        text = _A_YEAR.sub("", text)
    per = _PER.match(text)
    if per is None:
        return units.unit_named(text)
    unit = units.unit_named(text[per.end() :])
    if unit is None or unit.dimension != 1:
        return None
    return units.Unit(f"/{unit.symbol}", unit.seconds, -1)


def converted(number: Decimal, unit: units.Unit, name: str, result: Result) -> Decimal:
    """Return a limit on `name` in the unit that the result has."""
    kind = unit_of(name, result)
    if kind is Unit.NONE:
        cause = f"{name} is a plain number, and its limit has the unit {quoted(unit.symbol)}"
        raise InputError(cause, "leave the unit out")
    dimension, time_unit = _MEASURED_IN[kind]
    if unit.dimension != dimension:
        what, example = ("a time", "30min or 2y") if dimension == 1 else ("a rate", "0.01/y")
        cause = f"{name} is {what}, and its limit has the unit {quoted(unit.symbol)}"
        raise InputError(cause, f"write it like {example}")
    with localcontext(prec=50):
        return number * unit.size_in(time_unit or result.time_unit)
