"""Bound a network by the frontier method, giving up on its least probable states."""

import numpy as np

from reliability_cli.engine.builders import networks
from reliability_cli.engine.conditions import NetworkCondition
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.operations import in_series
from reliability_cli.numerics.precision import Array


class NetworkBounds:
    def __init__(self, condition: NetworkCondition, probabilities: Array) -> None:
        self._condition, self._probabilities = condition, probabilities[:2].copy()
        for member, causes in condition.source.common_causes.items():
            for failed, working in probabilities[:2, causes].T:
                q, p = self._probabilities[:, member]
                self._probabilities[:, member] = q + p * failed, p * working

    def diagram(self, outcome: int, tolerance: float, scale: float) -> tuple[Diagram, bool]:
        """Return what `GateBounds.diagram` does."""
        return pruned(self._condition, self._probabilities, np.add, tolerance * scale, 1 - outcome)


def pruned(
    condition: NetworkCondition, weights: Array, gather: np.ufunc, least: float, terminal: int
) -> tuple[Diagram, bool]:
    """Return the diagram in which light states lead to `terminal`, and whether there were none.

    A state's weight is `gather` over its paths of the product of `weights`. It is light if that is
    less than `least`.
    """
    reach, is_exact = np.ones(1), True

    def kept(variable: int, children: Array, states: int) -> Array:
        nonlocal reach, is_exact
        can_fail = variable >= 0
        flows = reach[:, None] * (weights[:2, variable] if can_fail else np.array([0, 1]))
        reach = np.zeros(states + 2)
        gather.at(reach, children.ravel(), flows.ravel())
        is_kept = reach[2:] >= least
        reach = reach[2:][is_kept]
        is_exact = is_exact and bool(is_kept.all())
        return is_kept

    source = condition.source
    order = source.given_order
    diagram = networks.build(condition.network, source.components, order, kept, terminal).pruned()
    if source.common_causes:
        diagram = in_series(diagram, source.common_causes)
    return diagram, is_exact
