"""What each upgrade can change, whatever else is chosen with it.

This goes by what is written, not by the values: an upgrade may do nothing alone, and yet change
a parameter that another brings into use.
"""

from collections.abc import Iterable, Iterator, Mapping

from reliability_cli.commands.optimize.catalogue import Catalogue, Design
from reliability_cli.model.components import Fields, States
from reliability_cli.model.model import Model
from reliability_cli.model.structures import is_dynamic
from reliability_cli.model.values.value import Value, parameters_in
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.groups import groups_matching
from reliability_cli.transform.resolve import resolve_data
from reliability_cli.transform.variation import structural_values


def structural(catalogue: Catalogue) -> list[int]:
    """Return the upgrades that can change the structure function."""
    model = catalogue.model
    if _is_dynamic(model):  # One component's data then change the probabilities of others.
        return list(range(len(catalogue.upgrades)))
    counting = _needed(_structural_values(model), _definitions(model))
    indices = []
    for index, upgrade in enumerate(catalogue.upgrades):
        changes, keys = upgrade.changes, set[str]()
        for override in changes.overrides:
            keys.update(override.fields)
        if (
            changes.house_events
            or keys & {"count", "use", "common_cause"}
            or not counting.isdisjoint(changes.parameters)
        ):
            indices.append(index)
        elif keys & {"states", "capacity", "state_names"}:
            before, after = catalogue.design(frozenset()), catalogue.design(frozenset([index]))
            if before.target.structure_function is not after.target.structure_function:
                indices.append(index)
    return indices


def scopes(catalogue: Catalogue, design: Design) -> list[set[int]]:
    """Return the variables of the design's system that each upgrade can change."""
    system = design.target.system
    indices = {variable.name: index for index, variable in enumerate(system.variables)}
    values = _values_by_variable(design)
    by_upgrade: list[set[int]] = []
    for settings in _settings(catalogue, design):
        scope = set()
        for names, new_values in settings:
            for name in indices.keys() & names:
                scope.add(indices[name])
                values[indices[name]] += new_values
        by_upgrade.append(scope)
    if any(upgrade.changes.parameters for upgrade in catalogue.upgrades):
        definitions = _definitions(catalogue.model)
        needs = [_needed(of_variable, definitions) for of_variable in values]
        for scope, upgrade in zip(by_upgrade, catalogue.upgrades):
            changed = upgrade.changes.parameters.keys()
            scope.update(index for index, need in enumerate(needs) if not need.isdisjoint(changed))
    for group in system.groups.values():
        together = {indices[name] for name in (*group.members, *group.events)}
        for scope in by_upgrade:
            if not scope.isdisjoint(together):
                scope |= together
    return by_upgrade


def _is_dynamic(model: Model) -> bool:
    """Say whether the model has dependent components, or whether an upgrade can give it some."""
    assemblies = model.assemblies.values()
    return (
        resolve_data(model).dynamics is not None
        or bool(model.dynamic_values)
        or any(assembly.dynamic_values or is_dynamic(assembly.structure) for assembly in assemblies)
        or any(upgrade.changes.dynamic_values for upgrade in model.upgrades)
    )


def _structural_values(model: Model) -> list[Value]:
    """Return the numbers on which the structure of any design depends."""
    values = list(structural_values(model))
    for upgrade in model.upgrades:
        for override in upgrade.changes.overrides:
            if count := override.fields.get("count"):
                values.append(count)
    return values


def _values_by_variable(design: Design) -> list[list[Value]]:
    system, risk = design.target.system, design.target.risk
    values = []
    for variable in system.variables:
        values.append([*variable.written.data.values(), *variable.written.state_probabilities])
    for alignment in design.model.alignments.values():
        for index in system.structure_function.inputs.values():
            values[index] += [phase.fraction for phase in alignment.values()]
    if risk:
        for index, weight in enumerate(risk.weights, len(risk.system.variables)):
            values[index].append(weight)
    return values


def _settings(
    catalogue: Catalogue, design: Design
) -> Iterator[list[tuple[list[str], list[Value]]]]:
    """Yield, for each upgrade, the names of variables with the values that it gives them."""
    model, system, risk = design.model, design.target.system, design.target.risk
    weights: dict[str, list[str]] = {}  # An initiator is no variable, but the weight of its terms.
    if risk:
        for term, variable in zip(risk.terms, system.variables[len(risk.system.variables) :]):
            weights.setdefault(term.initiator, []).append(variable.name)
    reached = iter(catalogue.reached(model))
    for upgrade in catalogue.upgrades:
        settings = []
        for override in upgrade.changes.overrides:
            names = []
            for name in next(reached):
                names += [name, *weights.get(name, ())]
            settings.append((names, list(_values(override.fields))))
        for pattern, beta in upgrade.changes.betas.items():
            for name in groups_matching(pattern, model, Copies(model, Constants.of(system))):
                if name in system.groups:
                    settings.append((list(system.groups[name].members), [beta]))
        for name, frequency in upgrade.changes.frequencies.items():
            settings.append((weights.get(name, []), [frequency]))
        yield settings


def _values(fields: Fields) -> Iterator[Value]:
    for field in fields.values():
        if isinstance(field, Value):
            yield field
        elif isinstance(field, States):
            yield from field.probabilities


def _definitions(model: Model) -> dict[str, list[Value]]:
    """Return every value that each parameter can be given."""
    definitions = {name: [parameter.value] for name, parameter in model.parameters.items()}
    for scenario in (model.scenario, *(upgrade.changes for upgrade in model.upgrades)):
        for name, value in scenario.parameters.items():
            definitions[name].append(value)
    return definitions


def _needed(values: Iterable[Value], definitions: Mapping[str, list[Value]]) -> set[str]:
    needed: set[str] = set()
    waiting = list(values)
    while waiting:
        for name in set(parameters_in(waiting.pop().steps)) - needed:
            needed.add(name)
            waiting += definitions[name]
    return needed
