"""A contraction tree says in which order factors are multiplied, two at a time.

A node's legs are the indices that it shares with the rest of the tree; all others are summed out
by then. Sets of indices are the bits of a number.
"""

import heapq
import math
from collections.abc import Sequence
from random import Random

from reliability_cli.engine.elimination.factors import mask_of

# Writing a number and moving it into place takes as long as this many of BLAS's multiplications.
CELL_COST = 64
_LIGHT_SHARE = 2**-14  # Annealing passes over the nodes that have less than this share of the cost.
_MOVES_A_NODE = 16  # The heavy nodes are listed anew after so many moves for each.

Pair = tuple[int, int]


class Tree:
    """The first nodes are the leaves, one for each scope. The root keeps the index `output`."""

    def __init__(
        self, scopes: Sequence[Sequence[int]], children: dict[int, Pair], root: int, output: int
    ) -> None:
        self.scopes, self.children, self.root, self.output = scopes, children, root, output
        self.hidden = 0  # Each of these indices stands for all the partial results of a wide gate.
        self.sliced = 0  # These indices are fixed, and the tree is contracted for each value.
        self.legs: dict[int, int] = {}
        self.find_legs()

    @staticmethod
    def from_order(scopes: Sequence[Sequence[int]], order: Sequence[int], output: int) -> "Tree":
        """Multiply the factors of each index in turn, the smallest first (Dechter, 1999)."""
        ranks = {index: rank for rank, index in enumerate(order)}
        buckets: list[list[tuple[int, int, int]]] = [[] for _ in range(len(order) + 1)]
        neighbours: dict[int, list[int]] = {}

        def put(node: int, mask: int) -> None:
            first = (mask & -mask).bit_length() - 1
            buckets[first].append((mask.bit_count(), node, mask))

        for leaf, scope in enumerate([*scopes, [output]]):
            neighbours[leaf] = []
            put(leaf, mask_of([ranks[index] for index in scope]))
        for rank, bucket in enumerate(buckets):
            heapq.heapify(bucket)
            while len(bucket) > 1:
                (_, left, left_mask), (_, right, right_mask) = [heapq.heappop(bucket) for _ in "lr"]
                node, mask = len(neighbours), left_mask | right_mask
                neighbours[node] = [left, right]
                neighbours[left].append(node)
                neighbours[right].append(node)
                heapq.heappush(bucket, (mask.bit_count(), node, mask))
            if bucket and rank < len(order):
                put(bucket[0][1], bucket[0][2] & ~(1 << rank))
        return Tree(scopes, *_hung_from(len(scopes), neighbours), output)

    def copy(self) -> "Tree":
        tree = Tree(self.scopes, dict(self.children), self.root, self.output)
        tree.hidden = self.hidden
        tree.slice(self.sliced)
        return tree

    def bottom_up(self) -> list[int]:
        """Return the inner nodes depth first, so that few results wait to be used."""
        order, waiting = [], [self.root]
        while waiting:
            node = waiting.pop()
            if node in self.children:
                order.append(node)
                waiting += self.children[node]
        return order[::-1]

    def find_legs(self) -> None:
        legs = {leaf: mask_of(scope) for leaf, scope in enumerate(self.scopes)}
        order = self.bottom_up()
        for node in order:
            left, right = self.children[node]
            legs[node] = legs[left] | legs[right]
        legs[self.root] = 1 << self.output
        for node in reversed(order):
            left, right = self.children[node]
            legs[left] &= legs[node] | legs[right]
            legs[right] &= legs[node] | legs[left]
        self.legs = legs

    def slice(self, indices: int) -> None:
        self.sliced |= indices
        for node in self.legs:
            self.legs[node] &= ~indices

    def node_costs(self) -> dict[int, int]:
        """Return each inner node's cost in one slice, in multiplications."""
        legs, costs = self.legs, {}
        for node, (left, right) in self.children.items():
            merging = legs[left] & legs[right] & legs[node] & self.hidden
            products = 1 << (legs[left] | legs[right]).bit_count() + merging.bit_count()
            costs[node] = products + (CELL_COST << legs[node].bit_count())
        return costs

    def cost(self) -> int:
        return sum(self.node_costs().values()) << self.sliced.bit_count()

    def cells(self) -> int:
        """Return how many numbers all the results of one slice have."""
        return sum(1 << self.legs[node].bit_count() for node in self.children)

    def peak_cells(self) -> int:
        """Return the most numbers that a pass forward holds at once, with its moved copies."""
        held = peak = 0
        for node in self.bottom_up():
            inner = [child for child in self.children[node] if child in self.children]
            operands = sum(1 << self.legs[child].bit_count() for child in inner)
            result = 1 << self.legs[node].bit_count()
            peak = max(peak, held + operands + result)
            held += result - operands
        return peak

    def anneal(self, moves: int, hottest: float, random: Random) -> None:
        """Lower the cost by rotations, (a·b)·c to (a·c)·b, under a temperature that falls to 0.

        Kalachev, Panteleev and Yung (2021), arXiv:2108.05665.
        """
        done = 0
        while done < moves and len(self.children) > 1:
            costs = self.node_costs()
            light = sum(costs.values()) * _LIGHT_SHARE
            heavy = [node for node, cost in costs.items() if cost >= light]
            temperature = hottest * (1 - done / moves)
            slacks = [math.exp(temperature * random.expovariate(1)) for _ in range(64)]
            self._rotate((heavy or list(costs)) * _MOVES_A_NODE, slacks, random)
            done += len(heavy) * _MOVES_A_NODE + len(costs)

    def _rotate(self, nodes: list[int], slacks: list[float], random: Random) -> None:
        """Try a rotation at each node, and keep it if it raises their cost by less than a slack."""
        children, legs, hidden = self.children, self.legs, self.hidden
        for node, choice in zip(nodes, random.randbytes(len(nodes))):
            inner, c = children[node]
            if choice & 1 or inner not in children:
                inner, c = c, inner
                if inner not in children:
                    inner, c = c, inner
                    if inner not in children:
                        continue
            a, b = children[inner]
            if choice & 2:
                a, b = b, a
            of_a, of_b, of_c, outer, old = legs[a], legs[b], legs[c], legs[node], legs[inner]
            joined = of_a | of_c
            new = joined & (of_b | outer)
            old_lower, old_upper = (of_a | of_b).bit_count(), (old | of_c).bit_count()
            new_lower, new_upper = joined.bit_count(), (new | of_b).bit_count()
            if hidden:
                old_hidden, new_hidden = old & hidden, new & hidden
                old_lower += (old_hidden & of_a & of_b).bit_count()
                old_upper += (old_hidden & of_c & outer).bit_count()
                new_lower += (new_hidden & of_a & of_c).bit_count()
                new_upper += (new_hidden & of_b & outer).bit_count()
            before = (1 << old_lower) + (1 << old_upper) + (CELL_COST << old.bit_count())
            after = (1 << new_lower) + (1 << new_upper) + (CELL_COST << new.bit_count())
            if after <= before * slacks[choice >> 2]:
                children[inner], children[node], legs[inner] = (a, c), (inner, b), new


def _hung_from(top: int, neighbours: dict[int, list[int]]) -> tuple[dict[int, Pair], int]:
    """Return the children and the root of a tree that is hung from the leaf `top`, without it.

    The cost of a tree does not depend on its root, so the output need not be carried through it.
    """
    last = len(neighbours) - 1  # This was the root, and has only two neighbours.
    left, right = neighbours.pop(last)
    neighbours[left][neighbours[left].index(last)] = right
    neighbours[right][neighbours[right].index(last)] = left
    (root,) = neighbours[top]
    children, waiting = {}, [(root, top)]
    while waiting:
        node, parent = waiting.pop()
        if node > top:
            left, right = (other for other in neighbours[node] if other != parent)
            children[node] = left, right
            waiting += [(left, node), (right, node)]
    return children, root
