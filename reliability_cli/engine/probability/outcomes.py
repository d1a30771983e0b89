"""The roots' probabilities under very many tables, where no other node's are wanted."""

from dataclasses import replace

import numpy as np

from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import Array, Precision

_MOST_CELLS = 4_000_000  # nodes × columns: 32 MB of doubles
_LAYER_CELLS = 30_000  # of a mean layer: its terms then stay in the processor's cache


class RootProbabilities:
    """Gives the outcomes at the roots alone, and reuses its memory from call to call."""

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
        self._layers = [
            (start, end, [np.ascontiguousarray(each) for each in children[:arity, start:end]])
            for children in [self._top.children]
            for (start, end), arity in zip(self._top.spans, self._top.arities)
        ]
        cached = _LAYER_CELLS * max(diagram.depth, 1) // diagram.size
        cells = diagram.size + int(diagram.starts[first])  # a module's nodes need both outcomes
        self._columns = max(min(_MOST_CELLS // cells, cached), 1)
        self._values = np.empty((0, 0))

    def __call__(self, table: Array, precision: Precision) -> Array:
        """From [state, variable, column] to [root, outcome, column]."""
        if precision.digits:
            return NodeProbabilities(self._diagram, table, precision).outcomes[:, self._outcomes]
        step = self._columns
        runs = (table[..., at : at + step] for at in range(0, table.shape[-1], step))
        return np.concatenate([self._run(each, precision) for each in runs], axis=-1)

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
        return np.stack([self._swept(weights, each) for each in self._outcomes], axis=1)

    def _swept(self, weights: Array, outcome: int) -> Array:
        values = self._values
        values[outcome], values[1 - outcome] = 1, 0
        for layer, (start, end, (first, *others)) in enumerate(self._layers):
            total = values[:start].take(first, 0, values[start:end], "clip")
            total *= weights[0, layer]
            for state, children in enumerate(others, 1):
                term = values.take(children, 0)
                term *= weights[state, layer]
                total += term
        return values[self._top.roots]
