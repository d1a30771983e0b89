"""Whether a component's data are the same, however they are written."""

import math
from numbers import Real

import numpy as np

from reliability_cli.model.components import Component
from reliability_cli.model.failure.base import FailureModel, Fixed
from reliability_cli.model.failure.catalogue import STANDBY_KEYS
from reliability_cli.model.failure.time_expression import TimeExpression
from reliability_cli.model.model import Model
from reliability_cli.model.system import System, Variable
from reliability_cli.model.units import duration
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Value
from reliability_cli.numerics.precision import EXTENDED
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.dynamics.values import values_of
from reliability_cli.transform.resolve import copies_in, resolve_data

_SAME = 1e-12  # 500 FIT and 5e-7 /h may differ in their last digit.
_SAME_CURVE = 1e-9  # A late time in another unit loses digits within a test interval.
_PROBE_HOURS = np.geomspace(1.1e-3, 1.3e6, 61)  # They span seconds to a century, and none is round.


def are_same(old: Variable, new: Variable, old_unit: str, new_unit: str) -> bool:
    before, after = old.failure_model, new.failure_model
    if (old.states, old.written.state_values) != (new.states, new.written.state_values):
        return False
    if before is None or after is None or (before == after and old_unit == new_unit):
        return before == after
    if isinstance(before, Fixed) and isinstance(after, Fixed):
        pairs = zip(before.by_state, after.by_state)
    elif type(before) is type(after) and old_unit == new_unit and _are_numbers(before, after):
        pairs = zip(vars(before).values(), vars(after).values())
    else:
        curves = _curve(before, old_unit), _curve(after, new_unit)
        return bool(np.allclose(*curves, rtol=_SAME_CURVE, atol=1e-30, equal_nan=True))
    return all(a == b or math.isclose(a, b, rel_tol=_SAME) for a, b in pairs)


def standby_data(variable: Variable, system: System) -> str:
    """Describe the dormancy and the start failure, which no failure model holds."""
    data, words = variable.written.data, ""
    for key in STANDBY_KEYS:
        if key in data and (number := Constants.of(system).number(data[key].steps)):
            words += f", {key} {float(number):.12g}"
    return words


def _are_numbers(before: FailureModel, after: FailureModel) -> bool:
    """Tell whether the fields that differ are numbers, and not expressions or inner models."""
    pairs = zip(vars(before).values(), vars(after).values())
    return all(a == b or (isinstance(a, Real) and isinstance(b, Real)) for a, b in pairs)


def in_words(variable: Variable, system: System, with_unit: bool) -> str:
    """Describe the data as evaluated, since a parameter can change while their text does not."""
    written, failure_model = variable.written, variable.failure_model
    if isinstance(failure_model, TimeExpression):
        return f"q {as_text(written.data['q'])}"
    if isinstance(failure_model, Fixed) and variable.states == 2 and not written.state_values:
        q, p = failure_model.by_state
        return f"p {p:.15g}" if "p" in written.data and q > 1e-6 else f"q {q:.15g}"
    if failure_model is None:
        return _capacities(written) + (
            f"{variable.states} states" if variable.states > 2 else "none"
        )
    unit = f" (in {system.time_unit})" if with_unit and failure_model.changes_in_time else ""
    return f"{_capacities(written)}{failure_model}{unit}{standby_data(variable, system)}"


def changed_parameters(old: Model, new: Model) -> dict[str, str]:
    """Return the values outside the components that both have, but write differently."""
    before, after = _settings(old), _settings(new)
    changes = {}
    for name, value in after.items():
        earlier = before.get(name, value)
        if earlier.steps != value.steps and as_text(earlier) != as_text(value):
            changes[name] = f"{as_text(earlier)} → {as_text(value)}"
    return changes


def _settings(model: Model) -> dict[str, Value]:
    system = resolve_data(model)
    settings = {name: parameter.value for name, parameter in system.parameters.items()}
    for alignment in model.alignments.values():
        settings |= {f"{name}.fraction": phase.fraction for name, phase in alignment.items()}
    settings |= {f"{name}.frequency": value for name, value in system.initiators.items()}
    for name, tree in system.event_trees.items():
        if tree.frequency:
            settings[f"{name}.frequency"] = tree.frequency
    if system.dynamics is not None:
        for (name, key), value in values_of(model, copies_in(model)).items():
            settings[f"{name}.{key}"] = value
    return settings


def _capacities(written: Component) -> str:
    return f"capacities {' '.join(written.state_names)}: " if written.state_values else ""


def _curve(failure_model: FailureModel, unit: str) -> np.ndarray:
    with EXTENDED.in_use():
        times = EXTENDED.cast(_PROBE_HOURS) * duration("1 h", unit)
        return failure_model.probabilities(times, EXTENDED)
