"""Turns the name of a state, as in `pump >= derated`, into the number that it stands for."""

from collections.abc import Mapping
from dataclasses import replace

from reliability_cli.errors import InputError, quoted, suggestion
from reliability_cli.model.components import Component
from reliability_cli.model.structures import COMPARISONS, Expression, Node, Number

Scale = Mapping[str, Number]  # the states that a value can be in, by name
_KEEPS_THE_SCALE = ("named", "and", "or", "atleast", "standby")


def with_state_numbers(expression: Expression, components: Mapping[str, Component]) -> Expression:
    """A name may be another number in each comparison, so each gets a constant of its own."""
    written = expression.nodes
    nodes: list[Node] = []
    placed: list[int] = []
    scales: list[Scale] = []
    for node in written:
        arguments = [placed[argument] for argument in node.arguments]
        for side, argument in enumerate(node.arguments):
            if written[argument].operation == "state":
                is_compared = node.operation in COMPARISONS
                scale = scales[node.arguments[1 - side]] if is_compared else {}
                arguments[side] = len(nodes)
                nodes.append(_constant(written[argument].name, scale, node.line))
        scales.append(_scale(node, [scales[argument] for argument in node.arguments], components))
        placed.append(len(nodes))
        if node.operation != "state":
            nodes.append(node._replace(arguments=tuple(arguments)))
    for root in expression.roots.values():
        if written[root].operation == "state":
            _constant(written[root].name, {}, written[root].line)  # It refuses the name.
    roots = {name: placed[root] for name, root in expression.roots.items()}
    return replace(expression, nodes=tuple(nodes), roots=roots)


def _scale(node: Node, operands: list[Scale], components: Mapping[str, Component]) -> Scale:
    if node.operation == "component":
        component = components[node.name]
        return dict(zip(component.state_names, component.state_values or range(component.states)))
    is_shared = node.operation in _KEEPS_THE_SCALE and all(
        operand == operands[0] for operand in operands
    )
    return operands[0] if is_shared else {}


def _constant(name: str, scale: Scale, line: int) -> Node:
    if name not in scale:
        hint = f"compare a component with it, as in x >= {name}"
        if scale:
            hint = suggestion(name, scale)
        cause = f"{quoted(name)} is no component, and no state of what it is compared with"
        raise InputError(cause, hint, line=line)
    return Node("constant", value=scale[name], line=line)
