"""Turns spare gates into standby groups, where the two mean the same."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, Node, dependencies
from reliability_cli.model.values.value import Value


def with_spares_as_groups(model: Model) -> Model:
    """A spare gate is a group that needs one member, if it shares nothing under its inputs.

    Any other spare gate stays as it is.
    """
    tree = model.structure
    if not (isinstance(tree, Expression) and any(node.operation == "spare" for node in tree.nodes)):
        return model
    users: list[list[int]] = [[] for _ in tree.nodes]
    for position, node in enumerate(tree.nodes):
        for argument in node.arguments:
            users[argument].append(position)
    nodes, values = list(tree.nodes), dict(model.dynamic_values)
    for position, node in enumerate(tree.nodes):
        if node.operation == "spare" and _shares_nothing(position, tree.nodes, users):
            name = tree.nodes[users[position][0]].name
            nodes[position] = node._replace(operation="standby", name=name)
            values[name, "need"] = Value.of(Decimal(1), "1")
    return replace(model, structure=replace(tree, nodes=tuple(nodes)), dynamic_values=values)


def _shares_nothing(gate: int, nodes: Sequence[Node], users: Sequence[list[int]]) -> bool:
    for spare in nodes[gate].arguments:
        parts = set(dependencies(nodes, [spare]))
        if users[spare] != [gate]:
            return False
        if not all(parts.issuperset(users[part]) for part in parts - {spare}):
            return False
    return True
