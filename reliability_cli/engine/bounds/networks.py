"""Bounds on a network: the frontier method, which gives up on its least probable states."""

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
                own = self._probabilities[:, member]
                own[:] = own[0] + own[1] * failed, own[1] * working

    def diagram(self, outcome: int, tolerance: float, scale: float) -> tuple[Diagram, bool]:
        """As `GateBounds.diagram`."""
        return pruned(self._condition, self._probabilities, np.add, tolerance * scale, 1 - outcome)


def pruned(
    condition: NetworkCondition, weights: Array, gather: np.ufunc, least: float, terminal: int
) -> tuple[Diagram, bool]:
    """The diagram in which states that weigh less than `least` lead to `terminal`; and whether
    there were none. A state's weight is `gather` over its paths of the product of `weights`."""
    reach, is_exact = np.ones(1), True

    def kept(variable: int, children: Array, states: int) -> Array:
        nonlocal reach, is_exact
        flows = reach[:, None] * (weights[:2, variable] if variable >= 0 else np.array([0, 1]))
        reach = np.zeros(states + 2)
        gather.at(reach, children.ravel(), flows.ravel())
        is_kept = reach[2:] >= least
        reach, is_exact = reach[2:][is_kept], is_exact and bool(is_kept.all())
        return is_kept

    source = condition.source
    diagram = networks.build(
        condition.network, source.components, source.given_order, kept, terminal
    ).pruned()
    return in_series(diagram, source.common_causes) if source.common_causes else diagram, is_exact
