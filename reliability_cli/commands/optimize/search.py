"""Branch and bound over one subproblem.

A node of the search is the set of options that are still allowed. A cluster is either open, and
then has its empty option among them, or has just one left. So the first allowed option of each
cluster makes a valid choice, which is evaluated with the bounds.
"""

import time
from dataclasses import dataclass

import numpy as np

from reliability_cli import progress, thresholds
from reliability_cli.commands.optimize.catalogue import Catalogue, Choice
from reliability_cli.commands.optimize.front import Front, Point
from reliability_cli.commands.optimize.subproblems import Subproblem
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.probability.alternatives import (
    Alternatives,
    AlternativeTables,
    SeparableBound,
)
from reliability_cli.errors import LimitError
from reliability_cli.numerics.precision import Array

_MOST_PRICES = 24  # A node tries this many Lagrange multipliers. Any gives a valid bound.
_MARGIN = 1e-11  # This share of the terms of a bound allows for their rounding.


@dataclass
class Effort:
    """It records what the search of one function may take, and has taken."""

    limit: int
    deadline: float
    nodes: int = 0

    def check(self) -> None:
        if self.nodes >= self.limit:
            cause = f"the limit of {self.limit:,} choices to evaluate was reached"
            raise LimitError(cause, "raise `limit=`")
        if self.nodes and time.monotonic() > self.deadline:
            raise LimitError("the time for the search ran out", "raise `timeout=`")


