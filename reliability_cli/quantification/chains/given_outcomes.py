"""A target given each outcome of one chain, which is independent of all its other variables."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from reliability_cli.engine.diagram import pairs as node_pairs
from reliability_cli.engine.diagram.arrays import Diagram, LayerBuilder
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.engine.solver import Solution
from reliability_cli.numerics.precision import Array, Precision
from reliability_cli.quantification.chains.static_logic import StaticLogic

# A sum of differences is trusted if it is this many times their rounding error: chains are promised
# to a relative 1e-7, and an integral over time needs three more digits.
_TRUSTED_RATIO = 10**10
_NOISE_RATIO = 1000  # A sum within this many rounding errors of 0 has no sure digit.


class GivenOutcomes:
    """Its arrays are [outcome, root, column]. `solution` is that of the static logic's `table`."""

    def __init__(
        self,
        static: StaticLogic,
        position: int,
        table: Array,
        solution: Solution,
        precision: Precision,
    ) -> None:
        self._static, self._table, self._precision = static, table, precision
        self._selectors, self._solution = static.decomposition.selectors[position], solution
        self._count = len(self._selectors) + 1

    @property
    def down(self) -> Array:
        """Return U given each outcome."""
        if self._count == 2:
            return self._solution.conditional(0)[:2, self._selectors[0].variable]
        return self._both[0]

    def rises(self, before: Array, after: Array) -> tuple[Array, Array]:
        """Return U given `after` less U given `before`, and the size of the terms that cancel.

        Those two have outcomes, and broadcast to [entry, 1, column].
        """
        if self._count == 2:
            marginal = self._solution.marginal()[0, self._selectors[0].variable]
            rises = marginal * self._precision.cast(before - after)
            return rises, self._precision.full(rises.shape)
        down, up = self._both
        down_before, down_after = (np.take_along_axis(down, side, 0) for side in (before, after))
        if self._static.is_frequency:  # Its availability has no meaning.
            rises, sizes = down_after - down_before, down_after + down_before
        else:
            up_before, up_after = (np.take_along_axis(up, side, 0) for side in (before, after))
            is_rare = down_before + down_after < up_before + up_after
            rises = np.where(is_rare, down_after - down_before, up_before - up_after)
            sizes = np.where(is_rare, down_after + down_before, up_before + up_after)
        return rises, np.where(before == after, self._precision.number(0), sizes)

    def failing(self, pairs: Array) -> Array:
        """Return [pair, root, column]: Pr{φ = 1 under its first outcome, 0 under its second}."""
        diagram = self._cofactors
        roots = diagram.roots.reshape(self._count, -1)
        failing = node_pairs.and_not(
            diagram, roots[pairs[:, 0]].ravel(), roots[pairs[:, 1]].ravel()
        )
        nodes = NodeProbabilities(diagram, self._table, self._precision)
        return nodes.probability_of(failing).reshape(len(pairs), roots.shape[1], -1)

    @cached_property
    def _both(self) -> Array:
        """Return [φ, outcome, root, column]. Many tables stand side by side, to share a pass."""
        table, precision, solver = self._table, self._precision, self._static.solver
        columns, parts = table.shape[-1], []
        step = max(solver.columns_at_once() // columns, 1)
        for first in range(0, self._count, step):
            outcomes = np.arange(first, min(first + step, self._count))
            tables = np.repeat(table[:, :, None], len(outcomes), axis=2)
            for selector in self._selectors:
                is_better = outcomes >= selector.middle
                chosen = np.array([~is_better, is_better], int)
                tables[:2, selector.variable] = precision.cast(chosen)[..., None]
            solution = solver.solve(tables.reshape(*table.shape[:2], -1), precision)
            both = np.array([solution.probability(0), solution.probability(1)])
            parts.append(both.reshape(2, -1, len(outcomes), columns).swapaxes(1, 2))
        return np.concatenate(parts, axis=1)

    @cached_property
    def _cofactors(self) -> Diagram:
        """Return the diagram with the roots of each outcome in turn, and none of its selectors."""
        diagram, builder = self._static.compiled.unfolded, LayerBuilder()
        middles = {selector.variable: selector.middle for selector in self._selectors}
        outcomes = np.arange(self._count)
        nodes = np.zeros((self._count, diagram.size), np.intp)
        nodes[:, 1] = 1
        for layer, (start, end) in enumerate(diagram.spans):
            variable, arity = int(diagram.variables[layer]), diagram.arities[layer]
            children = nodes[:, diagram.children[:arity, start:end]]
            if variable in middles:
                nodes[:, start:end] = children[outcomes, (outcomes >= middles[variable]) * 1]
            else:
                rows = children.swapaxes(1, 2).reshape(-1, arity)
                nodes[:, start:end] = builder.add(variable, rows).reshape(self._count, -1)
        return builder.finish(nodes[:, diagram.roots].ravel()).pruned()


def failing_flows(
    frequency: Array,
    chains: Sequence[tuple[GivenOutcomes, Array, Array]],
    is_monotone: bool,
    precision: Precision,
) -> Array:
    """Add to [root, column] each chain's flows [pair, column] between these pairs of outcomes.

    In a monotone system, a transition that can fail it cannot mend it too. The chance that it does
    so is then the rise in U.
    """
    zero = precision.number(0)
    size = precision.full(frequency.shape)
    for given, pairs, flows in chains:
        if not len(pairs):
            continue
        if is_monotone:
            rises, sizes = given.rises(pairs[:, 0, None, None], pairs[:, 1, None, None])
            failing = np.where(rises > zero, rises, zero)
            size = size + (sizes * flows[:, None]).sum(axis=0)
        else:
            failing = given.failing(pairs)
        frequency = frequency + (failing * flows[:, None]).sum(axis=0)
    return trusted(frequency, size, precision)


def trusted(sums: Array, sizes: Array, precision: Precision) -> Array:
    """Return sums of differences whose terms have these sizes, unless too many digits cancel."""
    errors = sizes * precision.epsilon
    if not precision.digits and (abs(sums) < errors * _TRUSTED_RATIO).any():
        raise FloatingPointError("too many digits cancel")
    return np.where(abs(sums) <= errors * _NOISE_RATIO, precision.number(0), sums)
