"""Compute each root's outcome given each state of each variable, from positive terms only.

U − qᵢ · Birnbaum importance gives Pr{φ = 0 | xᵢ = 1} too. But that subtraction loses every digit
where the risk reduction worth is large, and cannot show that it is infinite.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities, edges_of
from reliability_cli.numerics.precision import Array


class _Flows(NamedTuple):
    """A flow is Σ Pr{path} · its value, over the paths that go straight between two layers."""

    roots: slice
    sources: Array  # layers
    targets: Array  # layers; −1 for the terminals
    amounts: Array  # [pair of layers, root, time]


def conditional_probabilities(node_probabilities: NodeProbabilities, outcome: int) -> Array:
    """Return [state, variable, root, time]: Pr{root = outcome | xᵢ = state}.

    It is Σ reach(n) · Pr{child of n for that state = outcome} over the nodes n of xᵢ, plus the
    probability of the paths to the outcome that skip xᵢ.
    """
    diagram = node_probabilities.diagram
    chained = _within_modules(
        node_probabilities, node_probabilities.values[:, outcome], diagram.depth
    )
    if diagram.modules:  # only inside a module is the other outcome needed
        opposite = _within_modules(
            node_probabilities, node_probabilities.values[:, 1 - outcome], diagram.first_top_layer
        )
        by_outcome = {outcome: chained, 1 - outcome: opposite}
        for module in reversed(diagram.modules):
            inside = slice(module.first_layer, module.end_layer)
            down, up = chained[:, module.layer]
            chained[:, inside] = by_outcome[0][:, inside] * down + by_outcome[1][:, inside] * up
    return node_probabilities.by_variable(chained, node_probabilities.outcomes[:, outcome])


def _within_modules(node_probabilities: NodeProbabilities, values: Array, depth: int) -> Array:
    """Return [state, layer, root, time]: the conditionals of the lowest `depth` layers.

    A module's layers refer to its own root.
    """
    end = node_probabilities.diagram.starts[depth]
    values = np.ascontiguousarray(values[:end])
    through = node_probabilities.layer_sums(
        values.take(node_probabilities.diagram.children[:, :end], axis=0)
    )
    add_skipping_paths(through, node_probabilities, values)
    return through


def add_skipping_paths(
    through: Array, node_probabilities: NodeProbabilities, values: Array
) -> None:
    """Add to [k, layer, root, time] the paths that skip the layer: Σ Pr{path} · its value.

    The layers may be just those of the modules.
    """
    diagram, depth = node_probabilities.diagram, through.shape[1]
    if not depth:
        return
    first_layers = np.full(diagram.depth, diagram.first_top_layer)
    for module in diagram.modules:
        first_layers[module.first_layer : module.end_layer] = module.first_layer
    is_wide = diagram.size > thresholds.WIDE_LAYER_NODES * diagram.depth and through[0, 0].size == 1
    flows = _flows_between_layers if is_wide else _flows_of_edges
    for roots, sources, targets, amounts in flows(node_probabilities, values, depth):
        lows, highs = np.maximum(targets + 1, first_layers[sources]), sources - 1
        skips = np.flatnonzero(lows <= highs)
        by_layer = _range_sums(node_probabilities, lows[skips], highs[skips], amounts[skips])
        through[:, :, roots] += by_layer[:depth]
    above_root = np.arange(depth)[:, None] > diagram.layer_of[diagram.roots]
    layers, roots_below = np.nonzero(above_root)
    through[:, layers, roots_below] += values[diagram.roots[roots_below]]


def _flows_of_edges(
    node_probabilities: NodeProbabilities, values: Array, depth: int
) -> Iterator[_Flows]:
    """Yield the flows from all the edges at once, sorted by their two layers."""
    diagram, edges = node_probabilities.diagram, edges_of(node_probabilities.diagram)
    sources, targets = diagram.layer_of[edges.sources], diagram.layer_of[edges.targets]
    skipping = np.flatnonzero((targets + 1 < sources) & (sources < depth))
    if not len(skipping):
        return
    spans = ((targets + 1) * depth + sources)[skipping].astype(np.min_scalar_type(depth**2))
    order = np.argsort(spans, kind="stable")
    skipping, spans = skipping[order], spans[order]
    firsts = np.flatnonzero(np.diff(spans.astype(np.intp), prepend=-1))
    carried = node_probabilities.weights.reshape(-1, values.shape[-1])[edges.weights[skipping]]
    carried *= values[edges.targets[skipping]]
    for roots, reach in node_probabilities.reaches():
        amounts = np.add.reduceat(reach[edges.sources[skipping]] * carried[:, None], firsts)
        yield _Flows(roots, sources[skipping[firsts]], targets[skipping[firsts]], amounts)


def _flows_between_layers(
    node_probabilities: NodeProbabilities, values: Array, depth: int
) -> Iterator[_Flows]:
    """Yield the flows of one root at one time, found layer by layer with no sorting."""
    diagram, by_source = node_probabilities.diagram, []
    ((roots, reach),) = node_probabilities.reaches()
    for layer, (start, end) in enumerate(diagram.spans[:depth]):
        children = diagram.children[: diagram.arities[layer], start:end]
        amounts = values[:, 0].take(children) * reach[start:end, 0, 0]
        amounts *= node_probabilities.weights[: len(children), layer]
        # The last entry serves the layer −1.
        by_target = node_probabilities.precision.full((layer + 1,))
        np.add.at(by_target, diagram.layer_of.take(children.ravel()), amounts.ravel())
        targets = np.flatnonzero(by_target)
        by_source.append((np.full(len(targets), layer), targets, by_target[targets]))
    sources, targets, amounts = map(np.concatenate, zip(*by_source))
    yield _Flows(roots, sources, np.where(targets == sources, -1, targets), amounts[:, None, None])


def _range_sums(
    node_probabilities: NodeProbabilities, lows: Array, highs: Array, amounts: Array
) -> Array:
    """Return for each layer the total of the amounts whose range holds it.

    Adding at a range's start and subtracting at its end would cancel digits. So each range is split
    at the highest bit in which its ends differ. That gives a suffix of one block of 2ᵏ layers and a
    prefix of the next, and cumulative sums within the blocks cover both without a subtraction.
    """
    size = 1 << node_probabilities.diagram.depth.bit_length()
    totals = node_probabilities.precision.full((size, *amounts.shape[1:]))
    if len(lows) < totals[0].size and (highs - lows).sum() < size * size.bit_length():
        # With many columns and short ranges, it is quicker to add each range as it is.
        for low, high, amount in zip(lows.tolist(), highs.tolist(), amounts):
            totals[low : high + 1] += amount
        return totals
    split_bits = np.frexp(lows ^ highs)[1]
    for split_bit in np.flatnonzero(np.bincount(split_bits)).tolist():
        chosen = split_bits == split_bit
        halves = [(lows, 1)]
        if split_bit:  # a range of one layer has no second half
            halves.append((highs, -1))
        for ends, direction in halves:
            marks = node_probabilities.precision.full(totals.shape)
            np.add.at(marks, ends[chosen], amounts[chosen])
            blocks = marks.reshape(-1, 1 << max(split_bit - 1, 0), *amounts.shape[1:])
            totals += blocks[:, ::direction].cumsum(axis=1)[:, ::direction].reshape(totals.shape)
    return totals
