"""A component's old and new data as their author wrote them, with units."""

from reliability_cli.commands.compare.data import in_words
from reliability_cli.model.components import DIMENSIONS
from reliability_cli.model.failure.time_expression import TimeExpression
from reliability_cli.model.system import System, Variable
from reliability_cli.model.units import BARE_UNITS
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Value
from reliability_cli.results.presentation import DataChange
from reliability_cli.transform.constants import Constants


def data_change(
    before: Variable | None, after: Variable | None, old: System, new: System
) -> DataChange:
    """Give the data as written, or else as evaluated, where the text would hide the change."""
    versions = [(before, old), (after, new)]
    present = [(variable, system) for variable, system in versions if variable]
    timed = [system for variable, system in present if _has_rates_or_times(variable)]
    if all(_text_tells_all(variable, system) for variable, system in present):
        old_words, new_words = _as_written(before, old), _as_written(after, new)
        if old_words != new_words:
            return DataChange(old_words, new_words)
    units_differ = old.time_unit != new.time_unit
    old_words = in_words(before, old, units_differ) if before else None
    new_words = in_words(after, new, units_differ) if after else None
    unit = timed[0].time_unit if timed and not units_differ else ""
    return DataChange(old_words, new_words, unit)


def _has_rates_or_times(variable: Variable) -> bool:
    model = variable.failure_model
    return model is not None and model.changes_in_time and not isinstance(model, TimeExpression)


def _text_tells_all(variable: Variable, system: System) -> bool:
    """An event of a common-cause group has only a share of the rate that is written."""
    if not _has_rates_or_times(variable):
        return True
    for group in system.groups.values():
        if variable.name in group.events or variable.name in group.members:
            return False
    written = variable.written
    return bool(written.data.keys() & DIMENSIONS.keys()) and not written.state_values


def _as_written(variable: Variable | None, system: System) -> str | None:
    if variable is None:
        return None
    if not _has_rates_or_times(variable):
        return in_words(variable, system, with_unit=False)
    written = variable.written
    parts = [written.distribution] if written.distribution else []
    for key, value in written.data.items():
        parts.append(f"{key} {_with_unit(key, value, system)}")
    return ", ".join(parts)


def _with_unit(key: str, value: Value, system: System) -> str:
    """A value with parameters is evaluated, since they can change while its text does not."""
    constants = Constants.of(system)
    unit = {1: f" {system.time_unit}", -1: f" /{system.time_unit}"}.get(DIMENSIONS.get(key, 0), "")
    if constants.needed_for(value.steps):
        if key == "frequency":
            unit = " /y"
        number = constants.number(constants.in_standard_unit(key, value).steps)
        return f"{float(number):.6g}{unit} ({as_text(value)})"
    if key in BARE_UNITS or constants.dimension(value).power:
        return as_text(value)
    return as_text(value) + unit
