"""The solver that eliminates variables. What it cannot give, it asks of the diagram."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.elimination.parts import TreeSolution
from reliability_cli.engine.elimination.passes import Bounded
from reliability_cli.engine.elimination.system_logic import SystemLogic
from reliability_cli.engine.probability.birnbaum import CriticalProbabilities
from reliability_cli.engine.probability.diagram_solver import DiagramSolver
from reliability_cli.engine.solver import Solution
from reliability_cli.numerics.precision import DOUBLE, Array, Precision

_MOST_COLUMNS = 1_000
_TOLERANCE = 10**9  # A value must be so many times the bound on its error.
_CAREFUL_PASSES = 100  # Mending lost digits costs about so many passes forward.
_LOST_DIGITS = "mif and what follows from it, where a component changes U too little to compute it"
_NOT_MONOTONE = "bi, si and what follows from them, where the function is not monotone"


class EliminationSolver:
    def __init__(self, system: SystemLogic) -> None:
        self.system = system
        self._plans = [planner.plan() for tree in system.trees for planner in tree.planners]
        self.fits_decimals = all(plan.cost <= thresholds.DECIMAL_PLAN_COST for plan in self._plans)

    def columns_at_once(self, roots_only: bool = False) -> int:
        system = self.system
        cells = max([plan.cells for plan in self._plans], default=0)
        cells += sum(tree.diagram_nodes + len(system.states) for tree in system.trees)
        return min(max(thresholds.PASS_CELLS // cells, 1), _MOST_COLUMNS)

    def solve(self, table: Array, precision: Precision, roots_only: bool = False) -> Solution:
        is_rational = type(precision) is not Precision
        if is_rational or (precision.digits and not self.fits_decimals):
            return self.by_diagram.solve(table, precision, roots_only)
        if self.leaves_to_diagram(table.shape[-1]):
            return self.by_diagram.solve(table, precision, roots_only)
        return EliminationSolution(self, table, precision)

    def leaves_to_diagram(self, passes: int) -> bool:
        """Tell whether the diagram has become the cheaper way to do so many more passes."""
        system = self.system
        return system.reserve.takes_over(system.cost * passes) and system.built.size < system.size

    @cached_property
    def by_diagram(self) -> DiagramSolver:
        return DiagramSolver(self.system.built)


class EliminationSolution:
    """`engine.solver.Solution` describes its methods."""

    def __init__(self, solver: EliminationSolver, table: Array, precision: Precision) -> None:
        self._solver, self._table, self._precision = solver, table, precision
        self._system = solver.system
        self._conditionals: dict[int, Array] = {}

    def probability(self, outcome: int) -> Array:
        return self._by_root(np.array([tree.outcomes[outcome] for tree in self._trees]))

    def conditional(self, outcome: int) -> Array:
        if outcome not in self._conditionals:
            by_tree = np.stack([tree.conditional(outcome) for tree in self._trees], axis=2)
            self._conditionals[outcome] = self._by_root(by_tree)
        return self._conditionals[outcome]

    def marginal(self) -> Array:
        return self._marginal

    def failure_frequency(self, frequencies: Array) -> Array:
        """Return w = Σᵢ BIᵢ · wᵢ, in which a small term need not have all its digits."""
        if not self._system.monotone.all():
            return self._or_undefined(
                lambda solution: solution.failure_frequency(frequencies), _NOT_MONOTONE
            )
        components = np.flatnonzero(self._system.is_component)
        failures = frequencies[0, components, None]
        for is_careful in (False, True):
            values, errors = (
                (terms[components] * failures).sum(axis=0) + self._precision.number(0)
                for terms in self._bounded_marginal(is_careful)
            )
            if not Bounded(values, errors).is_lost(_TOLERANCE).any():
                return values
        self._ask_for_more_digits()
        return self._or_undefined(
            lambda solution: solution.failure_frequency(frequencies), _LOST_DIGITS
        )

    def critical(self) -> CriticalProbabilities:
        return self._critical

    def critical_together(self, variables: Sequence[int]) -> Array:
        return self._or_undefined(
            lambda solution: solution.critical_together(variables), _NOT_MONOTONE
        )

    def level_probabilities(self) -> Array:
        return np.concatenate([self.probability(0), self.probability(1)])

    def fussell_vesely(self) -> Array:
        return self._by_diagram.fussell_vesely()

    @cached_property
    def _trees(self) -> list[TreeSolution]:
        return [TreeSolution(tree, self._table, self._precision) for tree in self._system.trees]

    @cached_property
    def _by_diagram(self) -> Solution:
        return self._solver.by_diagram.solve(self._table, self._precision)

    @cached_property
    def _marginal(self) -> Array:
        for is_careful in (False, True):
            marginal = self._bounded_marginal(is_careful)
            is_lost = marginal.is_lost(_TOLERANCE) & self._system.is_component[:, None, None]
            if not is_lost.any():
                return marginal.values[None]
            columns = int(is_lost.any(axis=(0, 1)).sum())
            if not is_careful and self._solver.leaves_to_diagram(_CAREFUL_PASSES * columns):
                return self._by_diagram.marginal()
        self._ask_for_more_digits()
        if self._has_diagram(_LOST_DIGITS):
            return self._by_diagram.marginal()
        return np.where(is_lost, self._precision.number(np.nan), marginal.values)[None]

    @cached_property
    def _critical(self) -> CriticalProbabilities:
        if self._system.monotone.all():
            return CriticalProbabilities(self._marginal, self._precision.full(self._marginal.shape))
        if self._has_diagram(_NOT_MONOTONE):
            return self._by_diagram.critical()
        failure, repair = self._marginal.copy(), self._precision.full(self._marginal.shape)
        for position, tree in enumerate(self._system.trees):
            binate = sorted(set(tree.variables) - tree.unate_variables)
            root = position if self._system.first_weight is None else 0
            failure[0, binate, root] = repair[0, binate, root] = self._precision.number(np.nan)
        return CriticalProbabilities(failure, repair)

    def _bounded_marginal(self, is_careful: bool) -> Bounded:
        """Return [variable, root, column]."""
        values, errors = zip(*(tree.marginal(is_careful) for tree in self._trees))
        return Bounded(self._by_root(np.stack(values, 1)), self._by_root(np.stack(errors, 1)))

    def _by_root(self, by_tree: Array) -> Array:
        """Turn […, tree, column] into […, root, column]."""
        first = self._system.first_weight
        if first is None:
            return by_tree
        weights = self._table[0, first : first + len(self._trees)]
        return np.asarray((by_tree * weights).sum(axis=-2, keepdims=True))

    def _ask_for_more_digits(self) -> None:
        """Have the evaluator come again with a finer table, if that can help."""
        if self._precision is DOUBLE and not self._system.is_unate:
            raise FloatingPointError("too many digits cancel")

    def _has_diagram(self, purpose: str) -> bool:
        """Build the diagram if it is within reach, and otherwise leave a note."""
        if self._system.reserve.is_within_reach(f"{purpose}; raw, rrw and dif need none"):
            return True
        note = f"the diagram is out of reach, so these are left undefined: {purpose}"
        if note not in self._system.notes:
            self._system.notes.append(note)
        return False

    def _or_undefined(self, compute: Callable[[Solution], Array], purpose: str) -> Array:
        """Return [root, column] from the diagram, or not-a-number if that is out of reach."""
        if self._has_diagram(purpose):
            return compute(self._by_diagram)
        return self._precision.full((self._system.root_count, self._table.shape[-1]), np.nan)
