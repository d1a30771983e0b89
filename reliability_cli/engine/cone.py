"""The gates between some roots and their leaves, and building their BDD under one order."""

from collections import Counter
from collections.abc import Callable, Generator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from reliability_cli.engine.backend import Function
from reliability_cli.engine.logic import AND, ATLEAST, STEP, XOR, Gate, Logic
from reliability_cli.engine.manager import Manager

_FOLD_AT_MOST = 40


class Leaf(NamedTuple):
    """What stands at the edge of a cone: 'variable ≥ state', perhaps inverted."""

    variable: int  # −1 is the constant 1
    state: int = 1
    inverted: int = 0


class Cone:
    def __init__(self, logic: Logic, roots: Sequence[int], leaf: Callable[[int], Leaf | None]) -> None:
        """`leaf` says of a node whether the cone ends there."""
        self.roots = list(roots)
        self.gates: dict[int, Gate] = {}  # inputs first
        self.leaves: dict[int, Leaf] = {0: Leaf(-1, 1, 1)}
        path = [(0, iter(self.roots))]
        while path:
            for literal in path[-1][1]:
                node = literal >> 1
                if node in self.gates or node in self.leaves:
                    continue
                if found := leaf(node):
                    self.leaves[node] = found
                else:
                    path.append((node, iter(logic.gates[node].inputs)))
                    break
            else:
                if node := path.pop()[0]:
                    self.gates[node] = logic.gates[node]

    @cached_property
    def uses(self) -> Counter[int]:
        inputs = [literal >> 1 for gate in self.gates.values() for literal in gate.inputs]
        return Counter(inputs + [root >> 1 for root in self.roots])

    def rising_variables(self) -> set[int]:
        """Those that reach the roots only through an even number of inversions."""
        reached = set(self.roots)
        for node, gate in reversed(self.gates.items()):
            for inverted in (0, 1):
                if 2 * node + inverted in reached:
                    reached.update([literal ^ inverted for literal in gate.inputs])
            if gate.kind == XOR:
                reached.update(literal ^ flip for literal in gate.inputs for flip in (0, 1))
        leaves = self.leaves.items()
        falling = {leaf.variable for node, leaf in leaves if 2 * node + 1 - leaf.inverted in reached}
        return {leaf.variable for _, leaf in leaves} - falling

    def build(self, manager: Manager) -> Generator[tuple[float, int], None, list[Function]]:
        """The roots' functions. On the way it yields the share done and each result's size."""
        functions = {node: _leaf_function(manager, leaf) for node, leaf in self.leaves.items()}
        uses = dict(self.uses)
        for position, (node, gate) in enumerate(self.gates.items()):
            operands = []
            for literal in gate.inputs:
                source = literal >> 1
                operands.append(~functions[source] if literal & 1 else functions[source])
                uses[source] -= 1
                if not uses[source]:
                    del functions[source]  # lets CUDD reclaim what no later gate needs
            plain = [literal >> 1 in self.leaves for literal in gate.inputs]
            steps = _BUILDERS[gate.kind](manager, gate, operands, plain)
            for function, size in steps:
                functions[node] = function
                yield position / len(self.gates), size
        return [~functions[root >> 1] if root & 1 else functions[root >> 1] for root in self.roots]


Steps = Generator[tuple[Function, int], None, None]  # the last function is the gate's


def _leaf_function(manager: Manager, leaf: Leaf) -> Function:
    function = manager.true if leaf.variable < 0 else manager.at_least(leaf.variable, leaf.state)
    return ~function if leaf.inverted else function


def _cost(result: Function, is_leaf: bool, first: Function, rest: Function) -> int:
    """A leaf put on top of a function adds a node; measuring that would cost more than doing it."""
    return 1 if is_leaf and first.level < rest.level else len(result)


def _deepest_first(operands: list[Function], plain: list[bool]) -> list[tuple[Function, bool]]:
    return sorted(zip(operands, plain), key=lambda pair: -pair[0].level)


def _associative(manager: Manager, gate: Gate, operands: list[Function], plain: list[bool]) -> Steps:
    sign = "and" if gate.kind == AND else "xor"
    queue = _deepest_first(operands, plain)
    operands.clear()
    while plain.count(False) > _FOLD_AT_MOST and len(queue) > _FOLD_AT_MOST:
        # Folding many functions into one would walk the growing result once for each.
        merged = []
        for (deeper, _), (higher, _) in zip(queue[::2], queue[1::2]):
            merged.append((manager.bdd.apply(sign, higher, deeper), False))
            yield merged[-1][0], len(merged[-1][0])
        queue = merged + queue[2 * len(merged) :]
    queue.reverse()
    result = queue.pop()[0]
    while queue:
        operand, is_leaf = queue.pop()
        rest, result = result, (operand & result if gate.kind == AND else manager.bdd.apply(sign, operand, result))
        yield result, _cost(result, is_leaf, operand, rest)


def _at_least(manager: Manager, gate: Gate, operands: list[Function], plain: list[bool]) -> Steps:
    k, ite = gate.number, manager.bdd.ite
    reached = [manager.true] + [manager.false] * k  # [j]: j or more of the operands so far hold
    for seen, (operand, is_leaf) in enumerate(_deepest_first(operands, plain), 1):
        counts = range(min(seen, k), max(0, k - 1 - (len(operands) - seen)), -1)
        for count in counts:
            rest = reached[count - 1] if count > 1 else reached[1]
            reached[count] = ite(operand, reached[count - 1], reached[count])
            yield reached[k], _cost(reached[count], is_leaf, operand, rest)


def _step(manager: Manager, _gate: Gate, operands: list[Function], plain: list[bool]) -> Steps:
    condition, high, low = operands
    result = manager.bdd.ite(condition, high, low)
    yield result, _cost(result, plain[0], condition, high)


_BUILDERS: Mapping[int, Callable[[Manager, Gate, list[Function], list[bool]], Steps]] = {
    AND: _associative,
    XOR: _associative,
    ATLEAST: _at_least,
    STEP: _step,
}
