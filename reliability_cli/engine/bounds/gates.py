"""Bound a Boolean graph: each gate's diagram loses the nodes that matter least to the root."""

import numpy as np

from reliability_cli.engine.bounds.building import PrunedBuild, Unateness
from reliability_cli.engine.bounds.conjunctions import conjunctions_of
from reliability_cli.engine.bounds.subsets import subset, subset_of_join
from reliability_cli.engine.conditions import LogicCondition
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.preprocess.logic import LEAF
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import DOUBLE, Array

# Shared events make a gate matter more than independence suggests, so its sensitivity counts as
# at least this share of U: for the lower bound, and for the upper.
_LEAST_SENSITIVITY = (0.1, 1e-3)
_SHARE_FOR_PAIRS = 0.3  # a pair gets this share of a node's threshold, as several share its reach


class GateBounds:
    """The probabilities only steer the pruning: the bounds hold for any others too."""

    def __init__(self, condition: LogicCondition, probabilities: Array) -> None:
        """`probabilities` is [state, variable], in doubles."""
        self._graph = graph = conjunctions_of(condition)
        modules = np.zeros((len(probabilities), len(graph.parts)))
        self._probabilities = table = np.hstack([probabilities, modules])
        for variable, part in graph.parts.items():
            outcomes = NodeProbabilities(part, table[..., None], DOUBLE).outcomes
            table[:2, variable] = outcomes[0, :, 0]
        self._sensitivities = self._sensitivities_if_independent()

    def diagram(self, outcome: int, tolerance: float, scale: float) -> tuple[Diagram, bool]:
        """Return a function that is `outcome` only where the condition is, and whether it is exact.

        A node goes if that moves U by less than about `tolerance` · `scale`, the size of U.
        """

        def least_loss(literal: int) -> float:
            sensitivity = min(self._sensitivities[literal >> 1], 1)
            floor = _LEAST_SENSITIVITY[outcome] * scale
            return tolerance * (scale / max(sensitivity, floor)) if floor else 0

        def pruning(literal: int, diagram: Diagram, unateness: Unateness) -> Diagram:
            return subset(diagram, unateness, self._probabilities, least_loss(literal))

        def joining(literal: int, both: Diagram, unateness: Unateness) -> tuple[Diagram, bool]:
            threshold = least_loss(literal) * _SHARE_FOR_PAIRS
            return subset_of_join(both, literal & 1, unateness, self._probabilities, threshold)

        build = PrunedBuild(self._graph, "narrowing the bounds", pruning, joining)
        return build.works(outcome), build.is_exact

    def _sensitivities_if_independent(self) -> list[float]:
        """Return by node how far the root's probability moves with its own, over all its paths."""
        gates, table = self._graph.logic.gates, self._probabilities
        # Each literal's probability is summed apart, so that a small one keeps its digits.
        probabilities = [0.0, 1.0]
        for gate in gates[1:]:
            if gate.kind == LEAF:
                states = table[:, gate.number].tolist()
                probabilities += [sum(states[gate.state :]), sum(states[: gate.state])]
            else:
                first, second = gate.inputs
                either_fails = (
                    probabilities[first ^ 1] + probabilities[first] * probabilities[second ^ 1]
                )
                probabilities += [probabilities[first] * probabilities[second], either_fails]
        sensitivities = [0.0] * len(gates)
        sensitivities[self._graph.root >> 1] = 1.0
        for node in reversed(range(len(gates))):
            for operand, sibling in zip(gates[node].inputs, gates[node].inputs[::-1]):
                sensitivities[operand >> 1] += min(sensitivities[node], 1) * probabilities[sibling]
        return sensitivities
