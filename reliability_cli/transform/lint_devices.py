"""Warnings on a safety device's data that are valid, but would make it look too good."""

import math
import re
from collections.abc import Iterator

from reliability_cli.model.components import Component
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.failure.device import Device
from reliability_cli.model.units import duration
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.point_numbers import number_of

_RATE_KEYS = ("lambda_du", "lambda_dd", "lambda_safe")
# No certificate has a rate outside these bounds, which are an hour's.
_LEAST_RATE, _LARGEST_RATE = 1e-13, 0.1
_MOST_MONTHS = 12  # Nobody strokes a valve every few hours, so such a bare number means months.
_THOUSANDS = re.compile(r"(?<![\d.])[1-9]\d{0,2}\.\d{3} ?fit", re.IGNORECASE)  # as in 1.400 FIT
SWAPPED_HINT = "check whether the two are swapped, or in different units"
# The first key of each pair does nothing without the second.
_PAIRS = (
    ("partial_coverage", "partial_interval"),
    ("partial_interval", "partial_coverage"),
    ("coverage", "test_interval"),
    ("first_test", "test_interval"),
)


def device_slips(
    component: Component, model: FailureModel, constants: Constants
) -> Iterator[tuple[str, str]]:
    """Yield a cause, with {} for the components' names, and a hint for each slip."""
    yield from _about_units(component, constants)
    data = component.data
    if model.is_repaired and vars(model)["rate"]:
        cause = "{} has no `test_interval`, so its `lambda_du` is taken as found at once"
        yield cause, "give the time between proof tests, or the whole life if there are none"
    if not isinstance(model, Device):
        return
    if model.detected_rate and "mttr" not in data:
        yield "{} has a `lambda_dd` and no `mttr`, so it adds no time down", "give it an `mttr`"
    for key, needed in _PAIRS:
        if key in data and needed not in data and data[key].literal != 0:
            yield f"the `{key}` of {{}} has no effect", f"give it a `{needed}` too"
    has_tests = data.keys() & {"test_interval", "overhaul_interval", "coverage", "first_test"}
    if model.rate and "mttr" in data and "lambda_du" not in data and not has_tests:
        cause = "{} is a safety device with no `test_interval`, so its `rate` is never found"
        yield cause, "give it one; failures that are found at once are `lambda_dd`"
    if model.interval < model.partial_interval < math.inf:
        yield "the `partial_interval` of {} is longer than its `test_interval`", SWAPPED_HINT
    if model.overhaul_interval < model.interval < math.inf:
        yield "the `overhaul_interval` of {} is shorter than its `test_interval`", SWAPPED_HINT
    if {"test_interval", "overhaul_interval"} <= data.keys() and "coverage" not in data:
        cause = "{} has an `overhaul_interval` and no `coverage`, so its proof tests miss nothing"
        yield cause, "give the share of failures that a proof test finds"


def _about_units(component: Component, constants: Constants) -> Iterator[tuple[str, str]]:
    data, hour = component.data, duration("1 h", constants.time_unit)
    for key in _RATE_KEYS:
        if key in data:
            hourly = float(number_of(component, key, data[key], constants)) * hour
            if _THOUSANDS.search(data[key].text):
                cause = f"the `{key}` of {{}} has a point that may mark thousands"
                yield cause, "it is read as a decimal point; if it is one, add or drop a digit"
            elif hourly >= _LARGEST_RATE:
                yield f"the `{key}` of {{}} is so large that it looks like FIT", "write its unit"
            elif 0 < hourly < _LEAST_RATE:
                hint = "1 FIT is 1e-9 /h; check its unit"
                yield f"the `{key}` of {{}} is too small for any real device", hint
    partial = data.get("partial_interval")
    if partial is None or constants.dimension(partial).power or hour != 1:
        return
    if constants.number(partial.steps) <= _MOST_MONTHS:
        cause = "the `partial_interval` of {} has no unit, so it is in hours, and very short"
        yield cause, "write its unit, as in 3 mo"
