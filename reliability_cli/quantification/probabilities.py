"""The components' probabilities, as tables for the sweeps."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from reliability_cli import progress
from reliability_cli.engine.probability.node_probabilities import MAX_CELLS, NodeProbabilities
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, quoted
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.system import System
from reliability_cli.numerics.averaging import Means, means
from reliability_cli.numerics.precision import Array, Precision
from reliability_cli.quantification.data import ComponentData
from reliability_cli.quantification.panels import panels_until
from reliability_cli.quantification.times import Average

Times = Array | float | None  # with none, repaired components are in their long run
_LONGEST_RUN = 1_000  # more time points at once would fall out of the processor's cache


class ComponentProbabilities:
    """Tables are [state, variable, time], with not-a-number for a component that has no data."""

    def __init__(self, system: System, compiled: SystemDiagram) -> None:
        self.system = system
        self.compiled = compiled
        self.data = ComponentData(system, compiled)

    def at(self, times: Times, precision: Precision) -> Array:
        moments = moments_of(times, precision)
        table = self._zeros(precision, len(moments))
        for failure_model, members in self.system.by_failure_model.items():
            if failure_model is None or (times is None and failure_model.needs_time):
                table[:, members] = precision.number(math.nan)
                continue
            by_state = failure_model.probabilities(moments, precision)
            if not failure_model.has_frequencies:
                self._check_range(by_state[0], moments, members)
            table[: len(by_state), members] = by_state[:, None]
        return table

    def sweep(self, times: Times, precision: Precision) -> NodeProbabilities:
        return NodeProbabilities(self.compiled.diagram, self.at(times, precision), precision)

    def frequencies(self, times: Times, precision: Precision) -> Array:
        """[failures or repairs, variable, time]; 0 for a component that is not relevant."""
        moments = moments_of(times, precision)
        table = self._zeros(precision, len(moments))[:2]
        for failure_model, members in self.system.by_failure_model.items():
            relevant = [index for index in members if index in self.data.relevant]
            if failure_model and failure_model.changes_in_time and relevant:
                table[:, relevant] = failure_model.frequencies(moments, precision)[:, None]
        return table

    def uniform(self, precision: Precision) -> Array:
        """Every state of a component as likely as the next; inputs keep their weights."""
        table, states = self._zeros(precision, 1), np.array(self.compiled.states, np.intp)
        for count in set(self.compiled.states):
            table[:count, np.flatnonzero(states == count)] = precision.number(1) / count
        for index in self.system.structure_function.inputs.values():
            weights = self.system.variables[index].failure_model
            assert weights is not None
            table[:2, index] = weights.probabilities(precision.full((1,)), precision)
        return table

    def runs(self, times: Array, nodes: int = 0) -> Iterator[Array]:
        """The times in runs that are short enough to sweep at once."""
        step = self.times_at_once(nodes)
        return (times[first : first + step] for first in range(0, len(times), step))

    def mean(
        self,
        function: Callable[[Array], Array],
        average: Average,
        precision: Precision,
        nodes: int = 0,
        others: Sequence[FailureModel] = (),
    ) -> Means:
        """Of a function from [time] to [figure, time], which depends on these probabilities,
        and on the `others`."""
        step = self.times_at_once(nodes)

        def in_runs(times: Array) -> Array:
            progress.report("averaging over time")
            return np.hstack([function(run) for run in self.runs(times, nodes)])

        # An irrelevant component's probability can be in a figure too, as in its `dif`.
        everything = [*filter(None, self.system.by_failure_model), *others]
        return means(in_runs, panels_until(average.end, everything), precision, step)

    def times_at_once(self, nodes: int = 0) -> int:
        diagram = self.compiled.diagram
        rows = max(diagram.size, len(self.system.variables), nodes)
        cells = rows * len(diagram.roots) * self.system.most_states // 2
        return min(max(MAX_CELLS // cells, 1), _LONGEST_RUN)

    def _zeros(self, precision: Precision, times: int) -> Array:
        variables = max(len(self.system.variables), 1)
        return precision.full((self.system.most_states, variables, times))

    def _check_range(self, failed: Array, moments: Array, members: Sequence[int]) -> None:
        is_wrong = ~((failed >= 0) & (failed <= 1))
        if is_wrong.any() and (culprits := self.data.relevant.keys() & members):
            name, at = self.system.variables[min(culprits)].name, is_wrong.argmax()
            raise InputError(
                f"the probability of {quoted(name)} is {float(failed[at]):g} "
                f"at time {float(moments[at]):g}",
                "its expression must give a value from 0 to 1",
            )


def moments_of(times: Times, precision: Precision) -> Array:
    """A double is a time as the user typed it, so it stands for that decimal."""
    if not isinstance(times, np.ndarray):
        return precision.full((1,), math.inf if times is None else float(times))
    if times.dtype == np.float64 != precision.dtype:
        return np.array([precision.number(time) for time in times.tolist()], precision.dtype)
    return precision.cast(times)
