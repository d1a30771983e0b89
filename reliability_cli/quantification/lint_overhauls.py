"""The warning on a mean that ends while what proof tests miss is still building up."""

import math

from reliability_cli.errors import Problem, quoted
from reliability_cli.model.failure.device import Device
from reliability_cli.model.system import System

_ROUNDING = 1e-9


def about_overhauls(system: System, end: float) -> list[Problem]:
    """Warn of the first device for which the mean up to `end` looks too good."""
    for model, members in system.by_failure_model.items():
        if not (isinstance(model, Device) and model.rate and model.coverage < 1):
            continue
        name = quoted(system.variables[members[0]].name)
        if end * (1 + _ROUNDING) < model.overhaul_interval < math.inf:
            overhaul = f"{model.overhaul_interval:.10g} {system.time_unit}"
            cause = f"the mean ends before the `overhaul_interval` of {name}, {overhaul}"
        elif model.overhaul_interval == math.inf and end * (1 - _ROUNDING) <= model.test_interval:
            cause = f"the mean ends at the first proof test of {name}, so its `coverage` is idle"
        else:
            continue
        hint = "what the tests miss keeps building up; give `average=` the whole mission"
        return [Problem(cause, hint, system.path)]
    return []
