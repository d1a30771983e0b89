"""Histograms, whose bins hold values in the standard and weights in SCRAM."""

from collections.abc import Sequence

import numpy as np

from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.parsing.xml_tree import Element
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.model.values.value import Step

OPERATIONS = {"weights": "histogram", "values": "value-histogram"}
_HINT = "choose with `histogram=weights` or `histogram=values`"


def operation(
    histogram: Element, arguments: Sequence[Step], is_probability: bool, reading: Reading
) -> str:
    """Choose how a histogram is read. `arguments` are as many steps before it as it takes."""
    if reading.histogram:
        return OPERATIONS[reading.histogram]
    of_weights = _mean(OPERATIONS["weights"], arguments)
    of_values = _mean(OPERATIONS["values"], arguments)
    cause = (
        f"the bins of this histogram are read as weights, as in SCRAM{_remark(of_weights)}, "
        f"but the standard defines them as values{_remark(of_values)}"
    )
    if is_probability and of_weights is not None and not 0 <= of_weights <= 1:
        raise histogram.error(f"{cause}; the first is no probability", _HINT)
    reading.warn(cause, _HINT, histogram.line, histogram.path)
    return OPERATIONS["weights"]


def _remark(mean: float | None) -> str:
    return "" if mean is None else f" (mean {mean:.6g})"


def _mean(name: str, arguments: Sequence[Step]) -> float | None:
    if any(step.operation != "number" for step in arguments):
        return None
    try:
        return float(DEVIATES[name].mean(*(np.array([step.number]) for step in arguments))[0])
    except ArithmeticError:
        return None
