"""What each upgrade can change, whatever else is chosen with it.

This goes by what is written, not by the values: an upgrade may do nothing alone, and yet change
a parameter that another brings into use.
"""

from collections.abc import Iterable, Iterator, Mapping

from reliability_cli.commands.optimize.catalogue import Catalogue, Design
from reliability_cli.model.components import Fields, States
from reliability_cli.model.model import Model
from reliability_cli.model.values.value import Value, parameters_in
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.groups import groups_matching


def structural(catalogue: Catalogue) -> list[int]:
    """The upgrades that can change the structure function."""
    model, changes = catalogue.model, [each.changes for each in catalogue.upgrades]
    parts = [*model.components, *(p for each in model.assemblies.values() for p in each.components)]
    overrides = [o for each in (model.scenario, *changes) for o in each.overrides]
    counts = [each.count for each in parts] + [each.fields.get("count") for each in overrides]
    paths = (path for tree in model.event_trees.values() for path in tree.paths)
    conditions = [value for path in paths for value, _ in path.conditions]
    counting = _needed(filter(None, counts + conditions), _definitions(model))
    found = []
    for at, each in enumerate(changes):
        keys = {key for override in each.overrides for key in override.fields}
        if (
            each.house_events
            or keys & {"count", "use", "common_cause"}
            or not counting.isdisjoint(each.parameters)
        ):
            found.append(at)
        elif keys & {"states", "capacity", "state_names"}:
            before, after = catalogue.design(frozenset()), catalogue.design(frozenset([at]))
            found += [at] * (
                before.target.structure_function is not after.target.structure_function
            )
    return found


def scopes(catalogue: Catalogue, design: Design) -> list[set[int]]:
    """For each upgrade, variables of the design's system."""
    model, system, risk = design.model, design.target.system, design.target.risk
    index = {each.name: at for at, each in enumerate(system.variables)}
    values = [
        [*each.written.data.values(), *each.written.state_probabilities]
        for each in system.variables
    ]
    for at in system.structure_function.inputs.values():
        values[at] += [p.fraction for each in model.alignments.values() for p in each.values()]
    weights: dict[str, list[str]] = {}  # by initiating event
    if risk:
        for at, (term, weight) in enumerate(
            zip(risk.terms, risk.weights), len(risk.system.variables)
        ):
            values[at].append(weight)
            weights.setdefault(term.initiator, []).append(system.variables[at].name)
    reached = iter(catalogue.reached(model))
    found: list[set[int]] = []
    for upgrade in catalogue.upgrades:
        written = [(next(reached), [*_values(o.fields)]) for o in upgrade.changes.overrides]
        for names, _ in written:  # An initiator is no variable, but the weight of its terms.
            names += [weight for name in list(names) for weight in weights.get(name, ())]
        for pattern, beta in upgrade.changes.betas.items():
            for name in groups_matching(pattern, model, Copies(model, Constants.of(system))):
                if name in system.groups:
                    written.append((list(system.groups[name].members), [beta]))
        written += [(weights.get(name, []), [f]) for name, f in upgrade.changes.frequencies.items()]
        found.append(set())
        for names, new in written:
            for at in (index[name] for name in names if name in index):
                found[-1].add(at)
                values[at] += new
    definitions = _definitions(catalogue.model)
    if any(each.changes.parameters for each in catalogue.upgrades):
        needs = [_needed(each, definitions) for each in values]
        for scope, upgrade in zip(found, catalogue.upgrades):
            own = upgrade.changes.parameters.keys()
            scope.update(at for at, each in enumerate(needs) if not each.isdisjoint(own))
    for group in system.groups.values():
        together = {index[name] for name in (*group.members, *group.events)}
        for scope in found:
            scope |= set() if scope.isdisjoint(together) else together
    return found


def _values(fields: Fields) -> Iterator[Value]:
    for each in fields.values():
        if isinstance(each, Value):
            yield each
        elif isinstance(each, States):
            yield from each.probabilities


def _definitions(model: Model) -> dict[str, list[Value]]:
    """Every value that each parameter can be given."""
    found = {name: [each.value] for name, each in model.parameters.items()}
    for scenario in (model.scenario, *(each.changes for each in model.upgrades)):
        for name, value in scenario.parameters.items():
            found[name].append(value)
    return found


def _needed(values: Iterable[Value], definitions: Mapping[str, list[Value]]) -> set[str]:
    needed: set[str] = set()
    waiting = list(values)
    while waiting:
        for name in set(parameters_in(waiting.pop().steps)) - needed:
            needed.add(name)
            waiting += definitions[name]
    return needed
