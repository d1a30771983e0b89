"""A target as a static logic over its free components and the outcomes of its chains."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from reliability_cli.engine.builders.compilation import diagrams
from reliability_cli.engine.diagram.summing import summed
from reliability_cli.engine.markov.decomposition import Decomposition, decompose, until_failure
from reliability_cli.engine.probability.diagram_solver import DiagramSolver
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.structures import Expression, Node, Number
from reliability_cli.model.system import System
from reliability_cli.quantification.binding import needs_independence
from reliability_cli.quantification.target import Target

Varying = Mapping[int | str, Hashable]  # Equal keys mean equal data in every case.


class StaticLogic:
    """Its diagram has the target's roots. The chains' selectors follow the system's variables.

    A chain's selectors are independent binary variables that together choose its outcome. With
    `pinned`, or with `also_failed`, it is a variant of the target, as `decompose` describes them.
    """

    def __init__(
        self,
        target: Target,
        varying: Varying,
        pinned: Mapping[int, int] | None = None,
        also_failed: Sequence[int] = (),
    ) -> None:
        self._target = target
        _require_whole_functions(target)
        system, self.is_frequency = target.system, target.risk is not None
        self.decomposition: Decomposition
        if target.until_failure:
            (function,) = target.functions
            demand = _demand(target)
            if not isinstance(system.structure_function.structure, Expression):
                system, demand = _with_expression(target), None
            self.decomposition = until_failure(system, function, demand, varying)
        else:
            self.decomposition = decompose(
                system,
                varying,
                functions=target.functions,
                pinned=pinned or {},
                also_failed=also_failed,
            )

    @cached_property
    def compiled(self) -> SystemDiagram:
        target = self._target
        (compiled,) = diagrams(self.decomposition.structure_function)
        if target.risk:
            diagram = summed(compiled.unfolded, len(target.risk.system.variables))
            return replace(compiled, functions=(target.function,), diagram=diagram)
        if target.until_failure:
            return compiled
        logic = target.compiled.whole or target.compiled
        reached = set(compiled.values or range(compiled.levels))
        has_other_levels = compiled.levels > 2 and not reached <= set(
            logic.values or range(logic.levels)
        )
        if has_other_levels and target.reach and target.reach.ride_throughs:
            cause = "with its `ride_through`, the system has levels that its logic alone lacks"
            raise InputError(cause, "compare it with a demand, as in `output >= 100`")
        if target.compiled.is_multi_state:
            return _at_levels(compiled, _level_values(target))
        return compiled

    @cached_property
    def solver(self) -> DiagramSolver:
        return DiagramSolver(self.compiled)


def _require_whole_functions(target: Target) -> None:
    """Refuse a diagram that some analysis has made for itself, since no chain stands behind it."""
    dynamics, compiled = target.system.dynamics, target.compiled
    is_known = dynamics is None or dynamics.logic.roots.keys() >= set(target.functions)
    if not is_known or compiled.is_truncated or (compiled.whole and not target.whole):
        raise needs_independence()


def _with_expression(target: Target) -> System:
    """Write a monotone network, table or circuit as the expression that its diagram is."""
    source, diagram = target.system.structure_function, target.compiled.unfolded
    nodes = [Node("constant", value=0), Node("constant", value=1)]

    def added(operation: str, *arguments: int, name: str = "", value: Number = 0) -> int:
        nodes.append(Node(operation, arguments, value, name))
        return len(nodes) - 1

    positions = [0, 1]  # Each node of the diagram is this node of the expression.
    for layer, of_layer in diagram.layers():
        variable = int(diagram.variables[layer])
        is_input = source.kinds[variable] is Kind.INPUT
        leaf = added("input" if is_input else "component", name=source.names[variable])
        reached = [leaf]  # Each of these says that the variable is in a state or above, from 1 on.
        if (states := source.states[variable]) > 2:
            values = source.values.get(variable, range(states))
            reached = [added(">=", leaf, added("constant", value=value)) for value in values[1:]]
        elif variable in source.values:
            reached = [added(">", leaf, added("constant", value=source.values[variable][0]))]
        for children in of_layer:
            lowest, *higher = (positions[child] for child in children)
            if is_input:
                positions.append(added("if", leaf, higher[0], lowest))
                continue
            terms = [added("and", *pair) for pair in zip(reached, higher)]
            positions.append(added("or", lowest, *terms))
    structure = Expression(tuple(nodes), {target.function: positions[diagram.roots[0]]})
    function = replace(source, structure=structure, common_causes={}, order="auto")
    return replace(target.system, structure_function=function)


def _level_values(target: Target) -> list[Number]:
    """Return the least value of φ at which each root is 1."""
    compiled = target.compiled.whole or target.compiled
    values = compiled.values or range(compiled.levels)
    return [values[target.level]] if target.whole else list(values[1:])


def _demand(target: Target) -> Number | None:
    return _level_values(target)[0] if target.compiled.is_multi_state else None


def _at_levels(compiled: SystemDiagram, demands: Sequence[Number]) -> SystemDiagram:
    """Give it a root for each demand. The chains may reach fewer levels than the logic does."""
    values = compiled.values or range(compiled.levels)
    positions = [sum(value < demand for value in values) for demand in demands]
    if positions == list(range(1, compiled.levels)):
        return compiled
    diagram = compiled.unfolded
    at_least = np.concatenate([[1], diagram.roots, [0]])
    return replace(compiled, diagram=diagram.with_roots(at_least[positions]), values=())
