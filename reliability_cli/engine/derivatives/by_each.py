"""Compute the probabilities of the derivatives by each variable, all from one pair of passes.

A state vector's path reaches at most one node of xᵢ, whatever the state of xᵢ is. So, for a change
s→r, the event B for φ before it and the event A for φ after it,

    Pr{B(sᵢ, x) and A(rᵢ, x)} = Σₙ reach(n) · Pr{B at child s of n, and A at child r of n}

over the nodes n of xᵢ in the joint diagram of B and A, plus Pr{B and A} on the paths that skip xᵢ.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from reliability_cli.engine.diagram import pairs
from reliability_cli.engine.diagram.arrays import Diagram, LayerBuilder
from reliability_cli.engine.probability.conditionals import add_skipping_paths
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import Array, Precision


class DerivativesByEach:
    def __init__(
        self, joint: Diagram, selector: int, changes: Mapping[int, tuple[int, int]]
    ) -> None:
        """Each root of `joint` is 'B if the selector else A', with the selector at the bottom.

        Either B and A exclude each other, or they are the same and there is no selector. The
        roots' derivatives exclude each other too, and their probabilities are added.
        """
        variables = joint.variables.tolist()
        self._has_selector = selector in variables
        events, sides = _separated(joint, self._has_selector)
        is_changed = np.array([variable in changes for variable in variables], bool)
        self._nodes = np.flatnonzero(joint.by_node(is_changed))
        layer_changes = [changes.get(variable, (0, 0)) for variable in variables]
        states = np.array(layer_changes, np.intp).reshape(-1, 2)
        before, after = joint.children[states[joint.layer_of[self._nodes]].T, self._nodes]
        both = pairs.and_not(events, sides[0, before], sides[1, after])
        self._both = replace(both, variables=events.variables[both.variables])
        self._joint = joint

    def probabilities(self, table: Array, precision: Precision) -> Array:
        """Return [variable], from a table [state, variable, time] with one time."""
        # No reach depends on the selector's probabilities, so any variable's will do.
        with_selector = np.concatenate([table, table[:, :1]], axis=1)
        outcomes = () if self._has_selector else (1,)
        joint = NodeProbabilities(self._joint, with_selector, precision, outcomes)
        both = NodeProbabilities(self._both, table, precision, (1,))
        by_node = precision.full((1, self._joint.size, 1))
        by_node[0, self._nodes] = both.outcomes[:, 0]
        by_layer = joint.layer_sums(by_node)
        unchanged = None
        if not self._has_selector:
            add_skipping_paths(by_layer, joint, joint.values[:, 0])
            unchanged = joint.outcomes[:, 0]
        return joint.by_variable(by_layer, unchanged)[0, :-1, :, 0].sum(axis=1)


def _separated(joint: Diagram, has_selector: bool) -> tuple[Diagram, Array]:
    """Return a reduced diagram, and its nodes for [B or not A, node of the joint diagram]."""
    builder = LayerBuilder()
    sides = np.zeros((2, joint.size), np.intp)
    sides[0, 1] = sides[1, 0] = 1
    for layer, (start, end) in enumerate(joint.spans):
        children = joint.children[: joint.arities[layer], start:end]
        if has_selector and layer == 0:
            sides[:, start:end] = children[1], 1 - children[0]
        else:
            rows = sides[:, children.T].reshape(-1, len(children))
            sides[:, start:end] = builder.add(joint.variables[layer], rows).reshape(2, -1)
    return builder.finish(sides[:, joint.roots].ravel()), sides
