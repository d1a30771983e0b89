"""Refuses the dynamic models that have no meaning, or none that any analysis here gives them."""

from collections.abc import Iterable, Iterator, Mapping

from reliability_cli.errors import InputError, Place, Problem, collated, listed, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.model import Model
from reliability_cli.model.ranges import ranges
from reliability_cli.model.structures import COMPARISONS, ORDER_GATES, Node, dependencies
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.dynamics.layout import Layout
from reliability_cli.transform.point_numbers import checked_failure_model

_WORDS = {
    "pand": "a pand gate",
    "por": "a por gate",
    "spare": "a spare gate",
    "fdep": "a dependency",
    "seq": "a sequence enforcer",
    "mutex": "a mutual exclusion",
}


def check(
    layout: Layout, components: Mapping[str, Component], constants: Constants, model: Model
) -> None:
    """`components` have their data as written, whatever a what-if makes of them."""
    if model.scenario.flight:
        cause = "`flight=` cannot be combined with standby, crews, ride-through or gates of order"
        raise InputError(cause, "give `time=T` for one flight that starts with all parts sound")
    checker = _Checker(layout, components, constants)
    problems = [
        *checker.about_groups(),
        *checker.about_crews(),
        *checker.about_ride_throughs(),
        *checker.about_order(),
        *checker.about_spares(),
    ]
    if problems:
        error = InputError()
        error.problems = list(collated(problems, model.path))
        raise error


class _Checker:
    def __init__(
        self, layout: Layout, components: Mapping[str, Component], constants: Constants
    ) -> None:
        self._layout, self._nodes = layout, layout.structure.nodes
        self._components, self._constants = components, constants
        self._models: dict[object, FailureModel | None] = {}

    def about_groups(self) -> Iterator[Problem]:
        owners: dict[int, str] = {}
        for position, group in self._layout.with_operation("standby").items():
            what = f"the standby group {quoted(group.name)}"
            place = self._layout.place_of(group)
            for member in group.arguments:
                name = quoted(self._nodes[member].name)
                if member in owners:
                    cause = f"{name} is a member of {quoted(owners[member])} already"
                    yield Problem(cause, "list each member once, in one standby group", *place)
                owners[member] = group.name
            parts = self._components_under([position])
            yield from self._about_initiators(parts, what, place)
            yield from self._about_tests(parts, what, place)

    def about_crews(self) -> Iterator[Problem]:
        owners: dict[str, str] = {}
        for crew in self._layout.crews:
            what = f"the crew {quoted(crew.name)}"
            for name in crew.members:
                if name in owners:
                    cause = f"{quoted(name)} is a member of {quoted(owners[name])} already"
                    yield Problem(cause, "list each component once, in one crew", *crew.place)
                owners[name] = crew.name
            yield from self._about_initiators(crew.members, what, crew.place)
            yield from self._about_tests(crew.members, what, crew.place)
            unrepaired = []
            for name in crew.members:
                model = self._model(name)
                if model and not (model.is_repaired or model.is_tested):
                    unrepaired.append(name)
            if unrepaired:
                cause = f"{what} cannot repair {listed(unrepaired)}, which has no `mttr`"
                yield Problem(cause, "give it a rate and an mttr, or leave it out", *crew.place)

    def about_ride_throughs(self) -> Iterator[Problem]:
        blocks = self._layout.ride_throughs()
        bounds = ranges(self._nodes, self._components) if blocks else []
        for position, block in blocks.items():
            what = f"the ride-through of {quoted(block.name)}"
            place = self._layout.quantities[block.name, "ride_through"].value.place
            below = dependencies(self._nodes, block.arguments)
            if inner := [blocks[part].name for part in below if part in blocks]:
                cause = f"{what} has another `ride_through` within it, that of {quoted(inner[0])}"
                yield Problem(cause, "keep one of the two", *place)
            if bounds[position].low < 0 or bounds[position].high > 1 or self._has_fractions(block):
                cause = f"{quoted(block.name)} has levels other than 0 and 1, so no `ride_through`"
                yield Problem(cause, "compare it with a demand, as in total >= 100", *place)
            yield from self._about_initiators(self._components_under([position]), what, place)

    def about_order(self) -> Iterator[Problem]:
        for operation in ORDER_GATES:
            gates = self._layout.with_operation(operation)
            if not gates:
                continue
            parts = self._components_under(gates)
            what = _WORDS[operation]
            yield from self._about_initiators(parts, what, Place())
            repaired = []
            for name in parts:
                model = self._model(name)
                if model and (model.is_repaired or model.is_tested):
                    repaired.append(name)
            if repaired:
                cause = f"{listed(repaired)} is repaired, but the events of {what} cannot be"
                hint = "remove the repair and the tests, or use a static gate"
                yield Problem(cause, hint, *self._components[repaired[0]].place)

    def about_spares(self) -> Iterator[Problem]:
        waiting = sorted(set[int]().union(*self._layout.modules.values()))
        for name in self._components_under(waiting):
            value = self._components[name].data.get("start_failure")
            if value is not None and value.literal != 0:
                cause = f"{quoted(name)} has a `start_failure`, which a spare gate cannot use"
                yield Problem(cause, "describe the spare by a `standby` group", *value.place)

    def _about_tests(self, names: Iterable[str], what: str, place: Place) -> Iterator[Problem]:
        models = {name: self._model(name) for name in names}
        if tested := [name for name, model in models.items() if model and model.is_tested]:
            cause = f"{listed(tested)} has proof tests, which cannot be analysed in {what}"
            hint = "remove `test_interval`, and give hidden failures as `start_failure`"
            yield Problem(cause, hint, *place)

    def _about_initiators(self, names: Iterable[str], what: str, place: Place) -> Iterator[Problem]:
        if initiators := [name for name in names if "frequency" in self._components[name].data]:
            cause = f"{listed(initiators)} is an initiator, which cannot be part of {what}"
            yield Problem(cause, "give it a rate in place of its `frequency`", *place)

    def _has_fractions(self, block: Node) -> bool:
        """Say whether a block whose values lie from 0 to 1 may have some between."""
        waiting, seen = list(block.arguments), set(block.arguments)
        while waiting:
            node = self._nodes[waiting.pop()]
            values = [node.value]
            if node.operation == "component":
                values += self._components[node.name].state_values
            if any(value % 1 for value in values):
                return True
            if node.operation not in (*COMPARISONS, "not", "xor", "between"):
                waiting += set(node.arguments) - seen
                seen.update(node.arguments)
        return False

    def _components_under(self, positions: Iterable[int]) -> list[str]:
        nodes = (self._nodes[position] for position in dependencies(self._nodes, positions))
        return [node.name for node in nodes if node.operation == "component"]

    def _model(self, name: str) -> FailureModel | None:
        component = self._components[name]
        if "frequency" in component.data:
            return None
        data = (*component.data.items(), component.distribution, component.state_probabilities)
        if data not in self._models:
            self._models[data] = checked_failure_model(component, self._constants)
        return self._models[data]
