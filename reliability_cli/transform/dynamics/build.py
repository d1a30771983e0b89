"""Numbers a model's dynamic parts by the variables and the logic of one system."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from reliability_cli.model.dynamics import (
    Crew,
    Dependency,
    Dynamics,
    Module,
    Quantity,
    Restriction,
    StandbyGroup,
)
from reliability_cli.model.structures import Expression, Node, Structure
from reliability_cli.model.system import Variable
from reliability_cli.model.values.value import Value
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.dynamics.layout import Layout
from reliability_cli.transform.dynamics.static_logic import plain_node
from reliability_cli.transform.logic import Additions, placed_logic
from reliability_cli.transform.point_numbers import number_of

_ZERO = Quantity(0.0, Value.of(Decimal(0), "0"))


def dynamics_of(
    layout: Layout,
    structure: Structure,
    additions: Additions,
    variables: Sequence[Variable],
    constants: Constants,
) -> Dynamics | None:
    """`structure` is the layout's own, or has more nodes after those and other roots."""
    assert isinstance(structure, Expression)
    dynamics = _Builder(layout, structure, additions, variables).dynamics()
    dormancy, start_failure = {}, {}
    for index in sorted(dynamics.can_be_dormant):
        dormancy[index] = _datum(variables[index], "dormancy", constants)
        start_failure[index] = _datum(variables[index], "start_failure", constants)
    return replace(dynamics, dormancy=dormancy, start_failure=start_failure)


def _datum(variable: Variable, key: str, constants: Constants) -> Quantity:
    value = variable.written.data.get(key)
    if value is None or variable.pinned is not None:
        return _ZERO
    return Quantity(float(number_of(variable.written, key, value, constants)), value)


class _Builder:
    def __init__(
        self,
        layout: Layout,
        structure: Expression,
        additions: Additions,
        variables: Sequence[Variable],
    ) -> None:
        self._layout, self._written = layout, layout.structure.nodes
        self._logic, self._placed = placed_logic(structure, additions)
        self._nodes = [plain_node(node, structure.fault_tree) for node in self._logic.nodes]
        self._indices = {variable.name: index for index, variable in enumerate(variables)}

    def dynamics(self) -> Dynamics:
        layout, placed = self._layout, self._placed
        groups = tuple(map(self._group, layout.with_operation("standby").values()))
        ride_throughs = self._ride_throughs()
        spare_gates = {
            placed[position]: tuple(map(self._module, node.arguments))
            for position, node in layout.with_operation("spare").items()
        }
        restrictions = tuple(
            Restriction(node.name, node.operation, tuple(placed[part] for part in node.arguments))
            for node in layout.with_operation("seq", "mutex").values()
        )
        return Dynamics(
            replace(self._logic, nodes=tuple(self._nodes)),
            groups,
            self._crews(),
            spare_gates,
            tuple(map(self._dependency, layout.with_operation("fdep").values())),
            restrictions,
            ride_throughs,
        )

    def _group(self, node: Node) -> StandbyGroup:
        members = tuple(self._soundness(self._placed[member]) for member in node.arguments)
        contents = (self._variables(self._layout.contents[member]) for member in node.arguments)
        return StandbyGroup(node.name, members, int(node.value), tuple(map(frozenset, contents)))

    def _soundness(self, position: int) -> int:
        if not self._logic.fault_tree:
            return position
        self._nodes.append(Node("not", (position,)))
        return len(self._nodes) - 1

    def _ride_throughs(self) -> dict[str, Quantity]:
        """Make each such block a node that remembers, unless a what-if has made it a constant."""
        ride_throughs = {}
        for position, node in enumerate(self._nodes):
            quantity = self._layout.quantities.get((node.name, "ride_through"))
            if node.operation == "named" and quantity is not None:
                self._nodes[position] = node._replace(operation="ride_through")
                ride_throughs[node.name] = quantity
        return ride_throughs

    def _crews(self) -> tuple[Crew, ...]:
        crews = []
        for crew in self._layout.crews:
            size = int(self._layout.quantities[crew.name, "size"].point)
            crews.append(Crew(crew.name, self._variables(crew.members), size, crew.priority))
        return tuple(crews)

    def _module(self, spare: int) -> Module:
        events, gates = [], []
        for position in self._layout.modules[spare]:
            if self._written[position].operation == "spare":
                gates.append(self._placed[position])
            else:
                events.append(self._written[position].name)
        return Module(frozenset(self._variables(events)), frozenset(gates))

    def _dependency(self, node: Node) -> Dependency:
        trigger, *dependents = node.arguments
        variables = self._variables(self._written[position].name for position in dependents)
        probability = self._layout.quantities.get((node.name, "pdep"))
        return Dependency(node.name, self._placed[trigger], variables, probability)

    def _variables(self, names: Iterable[str]) -> tuple[int, ...]:
        return tuple(self._indices[name] for name in names)
