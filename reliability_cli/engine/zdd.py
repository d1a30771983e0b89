"""The minimal cut or path vectors of a monotone diagram, as a zero-suppressed diagram."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from reliability_cli import progress
from reliability_cli.engine import backend
from reliability_cli.engine.diagram import Diagram
from reliability_cli.engine.families import BASE, EMPTY, Family, Nodes

_CUDD_ELEMENTS = 2_000  # declaring CUDD's ZDD variables takes time quadratic in their number


class Element(NamedTuple):
    """A variable away from its best state (in a cut vector) or its worst (in a path vector)."""

    variable: int
    state: int


def minimal_vectors(diagram: Diagram, outcome: int) -> tuple[Family, list[Element]]:
    """The extreme vectors with this outcome. A family's members are positions in the list.

    A vector is extreme with x at some state if it is so for that child, and is not also one for
    the child a step nearer to the default (Rauzy, 1993).
    """
    elements = [
        Element(variable, step if outcome else arity - 1 - step)
        for variable, arity in zip(diagram.variables.tolist()[::-1], diagram.arities.tolist()[::-1])
        for step in range(arity - 1, 0, -1)
    ]
    use_cudd = backend.uses_cudd() and 0 < len(elements) <= _CUDD_ELEMENTS
    store: _Cudd | _Python = _Cudd(len(elements)) if use_cudd else _Python()
    sets: list[Any] = [store.empty, store.base] if outcome else [store.base, store.empty]
    last = len(elements)
    for layer, nodes in diagram.layers():
        progress.report("finding minimal sets", len(sets) / diagram.size)
        for children in nodes:
            away = [sets[child] for child in (children if outcome else children[::-1])]
            result = away[0]
            for step in range(1, len(away)):
                result = store.node(last - step, result, store.less(away[step], away[step - 1]))
            sets.append(result)
        last -= int(diagram.arities[layer]) - 1
    return store.family(sets[diagram.roots[0]]), elements


class _Cudd:
    def __init__(self, elements: int) -> None:
        self.zdd = backend.new_zdd()
        self.names = [str(element) for element in range(elements)]
        self.zdd.declare(*self.names)
        self.empty, self.base = self.zdd.false, self.zdd.true_node

    def node(self, element: int, without: Any, within: Any) -> Any:
        if within == self.empty:
            return without
        return self.zdd.find_or_add(self.names[element], without, within)

    def less(self, family: Any, other: Any) -> Any:
        return self.zdd.apply("diff", family, other)

    def family(self, root: Any) -> Family:
        nodes = Nodes()
        numbers: dict[Hashable, int] = {int(self.empty): EMPTY, int(self.base): BASE}
        waiting = [root]
        while waiting:
            top = waiting[-1]
            if int(top) in numbers:
                waiting.pop()
                continue
            children = top.low, top.high
            if fresh := [child for child in children if int(child) not in numbers]:
                waiting += fresh
            else:
                numbers[int(top)] = nodes.add(int(top.var), *(numbers[int(c)] for c in children))
        return nodes.family(numbers[int(root)])


class _Python:
    empty, base = EMPTY, BASE

    def __init__(self) -> None:
        self.nodes = Nodes()
        self.node = self.nodes.add
        self.family = self.nodes.family
        self._differences: dict[tuple[int, int], int] = {}

    def less(self, family: int, other: int) -> int:
        table, known = self.nodes.table, self._differences
        waiting = [(family, other)]
        while waiting:
            pair = left, right = waiting[-1]
            if left in (EMPTY, right) or right == EMPTY:
                known[pair] = EMPTY if left == right else left
            if pair in known:
                waiting.pop()
                continue
            element = min(table[left][0], table[right][0])
            lefts = table[left][1:] if table[left][0] == element else (left, EMPTY)
            rights = table[right][1:] if table[right][0] == element else (right, EMPTY)
            halves = list(zip(lefts, rights))
            if fresh := [half for half in halves if half not in known]:
                waiting += fresh
            else:
                known[pair] = self.node(element, known[halves[0]], known[halves[1]])
        return known[family, other]
