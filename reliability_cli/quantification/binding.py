"""From a target's data to the tables that a solver takes, over arrays of cases and times.

A table is [state, variable, column]. It has not-a-number for a component that has no data.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from copy import copy
from functools import cached_property

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.solver import Solution, Solver
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, quoted
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.failure.flights import on_flights
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.values.cases import CaseValues
from reliability_cli.numerics.precision import DOUBLE, Array, Precision
from reliability_cli.quantification.cases import POINT, Cases
from reliability_cli.quantification.solvers import solver_of
from reliability_cli.quantification.target import Target
from reliability_cli.transform.case_numbers import CaseNumbers
from reliability_cli.transform.failure_data import failure_model
from reliability_cli.transform.variation import expressions_of

_DATA_CELLS = 8_000_000  # The data of this many states × variables × cases take about 100 MB.

_FEW_VARIABLES = 0.5  # A target with under this share of the variables numbers them anew.

Group = tuple[FailureModel, list[int]]  # This is a failure model, and the rows that have it.


def needs_independence() -> InputError:
    cause = "standby, crews, ride-through or gates of order make the components dependent"
    return InputError(f"{cause}, and this analysis needs independent ones", "leave it out")


class Binding:
    """It holds each variable's failure model, in one batch of cases.

    Unless `all_components` are wanted, only those that the target depends on are evaluated. One
    function of many then numbers its variables anew: tables over all of a model's variables, for
    each of its functions, would take quadratic time.
    """

    def __init__(self, target: Target, cases: Cases = POINT, all_components: bool = False) -> None:
        self.target, self.cases = target, cases
        system, self.compiled = target.system, target.compiled
        if target.has_chains:
            raise needs_independence()
        variables: Sequence[int] = range(len(system.variables))
        if not all_components:
            variables = target.tested_variables
        self.rows = dict(zip(variables, variables))  # Each variable of the system has this row.
        if len(variables) < len(system.variables) * _FEW_VARIABLES:
            self.compiled, kept = self.compiled.narrowed()
            self.rows = {variable: row for row, variable in enumerate(kept)}
        coupled: Collection[int] = ()
        if system.dynamics and all_components:
            from reliability_cli.quantification.chains.reach import coupled_variables

            coupled = coupled_variables(system)  # These are not the target's, and have no q alone.
        self._sort_variables(coupled)

    def _sort_variables(self, left_out: Collection[int]) -> None:
        """Group the variables that have rows by their failure models."""
        system, cases = self.target.system, self.cases
        self.solver: Solver = solver_of(self.compiled)
        self.size = 1  # This is the number of cases in the batch.
        self.varied: list[Group] = []  # Their fields run over the cases of the batch.
        self._alike: dict[object, list[int]] = {}  # These variables vary, by their expressions.
        self._bare: list[int] = []
        self._uniform: dict[Precision, Solution] = {}
        varying = cases.variation(system).components if cases.varies else {}
        steady: dict[FailureModel, list[int]] = {}
        for index, row in self.rows.items():
            variable = system.variables[index]
            if variable.failure_model is None or index in left_out:
                self._bare.append(row)
            elif variable.name in varying:
                self._alike.setdefault(expressions_of(varying[variable.name]), []).append(index)
            else:
                steady.setdefault(variable.failure_model, []).append(row)
        self.steady: list[Group] = list(steady.items())

    @property
    def solved(self) -> SystemDiagram:
        """Return the logic of independent variables that gives the target's probabilities."""
        return self.compiled

    def columns_at_once(self, roots_only: bool = False) -> int:
        return self.solver.columns_at_once(roots_only)

    def clocks(self) -> list[FailureModel]:
        """Return failure models that no variable has, but that say where time must be cut."""
        return []

    @cached_property
    def sources(self) -> frozenset[str]:
        """Return the deviates or the given parameters on which the tables depend."""
        if not self._alike:
            return frozenset()
        system, sources = self.target.system, set[str]()
        variation = self.cases.variation(system)
        for members in self._alike.values():
            sources |= variation.sources_of(variation.components[system.variables[members[0]].name])
        return frozenset(sources)

    def batches(self) -> Iterator["Binding"]:
        """Yield a binding for each run of cases that is short enough to hold at once."""
        cases = self.cases
        if not cases.varies:
            yield self
            return
        variation = cases.variation(self.target.system)
        cells = max(len(self.compiled.states) * self.compiled.most_states, len(self.sources), 1)
        step = min(max(_DATA_CELLS // cells, 1), thresholds.MAX_CASES_AT_ONCE)
        for first in range(0, cases.count, step):
            inputs = cases.inputs(self.sources, first, min(first + step, cases.count))
            values = CaseValues(variation.parameters, inputs)
            batch = copy(self)
            batch.size = inputs.size
            batch._start_batch(values)
            cases.record_clipping(values, first)
            yield batch
            cases.record_clipping(values, first)  # An expression in time is clipped as it is used.

    def probabilities(self, cases: Array, times: Array | None, precision: Precision) -> Array:
        """Return a column for each case, at the time beside it or at the only one.

        With no times, repaired components are in their long run, and lifetimes have no value.
        """
        moments = precision.full((1,), math.inf) if times is None else times
        table = self._zeros(len(moments), precision)
        table[:, self._bare] = precision.number(math.nan)
        for model, rows in self.steady:
            if times is None and model.needs_time:
                table[:, rows] = precision.number(math.nan)
                continue
            by_state = model.probabilities(moments, precision)
            if not model.has_frequencies:
                self._check_range(by_state[0], moments, rows)
            table[: len(by_state), rows] = by_state[:, None]
        if len(moments) < len(cases):
            table, moments = table.repeat(len(cases), axis=-1), moments.repeat(len(cases))
        for model, rows in self.varied:
            if times is None and model.needs_time:
                cause = f"the probability of {quoted(self._name_in(rows[0]))} depends on time"
                raise InputError(cause, "give `time=T`")
            by_state = model.in_cases(cases).probabilities(moments, precision)
            table[: len(by_state), rows] = by_state[:, None]
        return table

    def frequencies(self, cases: Array, times: Array | None, precision: Precision) -> Array:
        """Return [failures or repairs, variable, column], with 0 for what is not relevant."""
        moments = precision.full((1,), math.inf) if times is None else times
        if len(moments) < len(cases):
            moments = moments.repeat(len(cases))
        table = self._zeros(len(cases), precision)[:2]
        in_cases = [(model.in_cases(cases), rows) for model, rows in self.varied]
        for model, rows in [*self.steady, *in_cases]:
            if not model.changes_in_time:
                continue
            relevant = [row for row in rows if row in self._relevant_rows]
            if relevant:
                table[:, relevant] = model.frequencies(moments, precision)[:, None]
        return table

    def uniform(self, cases: Array, precision: Precision) -> Solution:
        """Solve the target under `uniform_table`, which is the same at all times."""
        varies = any(rows[0] in self._input_rows for _, rows in self.varied)
        if varies or precision is DOUBLE:  # An underflow in doubles must show in each batch.
            return self.solver.solve(self.uniform_table(cases, precision), precision)
        if precision not in self._uniform:
            table = self.uniform_table(cases, precision)
            self._uniform[precision] = self.solver.solve(table, precision)
        return self._uniform[precision]

    def uniform_table(self, cases: Array, precision: Precision) -> Array:
        """Make every state of a component as likely as the next; inputs keep their weights.

        There is one column, unless those weights differ from case to case.
        """
        inputs = self._input_rows
        varied = [(model.in_cases(cases), rows) for model, rows in self.varied if rows[0] in inputs]
        table = self._zeros(len(cases) if varied else 1, precision)
        states = np.array(self.compiled.states, np.intp)
        for count in set(self.compiled.states):
            table[:count, np.flatnonzero(states == count)] = precision.number(1) / count
        for model, rows in [*self.steady, *varied]:
            own_inputs = [row for row in rows if row in inputs]
            if own_inputs:
                weights = model.probabilities(precision.full(table.shape[-1:]), precision)
                table[:2, own_inputs] = weights[:, None]
        return table

    @cached_property
    def _relevant_rows(self) -> set[int]:
        return {self.rows[variable] for variable in self.target.data.relevant}

    @cached_property
    def _input_rows(self) -> set[int]:
        variables = self.target.system.variables
        return {row for index, row in self.rows.items() if variables[index].kind is Kind.INPUT}

    def _start_batch(self, values: CaseValues | None) -> None:
        if values is not None:
            self.varied = [self._varied(members, values) for members in self._alike.values()]

    def _varied(self, members: list[int], values: CaseValues) -> Group:
        system = self.target.system
        variation = self.cases.variation(system)
        names = tuple(system.variables[index].name for index in members)
        model = failure_model(CaseNumbers(variation.components[names[0]], names, variation, values))
        assert model is not None
        if system.flight:
            model = on_flights(model, system.flight)
        return model, [self.rows[index] for index in members]

    def _zeros(self, columns: int, precision: Precision) -> Array:
        variables = max(len(self.compiled.states), 1)
        return precision.full((self.target.system.most_states, variables, columns))

    def _name_in(self, row: int) -> str:
        index = next(index for index, own_row in self.rows.items() if own_row == row)
        return self.target.system.variables[index].name

    def _check_range(self, failed: Array, moments: Array, rows: Sequence[int]) -> None:
        is_wrong = ~((failed >= 0) & (failed <= 1))
        culprits = self._relevant_rows.intersection(rows)
        if is_wrong.any() and culprits:
            column = is_wrong.argmax()
            raise InputError(
                f"the probability of {quoted(self._name_in(min(culprits)))} is "
                f"{float(failed[column]):g} at time {float(moments[column]):g}",
                "its expression must give a value from 0 to 1",
            )
