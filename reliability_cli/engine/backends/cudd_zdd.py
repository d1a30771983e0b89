"""Provide ZDDs in CUDD, through `dd.cudd_zdd`, for the minimal sets of monotone functions."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from dd import cudd_zdd

from reliability_cli.engine.backends.cudd import new_manager
from reliability_cli.engine.backends.protocol import BASE, EMPTY, ZddNode
from reliability_cli.engine.backends.python_zdd import PythonZdd


class _Node(Protocol):
    var: str
    low: "_Node"
    high: "_Node"

    def __int__(self) -> int: ...


class CuddZdd:
    def __init__(self, elements: int) -> None:
        self._manager = manager = new_manager(cudd_zdd.ZDD, elements)
        self._names = [str(element) for element in range(elements)]
        manager.declare(*self._names)
        self.empty: _Node = manager.false
        self.base: _Node = manager.true_node
        # `dd` has no operation that removes supersets. In a monotone function the only supersets
        # met are equal sets, so the set difference does the same.
        self.without_supersets: Callable[[_Node, _Node], _Node] = partial(manager.apply, "diff")

    def node(self, element: int, without: _Node, within: _Node) -> _Node:
        if within == self.empty:
            return without
        return self._manager.find_or_add(self._names[element], without, within)

    def export(self, root: _Node) -> tuple[list[ZddNode], int]:
        copy = PythonZdd()
        numbers = {int(self.empty): EMPTY, int(self.base): BASE}
        waiting = [root]
        while waiting:
            top = waiting[-1]
            if int(top) in numbers:
                waiting.pop()
                continue
            children = top.low, top.high
            if uncopied := [child for child in children if int(child) not in numbers]:
                waiting += uncopied
            else:
                without, within = (numbers[int(child)] for child in children)
                numbers[int(top)] = copy.node(int(top.var), without, within)
        return copy.export(numbers[int(root)])
