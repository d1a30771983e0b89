"""Orders in which to eliminate the vertices of a graph, by the randomised min-fill heuristic.

Eliminating a vertex joins all its neighbours. Its fill is the number of edges that this adds
(Bodlaender and Koster, 2010, "Treewidth computations I. Upper bounds").
"""

import heapq
import math
from collections.abc import Sequence
from copy import copy
from random import Random

from reliability_cli.engine.elimination.factors import mask_of, members

_SAFE_DEGREE = 4  # No plan that is worth a search is narrower than this.
_NOISE = 0.3  # A score is raised at random by up to this share.
_HOPELESS_DEGREE = 64  # An order is given up here, since wider steps are slow even to plan.
_CORE_DEPTHS = (8, 22)  # The core has the vertices that come within so many of the widest.

Bags = dict[int, int]  # Each vertex, in order, has the neighbours that it is eliminated with.


class OrderSearch:
    """It keeps the cheapest order so far. Two indices are neighbours if a factor has both."""

    def __init__(self, scopes: Sequence[Sequence[int]]) -> None:
        neighbours: dict[int, set[int]] = {}
        for scope in scopes:
            for index in scope:
                neighbours.setdefault(index, set()).update(scope)
        for index, adjacent in neighbours.items():
            adjacent.discard(index)
        self._easy = _reduce(neighbours)
        self._kernel = sorted(neighbours)
        numbers = {index: number for number, index in enumerate(self._kernel)}
        self._graph = {
            number: mask_of([numbers[other] for other in neighbours[index]])
            for index, number in numbers.items()
        }
        self._random = Random(0)
        self.work = 0  # This counts the neighbours that have been looked at.
        self._bags: Bags = {}
        self.cost = math.inf  # This is Σ 2^neighbours, or infinite while no order has been found.

    @property
    def order(self) -> list[int]:
        return self._easy + [self._kernel[vertex] for vertex in self._bags]

    def afresh(self, seed: int) -> "OrderSearch":
        """Return a new search in the same graph."""
        search = copy(self)
        search._random, search._bags, search.cost, search.work = Random(seed), {}, math.inf, 0
        return search

    def restart(self) -> None:
        """Search anew among all the vertices."""
        self._offer({}, self._min_fill(self._graph, self._widest()))

    def refine(self) -> None:
        """Keep the cheap branches of the order, and search anew among the other vertices."""
        bags, random = self._bags, self._random
        least = self._widest() - random.randint(*_CORE_DEPTHS)
        core = 0
        for vertex, mask in bags.items():
            if mask.bit_count() >= least or core >> vertex & 1:
                core |= mask | 1 << vertex
        kept = {vertex: mask for vertex, mask in bags.items() if not core >> vertex & 1}
        graph = {vertex: self._graph[vertex] & core for vertex in members(core)}
        for mask in kept.values():
            if mask & core == mask:
                for vertex in members(mask):
                    graph[vertex] |= mask ^ 1 << vertex
        self.work += 4 * len(bags)
        self._offer(kept, self._min_fill(graph, self._widest()))

    def _widest(self) -> int:
        """Return the most neighbours that a vertex of a cheaper order can have."""
        return int(self.cost).bit_length() - 1 if self._bags else _HOPELESS_DEGREE

    def _offer(self, first: Bags, rest: Bags | None) -> None:
        self.work += 1
        if rest is None:
            return
        cost = len(self._easy) + _cost(first) + _cost(rest)
        if cost < self.cost:
            self._bags, self.cost = first | rest, cost

    def _min_fill(self, graph: dict[int, int], widest: int) -> Bags | None:
        """Return an order, or None once a vertex has over `widest` neighbours."""
        random, masks = self._random.random, dict(graph)
        adjacent = {vertex: list(members(mask)) for vertex, mask in masks.items()}
        is_relative = random() < 0.5  # Fill over degree suits some graphs, and plain fill others.

        def score(vertex: int) -> float:
            mask, others = masks[vertex], adjacent[vertex]
            degree = len(others)
            if degree > widest:
                return float(degree**3)
            self.work += degree
            joined = sum([(masks[other] & mask).bit_count() for other in others])
            fill = (degree * (degree - 1) - joined) * (1 + _NOISE * random())
            return fill / (degree + 1) if is_relative else fill

        scores = {vertex: score(vertex) for vertex in masks}
        queue = sorted((value, vertex) for vertex, value in scores.items())
        bags = {}
        while scores:
            value, vertex = heapq.heappop(queue)
            if scores.get(vertex) != value:
                continue
            del scores[vertex]
            if len(adjacent[vertex]) > widest:
                return None
            bags[vertex] = masks[vertex]
            for other in adjacent[vertex]:
                added = masks[vertex] & ~masks[other] ^ (1 << other)
                masks[other] ^= added | 1 << vertex
                adjacent[other].remove(vertex)
                adjacent[other] += members(added)
            for other in adjacent[vertex]:
                scores[other] = score(other)
                heapq.heappush(queue, (scores[other], other))
        return bags


def _cost(bags: Bags) -> int:
    return sum(1 << mask.bit_count() for mask in bags.values())


def _reduce(neighbours: dict[int, set[int]]) -> list[int]:
    """Eliminate the small vertices whose neighbours, but for one, are joined already.

    That never raises the tree width (Bodlaender, Koster and van den Eijkhof, 2005).
    """
    order = []
    for degree in range(1, _SAFE_DEGREE + 1):
        waiting = sorted(neighbours, reverse=True)
        while waiting:
            vertex = waiting.pop()
            adjacent = neighbours.get(vertex)
            if adjacent is None or len(adjacent) > degree:
                continue
            missing = [len(adjacent - neighbours[other]) - 1 for other in adjacent]
            if sum(missing) > 2 * max(missing, default=0):
                continue
            order.append(vertex)
            del neighbours[vertex]
            for other in sorted(adjacent):
                neighbours[other] |= adjacent
                neighbours[other] -= {vertex, other}
                waiting.append(other)
    return order
