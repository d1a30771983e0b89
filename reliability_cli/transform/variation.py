"""What in a model's data changes from case to case: its deviates, or some of its parameters."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from reliability_cli.errors import Place
from reliability_cli.model.components import Component
from reliability_cli.model.dependencies import dependency_order
from reliability_cli.model.model import Model
from reliability_cli.model.standby import WHOLE_KEYS
from reliability_cli.model.system import System
from reliability_cli.model.values.cases import GIVEN
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.model.values.value import Step, Steps, Value, calls, parameters_in
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.parameter_uses import keyed_values
from reliability_cli.transform.resolve import components_of, takes_default
from reliability_cli.transform.shared_data import without_own_data


class Drawn(NamedTuple):
    """This is one deviate, which is drawn once in each sample."""

    operation: str
    arguments: list[Steps]
    description: str
    place: Place


class Variation:
    """Each step that varies carries the name of its source: a deviate, or a given parameter."""

    def __init__(self, system: System, given: Collection[str] | None = None) -> None:
        """Each case has a number for the `given` parameters; with none, it draws the deviates."""
        self.system = system
        self.constants = Constants.of(system)
        self.deviates: dict[str, Drawn] = {}
        self.parameters: dict[str, Steps] = {}
        self._draws = given is None
        for name, (value, _, description) in system.parameters.items():
            steps = self.named(value, name, description, is_parameter=True).steps
            self.parameters[name] = (Step(GIVEN, name=name),) if name in (given or ()) else steps
        self._sources: dict[str, frozenset[str]] = {}

        def references(steps: Steps) -> list[tuple[str, Place]]:
            return [(name, Place()) for name in parameters_in(steps)]

        for name in dependency_order(self.parameters, references, "parameter"):
            self._sources[name] = self.sources_in(self.parameters[name])
        self.components: dict[str, Component] = {}  # those whose data vary
        for variable in system.variables:
            component = self._with_names(variable.written) if self._draws else variable.written
            if variable.pinned is None and self.sources_of(component):
                self.components[variable.name] = component
        self.dynamic_values = self._varying_dynamic_values()

    def sources_in(self, steps: Steps) -> frozenset[str]:
        named = (step for step in steps if step.name)
        direct = [step.name for step in named if step.operation not in ("parameter", "unit")]
        return frozenset(direct).union(*(self._sources[name] for name in parameters_in(steps)))

    def sources_of(self, component: Component) -> frozenset[str]:
        values = [*component.data.values(), *component.state_probabilities]
        return frozenset().union(*(self.sources_in(value.steps) for value in values))

    def named(
        self, value: Value, owner: str, description: str = "", is_parameter: bool = False
    ) -> Value:
        """Name the value's deviates after their owner, and number them if there are several."""
        positions = [position for position, step in enumerate(value.steps) if _is_new(step)]
        if not (self._draws and positions):
            return value
        steps = list(value.steps)
        operands = [places for step, places in calls(value.steps) if _is_new(step)]
        for number, (position, places) in enumerate(zip(positions, operands), 1):
            name = f"{owner} #{number}" if len(positions) > 1 else owner
            while name in self.deviates or (name in self.system.parameters and not is_parameter):
                name += "'"
            step = steps[position] = steps[position]._replace(name=name)
            arguments = [value.steps[place] for place in places]
            self.deviates[name] = Drawn(step.operation, arguments, description, value.place)
        return value._replace(steps=tuple(steps))

    def unlike_groups(self, model: Model) -> dict[str, frozenset[str]]:
        """Return the sources of each common-cause group whose members vary in unlike ways."""
        if not self.system.groups:
            return {}
        components, default = components_of(model), model.scenario.default
        unlike = {}
        for name, group in self.system.groups.items():
            members = []
            for member in group.members:
                component = components[member]
                if default is not None and takes_default(component):
                    component = default
                members.append(without_own_data(component))
            sources = frozenset().union(*map(self.sources_of, members))
            if sources and len(set(map(expressions_of, members))) > 1:
                unlike[name] = sources
        return unlike

    def _varying_dynamic_values(self) -> dict[str, Value]:
        """Return each ride-through or pdep that varies, by its block or its dependency."""
        dynamics = self.system.dynamics
        if dynamics is None:
            return {}
        quantities = dict(dynamics.ride_throughs)
        for dependency in dynamics.dependencies:
            if dependency.probability is not None:
                quantities[dependency.name] = dependency.probability
        values = {name: self.named(quantity.value, name) for name, quantity in quantities.items()}
        return {name: value for name, value in values.items() if self.sources_in(value.steps)}

    def _with_names(self, component: Component) -> Component:
        data: Mapping[str, Value] = {
            key: self.named(value, component.name, component.description)
            for key, value in component.data.items()
        }
        return component if data == component.data else replace(component, data=data)


def _is_new(step: Step) -> bool:
    """A deviate that has a name is a parameter's own, written out, and shares its draw."""
    return step.operation in DEVIATES and not step.name


def expressions_of(component: Component) -> tuple[object, ...]:
    """Return a key that is equal for components whose data are equal in every case."""
    data = frozenset((key, value.steps) for key, value in component.data.items())
    states = tuple(value.steps for value in component.state_probabilities)
    return component.distribution or "exponential", data, states


def structural_values(model: Model) -> Iterator[Value]:
    """Yield the numbers on which the structure depends: each count, need, size and condition."""
    yield from (value for _, key, value in keyed_values(model) if key in WHOLE_KEYS)
    paths = (path for tree in model.event_trees.values() for path in tree.paths)
    yield from {condition for path in paths for condition, _ in path.conditions}
    components = list(model.components)
    for assembly in model.assemblies.values():
        components += assembly.components
    yield from (component.count for component in components if component.count)
    for override in model.scenario.overrides:
        if "count" in override.fields:
            yield override.fields["count"]
