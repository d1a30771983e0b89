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
    """`arguments` are the steps before it, as many as it has arguments."""
    if reading.histogram:
        return OPERATIONS[reading.histogram]
    means = [_mean(name, arguments) for name in OPERATIONS.values()]
    weights, values = ("" if each is None else f" (mean {each:.6g})" for each in means)
    cause = (
        f"the bins of this histogram are read as weights, as in SCRAM{weights}, "
        f"but the standard defines them as values{values}"
    )
    if is_probability and means[0] is not None and not 0 <= means[0] <= 1:
        raise histogram.error(f"{cause}; the first is no probability", _HINT)
    reading.warn(cause, _HINT, histogram.line, histogram.path)
    return OPERATIONS["weights"]


def _mean(name: str, arguments: Sequence[Step]) -> float | None:
    if any(step.operation != "number" for step in arguments):
        return None
    try:
        return float(DEVIATES[name].mean(*(np.array([step.number]) for step in arguments))[0])
    except ArithmeticError:
        return None
