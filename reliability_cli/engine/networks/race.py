"""A network's plan as the rival of its diagram. Only counted work and estimates decide."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

from reliability_cli import thresholds
from reliability_cli.engine.budget import BEYOND_REACH, Budget
from reliability_cli.engine.elimination.race import PlanIsCheaper
from reliability_cli.engine.networks.hypergraph import Hypergraph, hypergraph_of
from reliability_cli.engine.ordering.link_order import frontier_cost, ordered_links
from reliability_cli.errors import LimitError
from reliability_cli.model.structures import Network

if TYPE_CHECKING:  # Most networks keep their diagram, and start sooner without these.
    from reliability_cli.engine.networks.decomposition import Decomposition
    from reliability_cli.engine.networks.plan import NetworkPlan

_COST_OF_A_NODE = 10  # A node of the diagram takes as long as so much of a decomposition's cost.
_COST_OF_A_LINK = 25_000  # So much is spent on each link, however narrow the network is.
_COST_OF_A_ROTATION = 10_000  # This is some eighty times its time, so annealing adds little.
_MAX_ROTATIONS = 500_000  # These take a second or two.
_ANNEALING_GAIN = 4  # Annealing seldom lowers a cost by more than this factor.


class NetworkRival(Budget):
    """Within `with NetworkRival(…):`, the builder raises `PlanIsCheaper` if it should give way."""

    def __init__(self, network: Network, variables: Mapping[str, int]) -> None:
        super().__init__(math.inf)
        self._network, self._variables = network, variables

    def spend(self, nodes: int) -> None:
        self.spent += nodes
        if self.spent < thresholds.FRONTIER_ALONE_NODES:
            return
        affordable = thresholds.NETWORK_PLAN_COST
        if not self.is_hopeless:
            affordable = max(self._frontier_cost, self.spent * _COST_OF_A_NODE)
        if not self._costs_at_most(affordable) or not self.has_plan:
            return
        # Beside a diagram that could be built, a plan must be able to give the derivatives too.
        if self.is_hopeless or self._has_pass_back:
            raise PlanIsCheaper

    @property
    def is_hopeless(self) -> bool:
        """Tell whether the diagram is estimated to be past its limit."""
        return self._frontier_cost > thresholds.HOPELESS_FRONTIER_COST

    @cached_property
    def plan(self) -> "NetworkPlan":
        """Return the plan, or raise `LimitError`."""
        from reliability_cli.engine.networks.plan import NetworkPlan

        if not self._costs_at_most(thresholds.NETWORK_PLAN_COST):
            raise LimitError("no decomposition of the network is narrow enough", BEYOND_REACH)
        return NetworkPlan(self._graph, self._decomposition)

    @cached_property
    def has_plan(self) -> bool:
        return _is_within_limits(lambda: self.plan)

    @cached_property
    def _has_pass_back(self) -> bool:
        return _is_within_limits(lambda: self.plan.back)

    def _costs_at_most(self, cost: float) -> bool:
        if len(self._network.links) * _COST_OF_A_LINK > cost:
            return False
        return self._first_cost <= cost * _ANNEALING_GAIN and self._annealed_cost <= cost

    @cached_property
    def _frontier_cost(self) -> float:
        return frontier_cost(ordered_links(self._network))

    @cached_property
    def _graph(self) -> Hypergraph:
        return hypergraph_of(self._network, self._variables)

    @cached_property
    def _decomposition(self) -> "Decomposition":
        from reliability_cli.engine.networks.decomposition import Decomposition

        return Decomposition([element.points for element in self._graph.elements])

    @cached_property
    def _first_cost(self) -> float:
        return self._decomposition.cost

    @cached_property
    def _annealed_cost(self) -> float:
        rotations = min(self._first_cost / _COST_OF_A_ROTATION, _MAX_ROTATIONS)
        self._decomposition.anneal(int(rotations), Random(0))
        return self._decomposition.cost


def _is_within_limits(work: Callable[[], object]) -> bool:
    try:
        work()
    except LimitError:
        return False
    return True
