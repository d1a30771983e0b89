"""From the engine's arrays to the values and the frame of a result."""

from decimal import Decimal
from typing import Any

import numpy as np

from reliability_cli.errors import listed
from reliability_cli.model.structures import Number
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array, Precision, as_decimal
from reliability_cli.quantification.lint import about_time, warnings_on
from reliability_cli.quantification.times import Average, When, gives_means, in_words
from reliability_cli.results.presentation import Presentation
from reliability_cli.results.result import Result

_SMALLEST, _LARGEST = 1e-300, 1e300  # A float has all its digits between these.


def result_for(system: System, function: str, moment: When = None, **fields: Any) -> Result:
    """Make a result from fields of `Result` and of `Presentation`.

    Where the model has descriptions, rows about components end with them.
    """
    if isinstance(moment, Average):
        fields.setdefault("when", in_words(system, moment))
    if "component" in fields.get("columns", ()) and system.has_descriptions:
        descriptions = system.component_descriptions
        fields["columns"] = (*fields["columns"], "description")
        for row in fields["rows"]:
            row["description"] = descriptions.get(row["component"], "")
    if system.flags:
        fields["notes"] = [*fields.get("notes", ()), _about_flags(system)]
    if function in system.sequences:
        fields.setdefault("kind", "sequence")
    hints = {name: fields.pop(name) for name in vars(Presentation()) if name in fields}
    presentation = Presentation(
        title=system.title,
        is_fault_tree=system.is_fault_tree,
        what_if=system.what_if,
        is_mean=gives_means(system, moment),
        phase=system.phase,
        **hints,
    )
    return Result(
        system.name,
        system.path,
        function,
        presentation=presentation,
        description=system.descriptions.get(function, ""),
        time_unit=system.time_unit,
        warnings=warnings_on(system, function) + about_time(system, moment),
        **fields,
    )


def _about_flags(system: System) -> str:
    flags = listed([name for name in system.names if name in system.flags], 4)
    return f"flags, of probability 0 or 1, are folded away and have no measures: {flags}"


def as_number(value: Number, precision: Precision) -> Any:
    return precision.number(Decimal(value.numerator)) / precision.number(Decimal(value.denominator))


def plain(values: Any) -> Any:
    """Return a number or an array as Python's own numbers, in nested lists."""
    exact = np.asarray(values)
    if exact.dtype == object:
        return _plain_numbers(exact).tolist()
    with np.errstate(all="ignore"):
        doubles = exact.astype(float) + 0.0  # The addition turns −0 into 0.
        is_odd = ~((abs(doubles) > _SMALLEST) & (abs(doubles) < _LARGEST) | (exact == 0))
    if not is_odd.any():
        return doubles.tolist()
    mixed = np.array(doubles, object)
    mixed[is_odd] = _plain_numbers(exact[is_odd])
    return mixed.tolist()


def _plain_numbers(values: Array) -> Array:
    converted = np.empty(values.size, object)
    converted[:] = [plain_number(value) for value in values.flat]
    return converted.reshape(values.shape)


def plain_number(value: Any) -> int | float | Decimal | None:
    if value is None or isinstance(value, int):
        return value
    if value != value:
        return None
    exact = as_decimal(value)
    if not exact or exact.is_infinite() or _SMALLEST < float(exact.copy_abs()) < _LARGEST:
        return float(exact) + 0.0
    mantissa, exponent = f"{exact:.16e}".split("e")
    return Decimal(f"{mantissa.rstrip('0').rstrip('.')}e{exponent}")
