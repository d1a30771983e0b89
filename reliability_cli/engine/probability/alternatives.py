"""Bound U from below where variables have alternative probabilities to choose from.

Give each node n any value V(n), with V = 1 at the terminal 0 and V = 0 at the terminal 1. Under
any probabilities x, the sum along the paths telescopes:

    U(x) = V(root) + Σₙ reachₓ(n) · Aₓ(n),    Aₓ(n) = Σₛ xₛ · V(child s of n) − V(n)

Aₓ(n) depends on the variable of n alone, and reachₓ(n) lies between the reaches under the least and
the greatest probability of every edge. So U(x) is at least a constant plus a term for each
variable. Nothing here needs φ to be monotone, or an alternative to be an improvement.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.numerics.precision import Array

_CELLS = 400_000  # a pass holds this many nodes × columns, as more fall out of the cache
_LEAST_COLUMNS = 8  # with fewer, numpy spends its time on indices


class AlternativeTables(NamedTuple):
    """An entry is one alternative of one variable. Entries are sorted by variable."""

    fixed: Array  # [state, variable, time]: for the variables that have no entry
    variables: Array  # [entry]
    probabilities: Array  # [entry, state, time]
    rule: Array  # [time]: the weight of each time in U


class SeparableBound(NamedTuple):
    """The bound is U ≥ constant + Σ terms, over the entry that each variable takes."""

    constant: Array  # [case]
    terms: Array  # [entry, case]


class Alternatives:
    def __init__(self, diagram: Diagram, tables: AlternativeTables) -> None:
        """The diagram has one root and no modules."""
        self._diagram, self._tables = diagram, tables
        self._arities = diagram.arities.tolist()
        firsts = np.searchsorted(tables.variables, diagram.variables, "left").tolist()
        ends = np.searchsorted(tables.variables, diagram.variables, "right").tolist()
        self._entries = [slice(first, end) for first, end in zip(firsts, ends)]  # by layer
        self._incoming = _incoming(diagram, tables.fixed.dtype)
        self._largest_reach = _largest_reach(diagram, tables)
        columns = max(_CELLS // diagram.size, _LEAST_COLUMNS)
        self._times_at_once = min(columns, len(tables.rule))
        self.cases_at_once = columns // self._times_at_once

    def bounds(self, is_allowed: Array, current: Array) -> tuple[SeparableBound, SeparableBound]:
        """Return two lower bounds for each case.

        Both arguments are [entry, case]; `current` is the entry that its variable has now, which is
        its first unless no other is allowed.

        In the first bound V is U under the current entries, so its constant is their exact U. In
        the second, V is the least U if every node could take an allowed entry of its own.
        """
        tables, step = self._tables, self._times_at_once
        sums = np.zeros((2, 1 + len(current), current.shape[1]), tables.fixed.dtype)
        # An entry that is not allowed stands in for the current one, and so changes no extreme.
        taken = np.where(is_allowed, np.arange(len(current))[:, None], current)
        is_open = (taken != current).any(axis=1)
        for first in range(0, len(tables.rule), step):
            times = slice(first, first + step)
            by_entry = np.moveaxis(tables.probabilities[taken, :, times], 2, 1)
            terms = self._terms(tables.fixed[:, :, None, times], by_entry, is_open)
            sums += terms @ tables.rule[times]
        return SeparableBound(sums[0, 0], sums[0, 1:]), SeparableBound(sums[1, 0], sums[1, 1:])

    def _terms(self, fixed: Array, by_entry: Array, is_open: Array) -> Array:
        """Return [bound, the constant and then each entry, case, time].

        `by_entry` is [entry, state, case, time].
        """
        diagram, shape = self._diagram, by_entry.shape[2:]
        weights = [
            by_entry[entries, :arity]
            if entries.start < entries.stop
            else fixed[None, :arity, variable]
            for entries, arity, variable in zip(self._entries, self._arities, diagram.variables)
        ]
        reach = self._reaches(weights, shape)
        terms = np.zeros((2, 1 + len(by_entry), *shape), fixed.dtype)
        values = np.zeros((diagram.size, 2, *shape), fixed.dtype)
        values[0] = 1
        for layer, (start, end) in enumerate(diagram.spans):
            entries, arity = self._entries[layer], self._arities[layer]
            below = values.take(diagram.children[:arity, start:end], axis=0)
            if not is_open[entries].any():
                values[start:end] = _expanded(below, weights[layer][0])
                continue
            outcomes = [_expanded(below, table) for table in weights[layer]]
            layer_values = values[start:end]
            # The first entry is the current one or stands in for it.
            layer_values[:] = outcomes[0]
            for outcome in outcomes[1:]:
                np.minimum(layer_values[:, 1], outcome[:, 1], out=layer_values[:, 1])
            least, most = reach[start:end].swapaxes(0, 1)
            for entry, outcome in enumerate(outcomes, 1 + entries.start):
                outcome -= layer_values
                terms[1, entry] = np.einsum("nct,nct->ct", outcome[:, 1], least)
                if entry > 1 + entries.start:
                    change = outcome[:, 0]
                    terms[0, entry] = np.minimum(change * least, change * most).sum(axis=0)
        terms[:, 0] = values[diagram.roots[0]]
        return terms

    def _reaches(self, weights: list[Array], shape: tuple[int, ...]) -> Array:
        """Return [node, least or most, case, time]: the extremes of each node's reach."""
        diagram = self._diagram
        reach = np.zeros((diagram.size, 2, *shape), self._tables.fixed.dtype)
        flows = np.empty((len(diagram.children), *reach.shape), reach.dtype)
        by_edge = flows.reshape(len(flows) * len(reach), -1)
        for layer in reversed(range(diagram.depth)):
            start, end = diagram.spans[layer]
            layer_reach = reach[start:end]
            if layer == diagram.depth - 1:
                layer_reach[:] = 1
            else:
                sums = self._incoming[layer] @ by_edge
                np.minimum(sums.reshape(layer_reach.shape), self._largest_reach, out=layer_reach)
            extremes = np.stack([weights[layer].min(axis=0), weights[layer].max(axis=0)], axis=1)
            np.multiply(layer_reach, extremes[:, None], out=flows[: len(extremes), start:end])
        return reach


def _expanded(below: Array, weights: Array) -> Array:
    """Return the Shannon expansion of [state, node, …] by [state, …]."""
    total = below[0] * weights[0]
    for values, weight in zip(below[1:], weights[1:]):
        total += values * weight
    return total


def _largest_reach(diagram: Diagram, tables: AlternativeTables) -> Array:
    """Return 1, unless a variable's weights sum to more, as an event tree's frequencies do."""
    totals = tables.fixed.sum(axis=0).max(axis=1)
    np.maximum.at(totals, tables.variables, tables.probabilities.sum(axis=1).max(axis=1))
    with np.errstate(over="ignore"):
        return totals[diagram.variables].clip(1).prod()


def _incoming(diagram: Diagram, dtype: np.dtype) -> list[csr_array]:
    """Return each layer's matrix [its node, state × source] that sums the edges into its nodes."""
    states, sources = diagram.edges()
    edges = diagram.children[states, sources], states * diagram.size + sources
    matrix = csr_array((np.ones(len(states), dtype), edges), (diagram.size, diagram.children.size))
    return [matrix[start:end] for start, end in diagram.spans]
