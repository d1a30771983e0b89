"""Keeps a model's copies and assemblies, where a scenario treats all copies alike."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal

from reliability_cli.errors import Place
from reliability_cli.model.components import Component
from reliability_cli.model.dependence import CommonCause
from reliability_cli.model.model import Assembly, Model
from reliability_cli.model.standby import DYNAMIC_KEYS, DynamicValues, ListedCrew
from reliability_cli.model.structures import Expression, Structure
from reliability_cli.model.values.value import Value
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.dynamics.values import values_of
from reliability_cli.transform.groups import groups_of
from reliability_cli.transform.resolve import resolve_data


class Regrouping:
    """It takes the data of the copies back to the components that they were made from."""

    def __init__(self, model: Model, copies: Copies, components: Mapping[str, Component]) -> None:
        self._model, self._copies, self._components = model, copies, components
        self._constants = Constants.of(resolve_data(model))
        self._groups = {group.name: group for group in groups_of(model, copies)}
        self._values = values_of(model, copies)

    def model(self) -> Model | None:
        """Return None if two copies of one component, or of one group, differ."""
        model = self._model
        components = self._components_in("", model.components)
        if components is None:
            return None
        assemblies: dict[str, Assembly] = {}
        for instance, use in self._copies.instances.items():
            written = model.assemblies[use]
            parts = self._components_in(f"{instance}.", written.components)
            if parts is None:
                return None
            groups = self._groups_in(f"{instance}.", written.common_causes)
            values = self._values_in(f"{instance}.", written.structure, written.crews)
            assembly = written._replace(
                components=parts, common_causes=groups, dynamic_values=values
            )
            if assemblies.setdefault(use, assembly) != assembly:
                return None
        return replace(
            model,
            components=components,
            common_causes=self._groups_in("", model.common_causes),
            assemblies={**model.assemblies, **assemblies},
            dynamic_values=self._values_in("", model.structure, model.crews),
        )

    def _values_in(
        self, prefix: str, structure: Structure, crews: Iterable[ListedCrew]
    ) -> DynamicValues:
        """Return the values of the groups, blocks and crews of one instance, or of the model."""
        nodes = structure.nodes if isinstance(structure, Expression) and self._values else ()
        owners = [node.name for node in nodes if node.name] + [crew.name for crew in crews]
        return {
            (owner, key): self._values[prefix + owner, key]
            for owner in owners
            for key in DYNAMIC_KEYS
            if (prefix + owner, key) in self._values
        }

    def _components_in(
        self, prefix: str, listed_components: Iterable[Component]
    ) -> tuple[Component, ...] | None:
        components = []
        for written in listed_components:
            whole = prefix + written.name
            names = self._copies.counted.get(whole, [whole])
            first, *others = (self._as_written(written, whole, name) for name in names)
            if any(other != first for other in others):
                return None
            components.append(first)
        return tuple(components)

    def _as_written(self, written: Component, whole: str, name: str) -> Component:
        count, made = written.count, len(self._copies.counted.get(whole, ()))
        if made and (count is None or self._constants.number(count.steps) != made):
            count = Value.of(Decimal(made))
        if name in self._components:
            component = self._components[name]
            group = self._groups.get(f"{whole}[*]")
            if group and group.is_of_copies:
                component = replace(component, common_cause=group.factors[0])
            return replace(component, name=written.name, count=count, place=Place())
        use, description = self._copies.instances[name], self._copies.descriptions.get(name, "")
        if description == self._model.assemblies[use].description:
            description = ""
        return Component(written.name, description=description, count=count, use=use)

    def _groups_in(self, prefix: str, groups: Iterable[CommonCause]) -> tuple[CommonCause, ...]:
        """Return the groups as they are written, but with the scenario's factors."""
        return tuple(
            group._replace(factors=self._groups[prefix + group.name].factors) for group in groups
        )
