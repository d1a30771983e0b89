"""Compute Birnbaum importance, and the probabilities that a component is critical.

Arrays are [step, variable, root, time]; step s leads from state s to state s + 1, so a binary
component has just one. The entries of variables that are not components are not to be used.
"""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reliability_cli import progress, thresholds
from reliability_cli.engine.diagram import pairs
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.probability.comparisons import NodeComparison
from reliability_cli.engine.probability.differences import TRUSTED_RATIO, difference
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.errors import LimitError
from reliability_cli.numerics.precision import DOUBLE, Array

_NOISE_RATIO = 16  # a sum within this many rounding errors of 0 has no sure digit, and counts as 0


class CriticalProbabilities(NamedTuple):
    failure_critical: Array  # Pr{φ(1ᵢ, x) = 1 and φ(0ᵢ, x) = 0}: its failure fails the system
    repair_critical: Array  # Pr{φ(1ᵢ, x) = 0 and φ(0ᵢ, x) = 1}: its repair fails the system


def marginal_importance(node_probabilities: NodeProbabilities, is_component: Array) -> Array:
    """Return ∂Pr{φ = 1}/∂pᵢ = Pr{φ(1ᵢ, x) = 1} − Pr{φ(0ᵢ, x) = 1}, for all components at once.

    This is the marginal form: failure-critical less repair-critical, so it can be negative. By the
    chain rule, a component's importance in its module is multiplied by the module's.
    """
    birnbaum = _birnbaum_within_modules(
        node_probabilities, node_probabilities.diagram.component_layers(is_component)
    )
    for module in reversed(node_probabilities.diagram.modules):
        birnbaum[:, module.first_layer : module.end_layer] *= birnbaum[0, module.layer]
    return node_probabilities.by_variable(birnbaum)


def critical_probabilities(
    node_probabilities: NodeProbabilities, is_component: Array, is_monotone: bool
) -> CriticalProbabilities:
    """Return BIᵢ = Pr{∂φ/∂xᵢ = 1} (Zaitseva, Levashenko and Kostolny, eq. 20), both ways.

    Where φ is positive unate in xᵢ, failure-critical is `marginal_importance` and repair-critical
    is 0. Only the other components need the diagrams of their derivatives.
    """
    diagram = node_probabilities.diagram
    is_wanted = diagram.component_layers(is_component)
    is_unate = is_wanted & (diagram.positive_unate | is_monotone)
    is_binate = is_wanted & ~is_unate
    shape = (len(diagram.children) - 1, diagram.depth, *node_probabilities.outcomes[:, 0].shape)
    if is_unate.any():
        failure = _birnbaum_within_modules(node_probabilities, is_unate)
    else:
        failure = node_probabilities.precision.full(shape)
    repair = node_probabilities.precision.full(shape)
    if is_binate.any():
        nodes = np.flatnonzero(diagram.by_node(is_binate))
        for sums, at_nodes in zip(
            (failure, repair), _critical_at_nodes_in_parts(node_probabilities, nodes)
        ):
            by_node = node_probabilities.precision.full((shape[0], diagram.size, shape[-1]))
            by_node[:, nodes] = at_nodes
            sums[:, is_binate] = node_probabilities.layer_sums(by_node)[:, is_binate]
    for module in reversed(diagram.modules):
        inside = slice(module.first_layer, module.end_layer)
        module_failure, module_repair = failure[0, module.layer], repair[0, module.layer]
        if is_monotone:
            failure[:, inside] *= module_failure
            continue
        failure[:, inside], repair[:, inside] = (
            module_failure * failure[:, inside] + module_repair * repair[:, inside],
            module_failure * repair[:, inside] + module_repair * failure[:, inside],
        )
    return CriticalProbabilities(
        node_probabilities.by_variable(failure), node_probabilities.by_variable(repair)
    )


