"""A target in some columns, each of which is one case at one time.

Arrays about components are [step, variable, root, column], or broadcast to that. Step s leads from
state s to state s + 1, so a binary component has just one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.solver import Solution
from reliability_cli.numerics.precision import Array, Precision
from reliability_cli.quantification.binding import Binding


class Ratio(NamedTuple):
    """The two are kept apart, because an average takes the mean of each before it divides."""

    numerator: Array
    denominator: Array


@dataclass(eq=False)
class Snapshot:
    """Each of its values is computed when it is first asked for."""

    binding: Binding
    cases: Array
    times: Array | None  # There is one for each case, or one for all; None is the long run.
    precision: Precision
    roots_only: bool = False

    @cached_property
    def table(self) -> Array:
        return self.binding.probabilities(self.cases, self.times, self.precision)

    @cached_property
    def solution(self) -> Solution:
        return self.binding.solver.solve(self.table, self.precision, self.roots_only)

    @cached_property
    def unavailability(self) -> Array:
        """Return U, as [root, column]."""
        return self.solution.probability(0)

    @property
    def birnbaum(self) -> Array:
        return self.solution.critical().failure_critical

    @property
    def marginal(self) -> Array:
        return self.solution.marginal()

    @property
    def if_failed(self) -> Array:
        """Return U given the state below each step."""
        return self.solution.conditional(0)[:-1]

    @property
    def if_working(self) -> Array:
        """Return U given the state above each step."""
        return self.solution.conditional(0)[1:]

    @property
    def solved_table(self) -> Array:
        """Return the table for `Binding.solved`."""
        return self.table

    @property
    def free_table(self) -> Array:
        """Return the table, with not-a-number for the components that depend on others."""
        return self.table

    def failure_frequency(self, frequencies: Array) -> Array:
        """Return w as [root, column], from `frequencies()` or from a changed copy of it."""
        return self.solution.failure_frequency(frequencies)

    def times_q(self, values: Array) -> Array:
        """Multiply by the probability of the state below each step. A 0 stays 0 in any case."""
        return np.where(values == 0, values, values * self.free_table[:-1, :, None])

    def uniform(self) -> Solution:
        return self.binding.uniform(self.cases, self.precision)

    def frequencies(self) -> Array:
        """Return the variables' [failures or repairs, variable, column]."""
        return self.binding.frequencies(self.cases, self.times, self.precision)


# A quantity is what can be averaged over time. The last axis of its arrays runs over the columns.
Quantity = Callable[[Snapshot], Array | Ratio]


def unavailability(snapshot: Snapshot) -> Array:
    return snapshot.unavailability


def availability(snapshot: Snapshot) -> Array:
    return snapshot.solution.probability(1)


def failure_frequency(snapshot: Snapshot) -> Array:
    return snapshot.failure_frequency(snapshot.frequencies())
