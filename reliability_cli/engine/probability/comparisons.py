"""Compute Pr{a and not b} and Pr{b and not a} for many pairs of nodes, with no subtraction.

The two need the same pairs below them, so this does half the work of `pairs.and_not`.
"""

from typing import NamedTuple

import numpy as np

from reliability_cli import limits, thresholds
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.diagram.breadth_first import BreadthFirst
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import Array

_PAIRS_PER_NODE = 2  # this many take the memory of one node of `pairs.and_not`


class _Layer(NamedTuple):
    layer: int
    first_pair: int
    edges: Array  # [state, pair]


class NodeComparison:
    """This holds the unordered pairs below some pairs of nodes.

    An edge is 2·pair for 'the higher node and not the lower', plus 1 for the reverse. Pair 0 is
    any of two equal nodes, and pair 1 that of the terminals.
    """

    def __init__(self, diagram: Diagram, left: Array, right: Array) -> None:
        search, size = BreadthFirst(diagram.depth), diagram.size
        layer_of = diagram.layer_of.astype(np.min_scalar_type(-diagram.depth - 1))
        shift = size.bit_length()
        is_reversed, layers = [], []

        def add(first: Array, second: Array) -> None:
            is_distinct = first != second
            higher = np.maximum(first, second) * is_distinct
            lower = np.minimum(first, second) * is_distinct
            search.add((lower << shift) | higher, layer_of.take(higher))
            is_reversed.append(first < second)

        add(left, right)
        for layer, keys in search:
            hint = "ask for mif, raw, rrw and dif, which need none"
            nodes = search.size // _PAIRS_PER_NODE
            limits.enforce(nodes, limits.PAIR_NODES, "nodes for the logic derivatives", hint)
            higher, lower = keys & ((1 << shift) - 1), keys >> shift
            children = diagram.children[: diagram.arities[layer]]
            second = np.tile(lower, (len(children), 1))
            tested = (lower >= diagram.starts[layer]).nonzero()[0]
            second[:, tested] = children.take(lower.take(tested), axis=1)
            add(children.take(higher, axis=1).ravel(), second.ravel())
            layers.append((layer, search.size - len(keys), second.shape))
        edges = search.targets()
        edges <<= 1
        edges |= np.concatenate(is_reversed)
        ends = np.cumsum([len(flags) for flags in is_reversed]).tolist()
        self._pairs = search.size
        self._roots = edges[: ends[0]]
        self._layers = [
            _Layer(layer, first_pair, edges[start:end].reshape(shape))
            for (layer, first_pair, shape), start, end in zip(layers, ends, ends[1:])
        ]

    def probabilities(self, node_probabilities: NodeProbabilities) -> Array:
        """Return ['left and not right' or the reverse, pair, time]."""
        step = max(thresholds.PASS_CELLS // self._pairs, 1)
        starts = range(0, node_probabilities.weights.shape[-1], step)
        return np.concatenate(
            [self._bottom_up(node_probabilities, slice(start, start + step)) for start in starts],
            axis=2,
        )

    def _bottom_up(self, node_probabilities: NodeProbabilities, times: slice) -> Array:
        weights = node_probabilities.weights[..., times]
        by_edge = np.empty((2 * self._pairs, weights.shape[-1]), weights.dtype)
        by_edge[:4] = node_probabilities.precision.number(0)
        by_edge[2] = node_probabilities.precision.number(1)
        for layer, first_pair, edges in reversed(self._layers):
            terms = by_edge.take(np.stack([edges, edges ^ 1], axis=2).reshape(len(edges), -1), 0)
            terms *= weights[: len(edges), layer, None]
            layer_values = by_edge[2 * first_pair : 2 * first_pair + terms.shape[1]]
            np.add(terms[0], terms[1], out=layer_values)
            for term in terms[2:]:
                layer_values += term
        return by_edge.take([self._roots, self._roots ^ 1], axis=0)
