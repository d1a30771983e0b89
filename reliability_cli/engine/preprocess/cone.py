"""The fan-in cone of some roots is the gates between them and their leaves."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from reliability_cli.engine.preprocess.logic import LEAF, XOR, Gate, Logic

CONSTANT = -1  # as the variable of a leaf: the constant 1


class Leaf(NamedTuple):
    """A leaf is an input of a cone: 'variable ≥ state', perhaps inverted."""

    variable: int
    state: int = 1
    inverted: int = 0


class Cone:
    def __init__(
        self, logic: Logic, roots: Sequence[int], leaf: Callable[[int], Leaf | None]
    ) -> None:
        """`leaf` gives the leaf for a node at which the cone ends, and None for any other."""
        self.roots = list(roots)
        self.gates: dict[int, Gate] = {}  # inputs first
        self.leaves: dict[int, Leaf] = {0: Leaf(CONSTANT, 1, 1)}
        path = [(0, iter(self.roots))]
        while path:
            for literal in path[-1][1]:
                node = literal >> 1
                if node in self.gates or node in self.leaves:
                    continue
                node_leaf = leaf(node)
                if node_leaf is not None:
                    self.leaves[node] = node_leaf
                else:
                    path.append((node, iter(logic.gates[node].inputs)))
                    break
            else:
                node, _ = path.pop()
                if path:  # the first entry stands for the roots, and is no gate
                    self.gates[node] = logic.gates[node]

    @cached_property
    def uses(self) -> Counter[int]:
        """Return each node's fan-out, with a root counted as one use."""
        inputs = chain.from_iterable(gate.inputs for gate in self.gates.values())
        return Counter([literal >> 1 for literal in chain(inputs, self.roots)])

    def positive_unate_variables(self) -> set[int]:
        """Return the variables that reach the roots only through an even number of inversions."""
        return {leaf.variable for leaf in self.leaves.values()} - self._inverted_variables(0)

    def binate_variables(self) -> set[int]:
        """Return the variables that reach the roots through both even and odd numbers of them."""
        return self._inverted_variables(0) & self._inverted_variables(1)

    def _inverted_variables(self, at_roots: int) -> set[int]:
        reached = {root ^ at_roots for root in self.roots}
        for node, gate in reversed(self.gates.items()):
            for inverted in (0, 1):
                if 2 * node + inverted in reached:
                    reached.update([literal ^ inverted for literal in gate.inputs])
            if gate.kind == XOR:
                reached.update(gate.inputs, [literal ^ 1 for literal in gate.inputs])
        leaves = self.leaves.items()
        return {leaf.variable for node, leaf in leaves if 2 * node + 1 - leaf.inverted in reached}


def whole_cone(logic: Logic, roots: Sequence[int]) -> Cone:
    """Return the cone that goes all the way down to the variables."""

    def leaf(node: int) -> Leaf | None:
        gate = logic.gates[node]
        return Leaf(gate.number, gate.state) if gate.kind == LEAF else None

    return Cone(logic, roots, leaf)
