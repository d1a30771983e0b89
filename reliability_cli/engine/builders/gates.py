"""Build the BDD of a cone, gate by gate, and tell the race what each step has cost."""

import operator
from collections.abc import Callable, Generator
from typing import NamedTuple

from reliability_cli import thresholds
from reliability_cli.engine import budget
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.diagram import pairs
from reliability_cli.engine.ordering.attempts import BuildSteps
from reliability_cli.engine.preprocess.cone import CONSTANT, Cone, Leaf
from reliability_cli.engine.preprocess.logic import AND, ATLEAST, MONOTONE_ITE

_PAIRS_PER_NODE = 3  # counting this many pairs takes as long as making one node
_UNCHECKED_PAIRS_PER_BUDGET = 10  # an operation on this many seldom overruns the nodes left


class _Operand(NamedTuple):
    function: Function
    size: int  # about its number of nodes
    is_leaf: bool = False

    def __invert__(self) -> "_Operand":
        return _Operand(~self.function, self.size, self.is_leaf)


_Steps = Generator[int, None, _Operand]  # it yields each step's cost in nodes
_Operation = Callable[[Function, Function], Function]


def useful_counts(k: int, seen: int, inputs: int) -> range:
    """Return the counts among `seen` inputs from which k can still be reached, largest first."""
    unseen = inputs - seen
    return range(min(seen, k), max(0, k - unseen - 1), -1)


class GateBuilder:
    def __init__(self, manager: Manager, max_unchecked_pairs: float) -> None:
        """An operation may visit every pair of its operands' nodes, and CUDD cannot be stopped.

        So where there are more pairs than `max_unchecked_pairs`, those that it would visit are
        first counted in numpy. The race can abandon that count, and so a bad order.
        """
        self.manager = manager
        self.max_unchecked_pairs = min(
            max_unchecked_pairs, _UNCHECKED_PAIRS_PER_BUDGET * budget.left()
        )

    def build(self, cone: Cone) -> BuildSteps:
        built = {node: self._leaf(leaf) for node, leaf in cone.leaves.items()}
        uses = dict(cone.uses)
        for position, (node, gate) in enumerate(cone.gates.items()):
            operands = []
            for literal in gate.inputs:
                source = literal >> 1
                operands.append(~built[source] if literal & 1 else built[source])
                uses[source] -= 1
                if not uses[source]:
                    del built[source]  # let the back end reclaim what no later gate needs
            share = position / len(cone.gates)
            if gate.kind == MONOTONE_ITE:
                built[node], cost = self._ite(*operands)
                yield share, cost
                continue
            if gate.kind == ATLEAST:
                steps = self._at_least(gate.number, operands)
            else:
                operation = operator.and_ if gate.kind == AND else self.manager.xor
                steps = self._fold(operation, operands)
            try:
                while True:
                    yield share, next(steps)
            except StopIteration as finished:
                built[node] = finished.value
        roots = [~built[root >> 1] if root & 1 else built[root >> 1] for root in cone.roots]
        return [root.function for root in roots]

    def _leaf(self, leaf: Leaf) -> _Operand:
        if leaf.variable == CONSTANT:
            function = self.manager.true
        else:
            function = self.manager.at_least(leaf.variable, leaf.state)
        return _Operand(~function if leaf.inverted else function, 1, True)

    def _ite(self, condition: _Operand, high: _Operand, low: _Operand) -> tuple[_Operand, int]:
        function = self.manager.ite(condition.function, high.function, low.function)
        return self._with_cost(function, condition, high if high.size >= low.size else low)

    def _at_least(self, k: int, operands: list[_Operand]) -> _Steps:
        # `reached[j]` says that j or more of the operands so far hold.
        reached = [_Operand(self.manager.true, 1)] + [_Operand(self.manager.false, 1)] * k
        for seen, operand in enumerate(self._top_first(operands)[::-1], 1):
            for count in useful_counts(k, seen, len(operands)):
                reached[count], cost = self._ite(operand, reached[count - 1], reached[count])
                yield cost
        return reached[k]

    def _fold(self, operation: _Operation, operands: list[_Operand]) -> _Steps:
        queue = self._top_first(operands)
        operands.clear()  # so that each operand is freed once it is joined
        while (
            len(queue) > thresholds.MAX_LINEAR_FOLD
            and sum(not operand.is_leaf for operand in queue) > thresholds.MAX_LINEAR_FOLD
        ):
            queue = yield from self._join_in_pairs(operation, queue)
        result = queue.pop()
        while queue:
            result = yield from self._apply(operation, queue.pop(), result)
        return result

    def _join_in_pairs(
        self, operation: _Operation, queue: list[_Operand]
    ) -> Generator[int, None, list[_Operand]]:
        merged = []
        for higher, deeper in zip(queue[::2], queue[1::2]):
            merged.append((yield from self._apply(operation, higher, deeper)))
        return merged + queue[2 * len(merged) :]

    def _apply(self, operation: _Operation, first: _Operand, second: _Operand) -> _Steps:
        if first.size * second.size > thresholds.LARGE_DIAGRAM_ALONE_PAIRS:
            budget.foresee(first.size * second.size)
        if first.size * second.size > self.max_unchecked_pairs:
            yield first.size + second.size
            both = self.manager.flatten([first.function, ~second.function])
            yield from (width // _PAIRS_PER_NODE for width in pairs.widths(both))
        result, cost = self._with_cost(operation(first.function, second.function), first, second)
        yield cost
        return result

    def _top_first(self, operands: list[_Operand]) -> list[_Operand]:
        top_level = self.manager.top_level
        return sorted(operands, key=lambda operand: top_level(operand.function))

    def _with_cost(
        self, function: Function, first: _Operand, second: _Operand
    ) -> tuple[_Operand, int]:
        """Return a result as an operand, and its cost in nodes.

        A leaf on top of a function adds one node, so it needs no count.
        """
        top_level = self.manager.top_level
        if first.is_leaf and top_level(first.function) <= top_level(second.function):
            return _Operand(function, second.size + 1), 1
        size = self.manager.node_count(function)
        return _Operand(function, size), size
