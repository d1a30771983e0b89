"""Build the diagram of an expression or a fault tree."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from reliability_cli import limits
from reliability_cli.engine.builders import series_parallel
from reliability_cli.engine.builders.logic_diagrams import LogicDiagramBuilder
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.preprocess.logic import TRUE, Logic
from reliability_cli.engine.preprocess.lowering import Lowering, OrderEncoding, boolean
from reliability_cli.errors import InputError, quoted
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.structures import Expression, Number, dependencies


def builds_together(expression: Expression, source: StructureFunction) -> bool:
    """Return whether all the functions go into one diagram. Only binary systems can share one."""
    return expression.shared and _is_binary(source)


def build(
    expression: Expression,
    functions: Sequence[str],
    source: StructureFunction,
    builder: LogicDiagramBuilder,
) -> Diagram:
    """Several Boolean functions get a root each; a single function gets one for each level."""
    roots = [expression.roots[name] for name in functions]
    is_binary = _is_binary(source)
    if not is_binary and source.order == "auto" and not source.values:
        with builder.stopwatch("build"):
            nodes, variables = expression.nodes, source.components
            if direct := series_parallel.build(nodes, roots[0], source.states, variables):
                return direct
    logic = Logic()
    with builder.stopwatch("lower"):
        values = _lower(logic, expression, roots, source)
    if len(functions) == 1 and not expression.fault_tree:
        (value,) = values
        if not (is_binary and value.is_boolean):
            return _by_level(logic, value, functions[0], _line(expression, roots[0]), builder)
    literals = [
        _works(expression, function, value, source) for function, value in zip(functions, values)
    ]
    if len(literals) == 1:
        return builder.by_modules(logic, literals[0])
    return builder.whole(logic, literals)


def build_by_value(
    expression: Expression, function: str, source: StructureFunction, builder: LogicDiagramBuilder
) -> tuple[Diagram, tuple[Number, ...]]:
    """Return the diagram and the levels of a function whose components have capacities.

    The levels are the values that it can reach, and there is a root for each but the lowest. A
    function that is 0 or 1 has no values.
    """
    logic, root = Logic(), expression.roots[function]
    with builder.stopwatch("lower"):
        (value,) = _lower(logic, expression, [root], source)
    if value.is_boolean:
        holds = value.at_least(1)
        if _is_binary(source):
            return builder.by_modules(logic, holds), ()
        return builder.whole(logic, [holds]), ()
    hint = "round the capacities, or compare the result with a demand"
    limits.enforce(
        len(value.levels), limits.LEVELS, "system levels", hint, line=_line(expression, root)
    )
    diagram = builder.whole(logic, value.thresholds)
    is_reached = diagram.roots != np.append(diagram.roots[1:], 0)
    levels, roots = tuple(compress(value.levels, is_reached)), diagram.roots[is_reached]
    if len(levels) == 1:  # a diagram needs a root: a level above that is never reached
        levels, roots = (levels[0], levels[0] + 1), np.append(roots, 0)
    return replace(diagram, roots=roots[1:]), levels


def values_of(
    logic: Logic, expression: Expression, source: StructureFunction
) -> list[OrderEncoding]:
    """Return φ of each function, as logic."""
    roots = [expression.roots[name] for name in source.functions]
    values = _lower(logic, expression, roots, source)
    if not expression.fault_tree:
        return values
    return [
        boolean(_works(expression, function, value, source))
        for function, value in zip(source.functions, values)
    ]


def _works(
    expression: Expression, function: str, value: OrderEncoding, source: StructureFunction
) -> int:
    if not (_is_binary(source) and value.is_boolean):
        cause = f"the gate {quoted(function)} gives a number, not an event"
        hint = "write | for OR, or compare it, as in a + b >= 2"
        raise InputError(cause, hint, line=_line(expression, expression.roots[function]))
    # A fault tree's root means 'has failed', and a diagram's root means 'works'.
    return value.at_least(1) ^ expression.fault_tree


def _is_binary(source: StructureFunction) -> bool:
    return source.most_states == 2


def _lower(
    logic: Logic, expression: Expression, roots: Sequence[int], source: StructureFunction
) -> list[OrderEncoding]:
    lowering, variables = Lowering(logic), source.components
    values: dict[int, OrderEncoding] = {}
    for position in dependencies(expression.nodes, roots):
        node = expression.nodes[position]
        if node.operation == "input":
            values[position] = boolean(logic.leaf(source.inputs[node.name]))
        elif node.operation != "component":
            values[position] = lowering.apply(
                node, [values[argument] for argument in node.arguments]
            )
        elif expression.fault_tree:
            values[position] = boolean(logic.leaf(variables[node.name]) ^ 1)
        else:
            variable = variables[node.name]
            state_values = source.values.get(variable) or range(source.states[variable])
            values[position] = lowering.component(variable, state_values)
    return [values[root] for root in roots]


def _by_level(
    logic: Logic, value: OrderEncoding, function: str, line: int, builder: LogicDiagramBuilder
) -> Diagram:
    """Build a root for each 'φ ≥ j', j ≥ 1. 'φ ≥ 0' is built too, to check that it always holds."""
    hint = "scale the values down, or compare the result with a demand"
    limits.enforce(int(value.levels[-1]), limits.LEVELS, "system levels", hint, line=line)
    if any(level % 1 for level in value.levels):
        cause = f"{quoted(function)} has levels that are not integers"
        raise InputError(cause, "scale them, or give the components a `capacity`", line=line)
    levels = range(max(int(value.levels[-1]), 1) + 1)
    diagram = builder.whole(logic, [value.at_least(level) for level in levels])
    if diagram.roots[0] != TRUE:
        cause = f"{quoted(function)} can be negative, but levels start at 0"
        raise InputError(cause, "write max(0, …) around it, or add a constant", line=line)
    return replace(diagram, roots=diagram.roots[1:])


def _line(expression: Expression, root: int) -> int:
    """Return the line of the root, or of the nearest node before it that has one, or else 0."""
    for node in expression.nodes[root::-1]:
        if node.line:
            return node.line
    return 0
