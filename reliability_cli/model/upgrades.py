"""Adds changes of data to a scenario, as `set=` and an upgrade do."""

from collections.abc import Iterable
from dataclasses import replace

from reliability_cli.model.model import Model, Scenario, Upgrade


def upgraded(model: Model, upgrades: Iterable[Upgrade]) -> Model:
    """Return the model with these upgrades, which act in turn after the user's own settings."""
    scenario = model.scenario
    for upgrade in upgrades:
        scenario = with_changes(scenario, upgrade.changes)
    return replace(model, scenario=scenario)


def with_changes(scenario: Scenario, changes: Scenario) -> Scenario:
    """Return the scenario with the settings of `changes`, which win over its own."""
    # Several names can reach one group, so the betas are kept in the order in which they act.
    outdated = set(changes.betas)
    for override in changes.overrides:
        if "common_cause" in override.fields:
            outdated |= {override.name, f"{override.name}[*]"}
    betas = {name: beta for name, beta in scenario.betas.items() if name not in outdated}
    dynamic_values = dict(scenario.dynamic_values)
    for name in changes.dynamic_values:
        dynamic_values.pop(name, None)
    return replace(
        scenario,
        dynamic_values={**dynamic_values, **changes.dynamic_values},
        parameters={**scenario.parameters, **changes.parameters},
        house_events={**scenario.house_events, **changes.house_events},
        betas={**betas, **changes.betas},
        frequencies={**scenario.frequencies, **changes.frequencies},
        overrides=(*scenario.overrides, *changes.overrides),
    )
