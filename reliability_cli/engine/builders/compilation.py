"""Turn a structure function into its diagrams, by the builder for its kind of structure."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from reliability_cli.engine.budget import Budget
from reliability_cli.engine.builders import circuits, covers, expressions, tables
from reliability_cli.engine.builders.logic_diagrams import LogicDiagramBuilder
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
    """Return the diagrams of all the functions, in order. Those built together share one.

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
    """Return the diagrams if they have been built, and otherwise none."""
    return _diagrams.get(structure_function, [])


def function_diagrams(structure_function: StructureFunction) -> list[SystemDiagram]:
    """Return what `diagrams` does, but with a diagram of its own for each function."""
    if structure_function not in _function_diagrams:
        systems = []
        for shared in diagrams(structure_function):
            systems += shared.each_function()
        _function_diagrams[structure_function] = systems
    return _function_diagrams[structure_function]


def groups_of(source: StructureFunction) -> list[tuple[str, ...]]:
    """Return the functions, in the groups that share a diagram."""
    return _groups(source, _structure(source))


def _structure(source: StructureFunction) -> Structure:
    if isinstance(source.structure, Cover) and source.order in HEURISTICS:  # these need gates
        return covers.as_expression(source.structure, list(source.components))
    return source.structure


def _groups(source: StructureFunction, structure: Structure) -> list[tuple[str, ...]]:
    if isinstance(structure, Expression) and not expressions.builds_together(structure, source):
        return [(name,) for name in source.functions]
    return [source.functions]


def _compile(source: StructureFunction) -> list[SystemDiagram]:
    if source.common_causes:
        return _with_common_causes(source)
    structure = _structure(source)
    groups = _groups(source, structure)
    is_component = np.array([kind is not Kind.INPUT for kind in source.kinds], bool)
    is_component.flags.writeable = False  # all the diagrams share it
    return [_system_diagram(source, structure, group, is_component) for group in groups]


def _with_common_causes(source: StructureFunction) -> list[SystemDiagram]:
    """Put the common causes into the finished diagram, as the structure knows nothing of them."""
    kinds = tuple(Kind.INPUT if kind is Kind.DERIVED else kind for kind in source.kinds)
    order = source.order
    if isinstance(order, tuple):
        order = tuple(variable for variable in order if kinds[variable] is Kind.COMPONENT)
    is_component = np.array([kind is not Kind.INPUT for kind in source.kinds], bool)
    systems = []
    for system in _compile(replace(source, kinds=kinds, order=order, common_causes={})):
        diagram = in_series(system.diagram, source.common_causes)
        systems.append(replace(system, diagram=diagram, is_component=is_component))
    return systems


def _system_diagram(
    source: StructureFunction, structure: Structure, functions: tuple[str, ...], is_component: Array
) -> SystemDiagram:
    builder = LogicDiagramBuilder(source)
    values: tuple[Number, ...] = ()
    if isinstance(structure, Expression) and source.values:
        diagram, values = expressions.build_by_value(structure, functions[0], source, builder)
        order = builder.order_name
    else:
        order, diagram = _build(source, structure, functions, builder)
    if order == "given" and not isinstance(source.order, tuple):
        order = "declared"
    if values and source.named_levels not in (0, len(values)):
        cause = (
            f"`levels` names {source.named_levels} levels, but the system can reach {len(values)}"
        )
        reachable = listed([f"{float(value):.15g}" for value in values])
        raise InputError(cause, f"name each of {reachable}")
    if len(functions) == 1:
        diagram = _with_levels(diagram, source.named_levels, functions[0])
    seconds = builder.stopwatch.seconds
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
    source: StructureFunction,
    structure: Structure,
    functions: tuple[str, ...],
    builder: LogicDiagramBuilder,
) -> tuple[str, Diagram]:
    """Return the name of the variable order, and the diagram."""
    if isinstance(structure, Expression):
        diagram = expressions.build(structure, functions, source, builder)
        return builder.order_name, diagram
    if isinstance(structure, Circuit):
        diagram = circuits.build(structure, source, builder)
        return builder.order_name, diagram
    given_order = builder.given_order
    with builder.stopwatch("build"):
        if isinstance(structure, Network):
            from reliability_cli.engine.builders import networks

            diagram = networks.build(structure, source.components, given_order)
            return ("given" if given_order else "frontier"), diagram
        columns = list(source.components.values())
        if isinstance(structure, Cover):
            return covers.build(structure, functions, columns, given_order)
        return "given", tables.build(structure, columns, source.states, given_order or columns)


def _with_levels(diagram: Diagram, named_levels: int, function: str) -> Diagram:
    """Return the diagram with a root for each level up to the highest that is reached or named."""
    reached = max(int(np.count_nonzero(diagram.roots)), 1)
    named = named_levels - 1
    if 0 <= named < reached:
        cause = f"`levels` names {named_levels} levels, but {quoted(function)} has {reached + 1}"
        raise InputError(cause, "name every level from 0 up")
    unreached = np.zeros(max(named - reached, 0), np.intp)
    return replace(diagram, roots=np.concatenate([diagram.roots[:reached], unreached]))
