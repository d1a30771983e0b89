"""The binding of a target that has chains."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.markov.coupled import CoupledSet
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.values.cases import CaseValues
from reliability_cli.numerics.precision import Array, Precision
from reliability_cli.quantification.binding import Binding, needs_independence
from reliability_cli.quantification.cases import POINT, Cases
from reliability_cli.quantification.chains.chain_data import ChainData, Curves
from reliability_cli.quantification.chains.reach import coupled_variables
from reliability_cli.quantification.chains.static_logic import StaticLogic
from reliability_cli.quantification.target import Target
from reliability_cli.transform.variation import expressions_of


class EqualSets(NamedTuple):
    """These sets of a static logic have one solution."""

    curves: Curves
    positions: list[int]  # These are positions in `Decomposition.sets`.
    selectors: Array  # These variables are [set, selector].


class ChainBinding(Binding):
    """`compiled` is still the target's own logic, which the structural measures need.

    It has no table of independent components, so whatever asks for one is refused.
    """

    def __init__(self, target: Target, cases: Cases = POINT) -> None:
        self.target, self.cases, self.compiled = target, cases, target.compiled
        system = target.system
        self.rows = {index: index for index in range(len(system.variables))}
        self._sort_variables(
            set(coupled_variables(system)) - target.coupled if system.dynamics else ()
        )
        self._varying: dict[int | str, Hashable] = {}
        if cases.varies:
            variation = cases.variation(system)
            for name, component in variation.components.items():
                if name in system.structure_function.components:
                    self._varying[system.index(name)] = expressions_of(component)
            self._varying |= {name: value.steps for name, value in variation.dynamic_values.items()}
        self.static = StaticLogic(target, self._varying)
        self._variants: dict[Hashable, StaticLogic] = {}
        self._start_batch(None)

    @cached_property
    def sources(self) -> frozenset[str]:
        sources = set(super().sources)
        if self.cases.varies:
            variation = self.cases.variation(self.target.system)
            for value in variation.dynamic_values.values():
                sources |= variation.sources_in(value.steps)
        return frozenset(sources)

    @cached_property
    def coupled(self) -> list[int]:
        """Return the components whose measures do not follow from the static logic alone."""
        decomposition, target = self.static.decomposition, self.target
        pinned = target.coupled.intersection(target.system.pinned)
        in_chains = set(decomposition.dependents)
        for coupled in decomposition.sets:
            if coupled.process.outputs:
                in_chains.update(coupled.variables)
        return sorted(in_chains | pinned)

    @property
    def solved(self) -> SystemDiagram:
        return self.static.compiled

    def columns_at_once(self, roots_only: bool = False) -> int:
        return self.static.solver.columns_at_once(roots_only)

    def clocks(self) -> list[FailureModel]:
        sets, clocks = self.static.decomposition.sets, []
        for equal in self.equal_sets(self.static):
            clocks += self.data.clocks(sets[equal.positions[0]])
        return clocks

    def probabilities(self, cases: Array, times: Array | None, precision: Precision) -> Array:
        raise needs_independence()

    def free_probabilities(self, cases: Array, times: Array | None, precision: Precision) -> Array:
        """Return the table in which the rows of the coupled components mean nothing."""
        return super().probabilities(cases, times, precision)

    def variant(self, pinned: Mapping[int, int], also_failed: Sequence[int] = ()) -> StaticLogic:
        key = (tuple(pinned.items()), tuple(also_failed))
        if key not in self._variants:
            self._variants[key] = StaticLogic(self.target, self._varying, pinned, also_failed)
        return self._variants[key]

    def equal_sets(self, static: StaticLogic) -> list[EqualSets]:
        if static not in self._equal_sets:
            decomposition = static.decomposition
            by_curves: dict[Curves, list[int]] = {}
            for position, coupled in enumerate(decomposition.sets):
                if decomposition.selectors[position]:  # Otherwise it has only one outcome.
                    by_curves.setdefault(self.data.curves(coupled), []).append(position)
            self._equal_sets[static] = []
            for curves, positions in by_curves.items():
                selectors = [
                    [selector.variable for selector in decomposition.selectors[position]]
                    for position in positions
                ]
                equal = EqualSets(curves, positions, np.array(selectors, np.intp))
                self._equal_sets[static].append(equal)
        return self._equal_sets[static]

    def set_with(self, variable: int) -> CoupledSet | None:
        decomposition = self.static.decomposition
        position = decomposition.set_of.get(variable)
        return None if position is None else decomposition.sets[position]

    def representative(self, variable: int) -> int:
        """Return the first member of its chain that has the same importance."""
        coupled = self.set_with(variable)
        is_apart = variable in self.static.decomposition.dependents
        return variable if coupled is None or is_apart else coupled.representative(variable)

    def _start_batch(self, values: CaseValues | None) -> None:
        super()._start_batch(values)
        models = {row: model for model, rows in [*self.steady, *self.varied] for row in rows}
        variation = self.cases.variation(self.target.system) if values else None
        self.data = ChainData(self.target.system, models, variation, values)
        self._equal_sets: dict[StaticLogic, list[EqualSets]] = {}
