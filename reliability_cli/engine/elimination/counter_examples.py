"""Show that logic is not monotone, by random vectors in which one repair fails it."""

from collections.abc import Sequence
from functools import reduce
from operator import and_, xor
from random import Random

from reliability_cli.engine.preprocess.cone import CONSTANT, Cone
from reliability_cli.engine.preprocess.logic import AND, MONOTONE_ITE, XOR

_VECTORS = 2**14  # They are the bits of one number.
_ALL = (1 << _VECTORS) - 1
_RAREST = 9  # Each share of failed components is tried, from ½ down to 2⁻⁹ and up to 1 − 2⁻⁹.


def has_counter_example(cone: Cone, suspects: Sequence[int], is_component: Sequence[bool]) -> bool:
    """Tell whether the repair of one of the suspects is seen to fail the root. No is no proof."""
    random = Random(0)
    repaired = dict.fromkeys(suspects, 0)
    for vector in range(_VECTORS):
        repaired[suspects[vector % len(suspects)]] |= 1 << vector
    variables = sorted({leaf.variable for leaf in cone.leaves.values()} - {CONSTANT})
    for rarity in range(1, _RAREST + 1):
        for mostly in (_ALL, 0):
            before = {CONSTANT: _ALL}
            for variable in variables:
                draws = rarity if is_component[variable] else 1
                rare = reduce(and_, [random.getrandbits(_VECTORS) for _ in range(draws)])
                before[variable] = rare ^ mostly
            after = dict(before)
            for variable, vectors in repaired.items():
                before[variable] &= ~vectors
                after[variable] |= vectors
            if _root(cone, before) & ~_root(cone, after):
                return True
    return False


def _root(cone: Cone, by_variable: dict[int, int]) -> int:
    values = {
        node: by_variable[leaf.variable] ^ _ALL * leaf.inverted
        for node, leaf in cone.leaves.items()
    }

    def value(literal: int) -> int:
        return values[literal >> 1] ^ _ALL * (literal & 1)

    for node, gate in cone.gates.items():
        inputs = [value(literal) for literal in gate.inputs]
        if gate.kind == AND:
            values[node] = reduce(and_, inputs)
        elif gate.kind == XOR:
            values[node] = reduce(xor, inputs)
        elif gate.kind == MONOTONE_ITE:
            values[node] = inputs[0] & inputs[1] | inputs[2]
        else:
            reached = [_ALL] + [0] * gate.number
            for vectors in inputs:
                for count in range(gate.number, 0, -1):
                    reached[count] |= reached[count - 1] & vectors
            values[node] = reached[-1]
    return value(cone.roots[0])
