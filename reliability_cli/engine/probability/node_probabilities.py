"""Compute a diagram's probabilities in one pass up from the terminals, and one down.

The last axis of every array here runs over time points. An `outcome` axis holds Pr{0} and Pr{1},
each summed on its own, so that neither is 1 minus the other.
"""

import itertools
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.diagram.arrays import MODULE, Diagram
from reliability_cli.numerics.precision import Array, Precision


class Edges(NamedTuple):
    """The edges are sorted by target. Each root has a dummy edge from node 0, so none lacks one."""

    sources: Array
    targets: Array
    weights: Array  # positions in `NodeProbabilities.weights`, flattened over [state, layer]
    firsts: Array  # [node]: its first incoming edge


class NodeProbabilities:
    """This holds the probabilities of all of a diagram's nodes, under one table of data."""

    def __init__(
        self,
        diagram: Diagram,
        probabilities: Array,
        precision: Precision,
        outcomes: tuple[int, ...] = (0, 1),
    ) -> None:
        """`probabilities` is [state, variable, time], and 0 past a variable's last state.

        Without modules, the outcome axis may hold fewer `outcomes`, or none if reach is enough.
        """
        assert outcomes == (0, 1) or not diagram.modules
        self.diagram = diagram
        self.probabilities = probabilities
        self.precision = precision
        # [state, layer, time]: each edge's probability. Modules get theirs on the way up.
        self.weights = probabilities[: len(diagram.children), np.maximum(diagram.variables, 0)]
        self._arities = diagram.arities.tolist()
        self.values = self._bottom_up(outcomes)  # [node, outcome, time]

    @property
    def outcomes(self) -> Array:
        """Return [root, outcome, time]: Pr{root = 0} and Pr{root = 1}."""
        return self.values[self.diagram.roots]

    def probability_of(self, diagram: Diagram) -> Array:
        """Return [root, time]: Pr{1} for a diagram whose variables are this one's layer numbers."""
        step = max(thresholds.PASS_CELLS // diagram.size, 1)
        runs = [
            self.weights[..., start : start + step]
            for start in range(0, self.values.shape[-1], step)
        ]
        return np.hstack(
            [NodeProbabilities(diagram, run, self.precision, (1,)).outcomes[:, 0] for run in runs]
        )

    def shannon_expansion(self, values: Array, layer: int) -> None:
        """Fill one layer of [node, k, time] from its children, by the Shannon expansion:

            Pr{φ} = pᵢ · Pr{φ(1ᵢ, x)} + qᵢ · Pr{φ(0ᵢ, x)}

        Zaitseva, Levashenko and Kostolny, eq. 14; Mrena and Kvassay (2024), eq. 29. A multi-state
        variable has a term for each state.
        """
        start, end = self.diagram.spans[layer]
        arity = self._arities[layer]
        terms = values.take(self.diagram.children[:arity, start:end], axis=0)
        terms *= self.weights[:arity, layer, None, None]
        if arity == 2:
            np.add(terms[0], terms[1], out=values[start:end])
        else:
            np.add.reduce(terms, out=values[start:end])

    def layer_sums(self, quantity: Array) -> Array:
        """Turn [k, node, time] into [k, layer, root, time]: Σ reach · quantity over a layer.

        The nodes may be those of the lowest layers only.
        """
        end = quantity.shape[1]
        firsts = self.diagram.starts[: self.diagram.starts.searchsorted(end)]
        shape = (len(quantity), len(firsts), len(self.diagram.roots), quantity.shape[-1])
        sums = self.precision.full(shape)
        if len(firsts):
            for roots, reach in self.reaches():
                for k, by_node in enumerate(quantity):
                    sums[k, :, roots] = run_sums(reach[:end] * by_node[:, None], firsts)
        return sums

    def by_variable(self, by_layer: Array, otherwise: Array | None = None) -> Array:
        """Turn [k, layer, …] into [k, variable, …]. Untested variables get `otherwise`, or 0."""
        # A variable that the diagram does not test may have more states than any that it does.
        extra_states = len(self.probabilities) - len(self.weights)
        variables = self.probabilities.shape[1]
        spread = self.precision.full((len(by_layer) + extra_states, variables, *by_layer.shape[2:]))
        if otherwise is not None:
            spread[:] = otherwise
        is_variable = self.diagram.variables != MODULE
        spread[: len(by_layer), self.diagram.variables[is_variable]] = by_layer[:, is_variable]
        return spread

    def reaches(self) -> Iterator[tuple[slice, Array]]:
        """Yield the reach of each node as [node, root, time], a few roots at a time.

        That is the probability that the path from the root passes through the node. Inside a
        module, the path starts at the module's own root.
        """
        count = len(self.diagram.roots)
        step = max(thresholds.PASS_CELLS // (self.diagram.size * self.values.shape[-1]), 1)
        if step >= count:
            yield slice(None), self._whole_reach
        else:
            for first in range(0, count, step):
                roots = slice(first, first + step)
                yield roots, self._top_down(self.diagram.roots[roots])

    @cached_property
    def _whole_reach(self) -> Array:
        return self._top_down(self.diagram.roots)

    def _bottom_up(self, outcomes: tuple[int, ...]) -> Array:
        diagram, weights = self.diagram, self.weights
        values = np.empty((diagram.size, len(outcomes), weights.shape[-1]), self.precision.dtype)
        values[:2] = self.precision.number(0)
        values[list(outcomes), range(len(outcomes))] = self.precision.number(1)
        if not outcomes:
            return values
        module_roots = diagram.module_roots
        for layer in range(diagram.depth):
            if layer in module_roots:
                weights[:, layer] = values[module_roots[layer]]
            self.shannon_expansion(values, layer)
        return values

    def _top_down(self, roots: Array) -> Array:
        diagram, times = self.diagram, self.values.shape[-1]
        reach = self.precision.full((diagram.size, len(roots), times))
        reach[roots, np.arange(len(roots))] = self.precision.number(1)
        reach[[module.root for module in diagram.modules]] = self.precision.number(1)
        if len(roots) == times == 1:
            self._push_down(reach[:, 0, 0])
        else:
            self._pull_down(reach)
        reach[:2] = self.precision.number(0)
        return reach

    def _push_down(self, reach: Array) -> None:
        """Each node adds to its children. That needs no sorted edges, but is slow on wide rows."""
        diagram, weights = self.diagram, self.weights[:, :, :1]
        for layer in reversed(range(diagram.depth)):
            (start, end), arity = diagram.spans[layer], self._arities[layer]
            flows = weights[:arity, layer] * reach[start:end]
            np.add.at(reach, diagram.children[:arity, start:end].ravel(), flows.ravel())

    def _pull_down(self, reach: Array) -> None:
        """Each node sums over its parents."""
        diagram, edges = self.diagram, edges_of(self.diagram)
        reach[:2] = self.precision.number(0)
        weights = self.weights.reshape(-1, 1, reach.shape[-1])
        bounds = edges.firsts[diagram.starts].tolist()
        for layer in reversed(range(diagram.depth)):
            start, end = diagram.spans[layer]
            low, high = bounds[layer], bounds[layer + 1]
            flows = reach.take(edges.sources[low:high], axis=0)
            flows *= weights.take(edges.weights[low:high], axis=0)
            reach[start:end] += np.add.reduceat(flows, edges.firsts[start:end] - low)


def run_sums(rows: Array, firsts: Array) -> Array:
    """Return the sum of each run of rows; `firsts` are the runs' first rows."""
    if rows.size < thresholds.LOOP_SUMS_FROM_CELLS * len(firsts) or rows[0].size == 1:
        return np.add.reduceat(rows, firsts)
    bounds = [*firsts.tolist(), len(rows)]
    return np.array([rows[start:end].sum(axis=0) for start, end in itertools.pairwise(bounds)])


@lru_cache(1)  # a curve evaluates the same diagram for every run of time points
def edges_of(diagram: Diagram) -> Edges:
    states, sources = diagram.edges()
    roots = np.array([*diagram.roots, *(module.root for module in diagram.modules)], np.intp)
    dummies = np.zeros_like(roots)
    targets = np.concatenate([diagram.children[states, sources], roots])
    weights = np.concatenate([states * diagram.depth + diagram.layer_of[sources], dummies])
    order = np.argsort(targets, kind="stable")
    firsts = np.cumsum(np.bincount(targets + 1, minlength=diagram.size + 1))
    return Edges(np.concatenate([sources, dummies])[order], targets[order], weights[order], firsts)
