"""The logic that the engine sees: a structure with its switches set and its dependences added."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from reliability_cli.model.structures import (
    Circuit,
    Expression,
    Node,
    Number,
    Structure,
    named_positions,
)


class Additions(NamedTuple):
    """What a scenario adds to a structure. Pairs stand for mappings, so that it can be a key."""

    fixed_inputs: tuple[tuple[str, int], ...] = ()
    forced: tuple[tuple[str, Number], ...] = ()  # blocks and gates that become constants
    common_causes: tuple[tuple[str, tuple[str, ...]], ...] = ()  # a member, and its events
    capacities: frozenset[str] = frozenset()  # the components whose states stand for capacities
    by_phase: tuple[tuple[str, tuple[bool, ...]], ...] = ()  # a house event, and its values
    phase_inputs: tuple[str, ...] = ()
    substitutions: tuple[str, ...] = ()
    flags: tuple[tuple[str, bool], ...] = ()  # events that become constants


def logic_of(structure: Structure, additions: Additions) -> Structure:
    """Apply the additions. The result is a new object, so a cache can hold it under the old one."""
    if not isinstance(structure, Expression | Circuit):
        return replace(structure)
    if isinstance(structure, Circuit):
        return replace(structure, nodes=_with_constants(structure.nodes, additions))
    return placed_logic(structure, additions)[0]


def placed_logic(expression: Expression, additions: Additions) -> tuple[Expression, Sequence[int]]:
    """Apply the additions, and say at which position each of the expression's nodes then is."""
    logic = replace(expression, nodes=_with_constants(expression.nodes, additions))
    if not (additions.by_phase or additions.common_causes or additions.substitutions):
        return logic, range(len(logic.nodes))
    gates = named_positions(expression.nodes)
    substitutions = [gates[name] for name in additions.substitutions]
    return _DependenceBuilder(logic, additions).build(substitutions)


def _with_constants(nodes: Sequence[Node], additions: Additions) -> tuple[Node, ...]:
    inputs, forced = dict(additions.fixed_inputs), dict(additions.forced)
    by_phase, flags = dict(additions.by_phase), dict(additions.flags)

    def folded(node: Node) -> Node:
        if node.operation == "input" and node.name in inputs:
            return Node("constant", value=inputs[node.name])
        if node.operation == "component" and node.name in flags:
            return Node("constant", value=int(flags[node.name]))
        if node.operation == "named" and node.name in forced:
            return Node("constant", value=forced[node.name])
        if node.operation == "house" and node.name not in by_phase:
            return Node("constant", value=node.value)
        return node

    return tuple(map(folded, nodes))


class _DependenceBuilder:
    """It copies an expression, and writes common causes, phases and substitutions into it."""

    def __init__(self, expression: Expression, additions: Additions) -> None:
        self._expression = expression
        self._common_causes = dict(additions.common_causes)
        self._capacities = additions.capacities
        self._by_phase = dict(additions.by_phase)
        self._phase_inputs = additions.phase_inputs
        self._nodes: list[Node] = []
        self._leaves: dict[Node, int] = {}

    def build(self, substitutions: Sequence[int]) -> tuple[Expression, list[int]]:
        copies: list[int] = []
        for node in self._expression.nodes:
            if node.operation == "house":
                copies.append(self._house_event(self._by_phase[node.name]))
            elif node.operation == "component" and node.name in self._common_causes:
                copies.append(self._member(node.name))
            else:
                arguments = tuple(copies[argument] for argument in node.arguments)
                copies.append(self._append(node._replace(arguments=arguments)))
        conditions = [copies[position] for position in substitutions]
        roots = {name: copies[root] for name, root in self._expression.roots.items()}
        if conditions:
            roots = {name: self._gate("and", root, *conditions) for name, root in roots.items()}
        return replace(self._expression, nodes=tuple(self._nodes), roots=roots), copies

    def _member(self, name: str) -> int:
        causes = [self._leaf("component", cause) for cause in (name, *self._common_causes[name])]
        if name in self._capacities:  # The minimum would cut its capacity down to 1.
            return self._gate("*", *causes)
        return self._gate("or" if self._expression.fault_tree else "and", *causes)

    def _house_event(self, by_phase: Sequence[bool]) -> int:
        """The phase is the first whose input is 1, or else the last."""
        later = self._append(Node("constant", value=int(by_phase[-1])))
        for name, is_on in reversed(list(zip(self._phase_inputs, by_phase))):
            is_now = self._leaf("input", name)
            if is_on:
                later = self._gate("or", is_now, later)
            else:
                later = self._gate("and", self._gate("not", is_now), later)
        return later

    def _leaf(self, operation: str, name: str) -> int:
        leaf = Node(operation, name=name)
        if leaf not in self._leaves:
            self._leaves[leaf] = self._append(leaf)
        return self._leaves[leaf]

    def _gate(self, operation: str, *arguments: int) -> int:
        return self._append(Node(operation, arguments))

    def _append(self, node: Node) -> int:
        self._nodes.append(node)
        return len(self._nodes) - 1
