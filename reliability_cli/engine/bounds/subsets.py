"""Make smaller diagrams that imply a function f, at the least cost in probability.

Where f is unate in a node's variable, the node may give way to its child for the state in which f
is lowest: if a diagram that implies f is 1 with that state, f is 1 with every state. Any other node
may give way to 0. It does so if its reach, times the probability lost there, is below a threshold.
"""

from typing import NamedTuple

import numpy as np

from reliability_cli.engine.bounds.building import Unateness, check_size, redirected
from reliability_cli.engine.diagram.arrays import Diagram, LayerBuilder
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import DOUBLE, Array


class _Losses(NamedTuple):
    weights: Array  # [state, layer]
    outcomes: Array  # [outcome, node]
    substitutes: Array  # [node]
    losses: Array  # [node]: the probability that its substitute lacks


def _losses(diagram: Diagram, unateness: Unateness, probabilities: Array) -> _Losses:
    node_probabilities = NodeProbabilities(diagram, probabilities[..., None], DOUBLE)
    outcomes = np.ascontiguousarray(node_probabilities.values[..., 0].T)
    q, p = outcomes
    substitutes = np.where(diagram.by_node(unateness.negative), diagram.children[-1], 0)
    substitutes = np.where(diagram.by_node(unateness.positive), diagram.children[0], substitutes)
    losses = abs(np.where(p < q, p - p[substitutes], q[substitutes] - q))
    return _Losses(node_probabilities.weights[..., 0], outcomes, substitutes, losses)


def subset(diagram: Diagram, unateness: Unateness, probabilities: Array, least: float) -> Diagram:
    """Prune a diagram that has one root and implies f."""
    weights, _, substitutes, losses = _losses(diagram, unateness, probabilities)
    reach, children = np.zeros(diagram.size), diagram.children.copy()
    reach[diagram.roots] = 1
    for layer, (start, end) in reversed(list(enumerate(diagram.spans))):
        layer_reach, targets = reach[start:end], children[:, start:end]
        np.copyto(targets, substitutes[start:end], where=layer_reach * losses[start:end] < least)
        np.add.at(reach, targets.ravel(), (weights[:, layer, None] * layer_reach).ravel())
    return redirected(diagram, children)


def subset_of_join(
    both: Diagram, is_or: int, unateness: Unateness, probabilities: Array, least: float
) -> tuple[Diagram, bool]:
    """Prune the AND or the OR of two roots, which implies f. Return also whether it is exact.

    The whole result can be 40 times what is worth keeping. So the pairs of nodes are made from
    the top, a layer at a time, and one that is dropped never has its descendants made.
    """
    weights, outcomes, _, losses = _losses(both, unateness, probabilities)
    size, neutral = both.size, 1 - is_or
    shows = outcomes[neutral]  # a change in one operand shows where the other is neutral

    def keys_of(first: Array, second: Array) -> Array:
        """Return a number for each pair, which grows with its layer, or 0 or 1 for a constant."""
        higher, lower = np.maximum(first, second), np.minimum(first, second)
        keys = higher * size + np.where(lower == higher, neutral, lower)
        keys[higher <= 1] = neutral
        keys[(first == is_or) | (second == is_or)] = is_or
        return keys

    pending = root = keys_of(both.roots[:1], both.roots[1:])
    flows, layers, total, is_exact = np.ones(1), [], 0, True
    for layer, (start, _) in reversed(list(enumerate(both.spans))):
        is_due = pending >= start * size
        if not is_due.any():
            continue
        keys, positions = np.unique(pending[is_due], return_inverse=True)
        reach = np.bincount(positions, flows[is_due])
        higher, lower = np.divmod(keys, size)
        is_tested, arity = lower >= start, both.arities[layer]
        second = np.where(is_tested, both.children[:arity, lower], lower)
        below = keys_of(both.children[:arity, higher], second)
        if unateness.positive[layer] or unateness.negative[layer]:
            substitute = below[0 if unateness.positive[layer] else -1].copy()
            loss = losses[higher] * shows[lower] + is_tested * losses[lower] * shows[higher]
        else:
            substitute = np.zeros_like(keys)
            extreme = np.maximum if is_or else np.minimum
            loss = extreme(outcomes[1, higher], outcomes[1, lower])
        is_dropped = reach * loss < least
        is_exact = is_exact and not is_dropped.any()
        np.copyto(below, substitute, where=is_dropped)
        layers.append((int(both.variables[layer]), keys, below))
        total += len(keys)
        check_size(total)
        is_open, is_later = below > 1, ~is_due
        pending = np.concatenate([pending[is_later], below[is_open]])
        flows = np.concatenate([flows[is_later], (weights[:arity, layer, None] * reach)[is_open]])
    return _reduced(layers[::-1], root), is_exact


def _reduced(layers: list[tuple[int, Array, Array]], root: Array) -> Diagram:
    """Reduce layers given bottom first as a variable, ascending keys and their children's keys."""
    every_key = np.concatenate([[0, 1], *(keys for _, keys, _ in layers)])
    nodes, builder, start = np.arange(len(every_key)), LayerBuilder(), 2
    for variable, keys, below in layers:
        children = nodes[np.searchsorted(every_key, below)]
        nodes[start : start + len(keys)] = builder.add(variable, children.T)
        start += len(keys)
    return builder.finish(nodes[np.searchsorted(every_key, root)])
