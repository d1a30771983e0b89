"""The probabilities of a planned network. They are sums of products, so each keeps its digits."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from reliability_cli import progress
from reliability_cli.engine.elimination.passes import Bounded
from reliability_cli.engine.networks.partitions import FIRST_OPEN
from reliability_cli.engine.networks.plan import NetworkPlan, Step, own_states
from reliability_cli.numerics.precision import Array, Precision


class NetworkPasses:
    """This is a plan under one table of [state, element, column]."""

    def __init__(self, plan: NetworkPlan, table: Array, precision: Precision) -> None:
        self._plan, self._precision, self._columns = plan, precision, table.shape[2]
        self._sides: dict[int, Array] = {}  # Each has its probabilities, as [column, state].
        for part, element in enumerate(plan.elements):
            self._sides[part] = precision.full((self._columns, FIRST_OPEN + 2))
            self._sides[part][:, own_states(element)] = table[:, part].T

    @cached_property
    def outcomes(self) -> Array:
        """Return Pr{network = outcome}, as [outcome, column]."""
        whole, outcomes = self._insides[self._plan.whole], self._plan.whole_outcomes
        return np.array([self._sum(whole, outcomes == outcome) for outcome in (0, 1)])

    def conditional(self, outcome: int) -> Array:
        """Return Pr{network = outcome | state}, as [state, element, column]."""
        back = self._plan.back
        return np.array(
            [self._outside([row[state] == outcome for row in back.outcomes]) for state in (0, 1)]
        )

    def marginal(self, is_careful: bool) -> Bounded:
        """Return Pr{the element is critical}, as [element, column]. It needs no special care."""
        values = self._outside([working > failed for failed, working in self._plan.back.outcomes])
        return Bounded(values, self._precision.full(values.shape))

    @cached_property
    def _insides(self) -> dict[int, Array]:
        return _after(self._plan.up, self._sides)

    @cached_property
    def _outsides(self) -> dict[int, Array]:
        nothing = self._precision.full((self._columns, FIRST_OPEN + 1))
        nothing[:, FIRST_OPEN] = self._precision.number(1)
        return _after(self._plan.back.steps, self._insides | {~self._plan.whole: nothing})

    def _outside(self, chosen: Sequence[Array]) -> Array:
        """Return [element, column]: the probability of the chosen states outside each element."""
        return np.array(
            [self._sum(self._outsides[~part], is_chosen) for part, is_chosen in enumerate(chosen)]
        )

    def _sum(self, probabilities: Array, is_chosen: Array) -> Array:
        return probabilities[:, is_chosen].sum(axis=1, initial=self._precision.number(0))


def _after(steps: Sequence[Step], sides: dict[int, Array]) -> dict[int, Array]:
    """Add the result of each step to the sides, and return them."""
    for position, (result, left, right, join) in enumerate(steps):
        progress.report("summing over the network's partitions", position / len(steps))
        sides[result] = join.apply(sides[left], sides[right])
    return sides
