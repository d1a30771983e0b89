"""Write the static logic, in which binary selectors choose the outcome of each coupled set.

The engine simplifies only binary logic, and finds modules only there. So a set of n outcomes is not
one variable of n states, but a tree of n − 1 selectors. Their probabilities are conditional ones,
which subtract nothing.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from reliability_cli.engine.markov.coupled import CoupledSet
from reliability_cli.engine.markov.graph import Graph
from reliability_cli.model.structure_function import Kind, StructureFunction
from reliability_cli.model.structures import Expression, Node, Number


class Selector(NamedTuple):
    """Given an outcome from `start` up to `stop`, it is 1 for those from `middle` on."""

    variable: int
    start: int
    middle: int
    stop: int


class StaticLogicBuilder:
    """It keeps the system's variables where they are, and adds the selectors after them."""

    def __init__(self, graph: Graph, source: StructureFunction, pinned: Mapping[int, int]) -> None:
        self._graph, self._source, self._pinned = graph, source, pinned
        self._nodes: list[Node] = []
        self._known: dict[Node, int] = {}
        self._of_element: dict[int, int] = {}
        self._names, self._kinds = list(source.names), list(source.kinds)

    def add_set(self, coupled: CoupledSet, outputs: Sequence[int]) -> tuple[Selector, ...]:
        """Write these elements, which are the outputs of the set, in terms of new selectors."""
        rows = [coupled.values(outcome) for outcome in coupled.outcomes]
        selectors = _tree(rows, len(self._names))
        kind = Kind.DERIVED if len(selectors) == 1 else Kind.INPUT
        for selector in selectors:
            self._names.append(f"chain selector {selector.variable}")
            self._kinds.append(kind)
        by_range = {}
        for index, row in enumerate(rows):
            by_range[index, index + 1] = [self._node("constant", value=value) for value in row]
        for variable, start, middle, stop in reversed(selectors):
            lows, highs = by_range.pop((start, middle)), by_range.pop((middle, stop))
            by_range[start, stop] = [self._choice(variable, *pair) for pair in zip(lows, highs)]
        self._of_element |= zip(outputs, by_range[0, len(rows)])
        return selectors

    def structure_function(self, roots: Mapping[str, int]) -> StructureFunction:
        source = self._source
        positions = {name: self._written(root) for name, root in roots.items()}
        assert isinstance(source.structure, Expression)
        added = range(len(source.names), len(self._names))
        order = source.order
        if isinstance(order, tuple):
            order = (*(index for index in added if self._kinds[index] is Kind.DERIVED), *order)
        return replace(
            source,
            structure=replace(source.structure, nodes=tuple(self._nodes), roots=positions),
            functions=tuple(roots),
            names=tuple(self._names),
            kinds=tuple(self._kinds),
            states=source.states + (2,) * len(added),
            order=order,
            named_levels=0,  # The chains may rule out a level that has a name.
        )

    def _written(self, root: int) -> int:
        graph, waiting = self._graph, [root]
        while waiting:
            position = waiting.pop()
            if position in self._of_element:
                continue
            if position in graph.variable_of:
                self._of_element[position] = self._leaf(position)
                continue
            operation, arguments, value, *_ = graph.elements[position]
            if missing := [argument for argument in arguments if argument not in self._of_element]:
                waiting += [position, *reversed(missing)]
                continue
            nodes = tuple(self._of_element[argument] for argument in arguments)
            line = graph.lines.get(position, 0)
            self._of_element[position] = self._node(operation, nodes, value, line=line)
        return self._of_element[root]

    def _leaf(self, position: int) -> int:
        variable, element = self._graph.variable_of[position], self._graph.elements[position]
        if variable in self._pinned:
            levels = element.levels or ((1, 0) if self._graph.fault_tree else (0, 1))
            return self._node("constant", value=levels[self._pinned[variable]])
        return self._is_in_state(variable, int(not self._graph.fault_tree))

    def _is_in_state(self, variable: int, state: int) -> int:
        """Return the leaf of a variable, negated if it is true in the other state."""
        is_input = self._kinds[variable] is Kind.INPUT
        leaf = self._node("input" if is_input else "component", name=self._names[variable])
        true_state = int(is_input or not self._graph.fault_tree)
        return leaf if state == true_state else self._node("not", (leaf,))

    def _choice(self, selector: int, low: int, high: int) -> int:
        if low == high:
            return low
        false, true = self._node("constant", value=0), self._node("constant", value=1)
        if (low, high) in ((false, true), (true, false)):
            return self._is_in_state(selector, int(high == true))
        return self._node("if", (self._is_in_state(selector, 1), high, low))

    def _node(
        self,
        operation: str,
        arguments: tuple[int, ...] = (),
        value: Number = 0,
        name: str = "",
        line: int = 0,
    ) -> int:
        node = Node(operation, arguments, value, name, line)
        if node not in self._known:
            self._known[node] = len(self._nodes)
            self._nodes.append(node)
        return self._known[node]


def _tree(rows: Sequence[tuple[Number, ...]], first_variable: int) -> tuple[Selector, ...]:
    """Split sorted rows by their first output, then by their second, and so on, parents first."""
    selectors: list[Selector] = []
    waiting = [(0, len(rows))]
    while waiting:
        start, stop = waiting.pop()
        if stop - start < 2:
            continue
        cuts = list(range(start + 1, stop))
        for output, (first, last) in enumerate(zip(rows[start], rows[stop - 1])):
            if first != last:
                cuts = [cut for cut in cuts if rows[cut][output] != rows[cut - 1][output]]
                break
        middle = cuts[len(cuts) // 2]
        selectors.append(Selector(first_variable + len(selectors), start, middle, stop))
        waiting += [(middle, stop), (start, middle)]
    return tuple(selectors)
