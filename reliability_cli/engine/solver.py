"""What the evaluator asks of a solver: probabilities, and their derivatives.

A table of probabilities is [state, variable, column], and a column is one case at one time. Step s
of a variable leads from its state s to the state s + 1, so a binary component has just one.
"""

from collections.abc import Sequence
from typing import Protocol

from reliability_cli.engine.probability.birnbaum import CriticalProbabilities
from reliability_cli.numerics.precision import Array, Precision


class Solution(Protocol):
    """This is a system under one table. Nothing is computed before it is asked for.

    A method that loses too many digits raises `FloatingPointError`, or gives not-a-number in
    doubles. The evaluator then asks again in a higher precision.
    """

    def probability(self, outcome: int) -> Array:
        """Return Pr{root = outcome}, as [root, column]."""

    def conditional(self, outcome: int) -> Array:
        """Return Pr{root = outcome | xᵢ = state}, as [state, variable, root, column]."""

    def marginal(self) -> Array:
        """Return ∂A/∂pᵢ, as [step, variable, root, column]."""

    def failure_frequency(self, frequencies: Array) -> Array:
        """Return [root, column], from the variables' [failures or repairs, variable, column]."""

    # Where φ is not monotone, or has several levels, the rest needs more than derivatives.

    def critical(self) -> CriticalProbabilities:
        """Return the probabilities that each step fails the system, going down and going up."""

    def critical_together(self, variables: Sequence[int]) -> Array:
        """Return Pr{φ = 0, and φ = 1 if these variables all worked}, as [root, column]."""

    def level_probabilities(self) -> Array:
        """Return Pr{φ = j}, as [level, column]."""

    def fussell_vesely(self) -> Array:
        """Return the exact Fussell-Vesely measure, as [step, variable, root, column]."""


class Solver(Protocol):
    """It solves one system under any number of tables.

    With `roots_only`, the caller promises to ask for nothing but `probability`.
    """

    def columns_at_once(self, roots_only: bool = False) -> int:
        """Return how many columns a table should have at most."""

    def solve(self, table: Array, precision: Precision, roots_only: bool = False) -> Solution: ...
