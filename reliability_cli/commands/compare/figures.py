"""The figures of the old and the new model, side by side."""

from decimal import Decimal
from typing import Any

from reliability_cli.commands.compare.sides import Side
from reliability_cli.errors import InputError, ReliabilityError, quoted
from reliability_cli.numerics.precision import EXTENDED, as_decimal
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.quantification.figures import figure_values, named_figures
from reliability_cli.quantification.levels import level_value
from reliability_cli.quantification.times import Average

_ROUNDING = Decimal("1e-14")  # Two orders of one sum differ by less.
_ROUNDING_OF_AN_INTEGRAL = Decimal("1e-11")  # So do two rules for one integral.


def compared_figures(old: Side | None, new: Side | None, asked: list[str]) -> dict[str, Any]:
    """Return the start of the summary. A function may be in only one of the two models."""
    latest = new or old
    assert latest is not None
    if old and new and old.target.main_figure != new.target.main_figure:
        cause = f"{quoted(latest.function)} has a frequency in only one of the two models"
        raise InputError(cause, "give the initiators a frequency in both", latest.system.path)
    names, named = named_figures(asked, latest.target.main_figure), named_figures(asked)
    if "frequency" not in names and all(side.target.beside for side in (old, new) if side):
        names.append("frequency")
        named.append("frequency")
    before, after = _values(old, names), _values(new, names)
    first = names[0]
    is_integral = isinstance(latest.when, Average) or bool(named)
    summary = {
        "old": before[first],
        "new": after[first],
        "ratio": _ratio(before[first], after[first], is_integral),
    }
    if first in named:
        summary |= {"figure": first, first: after[first]}
    for name in names[1:]:
        ratio = _ratio(before[name], after[name], is_integral)
        summary |= {f"old_{name}": before[name], name: after[name], f"ratio_{name}": ratio}
    if latest.compiled.is_multi_state and latest.compiled.levels == 2:
        summary["level"] = level_value(latest.compiled, latest.target.level)
    return summary


def _values(side: Side | None, names: list[str]) -> dict[str, Any]:
    if side is None:
        return dict.fromkeys(names)
    if not side.target.has_data:
        names_with_values = [name for name in names if name == "state_frequency"]
        return dict.fromkeys(names) | figure_values(side.target, side.when, names_with_values)
    try:
        return figure_values(side.target, side.when, names)
    except ReliabilityError as error:
        error.locate(side.model.path)
        raise


def _ratio(old: Any, new: Any, is_integral: bool) -> Any:
    if old is None or new is None:
        return None
    with EXTENDED.in_use():
        ratio = as_decimal(new) / as_decimal(old)
        noise = _ROUNDING_OF_AN_INTEGRAL if is_integral else _ROUNDING
        return 1.0 if abs(ratio - 1) <= noise else plain_number(ratio)
