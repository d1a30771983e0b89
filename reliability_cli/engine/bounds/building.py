"""Build a literal of `Conjunctions` gate by gate, and offer each grown result for pruning."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from reliability_cli import limits, progress, thresholds
from reliability_cli.engine import budget
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.bounds.conjunctions import Conjunctions
from reliability_cli.engine.diagram import pairs
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.preprocess.logic import LEAF, TRUE
from reliability_cli.numerics.precision import Array

# An operation cannot be stopped. It seldom visits more than one in this many pairs of nodes, so
# only where even those would pass the limit are they counted first.
_PAIRS_PER_VISIT = 2_000


class Unateness(NamedTuple):
    """These mark the layers in which the gate's exact function is known to be unate."""

    positive: Array
    negative: Array


# A pruning takes a literal and its diagram, and returns that with other children or another root.
Pruning = Callable[[int, Diagram, Unateness], Diagram]
# A joining takes a literal and its two inputs' diagram. It returns the literal's diagram, already
# pruned, and whether that is exact.
Joining = Callable[[int, Diagram, Unateness], tuple[Diagram, bool]]


class _Operand(NamedTuple):
    function: Function
    size: int
    pruned_size: int  # the largest that a pruning has left in it
    plain: int  # a bit for each variable that reaches it through an even number of inversions
    inverted: int  # and through an odd number


class PrunedBuild:
    """Only leaves are ever negated: an inverted AND is built as the OR of the inverted inputs.

    So if each pruning leaves a function that implies its literal, so does the result.
    """

    def __init__(
        self, graph: Conjunctions, stage: str, pruning: Pruning, joining: Joining | None = None
    ) -> None:
        self._graph, self._stage, self._pruning, self._joining = graph, stage, pruning, joining
        self._manager = Manager(graph.arities)
        self._ranks = {variable: rank for rank, variable in enumerate(graph.arities)}
        self.is_exact = True

    def works(self, outcome: int) -> Diagram:
        """Return the diagram of the root, built from the literal of 'the root is `outcome`'."""
        top = self._graph.root ^ outcome ^ 1
        inputs = self._graph.inputs_below(top)
        uses = Counter(chain.from_iterable(inputs.values()))
        built: dict[int, _Operand] = {}
        for position, (literal, operands) in enumerate(inputs.items()):
            if not operands:
                built[literal] = self._leaf(literal)
                continue
            result = self._joined(literal, built[operands[0]], built[operands[1]])
            for operand in operands:
                uses[operand] -= 1
                if not uses[operand]:
                    del built[operand]
            is_grown = result.size > thresholds.GROWTH_BETWEEN_PRUNINGS * result.pruned_size
            if is_grown and result.size > thresholds.PRUNE_ABOVE_NODES and literal != top:
                result = self._pruned(literal, result)
            if result.size > thresholds.PRUNE_ABOVE_NODES:
                progress.report(self._stage, position / len(inputs))
            built[literal] = result
        function = built[top].function
        return self._graph.assembled(self._manager.flatten([function if outcome else ~function]))

    def _leaf(self, literal: int) -> _Operand:
        manager, gate = self._manager, self._graph.logic.gates[literal >> 1]
        assert gate.kind == LEAF
        if literal <= TRUE:
            return _Operand(manager.true if literal else manager.false, 1, 0, 0, 0)
        function, bit = manager.at_least(gate.number, gate.state), 1 << self._ranks[gate.number]
        if literal & 1:
            return _Operand(~function, 1, 0, 0, bit)
        return _Operand(function, 1, 0, bit, 0)

    def _joined(self, literal: int, first: _Operand, second: _Operand) -> _Operand:
        manager, is_or = self._manager, literal & 1
        small, large = (first, second) if first.size < second.size else (second, first)
        result = large._replace(
            pruned_size=max(small.pruned_size, large.pruned_size),
            plain=small.plain | large.plain,
            inverted=small.inverted | large.inverted,
        )
        if self._joining and small.size * large.size > thresholds.PRUNE_WHILE_JOINING_ABOVE_PAIRS:
            both = manager.flatten([small.function, large.function])
            diagram, is_exact = self._joining(literal, both, self._unateness(both, result))
            budget.spend(both.size + diagram.size)
            smaller = self._pruning(literal, diagram, self._unateness(diagram, result))
            self.is_exact &= is_exact and smaller.size == diagram.size
            return self._loaded(smaller, result)
        if small.size * large.size > _PAIRS_PER_VISIT * limits.DIAGRAM_NODES:
            self._count_pairs(is_or, small.function, large.function)
        function = small.function | large.function if is_or else small.function & large.function
        top_level = manager.top_level
        if small.size == 1 and top_level(small.function) < top_level(large.function):
            size, cost = large.size + 1, 1  # a leaf on top adds one node
        else:
            size = cost = manager.node_count(function)
        budget.spend(cost)
        check_size(size)
        return result._replace(function=function, size=size)

    def _count_pairs(self, is_or: int, left: Function, right: Function) -> None:
        both = self._manager.flatten([~left, right] if is_or else [left, ~right])
        for visited in accumulate(pairs.widths(both)):
            check_size(visited)

    def _pruned(self, literal: int, operand: _Operand) -> _Operand:
        diagram = self._manager.flatten([operand.function])
        smaller = self._pruning(literal, diagram, self._unateness(diagram, operand))
        if smaller.size > thresholds.PRUNING_KEPT_SHARE * diagram.size:
            return operand._replace(pruned_size=operand.size)
        self.is_exact = False
        return self._loaded(smaller, operand)

    def _unateness(self, diagram: Diagram, operand: _Operand) -> Unateness:
        ranks = [self._ranks[variable] for variable in diagram.variables.tolist()]
        is_inverted = np.array([(operand.inverted >> rank) & 1 for rank in ranks], bool)
        is_plain = np.array([(operand.plain >> rank) & 1 for rank in ranks], bool)
        return Unateness(positive=~is_inverted, negative=~is_plain)

    def _loaded(self, diagram: Diagram, operand: _Operand) -> _Operand:
        (function,) = self._manager.load(diagram)
        size = self._manager.node_count(function)
        return operand._replace(function=function, size=size, pruned_size=size)


def redirected(diagram: Diagram, children: Array) -> Diagram:
    """Give the diagram other children, and drop the nodes that become redundant or unreached."""
    target = np.where((children == children[0]).all(axis=0), children[0], np.arange(diagram.size))
    further = target[target]
    while not np.array_equal(further, target):  # follow chains of redundant nodes to their ends
        target, further = further, further[further]
    return replace(diagram, children=target[children], roots=target[diagram.roots]).pruned()


def check_size(nodes: int) -> None:
    limits.enforce(nodes, limits.DIAGRAM_NODES, "nodes in a pruned diagram", "")
