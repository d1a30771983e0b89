"""A system under the components' probabilities. Each figure is computed when first asked for.

Arrays are [step, variable, root, time], or broadcast to that. Step s leads from state s to
state s + 1, so a binary component has just one.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from reliability_cli.engine.probability import birnbaum
from reliability_cli.engine.probability.conditionals import conditional_probabilities
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.numerics.precision import Array, Precision
from reliability_cli.quantification.probabilities import ComponentProbabilities, Times
from reliability_cli.quantification.times import Average


class Evaluation:
    """Under one table of probabilities."""

    def __init__(self, compiled: SystemDiagram, table: Array, precision: Precision) -> None:
        self.compiled = compiled
        self.sweep = NodeProbabilities(compiled.diagram, table, precision)
        self.unavailability, self.availability = self.sweep.outcomes.swapaxes(0, 1)  # [root, time]

    def times_q(self, values: Array) -> Array:
        """Times the probability of the state below the step; 0 stays 0 where that is unknown."""
        return np.where(values == 0, values, values * self.sweep.probabilities[:-1, :, None])

    @cached_property
    def critical(self) -> birnbaum.CriticalProbabilities:
        is_monotone = bool(self.compiled.monotone.all())
        return birnbaum.critical_probabilities(self.sweep, self.compiled.is_component, is_monotone)

    @cached_property
    def conditional_unavailability(self) -> Array:
        """[state, variable, root, time]"""
        return conditional_probabilities(self.sweep, 0)

    @cached_property
    def conditional_availability(self) -> Array:
        """[state, variable, root, time]"""
        return conditional_probabilities(self.sweep, 1)


class Evaluations:
    """Under the actual probabilities, and with all states equally likely."""

    def __init__(
        self, probabilities: ComponentProbabilities, times: Times | Average, precision: Precision
    ) -> None:
        self.probabilities = probabilities
        self.compiled = probabilities.compiled
        self.precision = precision
        self._times = times
        self._uniform: list[Evaluation] = []  # the same at all times, so `at` shares it

    @property
    def times(self) -> Times:
        assert not isinstance(self._times, Average), "a mean has no one time: go through `means`"
        return self._times

    @cached_property
    def actual(self) -> Evaluation:
        table = self.probabilities.at(self.times, self.precision)
        return Evaluation(self.compiled, table, self.precision)

    @property
    def uniform(self) -> Evaluation:
        if not self._uniform:
            table = self.probabilities.uniform(self.precision)
            self._uniform.append(Evaluation(self.compiled, table, self.precision))
        return self._uniform[0]

    def at(self, times: Times) -> "Evaluations":
        other = Evaluations(self.probabilities, times, self.precision)
        other._uniform = self._uniform
        return other

    def means(self, figures: "Callable[[Evaluations], Sequence[Array]]") -> Sequence[Array]:
        """The figures at the time or, for an average, their exact means as if at one time."""
        if not isinstance(self._times, Average):
            return figures(self)
        shapes: list[tuple[int, ...]] = []

        def stacked(times: Array) -> Array:
            arrays = figures(self.at(times))
            shapes[:] = [each.shape[:-1] for each in arrays]
            return np.concatenate([each.reshape(-1, len(times)) for each in arrays])

        values = self.probabilities.mean(stacked, self._times, self.precision).values
        parts = np.split(values, np.cumsum([math.prod(shape) for shape in shapes])[:-1])
        return [part.reshape(*shape, 1) for part, shape in zip(parts, shapes)]
