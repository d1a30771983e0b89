"""The solver that passes over a decision diagram."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.diagram.together import critical_together
from reliability_cli.engine.probability import birnbaum
from reliability_cli.engine.probability.conditionals import conditional_probabilities
from reliability_cli.engine.probability.density import failure_density
from reliability_cli.engine.probability.fussell_vesely import fussell_vesely
from reliability_cli.engine.probability.levels import level_probabilities
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.engine.probability.outcomes import RootProbabilities
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.numerics.precision import DOUBLE, Array, Precision

_MOST_COLUMNS = 1_000  # More would take all the nodes of a layer out of the processor's cache.
_MOST_COLUMNS_FOR_ROOTS = 8_000  # More would do that to the numbers of one component.
_TABLE_CELLS_FOR_ROOTS = 2_000_000  # This many states × variables × columns take 16 MB.


class DiagramSolver:
    def __init__(self, compiled: SystemDiagram) -> None:
        self.compiled = compiled
        self._roots: dict[int, RootProbabilities] = {}
        self._together: dict[tuple[int, ...], Diagram] = {}

    def columns_at_once(self, roots_only: bool = False) -> int:
        diagram, states = self.compiled.diagram, self.compiled.most_states
        variables = max(len(self.compiled.states), 1)
        if roots_only:
            cells = max(variables * states, len(diagram.roots))
            return min(max(_TABLE_CELLS_FOR_ROOTS // cells, 1), _MOST_COLUMNS_FOR_ROOTS)
        cells = max(diagram.size, variables) * len(diagram.roots) * states // 2
        return min(max(thresholds.PASS_CELLS // cells, 1), _MOST_COLUMNS)

    def solve(
        self, table: Array, precision: Precision, roots_only: bool = False
    ) -> "DiagramSolution":
        return DiagramSolution(self, table, precision, roots_only)

    def at_roots(self, outcome: int) -> RootProbabilities:
        if outcome not in self._roots:
            self._roots[outcome] = RootProbabilities(self.compiled.diagram, (outcome,))
        return self._roots[outcome]

    def together(self, variables: tuple[int, ...]) -> Diagram:
        if variables not in self._together:
            self._together[variables] = critical_together(self.compiled.unfolded, variables)
        return self._together[variables]


class DiagramSolution:
    """`engine.solver.Solution` describes its methods."""

    def __init__(
        self, solver: DiagramSolver, table: Array, precision: Precision, roots_only: bool
    ) -> None:
        self._solver, self._table, self._precision = solver, table, precision
        self._compiled, self._roots_only = solver.compiled, roots_only
        self._conditionals: dict[int, Array] = {}

    def probability(self, outcome: int) -> Array:
        if self._roots_only:
            return self._solver.at_roots(outcome)(self._table, self._precision)[:, 0]
        return self._nodes.outcomes[:, outcome]

    def conditional(self, outcome: int) -> Array:
        if outcome not in self._conditionals:
            self._conditionals[outcome] = conditional_probabilities(self._nodes, outcome)
        return self._conditionals[outcome]

    def marginal(self) -> Array:
        if self._is_monotone:
            return self._critical.failure_critical
        return birnbaum.marginal_importance(self._nodes, self._compiled.is_component)

    def failure_frequency(self, frequencies: Array) -> Array:
        """Return w = Σᵢ (BIᵢ · wᵢ + BI′ᵢ · vᵢ), the expected failures in a unit of time.

        wᵢ and vᵢ are the frequencies of i's failures and repairs: the system fails when a component
        changes while it is critical. Without repair, the chain rule makes this f = −dR/dt.
        """
        compiled = self._compiled
        is_binary = compiled.most_states == 2 and len(compiled.diagram.roots) == 1
        if self._precision is DOUBLE and is_binary and self._is_monotone:
            frequency, is_valid = failure_density(self._nodes, frequencies[0])
            return np.where(is_valid, frequency, np.nan)[None]
        components = np.flatnonzero(compiled.is_component)
        failures, repairs = frequencies[:, components, None]
        terms = self._critical.failure_critical[0, components] * failures
        if not self._is_monotone:
            critical = self._critical.repair_critical[0, components]
            # A tested component has no frequency of repairs, which matters only if it is critical.
            terms += np.where(critical == 0, critical, critical * repairs)
        return terms.sum(axis=0) + self._precision.number(0)

    def critical(self) -> birnbaum.CriticalProbabilities:
        return self._critical

    def critical_together(self, variables: Sequence[int]) -> Array:
        diagram = self._solver.together(tuple(variables))
        return RootProbabilities(diagram, (1,))(self._table, self._precision)[:, 0]

    def level_probabilities(self) -> Array:
        return level_probabilities(self._nodes)

    def fussell_vesely(self) -> Array:
        return fussell_vesely(self._nodes, self._compiled.monotone)

    @property
    def _is_monotone(self) -> bool:
        return bool(self._compiled.monotone.all())

    @cached_property
    def _nodes(self) -> NodeProbabilities:
        return NodeProbabilities(self._compiled.diagram, self._table, self._precision)

    @cached_property
    def _critical(self) -> birnbaum.CriticalProbabilities:
        is_component = self._compiled.is_component
        return birnbaum.critical_probabilities(self._nodes, is_component, self._is_monotone)
