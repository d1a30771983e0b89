"""Implement the part of the `Bdd` protocol that is the same for both of `dd`'s managers."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from reliability_cli.engine.backends.protocol import Function, NodeTable


class DdBdd:
    def __init__(self, manager: Any, bits: int) -> None:
        self._manager = manager
        self._names = [str(bit) for bit in range(bits)]  # `dd` wants a name for each variable
        manager.declare(*self._names)
        self.true: Function = manager.true
        self.false: Function = manager.false
        # These run once or more for each gate, so they are bound with no Python call in between.
        self.ite: Callable[[Function, Function, Function], Function] = manager.ite
        self.xor: Callable[[Function, Function], Function] = partial(manager.apply, "xor")
        self.node_count: Callable[[Any], int] = len
        self.top_level: Callable[[Function], int] = attrgetter("level")

    def bit(self, bit: int) -> Function:
        return self._manager.var(self._names[bit])

    def cube(self, bits: Sequence[int], pattern: str) -> Function:
        names = self._names
        return self._manager.cube(
            {names[bit]: mark == "1" for bit, mark in zip(bits, pattern) if mark != "-"}
        )

    def restrict(self, function: Function, values: Mapping[int, bool]) -> Function:
        by_name = {self._names[bit]: value for bit, value in values.items()}
        return self._manager.let(by_name, function)

    def keys(self, functions: Sequence[Any]) -> Sequence[Hashable]:
        return functions

    def live_nodes(self) -> int:
        return len(self._manager)

    def level_of(self, bit: int) -> int:
        return self._manager.level_of_var(self._names[bit])

    def sift(self) -> None:
        self._manager.reorder()

    def export(self, roots: Sequence[Function]) -> NodeTable:
        """Walk the nodes from Python."""
        numbers: dict[int, int] = {}
        nodes: list[Any] = []

        def edge(function: Any) -> int:
            negated = function.negated
            if function.var is None:
                return 1 - negated
            regular = ~function if negated else function
            number = numbers.setdefault(int(regular), len(nodes) + 1)
            if number > len(nodes):
                nodes.append(regular)
            return 2 * number + 1 - negated

        root_edges = [edge(root) for root in roots]
        table = [(-1, 1, 1)]
        for node in nodes:  # the list grows as it is walked
            table.append((int(node.var), edge(node.low), edge(node.high)))
        bit, low, high = np.array(table, np.intp).T
        return NodeTable(bit, low, high, np.array(root_edges, np.intp))