def _birnbaum_within_modules(node_probabilities: NodeProbabilities, is_checked: Array) -> Array:
    """Return [step, layer, root, time]: Σ reach · (Pr{high child} − Pr{low child}) by layer.

    If a checked layer loses too many digits, the nodes at fault are done again as failure-critical
    less repair-critical, which in a monotone system subtracts nothing. If that is not enough,
    FloatingPointError tells `precisely` to start again in decimals.
    """
    diagram, epsilon = node_probabilities.diagram, node_probabilities.precision.epsilon
    differences, sizes = difference(node_probabilities, diagram.children[:-1], diagram.children[1:])
    if not epsilon:
        return node_probabilities.layer_sums(differences)

    def summed(ratio: int) -> tuple[Array, Array, Array]:
        birnbaum, scales = (
            node_probabilities.layer_sums(differences),
            node_probabilities.layer_sums(sizes),
        )
        is_lost = abs(birnbaum) < scales * (epsilon * ratio)
        return birnbaum, scales, is_lost.any(axis=(0, 2, 3)) & is_checked

    birnbaum, scales, is_inexact = summed(TRUSTED_RATIO)
    if not is_inexact.any():
        return birnbaum
    if node_probabilities.precision is DOUBLE and diagram.size > thresholds.DOUBLE_PAIRS_MAX_NODES:
        raise FloatingPointError("too many digits cancel")
    has_cancelled = (abs(differences) < sizes * (epsilon * TRUSTED_RATIO)).any(axis=(0, 2))
    nodes = np.flatnonzero(has_cancelled & diagram.by_node(is_inexact))
    with suppress(LimitError):
        failure, repair = _critical_at_nodes(node_probabilities, nodes)
        differences[:, nodes], sizes[:, nodes] = failure - repair, failure + repair
        # With half the ratio, rounding cannot fail a sum of positive terms that each just pass.
        birnbaum, scales, is_inexact = summed(TRUSTED_RATIO // 2)
    if is_inexact.any() and not node_probabilities.precision.digits:
        raise FloatingPointError("too many digits cancel")
    birnbaum[abs(birnbaum) <= scales * (epsilon * _NOISE_RATIO)] = (
        node_probabilities.precision.number(0)
    )
    return birnbaum


def _critical_at_nodes_in_parts(node_probabilities: NodeProbabilities, nodes: Array) -> Array:
    """Do `_critical_at_nodes`, a layer at a time if the derivatives are too large together."""
    with suppress(LimitError):
        return _critical_at_nodes(node_probabilities, nodes)
    parts: list[Array] = []
    layers = np.split(
        nodes, np.flatnonzero(np.diff(node_probabilities.diagram.layer_of[nodes])) + 1
    )
    for layer in reversed(layers):  # the top ones are the largest, so a limit is met early
        progress.report("taking derivatives", len(parts) / len(layers))
        parts.append(_critical_at_nodes(node_probabilities, layer))
    return np.concatenate(parts[::-1], axis=2)


def _critical_at_nodes(node_probabilities: NodeProbabilities, nodes: Array) -> Array:
    """Return [failure or repair, step, node, time]: Pr{a node's variable is critical for it}."""
    derivatives = _node_derivatives(node_probabilities.diagram, nodes.tobytes())
    shape = (
        2,
        len(node_probabilities.diagram.children) - 1,
        len(nodes),
        node_probabilities.values.shape[-1],
    )
    if isinstance(derivatives, NodeComparison):
        return derivatives.probabilities(node_probabilities).reshape(shape)
    return node_probabilities.probability_of(derivatives).reshape(shape)


@lru_cache(1)  # a curve asks for the same nodes in every run of time points
def _node_derivatives(diagram: Diagram, nodes: bytes) -> Diagram | NodeComparison:
    """Build 'high child and not low child' for each node, and then the reverse for each."""
    children = diagram.children[:, np.frombuffer(nodes, np.intp)]
    before, after = children[:-1].ravel(), children[1:].ravel()
    if not pairs.is_narrow(diagram):
        return NodeComparison(diagram, after, before)
    return pairs.and_not(diagram, np.hstack([after, before]), np.hstack([before, after]))
