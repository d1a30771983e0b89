"""A branch decomposition joins a network's elements, two parts at a time, into the whole.

A part's boundary is the points that it shares with the rest, and the work grows exponentially with
their number (Robertson and Seymour, 1991, "Graph minors X"). The first tree follows an order of
elimination. Simulated annealing then rotates its branches (Kalachev, Panteleev and Yung, 2021,
"Multi-tensor contraction for XEB verification of quantum circuits").
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import reduce
from random import Random

from reliability_cli.engine.elimination.orders import OrderSearch

_GROWTH_PER_POINT = 3.0  # One more point on a boundary gives roughly so many times the states.
_MAX_POINTS = 100  # No wider part can be solved, so the cost need not tell them apart.
_STATES = [_GROWTH_PER_POINT**points for points in range(_MAX_POINTS + 1)]
_NARROW_POINTS = 2  # Where no boundary is wider, a rotation has nothing to gain.
# A rotation that multiplies the cost of its two joins by r is taken with the probability r^-β.
_FIRST_BETA, _LAST_BETA = 1.0, 8.0


class Decomposition:
    """Part i is element i while there are elements, and the last part is the whole."""

    def __init__(self, scopes: Sequence[Sequence[int]]) -> None:
        """`scopes` has the points of each element."""
        uses = Counter(point for scope in scopes for point in scope)
        self.boundaries = [frozenset(p for p in scope if uses[p] > 1) for scope in scopes]
        self.halves: dict[int, tuple[int, int]] = {}
        self._join_along(_order(self.boundaries))

    @property
    def whole(self) -> int:
        return len(self.boundaries) - 1

    @property
    def cost(self) -> float:
        """Estimate the pairs of states in all the joins, of both passes."""
        sizes = [_states(boundary) for boundary in self.boundaries]
        return sum(
            _pairs(sizes[left], sizes[right], sizes[part])
            for part, (left, right) in self.halves.items()
        )

    def top_down(self) -> list[int]:
        """Return the parts that have halves, each before its own."""
        parts, waiting = [], [self.whole]
        while waiting:
            part = waiting.pop()
            if part in self.halves:
                parts.append(part)
                waiting += self.halves[part]
        return parts

    def anneal(self, rotations: int, random: Random) -> None:
        """Try so many rotations of the wide parts, and keep the new tree if it is cheaper."""
        cost, halves, boundaries = self.cost, dict(self.halves), list(self.boundaries)
        parts = [part for part in self.halves if not self._is_narrow(part)]
        rounds = rotations // max(len(parts), 1)
        for done in range(rounds):
            beta = _FIRST_BETA * (_LAST_BETA / _FIRST_BETA) ** (done / rounds)
            for part in parts:
                self._rotate(part, random.getrandbits(2), random.random() ** (1 / beta))
        if self.cost > cost:
            self.halves, self.boundaries = halves, boundaries

    def _is_narrow(self, part: int) -> bool:
        sides = (part, *self.halves[part])
        return all(len(self.boundaries[side]) <= _NARROW_POINTS for side in sides)

    def _rotate(self, part: int, choice: int, discount: float) -> None:
        """Turn ((kept, lifted), lowered) into ((kept, lowered), lifted), if that costs less."""
        halves, boundaries = self.halves, self.boundaries
        inner, lowered = halves[part]
        if choice & 1:
            inner, lowered = lowered, inner
        if inner not in halves:
            return
        kept, lifted = halves[inner]
        if choice & 2:
            kept, lifted = lifted, kept
        inside = boundaries[kept] | boundaries[lowered]
        boundary = inside & (boundaries[lifted] | boundaries[part])
        a, b = _states(boundaries[kept]), _states(boundaries[lifted])
        c, d = _states(boundaries[lowered]), _states(boundaries[part])
        old, new = _states(boundaries[inner]), _states(boundary)
        if discount * (_pairs(a, c, new) + _pairs(b, d, new)) < _pairs(a, b, old) + _pairs(
            c, d, old
        ):
            halves[inner], halves[part] = (kept, lowered), (inner, lifted)
            boundaries[inner] = boundary

    def _join_along(self, order: Sequence[int]) -> None:
        """Join the parts that have each point in turn, the narrowest first, and then the rest."""
        holders: defaultdict[int, set[int]] = defaultdict(set)
        for part, boundary in enumerate(self.boundaries):
            for point in boundary:
                holders[point].add(part)
        loose = set(range(len(self.boundaries)))

        def join(left: int, right: int) -> int:
            part, points = len(self.boundaries), self.boundaries[left] | self.boundaries[right]
            for point in points:
                holders[point] -= {left, right}
            self.boundaries.append(frozenset(point for point in points if holders[point]))
            for point in self.boundaries[part]:
                holders[point].add(part)
            self.halves[part] = (left, right)
            loose.difference_update((left, right))
            loose.add(part)
            return part

        def narrowness(part: int) -> tuple[int, list[int], int]:
            return len(self.boundaries[part]), sorted(self.boundaries[part]), part

        for point in order:
            if holders[point]:
                reduce(join, sorted(holders[point], key=narrowness))
        reduce(join, sorted(loose))


def _order(scopes: Sequence[frozenset[int]]) -> list[int]:
    """Return the points in an order of elimination, which lacks some if there is no narrow one."""
    search = OrderSearch([sorted(scope) for scope in scopes])
    search.restart()
    return search.order


def _states(boundary: frozenset[int]) -> float:
    return _STATES[min(len(boundary), _MAX_POINTS)]


def _pairs(left: float, right: float, outside: float) -> float:
    """Each two of the three sides of a part are joined once, in one pass or the other."""
    return left * right + (left + right) * outside
