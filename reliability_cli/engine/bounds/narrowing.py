"""Narrow an interval that holds U, step by step."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.bounds.gates import GateBounds
from reliability_cli.engine.bounds.networks import NetworkBounds
from reliability_cli.engine.budget import Budget
from reliability_cli.engine.conditions import Condition, LogicCondition
from reliability_cli.engine.diagram.arrays import Diagram, LayerBuilder
from reliability_cli.engine.preprocess.logic import TRUE
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import Array, Precision, as_decimal, precisely

# A side's number is also the outcome that its diagram has only where the system does.
LOWER, UPPER = 0, 1
# U is a sum of products with a factor for each variable, and nothing is subtracted. A factor has
# 12 sure digits; twice that error covers the rounding in the pass, and the double that is printed.
_ERROR_PER_VARIABLE = Decimal("2e-12")
_ERROR_OF_A_MEAN = Decimal("2e-8")  # this is twice what is promised of an integral over time
# The tolerance falls by the first factor, which about doubles the work; if the last step did not
# add half, by the second.
_STEP, _LONG_STEP, _LEAST_GROWTH = 10, 100, 1.5
# A bound whose last step closed less than this share of the gap is probably near U. It then gets
# that share of the work, and never none, since it may only have paused.
_SETTLED_SHARE = 0.1

MeanUnavailability = Callable[[Diagram], Decimal]  # it gives a diagram's mean U over time


@dataclass
class _Effort:
    tolerance: float
    nodes: int = 0  # its last step made this many
    gain: Decimal = Decimal(1)  # its last step narrowed the interval by this much


class Narrowing:
    def __init__(
        self, condition: Condition, probabilities: Array, mean: MeanUnavailability | None = None
    ) -> None:
        """`probabilities` is [state, variable], in extended precision or in decimals.

        With `mean`, they are means over time too, and only choose what to prune.
        """
        self.condition, self.probabilities, self._mean = condition, probabilities, mean
        self._error = _ERROR_PER_VARIABLE * (len(condition.variables) + 1)
        self._error += _ERROR_OF_A_MEAN if mean else 0
        self._efforts = _Effort(thresholds.FIRST_TOLERANCE), _Effort(thresholds.FIRST_TOLERANCE)
        self.lower, self.upper = Decimal(0), Decimal(1)
        # It is 0 wherever the system fails. While only `narrow` has run, `upper` is its U.
        self.envelope = LayerBuilder().finish([0])
        self.is_exact = False
        self.nodes = 0
        if isinstance(condition, LogicCondition):
            certain = {}
            for variable in condition.variables:
                possible_states = np.flatnonzero(probabilities[:, variable])
                if len(possible_states) == 1:
                    certain[variable] = int(possible_states[0])
            self.condition = condition = condition.given(certain)
            self._bound_by_any_failure(condition)

    def for_condition(self, condition: Condition) -> "Narrowing":
        """Start an interval for another condition, under the same probabilities."""
        return Narrowing(condition, self.probabilities, self._mean)

    def is_within(self, gap: float) -> bool:
        """Return whether the gap is met, or is as narrow as rounding lets it be."""
        widest = max(as_decimal(gap), 3 * self._error) * self.lower
        return self.is_exact or self.upper - self.lower <= widest

    def narrow(self, nodes: float, side: int | None = None) -> None:
        """Take a step on one side, by default the more promising, making at most `nodes` nodes."""
        side = self._next_side() if side is None else side
        effort, width = self._efforts[side], self.upper - self.lower
        with Budget(nodes) as budget:
            try:
                diagram, is_exact = self._bounds.diagram(side, effort.tolerance, float(self.upper))
            finally:
                self.nodes += budget.spent
        self.take(diagram, side, is_exact)
        effort.tolerance /= _STEP if budget.spent > _LEAST_GROWTH * effort.nodes else _LONG_STEP
        effort.nodes, effort.gain = budget.spent + 1, width - (self.upper - self.lower)

    def take(self, diagram: Diagram, side: int, is_exact: bool = False) -> None:
        """Move one end of the interval to this diagram's U, or both ends if it is exact."""

        def unavailability(precision: Precision) -> Decimal:
            table = precision.cast(self.probabilities)[..., None]
            return as_decimal(NodeProbabilities(diagram, table, precision).outcomes[0, 0, 0])

        value = self._mean(diagram) if self._mean else precisely(unavailability)
        error = value * self._error if diagram.depth else 0
        self.is_exact |= is_exact
        if is_exact or side == LOWER:
            self.lower = max(self.lower, value - error)
        if (is_exact or side == UPPER) and value + error < self.upper:
            self.upper, self.envelope = value + error, diagram

    def rounded_down(self, upper: Decimal) -> Decimal:
        """Return no more than the U of the diagram that gave this upper bound."""
        return upper * (1 - 2 * self._error)

    def _next_side(self) -> int:
        """The upper bound goes first, as it sets the scale of both tolerances."""
        least_gain = as_decimal(_SETTLED_SHARE) * (self.upper - self.lower)
        costs = []
        for effort in self._efforts:
            is_settled = effort.gain < least_gain
            costs.append(effort.nodes / _SETTLED_SHARE if is_settled else effort.nodes)
        return LOWER if costs[LOWER] < costs[UPPER] else UPPER

    @cached_property
    def _bounds(self) -> GateBounds | NetworkBounds:
        with np.errstate(under="ignore"):
            doubles = self.probabilities.astype(float)
        if isinstance(self.condition, LogicCondition):
            return GateBounds(self.condition, doubles)
        return NetworkBounds(self.condition, doubles)

    def _bound_by_any_failure(self, condition: LogicCondition) -> None:
        """A system that works with every component at its best fails only if one is not."""
        source = condition.source
        components = set(condition.variables).difference(source.inputs.values())
        best = {variable: source.states[variable] - 1 for variable in sorted(components)}
        if condition.given(best).root == TRUE:
            builder, node = LayerBuilder(), np.ones(1, np.intp)
            for variable, state in best.items():
                node = builder.add(variable, np.array([[0] * state + [node[0]]]))
            self.take(builder.finish(node), UPPER)
