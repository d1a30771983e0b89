"""Bounds on the values that the nodes of an expression can take, without solving it."""

import operator
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from reliability_cli.model.components import Component
from reliability_cli.model.structures import COMPARISONS, Node, Number

COMPARE = {
    "<": operator.lt, "<=": operator.le, "==": operator.eq,
    "!=": operator.ne, ">=": operator.ge, ">": operator.gt,
}  # fmt: skip
_HUGE = 10**30  # past any value that the engine accepts; nested products must not run away


class Range(NamedTuple):
    low: Number
    high: Number


def ranges(nodes: Sequence[Node], components: Mapping[str, Component]) -> list[Range]:
    """Return each node's range. Both ends are reached if the expression is monotone."""
    by_node: list[Range] = []
    for node in nodes:
        if node.operation == "component":
            component = components[node.name]
            values = component.state_values or range(component.states)
            by_node.append(Range(values[0], values[-1]))
        else:
            by_node.append(_range(node, [by_node[argument] for argument in node.arguments]))
    return by_node


def _range(node: Node, operands: list[Range]) -> Range:
    lows, highs = [operand.low for operand in operands], [operand.high for operand in operands]
    match node.operation:
        case "constant":
            return Range(node.value, node.value)
        case "and" | "named":
            return Range(min(lows), min(highs))
        case "or":
            return Range(max(lows), max(highs))
        case "atleast" | "standby":
            return Range(sorted(lows)[-int(node.value)], sorted(highs)[-int(node.value)])
        case "if":
            return Range(min(lows[1:]), max(highs[1:]))
        case "+":
            return Range(sum(lows), sum(highs))
        case "negate":
            return Range(-highs[0], -lows[0])
        case "*":
            product = operands[0]
            for factor in operands[1:]:
                corners = [a * b for a in product for b in factor]
                product = Range(max(min(corners), -_HUGE), min(max(corners), _HUGE))
            return product
        case sign if sign in COMPARISONS:
            least, most = lows[0] - highs[1], highs[0] - lows[1]
            outcomes = [COMPARE[sign](gap, 0) for gap in (least, min(max(0, least), most), most)]
            return Range(int(min(outcomes)), int(max(outcomes)))
    return Range(0, 1)
