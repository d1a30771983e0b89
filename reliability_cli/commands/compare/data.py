"""Whether a component's data are the same, however they are written."""

import math

import numpy as np

from reliability_cli.model.components import Component
from reliability_cli.model.failure.base import FailureModel, Fixed
from reliability_cli.model.failure.time_expression import TimeExpression
from reliability_cli.model.model import Model
from reliability_cli.model.system import System, Variable
from reliability_cli.model.units import duration
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Value
from reliability_cli.numerics.precision import EXTENDED
from reliability_cli.transform.resolve import resolve_data

_SAME = 1e-12  # 500 FIT and 5e-7 /h may differ in their last digit
_SAME_CURVE = 1e-9  # a late time in another unit loses digits within a test interval
_PROBE_HOURS = np.geomspace(1.1e-3, 1.3e6, 61)  # from seconds to a century, at no round time


def are_same(old: Variable, new: Variable, old_unit: str, new_unit: str) -> bool:
    one, other = old.failure_model, new.failure_model
    if (old.states, old.written.state_values) != (new.states, new.written.state_values):
        return False
    if one is None or other is None or (one == other and old_unit == new_unit):
        return one == other
    if isinstance(one, Fixed) and isinstance(other, Fixed):
        pairs = zip(one.by_state, other.by_state)
    elif type(one) is type(other) and old_unit == new_unit and not isinstance(one, TimeExpression):
        pairs = zip(vars(one).values(), vars(other).values())
    else:
        curves = _curve(one, old_unit), _curve(other, new_unit)
        return bool(np.allclose(*curves, rtol=_SAME_CURVE, atol=1e-30, equal_nan=True))
    return all(math.isclose(a, b, rel_tol=_SAME) for a, b in pairs)


def in_words(variable: Variable, system: System, with_unit: bool) -> str:
    """As evaluated: the text may stay the same while a parameter changes."""
    written, failure_model = variable.written, variable.failure_model
    if isinstance(failure_model, TimeExpression):
        return f"q {as_text(written.data['q'])}"
    if isinstance(failure_model, Fixed) and variable.states == 2 and not written.state_values:
        q, p = failure_model.by_state
        return f"p {p:.15g}" if "p" in written.data and q > 1e-6 else f"q {q:.15g}"
    text = str(failure_model or (f"{variable.states} states" if variable.states > 2 else "none"))
    is_timed = with_unit and failure_model and failure_model.changes_in_time
    return _capacities(written) + text + (f" (in {system.time_unit})" if is_timed else "")


def changed_parameters(old: Model, new: Model) -> dict[str, str]:
    """The values outside the components that both have, and that are written differently."""
    before, after = _settings(old), _settings(new)
    pairs = ((name, before[name], each) for name, each in after.items() if name in before)
    return {
        name: f"{as_text(one)} → {as_text(other)}"
        for name, one, other in pairs
        if one.steps != other.steps and as_text(one) != as_text(other)
    }


def _settings(model: Model) -> dict[str, Value]:
    system = resolve_data(model)
    phases = (pair for each in model.alignments.values() for pair in each.items())
    return {
        **{name: each.value for name, each in system.parameters.items()},
        **{f"{name}.fraction": each.fraction for name, each in phases},
        **{f"{name}.frequency": value for name, value in system.initiators.items()},
        **{f"{n}.frequency": t.frequency for n, t in system.event_trees.items() if t.frequency},
    }


def _capacities(written: Component) -> str:
    return f"capacities {' '.join(written.state_names)}: " if written.state_values else ""


def _curve(failure_model: FailureModel, unit: str) -> np.ndarray:
    with EXTENDED.in_use():
        times = EXTENDED.cast(_PROBE_HOURS) * duration("1 h", unit)
        return failure_model.probabilities(times, EXTENDED)
