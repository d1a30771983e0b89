"""The logic of a dynamic model with time taken out, from which its cut sets come."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reliability_cli import limits
from reliability_cli.model.structures import (
    CONSTRAINTS,
    Expression,
    Node,
    Structure,
    dependencies,
    is_dynamic,
)


def static_logic(logic: Structure) -> Structure:
    """Ignore dormancy and the order of failures, and make each dependency an OR."""
    if not (isinstance(logic, Expression) and is_dynamic(logic)):
        return logic
    nodes = tuple(_static(node, logic.fault_tree) for node in logic.nodes)
    static = replace(logic, nodes=nodes)
    triggers: dict[int, list[int]] = {}
    for node in logic.nodes:
        if node.operation == "fdep":
            for dependent in node.arguments[1:]:
                triggers.setdefault(dependent, []).append(node.arguments[0])
    return _Unrolling(static, triggers).expression() if triggers else static


def plain_node(node: Node, is_fault_tree: bool) -> Node:
    """Make a standby group a vote, and a constraint, which has no output, a constant."""
    if node.operation == "standby":
        least = len(node.arguments) - node.value + 1 if is_fault_tree else node.value
        return Node("atleast", node.arguments, least, line=node.line)
    return Node("constant") if node.operation in CONSTRAINTS else node


def _static(node: Node, is_fault_tree: bool) -> Node:
    if node.operation in ("pand", "spare"):
        return Node("and", node.arguments, line=node.line)
    if node.operation == "por":
        return Node("and", node.arguments[:1], line=node.line)
    return plain_node(node, is_fault_tree)


class _Unrolling:
    """A trigger may depend on its own dependents, so the ORs are written out round by round.

    Each round uses the triggers of the round before. Until the least fixed point is reached, one
    more trigger becomes true in each, so there need be no more rounds than triggers.
    """

    def __init__(self, tree: Expression, triggers: Mapping[int, Sequence[int]]) -> None:
        self._tree, self._triggers = tree, triggers
        self._positions: dict[Node, int] = {}

    def expression(self) -> Expression:
        tree = self._tree
        triggers = {trigger for listed in self._triggers.values() for trigger in listed}
        below = dependencies(tree.nodes, triggers)
        earlier: dict[int, int] = {}
        for _ in triggers:
            placed = self._round(below, earlier, keeps_names=False)
            if placed == earlier:
                break
            earlier = placed
        placed = self._round(range(len(tree.nodes)), earlier, keeps_names=True)
        roots = {name: placed[root] for name, root in tree.roots.items()}
        return replace(tree, nodes=tuple(self._positions), roots=roots)

    def _round(
        self, positions: Sequence[int], earlier: Mapping[int, int], keeps_names: bool
    ) -> dict[int, int]:
        placed: dict[int, int] = {}
        for position in positions:
            node = self._tree.nodes[position]
            arguments = tuple(placed[argument] for argument in node.arguments)
            if node.operation == "named" and not keeps_names:
                placed[position] = arguments[0]
            else:
                placed[position] = self._add(node._replace(arguments=arguments))
            if earlier and position in self._triggers:
                causes = [placed[position], *(earlier[cause] for cause in self._triggers[position])]
                placed[position] = self._add(Node("or", tuple(dict.fromkeys(causes))))
        what = "gates, with the dependencies written out,"
        limits.enforce(len(self._positions), limits.DOCUMENT_NODES, what, "split the model")
        return placed

    def _add(self, node: Node) -> int:
        return self._positions.setdefault(node, len(self._positions))
