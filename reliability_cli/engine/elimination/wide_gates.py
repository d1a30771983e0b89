"""Split each wide AND or XOR into gates of two inputs, in the way that suits a contraction tree.

A tree is first found for an outline, in which a wide gate is one hidden index, joined to its output
and to each input by a link (Díez and Galán, 2003). Their factors would subtract, so the outline is
never contracted. Wherever two branches of its tree both hold links of a gate, a gate of two inputs
is put in. All the numbers are then sums of products of probabilities.
"""

from dataclasses import dataclass
from itertools import count

from reliability_cli.engine.elimination.factors import Factor, Factors, mask_of
from reliability_cli.engine.elimination.trees import Pair, Tree


@dataclass
class _Partial:
    """A branch holds some links of one gate."""

    inputs: int  # It has so many of the inputs.
    literal: int | None  # This is their joint value. It is None if the branch has the output too.
    # With the output, this factor still lacks the value of all the other inputs, if it is made yet.
    waiting: int | None = None


class Outline:
    def __init__(self, factors: Factors) -> None:
        self.output = factors.root >> 1
        self._narrow = [factor for factor in factors.factors if not factor.is_wide]
        wide = [factor for factor in factors.factors if factor.is_wide]
        self._wide = dict(enumerate(wide, len(factors.factors)))  # These are by hidden index.
        self._first_free = len(factors.factors) + len(wide)
        self.hidden = mask_of(list(self._wide))
        self.scopes = [factor.indices for factor in self._narrow]
        self._links: dict[int, tuple[int, int | None]] = {}
        for hidden, gate in self._wide.items():
            for literal in (None, *gate.inputs):
                self._links[len(self.scopes)] = hidden, literal
                self.scopes.append([hidden, gate.output if literal is None else literal >> 1])

    def tree(self, order: list[int]) -> Tree:
        tree = Tree.from_order(self.scopes, order, self.output)
        tree.hidden = self.hidden
        return tree

    def split(self, tree: Tree) -> tuple[list[Factor], Tree]:
        """Return factors of which none is wide, and their tree, from a tree of the outline."""
        factors, indices = list(self._narrow), count(self._first_free)
        first_inner = len(factors) + sum(len(gate.inputs) - 1 for gate in self._wide.values())
        children: dict[int, Pair] = {}

        def joined(left: int | None, right: int | None) -> int | None:
            if left is None or right is None:
                return right if left is None else left
            children[first_inner + len(children)] = left, right
            return first_inner + len(children) - 1

        nodes: dict[int, int | None] = {leaf: leaf for leaf in range(len(factors))}
        partials: dict[int, dict[int, _Partial]] = {leaf: {} for leaf in nodes}
        for leaf, (hidden, literal) in self._links.items():
            nodes[leaf] = None
            partials[leaf] = {hidden: _Partial(int(literal is not None), literal)}
        for node in tree.bottom_up():
            small, large = sorted(
                tree.children[node], key=lambda child: tree.legs[child].bit_count()
            )
            merged = partials[node] = partials.pop(large)
            for hidden, partial in partials.pop(small).items():
                if hidden not in merged:
                    merged[hidden] = partial
                    continue
                made = len(factors)
                gate = self._wide[hidden]
                merged[hidden] = _merged(gate, merged[hidden], partial, factors, next(indices))
                if len(factors) > made:
                    nodes[small] = joined(nodes[small], made)
                if not tree.legs[node] >> hidden & 1:
                    del merged[hidden]
            nodes[node] = joined(nodes[small], nodes[large])
        root = nodes[tree.root]
        assert root is not None
        return factors, Tree([factor.indices for factor in factors], children, root, self.output)


def _merged(
    gate: Factor, first: _Partial, second: _Partial, factors: list[Factor], free: int
) -> _Partial:
    """Join two branches of a gate, and add to `factors` the gate of two inputs that this needs."""
    inputs = first.inputs + second.inputs
    is_complete = inputs == len(gate.inputs)
    if first.literal is not None and second.literal is not None:
        output = gate.output if is_complete else free
        factors.append(Factor(gate.kind, output, (first.literal, second.literal)))
        return _Partial(inputs, 2 * output)
    if first.literal is not None:
        first, second = second, first
    assert second.literal is not None
    if first.waiting is not None:
        rest = second.literal if is_complete else 2 * free
        waiting = factors[first.waiting]
        factors[first.waiting] = waiting._replace(inputs=(*waiting.inputs, rest))
    if is_complete:
        return _Partial(inputs, None)
    output = gate.output if first.waiting is None else free
    factors.append(Factor(gate.kind, output, (second.literal,)))
    return _Partial(inputs, None, len(factors) - 1)
