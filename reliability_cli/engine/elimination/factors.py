"""Write a cone as a product of factors over binary indices, one index for each signal.

A gate's factor is 1 where its output agrees with its inputs, and 0 elsewhere. A leaf's factor holds
its two probabilities. Their product, summed over every index but the root's, is Pr{root}.
A literal is 2·index, plus 1 if inverted.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.preprocess.cone import CONSTANT, Cone
from reliability_cli.engine.preprocess.logic import AND, ATLEAST, LEAF, MONOTONE_ITE, XOR
from reliability_cli.numerics.precision import Array

_LARGEST_TABLED_VOTE = 5  # A vote with more inputs is cheaper as a counter than as one table.


class Factor(NamedTuple):
    kind: int  # This is a kind of `logic.Gate`.
    output: int  # This is an index.
    inputs: tuple[int, ...] = ()  # These are literals.
    number: int = 0  # This is the k of a vote, or the position of a leaf among the variables.

    @property
    def indices(self) -> list[int]:
        """Return its distinct indices, in the order of its table's axes."""
        return list(dict.fromkeys([self.output, *(literal >> 1 for literal in self.inputs)]))

    @property
    def is_wide(self) -> bool:
        """Tell whether it is to be split into gates of two inputs."""
        return self.kind in (AND, XOR) and len(self.inputs) > 2

    def table(self) -> Array:
        """Return a gate's truth table, with an axis for each of its indices."""
        axes = {index: axis for axis, index in enumerate(self.indices)}
        inputs = tuple(2 * axes[literal >> 1] + (literal & 1) for literal in self.inputs)
        return _truth_table(self.kind, inputs, self.number, len(axes))


class Factors:
    """These are the factors of a cone with one root. Index i is the output of factor i."""

    def __init__(self, cone: Cone) -> None:
        self.factors: list[Factor] = []
        self.variables: list[int] = []  # These are the variables of the leaves.
        literals: dict[int, int] = {}
        for node, leaf in cone.leaves.items():
            if node not in cone.uses:
                continue
            if leaf.variable == CONSTANT:
                literals[node] = self._gate(AND, []) ^ leaf.inverted
            else:
                literals[node] = self._gate(LEAF, [], len(self.variables)) ^ leaf.inverted
                self.variables.append(leaf.variable)
        for node, gate in cone.gates.items():
            inputs = [literals[literal >> 1] ^ (literal & 1) for literal in gate.inputs]
            if gate.kind == ATLEAST and len(inputs) > _LARGEST_TABLED_VOTE:
                literals[node] = self._counted(gate.number, inputs)
            else:
                literals[node] = self._gate(gate.kind, inputs, gate.number)
        (root,) = cone.roots
        self.root = literals[root >> 1] ^ (root & 1)

    def _gate(self, kind: int, inputs: Sequence[int], number: int = 0) -> int:
        self.factors.append(Factor(kind, len(self.factors), tuple(inputs), number))
        return 2 * len(self.factors) - 2

    def _counted(self, k: int, inputs: list[int]) -> int:
        """Return the literal of 'at least k', from a binary counter: it has only log n signals."""
        bits: list[int] = []
        for count, carry in enumerate(inputs, 1):
            for position, bit in enumerate(bits):
                bits[position] = self._gate(XOR, [bit, carry])
                if position + 1 < count.bit_length():
                    carry = self._gate(AND, [bit, carry])
            if len(bits) < count.bit_length():
                bits.append(carry)
        reached = self._gate(AND, [])  # The bits so far, from the lowest, are at least those of k.
        for position, bit in enumerate(bits):
            if k >> position & 1:
                reached = self._gate(AND, [bit, reached])
            else:
                reached = self._gate(AND, [bit ^ 1, reached ^ 1]) ^ 1
        return reached


def mask_of(indices: Sequence[int]) -> int:
    """Return a set of indices as the bits of one number."""
    mask = 0
    for index in indices:
        mask |= 1 << index
    return mask


def members(mask: int) -> Iterator[int]:
    """Yield the indices in a mask, from the highest."""
    while mask:
        index = mask.bit_length() - 1
        mask ^= 1 << index
        yield index


@lru_cache(1_024)
def _truth_table(kind: int, inputs: tuple[int, ...], k: int, axes: int) -> Array:
    signals = np.indices((2,) * axes)
    values = [signals[literal >> 1] ^ (literal & 1) for literal in inputs]
    ones = sum(values)
    if kind == MONOTONE_ITE:
        output = np.where(values[0], values[1], values[2])
    elif kind == XOR:
        output = np.asarray(ones % 2)
    else:
        output = np.asarray(ones >= (len(inputs) if kind == AND else k))
    return np.asarray(signals[0] == output, np.int8)
