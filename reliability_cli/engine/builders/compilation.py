"""From a structure function to its diagrams, by the builder for its kind of structure."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from reliability_cli.engine.budget import Budget
from reliability_cli.engine.builders import circuits, covers, expressions, networks, tables
from reliability_cli.engine.builders.solver import Solver
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.operations import in_series
from reliability_cli.engine.ordering.heuristics import HEURISTICS
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, LimitError, listed, quoted
from reliability_cli.model.structure_function import Kind, StructureFunction
from reliability_cli.model.structures import Circuit, Cover, Expression, Network, Number, Structure
from reliability_cli.numerics.precision import Array

# A SystemDiagram must not refer to its structure function, or these entries would never die.
_diagrams: WeakKeyDictionary[StructureFunction, list[SystemDiagram]] = WeakKeyDictionary()
_function_diagrams: WeakKeyDictionary[StructureFunction, list[SystemDiagram]] = WeakKeyDictionary()


def diagrams(structure_function: StructureFunction) -> list[SystemDiagram]:
    """All the functions, in their order; those built in one manager share a diagram.

    They are built once, and kept for as long as the structure function lives.
    """
    if structure_function not in _diagrams:
        _diagrams[structure_function] = _compile(structure_function)
    return _diagrams[structure_function]


def is_within_reach(structure_function: StructureFunction, nodes: int) -> bool:
    """Build the diagrams, unless that makes more nodes than this. With 0, do not even try."""
    if not nodes:
        return False
    try:
        with Budget(nodes):
            diagrams(structure_function)
    except LimitError:
        return False
    return True


def diagrams_if_built(structure_function: StructureFunction) -> list[SystemDiagram]:
    return _diagrams.get(structure_function, [])


def function_diagrams(structure_function: StructureFunction) -> list[SystemDiagram]:
    """As `diagrams`, with a diagram of its own for each function."""
    if structure_function not in _function_diagrams:
        _function_diagrams[structure_function] = [
            each for system in diagrams(structure_function) for each in system.each_function()
        ]
    return _function_diagrams[structure_function]


def _compile(source: StructureFunction) -> list[SystemDiagram]:
    if source.common_causes:
        return _with_common_causes(source)
    structure, groups = source.structure, [source.functions]
    if isinstance(structure, Cover) and source.order in HEURISTICS:  # those work on gates
        structure = covers.as_expression(structure, list(source.components))
    if isinstance(structure, Expression) and not expressions.builds_together(structure, source):
        groups = [(name,) for name in source.functions]
    is_component = np.array([kind is not Kind.INPUT for kind in source.kinds], bool)
    is_component.flags.writeable = False  # all the diagrams share it
    return [_system_diagram(source, structure, group, is_component) for group in groups]


def _with_common_causes(source: StructureFunction) -> list[SystemDiagram]:
    """The structure knows nothing of them, so they are put into its finished diagram."""
    kinds = tuple(Kind.INPUT if kind is Kind.DERIVED else kind for kind in source.kinds)
    order = source.order
    if isinstance(order, tuple):
        order = tuple(variable for variable in order if kinds[variable] is Kind.COMPONENT)
    is_component = np.array([kind is not Kind.INPUT for kind in source.kinds], bool)
    return [
        replace(
            each, diagram=in_series(each.diagram, source.common_causes), is_component=is_component
        )
        for each in _compile(replace(source, kinds=kinds, order=order, common_causes={}))
    ]


def _system_diagram(
    source: StructureFunction, structure: Structure, functions: tuple[str, ...], is_component: Array
) -> SystemDiagram:
    solver = Solver(source)
    values: tuple[Number, ...] = ()
    if isinstance(structure, Expression) and source.values:
        diagram, values = expressions.build_by_value(structure, functions[0], source, solver)
        order = solver.order_name
    else:
        order, diagram = _build(source, structure, functions, solver)
    if order == "given" and not isinstance(source.order, tuple):
        order = "declared"
    if values and source.named_levels not in (0, len(values)):
        cause = (
            f"`levels` names {source.named_levels} levels, but the system can reach {len(values)}"
        )
        raise InputError(
            cause, f"name each of {listed([f'{float(each):.15g}' for each in values])}"
        )
    if len(functions) == 1:
        diagram = _with_levels(diagram, source.named_levels, functions[0])
    seconds = solver.stopwatch.seconds
    return SystemDiagram(
        functions,
        diagram,
        source.states,
        source.most_states,
        is_component,
        order,
        seconds,
        values=values,
    )


def _build(
    source: StructureFunction, structure: Structure, functions: tuple[str, ...], solver: Solver
) -> tuple[str, Diagram]:
    """The name of the variable order, and the diagram."""
    if isinstance(structure, Expression):
        diagram = expressions.build(structure, functions, source, solver)
        return solver.order_name, diagram
    if isinstance(structure, Circuit):
        diagram = circuits.build(structure, source, solver)
        return solver.order_name, diagram
    given = solver.given_order
    with solver.stopwatch("build"):
        if isinstance(structure, Network):
            diagram = networks.build(structure, source.components, given)
            return "given" if given else "frontier", diagram
        columns = list(source.components.values())
        if isinstance(structure, Cover):
            return covers.build(structure, functions, columns, given)
        return "given", tables.build(structure, columns, source.states, given or columns)


def _with_levels(diagram: Diagram, named_levels: int, function: str) -> Diagram:
    """A root for each level up to the highest that is reached or named."""
    reached = max(int(np.count_nonzero(diagram.roots)), 1)
    named = named_levels - 1
    if 0 <= named < reached:
        cause = f"`levels` names {named_levels} levels, but {quoted(function)} has {reached + 1}"
        raise InputError(cause, "name every level from 0 up")
    unreached = np.zeros(max(named - reached, 0), np.intp)
    return replace(diagram, roots=np.concatenate([diagram.roots[:reached], unreached]))