class Search:
    def __init__(
        self,
        catalogue: Catalogue,
        subproblem: Subproblem,
        front: Front,
        effort: Effort,
        options: Array,
    ) -> None:
        """`options` has the option of each entry of the tables."""
        self._front, self._effort, self._options = front, effort, options
        self._taken, self._spent = subproblem.taken, catalogue.cost(subproblem.taken)
        self._choices: list[Choice] = []
        for cluster in subproblem.clusters:
            self._choices += cluster.options
        sizes = [len(cluster.options) for cluster in subproblem.clusters]
        self._firsts = np.cumsum([0, *sizes], dtype=np.intp)[:-1]  # [cluster]: its empty option
        self._clusters = np.repeat(np.arange(len(sizes)), sizes)  # [option]
        self._costs = np.array([catalogue.cost(choice) for choice in self._choices], float)
        self._is_empty = np.array([not choice for choice in self._choices], bool)
        # [option, option]: whether the second can stay once the first is taken
        self._is_compatible = self._clusters[:, None] != self._clusters
        for option, choice in enumerate(self._choices):
            if barred := catalogue.excluded_by(choice):
                self._is_compatible[option] &= [barred.isdisjoint(rival) for rival in self._choices]
        np.fill_diagonal(self._is_compatible, True)

    def run(self, diagram: Diagram, tables: AlternativeTables) -> None:
        """Search in doubles or, once a value is too small for them, again in extended precision."""
        try:
            with np.errstate(under="raise"):
                fixed, variables, probabilities, rule = tables
                doubles = AlternativeTables(
                    fixed.astype(float), variables, probabilities.astype(float), rule.astype(float)
                )
                self._search(Alternatives(diagram, doubles))
        except FloatingPointError:
            with np.errstate(under="ignore"):
                self._search(Alternatives(diagram, tables))

    def _search(self, alternatives: Alternatives) -> None:
        """Go depth first, many nodes at a time, after a dive that finds a good choice to beat."""
        waiting = np.ones((1, len(self._choices)), bool)
        is_diving = True
        while len(waiting):
            self._effort.check()
            progress.report(f"searching, {self._effort.nodes:,} choices evaluated")
            widest = _MOST_PRICES * max(len(self._choices), len(self._front.points), 1)
            count = min(
                1
                if is_diving
                else min(alternatives.cases_at_once, thresholds.SEARCH_NODES_AT_ONCE),
                max(thresholds.SEARCH_CELLS // widest, 1),
                self._effort.limit - self._effort.nodes,
            )
            waiting, nodes = waiting[:-count], waiting[-count:]
            children = self._children(alternatives, nodes)
            self._effort.nodes += len(nodes)
            is_diving &= bool(len(children))
            waiting = np.concatenate([waiting, children])

    def _children(self, alternatives: Alternatives, allowed: Array) -> Array:
        """Return the children, the most promising last. `allowed` is [node, option]."""
        count = len(self._choices)
        current = np.minimum.reduceat(np.where(allowed, np.arange(count), count), self._firsts, 1)
        spent = self._spent + self._costs[current].sum(axis=1)
        bounds = self._bounds(alternatives, allowed, current)
        values = bounds[0].constant
        for node in np.flatnonzero(self._front.improves(spent, values)):
            choice = self._taken.union(*(self._choices[index] for index in current[node]))
            self._front.add(Point(int(spent[node]), values[node], choice))
        if not count:
            return allowed[:0]

        costs, enough = self._front.goals()
        rooms = costs - spent[:, None]  # [node, goal]
        is_free = allowed & allowed[:, self._firsts][:, self._clusters] & ~self._is_empty
        extra = np.where(is_free, self._costs, 0)
        allowed = allowed & (extra <= rooms.max(axis=1, keepdims=True, initial=0))
        is_open = (rooms >= 0) & (bounds[1].constant[:, None] <= enough)
        slacks, penalties = zip(*(self._relaxed(b, allowed, extra, rooms, enough) for b in bounds))
        for slack in slacks:
            is_open &= (slack >= 0).all(axis=1)
        for slack, penalty in zip(slacks, penalties):
            most = np.where(is_open[:, None], slack, -1).max(axis=2)  # [node, price]
            allowed &= ~is_free | (penalty <= most[:, :, None]).all(axis=1)
        is_free &= allowed
        kept = np.flatnonzero(is_open.any(axis=1) & is_free.any(axis=1))

        # Dividing by the root of the cost took fewer nodes than the gain alone, on most models.
        gains = np.where(is_free, -bounds[0].terms / np.sqrt(np.maximum(extra, 1)), -np.inf)
        option = gains[kept].argmax(axis=1)
        without = allowed[kept]
        within = without & self._is_compatible[option]
        without[np.arange(len(kept)), option] = False
        return np.stack([without, within], axis=1).reshape(-1, count)

    def _bounds(
        self, alternatives: Alternatives, allowed: Array, current: Array
    ) -> list[SeparableBound]:
        """Return the bounds, with their terms as [node, option]."""
        options = self._options
        # A variable's entries are its cluster's options, in their order.
        entries = np.arange(len(options)) - options + current[:, self._clusters[options]]
        bounds = []
        for constant, terms in alternatives.bounds(allowed[:, options].T, entries.T):
            by_option = np.zeros(allowed.shape[::-1], terms.dtype)
            np.add.at(by_option, options, terms)
            bounds.append(SeparableBound(constant, by_option.T))
        return bounds

    def _relaxed(
        self, bound: SeparableBound, allowed: Array, extra: Array, rooms: Array, enough: Array
    ) -> tuple[Array, Array]:
        """Relax the knapsack, as Lagrange does. At any price λ ≥ 0 for a unit of cost,

            U ≥ constant − λ · room + Σ over the clusters of min (term + λ · cost)

        Return how far this is below each goal, as [node, price, goal], and how much more each
        option adds than the least of its cluster, as [node, price, option].
        """
        terms = bound.terms
        gains = np.where(allowed, terms[:, self._firsts][:, self._clusters] - terms, 0).clip(0)
        ratios = np.sort(np.where(extra > 0, gains / np.maximum(extra, 1), 0), axis=1)
        ratios = ratios[:, -max(np.count_nonzero(ratios, axis=1).max(), 1) :]
        picked = np.unique(np.linspace(0, ratios.shape[1] - 1, _MOST_PRICES - 1).astype(np.intp))
        prices = np.hstack([0 * ratios[:, :1], ratios[:, picked]])[:, :, None]
        priced = np.where(allowed, terms, np.inf)[:, None] + prices * extra[:, None]
        least = np.minimum.reduceat(priced, self._firsts, axis=2)
        margin = _MARGIN * abs(least).sum(axis=2)
        lowest = bound.constant[:, None] + least.sum(axis=2) - margin
        slack = enough - lowest[:, :, None] + prices * rooms[:, None]
        return slack, priced - least[:, :, self._clusters]
