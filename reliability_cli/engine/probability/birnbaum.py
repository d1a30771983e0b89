"""Birnbaum importance, and the probabilities that a component is critical.

Arrays are [step, variable, root, time]; step s leads from state s to state s + 1, so a binary
component has just one. The entries of variables that are not components are not to be used.
"""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reliability_cli import progress
from reliability_cli.engine.diagram import pairs
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.probability.comparisons import Comparison
from reliability_cli.engine.probability.differences import TRUSTED_RATIO, difference
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.errors import LimitError
from reliability_cli.numerics.precision import Array

_NOISE_RATIO = 16  # a sum within this many rounding errors of 0 has no sure digit, and counts as 0


class CriticalProbabilities(NamedTuple):
    failure_critical: Array  # Pr{φ(1ᵢ, x) = 1 and φ(0ᵢ, x) = 0}: its failure fails the system
    repair_critical: Array  # Pr{φ(1ᵢ, x) = 0 and φ(0ᵢ, x) = 1}: its repair fails the system


def marginal_importance(sweep: NodeProbabilities, is_component: Array) -> Array:
    """∂Pr{φ = 1}/∂pᵢ = Pr{φ(1ᵢ, x) = 1} − Pr{φ(0ᵢ, x) = 1}, for every component in one sweep.

    This is the marginal form: failure-critical less repair-critical, so it can be negative.
    By the chain rule, a component's importance in its module is multiplied by the module's.
    """
    birnbaum = _birnbaum_within_modules(sweep, sweep.diagram.component_layers(is_component))
    for module in reversed(sweep.diagram.modules):
        birnbaum[:, module.first_layer : module.end_layer] *= birnbaum[0, module.layer]
    return sweep.by_variable(birnbaum)


def critical_probabilities(
    sweep: NodeProbabilities, is_component: Array, is_monotone: bool
) -> CriticalProbabilities:
    """BIᵢ = Pr{∂φ/∂xᵢ = 1} (Zaitseva, Levashenko and Kostolny, eq. 20), in both directions.

    Where φ is positive unate in xᵢ, failure-critical is `marginal_importance` and repair-critical
    is 0. Only the other components need the diagrams of their derivatives.
    """
    diagram = sweep.diagram
    is_wanted = diagram.component_layers(is_component)
    is_unate = is_wanted & (diagram.positive_unate | is_monotone)
    is_binate = is_wanted & ~is_unate
    shape = (len(diagram.children) - 1, diagram.depth, *sweep.outcomes[:, 0].shape)
    if is_unate.any():
        failure = _birnbaum_within_modules(sweep, is_unate)
    else:
        failure = sweep.precision.full(shape)
    repair = sweep.precision.full(shape)
    if is_binate.any():
        nodes = np.flatnonzero(diagram.by_node(is_binate))
        for sums, at_nodes in zip((failure, repair), _critical_at_nodes_in_parts(sweep, nodes)):
            by_node = sweep.precision.full((shape[0], diagram.size, shape[-1]))
            by_node[:, nodes] = at_nodes
            sums[:, is_binate] = sweep.layer_sums(by_node)[:, is_binate]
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
    return CriticalProbabilities(sweep.by_variable(failure), sweep.by_variable(repair))


def _birnbaum_within_modules(sweep: NodeProbabilities, is_checked: Array) -> Array:
    """[step, layer, root, time]: Σ reach · (Pr{high child} − Pr{low child}) over a layer's nodes.

    If a checked layer loses too many digits, the nodes at fault are done again as failure-critical
    less repair-critical, which in a monotone system subtracts nothing. If that is not enough,
    FloatingPointError tells `precisely` to start again in decimals.
    """
    diagram, epsilon = sweep.diagram, sweep.precision.epsilon
    differences, sizes = difference(sweep, diagram.children[:-1], diagram.children[1:])
    if not epsilon:
        return sweep.layer_sums(differences)

    def summed(ratio: int) -> tuple[Array, Array, Array]:
        birnbaum, scales = sweep.layer_sums(differences), sweep.layer_sums(sizes)
        is_lost = abs(birnbaum) < scales * (epsilon * ratio)
        return birnbaum, scales, is_lost.any(axis=(0, 2, 3)) & is_checked

    birnbaum, scales, is_inexact = summed(TRUSTED_RATIO)
    if not is_inexact.any():
        return birnbaum
    has_cancelled = (abs(differences) < sizes * (epsilon * TRUSTED_RATIO)).any(axis=(0, 2))
    nodes = np.flatnonzero(has_cancelled & diagram.by_node(is_inexact))
    with suppress(LimitError):
        failure, repair = _critical_at_nodes(sweep, nodes)
        differences[:, nodes], sizes[:, nodes] = failure - repair, failure + repair
        # Half the ratio, so that rounding cannot fail a sum of positive terms that each just pass.
        birnbaum, scales, is_inexact = summed(TRUSTED_RATIO // 2)
    if is_inexact.any() and not sweep.precision.digits:
        raise FloatingPointError("too many digits cancel")
    birnbaum[abs(birnbaum) <= scales * (epsilon * _NOISE_RATIO)] = sweep.precision.number(0)
    return birnbaum


def _critical_at_nodes_in_parts(sweep: NodeProbabilities, nodes: Array) -> Array:
    """As `_critical_at_nodes`, a layer at a time if the derivatives are too large together."""
    with suppress(LimitError):
        return _critical_at_nodes(sweep, nodes)
    parts: list[Array] = []
    layers = np.split(nodes, np.flatnonzero(np.diff(sweep.diagram.layer_of[nodes])) + 1)
    for layer in reversed(layers):  # the top ones are the largest, so a limit is met early
        progress.report("taking derivatives", len(parts) / len(layers))
        parts.append(_critical_at_nodes(sweep, layer))
    return np.concatenate(parts[::-1], axis=2)


def _critical_at_nodes(sweep: NodeProbabilities, nodes: Array) -> Array:
    """[failure or repair, step, node, time]: Pr{a node's variable is critical for that node}."""
    derivatives = _node_derivatives(sweep.diagram, nodes.tobytes())
    shape = (2, len(sweep.diagram.children) - 1, len(nodes), sweep.values.shape[-1])
    if isinstance(derivatives, Comparison):
        return derivatives.probabilities(sweep).reshape(shape)
    return sweep.probability_of(derivatives).reshape(shape)


@lru_cache(1)  # a curve asks for the same nodes in every run of time points
def _node_derivatives(diagram: Diagram, nodes: bytes) -> Diagram | Comparison:
    """'High child and not low child' for each node, then the reverse for each."""
    children = diagram.children[:, np.frombuffer(nodes, np.intp)]
    before, after = children[:-1].ravel(), children[1:].ravel()
    if not pairs.is_narrow(diagram):
        return Comparison(diagram, after, before)
    return pairs.and_not(diagram, np.hstack([after, before]), np.hstack([before, after]))
