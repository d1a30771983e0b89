"""Tell whether two diagrams over one set of variables are one function, and where they differ."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.diagram.arrays import MODULE, Diagram
from reliability_cli.numerics.precision import Array


def renumbered(diagram: Diagram, numbers: Sequence[int], states: Sequence[int]) -> Diagram:
    """Return the diagram with each variable v as `numbers[v]`.

    Where the new variable has more `states`, they act as the last one of the old.
    """
    variables = np.append(numbers, MODULE).astype(np.intp)[diagram.variables]
    arities = np.append(states, 2).astype(np.intp)[variables]
    rows = np.minimum(np.arange(arities.max(initial=2)), len(diagram.children) - 1)
    return replace(diagram, variables=variables, arities=arities, children=diagram.children[rows])


class DiagramPair:
    """This holds two diagrams of one root each in one manager. A `side` is 0 or 1."""

    def __init__(self, arities: Mapping[int, int], diagrams: Sequence[Diagram]) -> None:
        """`arities` has the variables of both, top first."""
        self._manager = Manager(arities)
        self._functions = [self._manager.load(diagram)[0] for diagram in diagrams]

    def diagram(self, side: int, fixed: Mapping[int, int]) -> Diagram:
        """Return one side under the common order, without modules and with some states fixed."""
        return self._manager.flatten([self._restricted(side, fixed)])

    def witness(self, fixed: Sequence[Sequence[Mapping[int, int]]]) -> dict[int, int] | None:
        """Return a state vector in which the sides differ, or None if there is none.

        Each side counts as the AND of its cofactors for `fixed[side]`. If it can be, the first is 1
        in that vector and the second 0. The vector is as near to the best one as can be, and lists
        only the variables that are not at their best.
        """
        first, second = self._all_cofactors(0, fixed[0]), self._all_cofactors(1, fixed[1])
        for region in (first & ~second, second & ~first):
            if region != self._manager.false:
                return _nearest_to_best(self._manager.flatten([region]))
        return None

    def _all_cofactors(self, side: int, assignments: Sequence[Mapping[int, int]]) -> Function:
        conjunction = self._manager.true
        for states in assignments:
            conjunction &= self._restricted(side, states)
        return conjunction

    def _restricted(self, side: int, fixed: Mapping[int, int]) -> Function:
        return self._manager.restrict(self._functions[side], fixed)


def _nearest_to_best(diagram: Diagram) -> dict[int, int]:
    """Find the shortest path to 1, where an edge is as long as its state is below the best."""
    distances = np.zeros(diagram.size)
    distances[0] = np.inf

    def distances_by_state(layer: int, nodes: slice) -> Array:
        arity = diagram.arities[layer]
        return distances[diagram.children[:arity, nodes]] + np.arange(arity)[::-1, None]

    for layer, (start, end) in enumerate(diagram.spans):
        distances[start:end] = distances_by_state(layer, slice(start, end)).min(axis=0)
    node, states = int(diagram.roots[0]), {}
    while node > 1:
        layer = diagram.layer_of[node]
        state = int(distances_by_state(layer, slice(node, node + 1)).argmin())
        if state < diagram.arities[layer] - 1:
            states[int(diagram.variables[layer])] = state
        node = int(diagram.children[state, node])
    return states
