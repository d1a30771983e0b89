"""Compute the roots' probabilities under very many tables, where no other node's are wanted."""

from dataclasses import replace

import numpy as np

from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import Array, Precision

_MOST_CELLS = 4_000_000  # this many nodes × columns take 32 MB in doubles
_LAYER_CELLS = 30_000  # with this many in a mean layer, its terms stay in the processor's cache


class RootProbabilities:
    """This gives the outcomes at the roots alone, and reuses its memory from call to call."""

    def __init__(self, diagram: Diagram, outcomes: tuple[int, ...]) -> None:
        self._diagram, self._outcomes = diagram, outcomes
        first = diagram.first_top_layer
        self._top = diagram.part(first, diagram.depth, diagram.roots)
        self._modules = replace(
            diagram,
            children=diagram.children[:, : diagram.starts[first]],
            starts=diagram.starts[: first + 1],
            variables=diagram.variables[:first],
            arities=diagram.arities[:first],
        )
        self._layers = []
        for (start, end), arity in zip(self._top.spans, self._top.arities):
            by_state = [np.ascontiguousarray(row) for row in self._top.children[:arity, start:end]]
            self._layers.append((start, end, by_state))
        cached = _LAYER_CELLS * max(diagram.depth, 1) // diagram.size
        cells = diagram.size + int(diagram.starts[first])  # a module's nodes need both outcomes
        self._columns = max(min(_MOST_CELLS // cells, cached), 1)
        self._values = np.empty((0, 0))

    def __call__(self, table: Array, precision: Precision) -> Array:
        """Turn [state, variable, column] into [root, outcome, column]."""
        if precision.digits:
            return NodeProbabilities(self._diagram, table, precision).outcomes[:, self._outcomes]
        step = self._columns
        runs = (table[..., start : start + step] for start in range(0, table.shape[-1], step))
        return np.concatenate([self._run(run, precision) for run in runs], axis=-1)

    def _run(self, table: Array, precision: Precision) -> Array:
        diagram, first = self._diagram, self._diagram.first_top_layer
        weights = table[: len(diagram.children), np.maximum(diagram.variables[first:], 0)]
        if first:
            inner = NodeProbabilities(self._modules, table, precision).values
            for layer, root in diagram.module_roots.items():
                if layer >= first:
                    weights[:2, layer - first] = inner[root]
        shape = (self._top.size, table.shape[-1])
        if self._values.shape != shape or self._values.dtype != table.dtype:
            self._values = np.empty(shape, table.dtype)
        return np.stack([self._bottom_up(weights, outcome) for outcome in self._outcomes], axis=1)

    def _bottom_up(self, weights: Array, outcome: int) -> Array:
        values = self._values
        values[outcome], values[1 - outcome] = 1, 0
        for layer, (start, end, (first_children, *later_children)) in enumerate(self._layers):
            # With "clip", numpy writes straight to `out` and makes no copy.
            total = values[:start].take(first_children, axis=0, out=values[start:end], mode="clip")
            total *= weights[0, layer]
            for state, children in enumerate(later_children, 1):
                term = values.take(children, 0)
                term *= weights[state, layer]
                total += term
        return values[self._top.roots]
