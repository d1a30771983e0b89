"""The best choices found so far, and what a choice must reach to improve on them."""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from reliability_cli.commands.optimize.catalogue import Choice
from reliability_cli.numerics.precision import Array

SAME = 1e-12  # Values of U within this ratio are a tie, since a pass in doubles keeps 14 digits.


class Point(NamedTuple):
    cost: int
    unavailability: Any
    choice: Choice


class Front:
    """On this Pareto front, by rising cost, each point has a lower U than all before it."""

    def __init__(self, budget: int, target: Any, wants_curve: bool) -> None:
        self.points: list[Point] = []
        self._budget, self._wants_curve = budget, wants_curve
        self._target = -1 if target is None else target * (1 + SAME)

    def add(self, point: Point) -> None:
        points = self.points
        end = bisect_right(points, point.cost, key=attrgetter("cost"))
        if end and points[end - 1].unavailability <= point.unavailability:
            return
        while end < len(points) and points[end].unavailability >= point.unavailability:
            end += 1
        points[bisect_left(points, point.cost, key=attrgetter("cost")) : end] = [point]

    def improves(self, costs: Array, values: Array) -> Array:
        """Tell which of these would join the front."""
        known = np.array([np.inf, *(point.unavailability for point in self.points)])
        return values < known[np.searchsorted([p.cost for p in self.points], costs, "right")]

    @property
    def meets_target(self) -> bool:
        return bool(self.points[-1].unavailability <= self._target)

    @property
    def best(self) -> Point:
        """Return the cheapest that meets the target or, if none does, ties with the lowest U."""
        return next(point for point in self.points if point.unavailability <= self._enough)

    @property
    def curve(self) -> list[Point]:
        """Return the points up to the best, without those that only tie with a cheaper one."""
        best, kept = self.best, self.points[:1]
        for point in self.points[1 : self.points.index(best) + 1]:
            if point is best or point.unavailability < kept[-1].unavailability * (1 - SAME):
                kept.append(point)
        return kept

    def goals(self) -> tuple[Array, Array]:
        """Return costs and values of U. A choice matters only if it is within some such pair."""
        best, lowest = self.best, self.points[-1]
        last = (best.cost, best) if self.meets_target else (self._budget, lowest)
        steps = [(b.cost - 1, a) for a, b in pairwise(self.curve)] if self._wants_curve else []
        goals = [
            (cost, point.unavailability * (1 - SAME))
            for cost, point in [*steps, last]
            if point.unavailability
        ]
        costs, values = zip((best.cost - 1, self._enough), *goals)
        return np.array(costs, float), np.array(values)

    @property
    def _enough(self) -> Any:
        return self._target if self.meets_target else self.points[-1].unavailability * (1 + SAME)
