"""A model's upgrades as YAML."""

from collections.abc import Iterable

from reliability_cli.formats.yaml.writer_expressions import number
from reliability_cli.formats.yaml.writer_text import Block, Data, nonempty
from reliability_cli.formats.yaml.writer_values import Values
from reliability_cli.model.components import States
from reliability_cli.model.model import Scenario, Upgrade
from reliability_cli.model.values.value import Value


def upgrades_section(upgrades: Iterable[Upgrade], values: Values) -> Block:
    entries = {}
    for upgrade in upgrades:
        keys: dict[str, Data] = {
            "cost": values.text(upgrade.cost, upgrade.name),
            "set": _settings(upgrade.changes, upgrade.name, values),
            "excludes": upgrade.excludes,
            "description": upgrade.description,
        }
        entries[upgrade.name] = nonempty(keys)
    return Block(entries)


def _settings(changes: Scenario, upgrade: str, values: Values) -> dict[str, Data]:
    settings: dict[str, Data] = {}
    for name, value in changes.parameters.items():
        settings[values.names[name]] = values.text(value, upgrade)
    settings |= changes.house_events
    for name, frequency in changes.frequencies.items():
        settings[f"{name}.frequency"] = values.frequency(frequency, upgrade)
    for override in changes.overrides:
        for key, field in override.fields.items():
            settings[f"{override.name}.{key}"] = _field(field, upgrade, values)
    for (name, key), value in changes.dynamic_values.items():
        settings[f"{name}.{key}"] = values.text(value, upgrade)
    for name, beta in changes.betas.items():  # last, as they win over a `common_cause`
        settings[f"{name}.beta"] = values.text(beta, upgrade)
    return settings


def _field(field: Value | States | tuple[str, ...] | str, upgrade: str, values: Values) -> Data:
    if isinstance(field, Value):
        return values.text(field, upgrade)
    if not isinstance(field, States):
        return field
    probabilities = [values.text(value, upgrade) for value in field.probabilities]
    if field.values:
        return dict(zip(map(number, field.values), probabilities))
    if field.names:
        return dict(zip(field.names, probabilities))
    return probabilities or str(field.number)
