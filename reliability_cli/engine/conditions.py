"""State 'the system works' in a form that can be sampled or bounded without its diagram."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from reliability_cli.engine.builders import circuits, covers, expressions, tables
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.preprocess.logic import FALSE, LEAF, TRUE, Logic
from reliability_cli.engine.preprocess.lowering import OrderEncoding, boolean
from reliability_cli.model.structure_function import Kind, StructureFunction
from reliability_cli.model.structures import Circuit, Cover, Network, Number, Table


@dataclass(frozen=True, eq=False)
class LogicCondition:
    """The system works where the literal `root` is 1."""

    source: StructureFunction
    logic: Logic
    root: int

    @cached_property
    def variables(self) -> list[int]:
        gates = (self.logic.gates[node] for node in self.logic.below([self.root]))
        return sorted({gate.number for gate in gates if gate.kind == LEAF})

    def given(self, states: Mapping[int, int]) -> "LogicCondition":
        """Return a copy in which the variables with these states are constants."""

        def leaf(logic: Logic, variable: int, state: int) -> int:
            if variable in states:
                return int(states[variable] >= state)
            return logic.leaf(variable, state)

        return self._substituted(leaf)

    def with_common_causes(self) -> "LogicCondition":
        """Return a copy in which a component works only while none of its common causes occurs."""
        causes = self.source.common_causes

        def leaf(logic: Logic, variable: int, state: int) -> int:
            inputs = [logic.leaf(variable, state)]
            inputs += [logic.leaf(cause) for cause in causes.get(variable, ())]
            return logic.all_of(inputs)

        return self._substituted(leaf) if causes else self

    def _substituted(self, leaf: Callable[[Logic, int, int], int]) -> "LogicCondition":
        target, copies = Logic(), {0: FALSE}
        for node in self.logic.below([self.root]):
            gate = self.logic.gates[node]
            if gate.kind == LEAF:
                copies[node] = leaf(target, gate.number, gate.state)
            else:
                inputs = [copies[literal >> 1] ^ (literal & 1) for literal in gate.inputs]
                copies[node] = target.copy(gate, inputs)
        return replace(self, logic=target, root=copies[self.root >> 1] ^ (self.root & 1))


@dataclass(frozen=True, eq=False)
class NetworkCondition:
    """The system works where the network's terminals are connected."""

    source: StructureFunction
    network: Network

    @cached_property
    def variables(self) -> list[int]:
        names = [link.component for link in self.network.links if link.component]
        names += self.network.failing_nodes.values()
        variables = set()
        for name in names:
            component = self.source.components[name]
            variables.add(component)
            variables.update(self.source.common_causes.get(component, ()))
        return sorted(variables)


Condition = LogicCondition | NetworkCondition


class PossibleLevels(NamedTuple):
    """A function's form allows these levels. Only its diagram tells which are reached."""

    function: str
    values: Sequence[Number]  # ascending
    are_capacities: bool
    at_least: Callable[[Number], Condition]
    is_boolean: bool = False  # its form allows only 0 and 1


def levels_of(source: StructureFunction) -> Iterator[PossibleLevels]:
    """Yield the possible levels of each function."""
    structure, logic, first_function = source.structure, Logic(), source.functions[0]
    if isinstance(structure, Network):
        yield PossibleLevels(
            first_function, (0, 1), False, lambda _: NetworkCondition(source, structure)
        )
        return
    columns = [variable for variable, kind in enumerate(source.kinds) if kind is Kind.COMPONENT]
    if isinstance(structure, Circuit):
        values = [boolean(circuits.works(logic, structure, source))]
    elif isinstance(structure, Table):
        values = [_as_logic(logic, tables.build(structure, columns, source.states, columns))]
    else:
        if isinstance(structure, Cover):
            expression = covers.as_expression(
                structure, [source.names[variable] for variable in columns]
            )
        else:
            expression = structure
        values = expressions.values_of(logic, expression, source)
    for function, value in zip(source.functions, values):
        yield _levels(source, logic, function, value)


def _levels(
    source: StructureFunction, logic: Logic, function: str, value: OrderEncoding
) -> PossibleLevels:
    def at_least(level: Number) -> Condition:
        return LogicCondition(source, logic, value.at_least(level)).with_common_causes()

    if source.values and not value.is_boolean:
        values = value.levels if len(value.levels) > 1 else (value.levels[0], value.levels[0] + 1)
        return PossibleLevels(function, values, True, at_least)
    count = max(int(value.levels[-1]) + 1, source.named_levels, 2)
    return PossibleLevels(function, range(count), False, at_least, value.is_boolean)


def _as_logic(logic: Logic, diagram: Diagram) -> OrderEncoding:
    """Write a diagram whose roots are 'φ ≥ j' as logic, with an if-then-else for each edge."""
    literals = [FALSE, TRUE]
    for layer, nodes in diagram.layers():
        for children in nodes:
            literal = literals[children[0]]
            for state, child in enumerate(children[1:], 1):
                test = logic.leaf(int(diagram.variables[layer]), state)
                literal = logic.ite(test, literals[child], literal)
            literals.append(literal)
    thresholds = [TRUE, *(literals[root] for root in diagram.roots)]
    return OrderEncoding(range(len(thresholds)), thresholds)
