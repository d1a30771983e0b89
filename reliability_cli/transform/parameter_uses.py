"""Which keys use a parameter, and so in which unit it is read when it has none."""

from collections.abc import Iterator

from reliability_cli.model.model import Model
from reliability_cli.model.values.value import Value, parameters_in


def keyed_values(model: Model) -> Iterator[tuple[str, str, Value]]:
    """Yield the owner, the key and the value of all data and frequencies, with the scenario's."""
    components = list(model.components)
    for assembly in model.assemblies.values():
        components += assembly.components
    if model.scenario.default:
        components.append(model.scenario.default)
    for component in components:
        for key, value in component.data.items():
            yield component.name, key, value
    for name, tree in model.event_trees.items():
        if frequency := model.scenario.frequencies.get(name, tree.frequency):
            yield name, "frequency", frequency
    in_assemblies = [assembly.dynamic_values for assembly in model.assemblies.values()]
    for values in (model.dynamic_values, *in_assemblies, model.scenario.dynamic_values):
        for (name, key), value in values.items():
            yield name, key, value
    for override in model.scenario.overrides:
        for key, value in override.fields.items():
            if isinstance(value, Value):
                yield override.name, key, value


def keys_using(parameter: str, model: Model) -> set[str]:
    """Return the keys whose values depend on this parameter."""
    users: dict[str, list[str]] = {}
    for name, definition in model.parameters.items():
        value = model.scenario.parameters.get(name, definition.value)
        for used in parameters_in(value.steps):
            users.setdefault(used, []).append(name)
    dependent, waiting = {parameter}, [parameter]
    while waiting:
        fresh = set(users.get(waiting.pop(), ())) - dependent
        dependent |= fresh
        waiting += fresh
    return {
        key
        for _, key, value in keyed_values(model)
        if not dependent.isdisjoint(parameters_in(value.steps))
    }
