"""The joins that solve a network. They depend on no probability, so every table reuses them.

The pass up gives the states inside each part. The pass back gives the states outside it, by the
same kind of join, and so at last those of the whole network without one element. The element is
critical in some of these, so its importance is a sum of probabilities, and no difference.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliability_cli import limits, progress
from reliability_cli.engine.budget import BEYOND_REACH
from reliability_cli.engine.networks import partitions
from reliability_cli.engine.networks.decomposition import Decomposition
from reliability_cli.engine.networks.hypergraph import Element, Hypergraph
from reliability_cli.engine.networks.partitions import CONNECTED, CUT, Join, Layout, States
from reliability_cli.errors import LimitError
from reliability_cli.numerics.precision import Array

PLANNING = "listing the network's partitions"


class Side(NamedTuple):
    """This is the inside of a part, or its outside."""

    points: tuple[int, ...]  # [place]
    states: States
    inner_terminals: int  # It has so many terminals besides those among its points.


class Step(NamedTuple):
    """It joins two sides into a third. The inside of part i is side i, and its outside is ~i."""

    result: int
    left: int
    right: int
    join: Join


class PassBack(NamedTuple):
    steps: list[Step]
    outcomes: list[Array]  # [element][its state, state outside it]: 1 if the network works


class NetworkPlan:
    def __init__(self, graph: Hypergraph, decomposition: Decomposition) -> None:
        self.elements, self.whole = graph.elements, decomposition.whole
        self._terminals, self._decomposition = graph.terminals, decomposition
        self._joins: dict[tuple[States, States, Layout], Join] = {}
        self._distinct_states: dict[tuple[tuple[int, ...], bytes], States] = {}
        self._listed_pairs = 0
        self._sides = {part: self._side_of(element) for part, element in enumerate(self.elements)}
        self.up = self._steps(
            [(part, *decomposition.halves[part]) for part in reversed(decomposition.top_down())]
        )
        self._sides[~self.whole] = Side((), States(np.zeros((0, 1), np.int8)), 0)
        self.whole_outcomes = self._outcomes(self.whole)[:, -1]  # [state]: 1 if the network works

    @property
    def variables(self) -> list[int]:
        return [element.variable for element in self.elements]

    @property
    def pairs(self) -> int:
        """Return the products that the pass up makes for one column."""
        return sum(len(step.join.pairs) for step in self.up)

    @cached_property
    def back(self) -> PassBack:
        sides = []
        for part in self._decomposition.top_down():
            left, right = self._decomposition.halves[part]
            sides += [(~left, ~part, right), (~right, ~part, left)]
        steps = self._steps(sides)
        outcomes = [
            self._outcomes(part)[list(own_states(element))]
            for part, element in enumerate(self.elements)
        ]
        return PassBack(steps, outcomes)

    def _side_of(self, element: Element) -> Side:
        is_terminal = np.array([point in self._terminals for point in element.points], np.int8)
        apart = 2 * np.arange(len(is_terminal)) + is_terminal
        together = np.full_like(apart, is_terminal.any())
        cells = np.stack([apart, together], axis=1).astype(np.int8)
        return Side(element.points, self._distinct(States(cells)), 0)

    def _steps(self, sides: list[tuple[int, int, int]]) -> list[Step]:
        steps = []
        for position, (result, left, right) in enumerate(sides):
            progress.report(PLANNING, position / len(sides))
            boundary = self._decomposition.boundaries[max(result, ~result)]
            self._sides[result], join = self._joined(
                self._sides[left], self._sides[right], boundary
            )
            steps.append(Step(result, left, right, join))
        return steps

    def _joined(self, left: Side, right: Side, boundary: frozenset[int]) -> tuple[Side, Join]:
        points, layout = self._layout(left, right, boundary)
        key = (left.states, right.states, layout)
        if key not in self._joins:
            self._listed_pairs += len(left.states) * len(right.states)
            if self._listed_pairs > limits.NETWORK_PAIRS or layout.kept > partitions.MAX_BOUNDARY:
                cause = f"the network exceeds the limit of {limits.NETWORK_PAIRS:,} pairs of states"
                raise LimitError(cause, BEYOND_REACH)
            join = partitions.join(*key)
            self._joins[key] = join._replace(states=self._distinct(join.states))
        join = self._joins[key]
        inner_terminals = left.inner_terminals + right.inner_terminals
        inner_terminals += len(self._terminals.intersection(points[layout.kept :]))
        return Side(points[: layout.kept], join.states, inner_terminals), join

    def _layout(
        self, left: Side, right: Side, boundary: frozenset[int]
    ) -> tuple[tuple[int, ...], Layout]:
        """Return the points of both sides, in the order of their numbers, and the layout."""
        distinct = dict.fromkeys(left.points + right.points)
        points = tuple(sorted(distinct, key=lambda point: point not in boundary))
        terminals = left.inner_terminals + right.inner_terminals
        terminals += len(self._terminals.intersection(points))
        return points, Layout(
            tuple(points.index(point) for point in left.points),
            tuple(points.index(point) for point in right.points),
            len(boundary),
            terminals == len(self._terminals),
        )

    def _outcomes(self, part: int) -> Array:
        """Return [state inside, state outside]: 1 if the network works, and otherwise 0."""
        inside, outside = self._sides[part], self._sides[~part]
        _, layout = self._layout(inside, outside, frozenset())
        keys = partitions.pair_keys(inside.states, outside.states, layout)
        return (keys == CONNECTED).astype(np.int8)

    def _distinct(self, states: States) -> States:
        """Return the first object with these states, so that equal joins are listed only once."""
        key = (states.cells.shape, states.cells.tobytes())
        return self._distinct_states.setdefault(key, states)


def own_states(element: Element) -> tuple[int, int]:
    """Return the states of the element's part when it has failed, and when it works."""
    apart, together = partitions.FIRST_OPEN, partitions.FIRST_OPEN + 1
    return (CUT if element.is_vital else apart), together
