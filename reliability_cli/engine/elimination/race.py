"""Elimination as the rival of a diagram that is being built. Only counted work decides.

A diagram's cost is known only when it is built, and a plan's beforehand. So the diagram starts
alone. Once it has proved costly, a small share of the work goes to planning, and the plan wins as
soon as it costs little more than the diagram has spent, or is estimated to need.
"""

import math
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from reliability_cli import limits, progress, thresholds
from reliability_cli.engine.budget import BEYOND_REACH, Budget
from reliability_cli.engine.elimination.costs import NODE_COST, about_cost
from reliability_cli.engine.ordering.heuristics import ranked_orders
from reliability_cli.engine.ordering.refinement import OVERESTIMATE
from reliability_cli.engine.ordering.widths import SizeEstimate
from reliability_cli.engine.preprocess.cone import CONSTANT, Cone, whole_cone
from reliability_cli.engine.preprocess.logic import ATLEAST, TRUE, Logic

if TYPE_CHECKING:
    from reliability_cli.engine.elimination.planner import Planner

_GROWTH = 1.5  # The two are compared again when the diagram has spent so many times more.
_PLANNING_SHARE = 0.04
_LARGEST_EXPONENT = 200
_COUNTER_EDGES = 3  # A counter has about so many for each input and bit.

_sizes: WeakKeyDictionary[Cone, float] = WeakKeyDictionary()


class PlanIsCheaper(Exception):
    """This ends a diagram's build."""


class Rival(Budget):
    """Within `with Rival():`, a builder raises `PlanIsCheaper` for a cone that it should leave."""

    def __init__(self) -> None:
        super().__init__(math.inf)
        self._cone: Cone | None = None
        self._planners: list[Planner] = []  # There is one for each root that has been looked at.
        self._next_look = 0.0
        self.has_warned = False
        self.estimate = 0.0  # The latest cone is expected to make at least so many nodes.

    def begin(self, cone: Cone) -> None:
        self._cone, self._planners, self.spent = cone, [], 0
        self.estimate = 0
        self._next_look = thresholds.DIAGRAM_ALONE_NODES
        if len(cone.roots) > 1:
            self._next_look = thresholds.SHARED_DIAGRAM_ALONE_NODES

    def foresee(self, pairs: int) -> None:
        """Count the diagram's time alone as over, if this operation may well outlast it."""
        cone, alone = self._cone, thresholds.DIAGRAM_ALONE_NODES
        if cone is None or len(cone.roots) > 1 or self.spent >= alone:
            return
        may_estimate = self.spent >= thresholds.ESTIMATING_FROM_NODES
        is_large = may_estimate and _size(cone) > alone * OVERESTIMATE
        if is_large or pairs > thresholds.DIAGRAM_ALONE_PAIRS:
            self.spend(alone - self.spent)

    def spend(self, nodes: int) -> None:
        self.spent += nodes
        if self._cone is None or self.spent < self._next_look:
            return
        self._next_look = self.spent * _GROWTH
        edges = _edges(self._cone)
        if self.spent < edges * thresholds.ESTIMATING_NODES_PER_EDGE:
            return
        self.estimate = least_nodes(self._cone)
        expected = max(self.spent, self.estimate)
        is_early = expected <= thresholds.SLOW_DIAGRAM_NODES
        if is_early and expected < edges * thresholds.PLANNING_NODES_PER_EDGE:
            return
        cost = self._cost(min(expected, limits.RACE_NODES) * NODE_COST * _PLANNING_SHARE, expected)
        if cost <= winning_cost(expected):
            raise PlanIsCheaper
        is_slow = cost > thresholds.SLOW_ELIMINATION_COST
        if is_slow and not is_early and not self.has_warned:
            self.has_warned = True
            progress.note(
                f"this may be beyond exact reach: the diagram needs over {expected:.0e} nodes, "
                f"and {about_cost(cost)}; {BEYOND_REACH}"
            )

    def has_plan(self) -> bool:
        """Tell whether the latest cone can be eliminated, now that its diagram has failed."""
        return self._cost(math.inf, math.inf) <= winning_cost(math.inf)

    def _cost(self, work: float, expected: float) -> float:
        """Return the cost of eliminating the latest cone, after at most this much planning."""
        # Easy models never come here, and so are spared these imports.
        from reliability_cli.engine.elimination.contexts import reduced
        from reliability_cli.engine.elimination.planner import Planner

        cone, planners = self._cone, self._planners
        if cone is None or _edges(cone) > thresholds.PLANNING_MAX_EDGES:
            return math.inf
        while len(planners) < len(cone.roots):
            if planners and sum(planner.work for planner in planners) > work:
                return math.inf
            logic, root = reduced(*_logic_of(cone, cone.roots[len(planners)]))
            planners.append(Planner(whole_cone(logic, [root])))
        costliest = max(planners, key=lambda planner: planner.cost)
        work_left = work - sum(planner.work for planner in planners)
        costliest.search(costliest.work + work_left, winning_cost(expected) / len(planners))
        return sum(planner.cost for planner in planners)


def winning_cost(diagram_nodes: float) -> float:
    """Return the highest cost of a plan that beats a diagram which needs so many nodes."""
    return min(diagram_nodes * NODE_COST, thresholds.ELIMINATION_COST)


def least_nodes(cone: Cone) -> float:
    """Estimate from below the nodes that the diagram will make.

    `SizeEstimate` ranks orders well, but is far too high for a large diagram. Those that can be
    built were measured to make more nodes than an eighth of its square root.
    """
    if len(cone.roots) > 1:  # These are sifted, so no fixed order says much.
        return 0
    return math.sqrt(_size(cone)) / 8


def _edges(cone: Cone) -> int:
    """Count the edges that a plan would have. A vote has a counter for each of its inputs."""
    votes = [len(gate.inputs) for gate in cone.gates.values() if gate.kind == ATLEAST]
    return cone.uses.total() + sum(_COUNTER_EDGES * count * count.bit_length() for count in votes)


def _size(cone: Cone) -> float:
    """Return the estimated size of the diagram under the best-ranked order."""
    if cone not in _sizes:
        _, order = ranked_orders(cone)[0]
        (log_size,) = SizeEstimate(cone, order).log_sizes(np.arange(len(order))[None])
        _sizes[cone] = math.ldexp(1 + log_size % 1, min(int(log_size), _LARGEST_EXPONENT))
    return _sizes[cone]


def _logic_of(cone: Cone, root: int) -> tuple[Logic, int]:
    logic, copies = Logic(), {}
    for node, leaf in cone.leaves.items():
        literal = TRUE if leaf.variable == CONSTANT else logic.leaf(leaf.variable, leaf.state)
        copies[node] = literal ^ leaf.inverted
    for node, gate in cone.gates.items():
        inputs = [copies[literal >> 1] ^ (literal & 1) for literal in gate.inputs]
        copies[node] = logic.copy(gate, inputs)
    return logic, copies[root >> 1] ^ (root & 1)
