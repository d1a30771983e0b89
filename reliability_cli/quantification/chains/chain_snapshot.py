"""A target with chains in some columns: its static logic, under the outcomes' probabilities."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from reliability_cli.engine.markov.coupled import CoupledSet
from reliability_cli.engine.probability.birnbaum import CriticalProbabilities
from reliability_cli.engine.solver import Solution
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.binding import needs_independence
from reliability_cli.quantification.chains.chain_binding import ChainBinding
from reliability_cli.quantification.chains.chain_data import Curves
from reliability_cli.quantification.chains.given_outcomes import GivenOutcomes, failing_flows
from reliability_cli.quantification.chains.static_logic import StaticLogic
from reliability_cli.quantification.snapshot import Snapshot


@dataclass(eq=False)
class ChainSnapshot(Snapshot):
    """It has no `table`, and its solution is undefined in the rows of the coupled components."""

    binding: ChainBinding

    def __post_init__(self) -> None:
        self._values: dict[Curves, Array] = {}
        self.kept: dict[type, Any] = {}  # Several measures share what they have worked out here.
        self._given: dict[int, GivenOutcomes] = {}

    @cached_property
    def solution(self) -> Solution:
        return _FreeSolution(self)

    @cached_property
    def solved_table(self) -> Array:
        return self.table_of(self.binding.static)

    @cached_property
    def static_solution(self) -> Solution:
        return self.binding.static.solver.solve(self.solved_table, self.precision, self.roots_only)

    @cached_property
    def free_table(self) -> Array:
        return self.free_rows(self._own_table)

    def free_rows(self, values: Array) -> Array:
        """Keep the system's variables of [k, variable, …], and make the coupled ones undefined."""
        values = values[:, : len(self.binding.rows)].copy()
        values[:, self.binding.coupled] = self.precision.number(math.nan)
        return values

    def outcomes(self, coupled: CoupledSet) -> Array:
        """Return [outcome, column] in doubles, for a set or for a variant of one."""
        return self._values_of(coupled, self.binding.data.curves(coupled))[: len(coupled.outcomes)]

    def joint(self, states: Mapping[int, range]) -> Array:
        """Return, by column, the chance that each variable is in its range. All are in one set."""
        coupled = self.binding.set_with(next(iter(states)))
        assert coupled is not None
        alone = replace(coupled, process=replace(coupled.process, outputs=()), ride_throughs=())
        observing = alone.observing_states(states)
        holds = [observing.values(outcome) == (1,) for outcome in observing.outcomes]
        return self.precision.cast(self.outcomes(observing)[holds].sum(axis=0))

    def given(self, position: int) -> GivenOutcomes:
        """Return the target given each outcome of the set at this position."""
        if position not in self._given:
            static = self.binding.static
            self._given[position] = GivenOutcomes(
                static, position, self.solved_table, self.static_solution, self.precision
            )
        return self._given[position]

    def table_of(self, static: StaticLogic) -> Array:
        """Return the table of a static logic: the system's variables, and then the selectors."""
        decomposition, own, one = static.decomposition, self._own_table, self.precision.number(1)
        variables = len(decomposition.structure_function.states)
        table = self.precision.full((len(own), max(variables, 1), own.shape[-1]))
        table[:, : own.shape[1]] = own
        for equal in self.binding.equal_sets(static):
            first = equal.positions[0]
            outcomes = self.precision.cast(self.outcomes(decomposition.sets[first]))
            for rows, selector in zip(equal.selectors.T, decomposition.selectors[first]):
                worse = outcomes[selector.start : selector.middle].sum(axis=0)
                better = outcomes[selector.middle : selector.stop].sum(axis=0)
                better = np.where(worse + better == 0, one, better)
                table[0, rows], table[1, rows] = worse / (worse + better), better / (worse + better)
        return table

    def failure_frequency(self, frequencies: Array) -> Array:
        """Return w: each flow of a component or a chain, times the chance that it fails the system.

        A chain of two outcomes is a binary variable like any other.
        """
        binding, precision = self.binding, self.precision
        own, frequencies = frequencies, precision.full((2, *self.solved_table.shape[1:]))
        frequencies[:, : own.shape[1]] = own
        larger = []
        for equal in binding.equal_sets(binding.static):
            coupled = binding.static.decomposition.sets[equal.positions[0]]
            count, pairs = len(coupled.outcomes), equal.curves.pairs
            flows = precision.cast(self._values_of(coupled, equal.curves, True)[count:])
            if count > 2:
                larger += [(self.given(position), pairs, flows) for position in equal.positions]
                continue
            for (_, after), flow in zip(pairs, flows):
                frequencies[after, equal.selectors[:, 0]] = flow
        frequency = self.static_solution.failure_frequency(frequencies)
        return failing_flows(frequency, larger, binding.target.is_monotone, precision)

    @cached_property
    def _own_table(self) -> Array:
        return self.binding.free_probabilities(self.cases, self.times, self.precision)

    def _values_of(self, coupled: CoupledSet, curves: Curves, with_flows: bool = False) -> Array:
        values = self._values.get(curves)
        if values is None or (with_flows and len(values) == len(coupled.outcomes)):
            with np.errstate(all="ignore"):
                times = np.array([math.inf]) if self.times is None else self.times.astype(float)
            # With repair the flows are mostly wanted too, and a second solution would cost more.
            with_flows = with_flows or not (coupled.chain.is_acyclic or self.roots_only)
            times = np.broadcast_to(times, self.cases.shape)
            values = self._values[curves] = curves.values(self.cases, times, with_flows)
        return values


class _FreeSolution:
    """`engine.solver.Solution` describes its methods."""

    def __init__(self, snapshot: ChainSnapshot) -> None:
        self._static, self._free_rows = snapshot.static_solution, snapshot.free_rows

    def probability(self, outcome: int) -> Array:
        return self._static.probability(outcome)

    def level_probabilities(self) -> Array:
        return self._static.level_probabilities()

    def conditional(self, outcome: int) -> Array:
        return self._free_rows(self._static.conditional(outcome))

    def marginal(self) -> Array:
        return self._free_rows(self._static.marginal())

    def critical(self) -> CriticalProbabilities:
        return CriticalProbabilities(*map(self._free_rows, self._static.critical()))

    def failure_frequency(self, frequencies: Array) -> Array:
        raise needs_independence()

    def critical_together(self, variables: Sequence[int]) -> Array:
        raise needs_independence()

    def fussell_vesely(self) -> Array:
        raise needs_independence()
