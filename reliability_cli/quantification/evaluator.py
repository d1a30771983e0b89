"""The one way in which a target is evaluated: in any cases, at a time or on average."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from reliability_cli import progress
from reliability_cli.engine.solver import Solution
from reliability_cli.numerics.integration import RULE_TOLERANCE, Integrals, Panels, integrals
from reliability_cli.numerics.precision import DOUBLE, Answer, Array, Precision, precisely
from reliability_cli.quantification.binding import Binding
from reliability_cli.quantification.cases import POINT, Cases
from reliability_cli.quantification.flights import flight_ends, flight_rule, schedules_by_case
from reliability_cli.quantification.panels import panels_by_case
from reliability_cli.quantification.retries import Arrays, in_batches
from reliability_cli.quantification.snapshot import (
    Quantity,
    Snapshot,
    availability,
    unavailability,
)
from reliability_cli.quantification.stack import Stack
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import Average, Flights, When

_OF_THE_ROOTS = {availability, unavailability}  # A solver can give these by a faster way.


def bind(target: Target, cases: Cases = POINT, all_components: bool = False) -> Binding:
    """Return the binding that suits the target. One with chains always has all the components."""
    if not target.has_chains:
        return Binding(target, cases, all_components)
    from reliability_cli.quantification.chains.chain_binding import ChainBinding

    return ChainBinding(target, cases)


def snapshot_of(
    binding: Binding,
    cases: Array,
    times: Array | None,
    precision: Precision,
    roots_only: bool = False,
) -> Snapshot:
    kind: Callable[..., Snapshot] = Snapshot
    if binding.target.has_chains:
        from reliability_cli.quantification.chains.chain_snapshot import ChainSnapshot

        kind = ChainSnapshot
    return kind(binding, cases, times, precision, roots_only)


def evaluate(
    target: Target,
    when: When,
    compute: "Callable[[Evaluator], Arrays]",
    cases: Cases = POINT,
    all_components: bool = False,
) -> dict[str, Array]:
    """Return what `compute` gives, for all the cases.

    The tables have a row for each variable of the system only if `all_components` are asked for.
    """
    binding = bind(target, cases, all_components)
    batches = (Evaluator(batch, when, np.arange(batch.size)) for batch in binding.batches())
    return in_batches(batches, compute, cases.count, cases.stage)


def evaluate_over_time(
    target: Target,
    times: Array,
    compute: "Callable[[Evaluator], Arrays]",
    all_components: bool = False,
) -> dict[str, Array]:
    """Evaluate a point at each of these times, which take the place of the cases."""
    binding = bind(target, POINT, all_components)
    step = binding.columns_at_once()
    runs = (times[first : first + step] for first in range(0, len(times), step))
    batches = (Evaluator(binding, run, np.zeros(len(run), np.intp)) for run in runs)
    return in_batches(batches, compute, len(times), "evaluating over time")


def evaluate_point(
    target: Target,
    when: When,
    compute: "Callable[[Evaluator], Answer]",
    all_components: bool = False,
) -> Answer:
    """Evaluate a point, where `compute` gives something other than arrays over the cases."""
    evaluator = Evaluator(bind(target, POINT, all_components), when, np.zeros(1, np.intp))
    return precisely(lambda precision: compute(evaluator.part(slice(None), precision)))


class MeanRule(NamedTuple):
    """These times and weights give the means of some quantities at a point, and of their like."""

    means: list[Array]
    times: Array
    weights: Array


@dataclass(eq=False)
class Evaluator:
    """It gives the means of quantities in some cases, in one precision."""

    binding: Binding
    when: When | Array  # An array has a time for each case.
    cases: Array  # These are positions in the binding's batch.
    precision: Precision = DOUBLE
    computed: list[Array] = field(default_factory=list)  # These are checked for lost digits.

    def __post_init__(self) -> None:
        self._means: dict[Quantity, Array] = {}
        self._snapshot: Snapshot | None = None
        self._uniform: Solution | None = None

    @property
    def target(self) -> Target:
        return self.binding.target

    @property
    def is_mean(self) -> bool:
        """Tell whether there is anything to integrate."""
        if not isinstance(self.when, Average):
            return False
        groups = [*self.binding.steady, *self.binding.varied]
        return self.target.has_chains or any(model.changes_in_time for model, _ in groups)

    def part(self, chosen: Array | slice, precision: Precision) -> "Evaluator":
        when = self.when[chosen] if isinstance(self.when, np.ndarray) else self.when
        return Evaluator(self.binding, when, self.cases[chosen], precision)

    def over(self, when: When) -> "Evaluator":
        """Return the same cases at another time, or on average over one."""
        return Evaluator(self.binding, when, self.cases, self.precision, self.computed)

    def mean(self, quantity: Quantity) -> Array:
        return self.means(quantity)[0]

    def means(self, *quantities: Quantity) -> list[Array]:
        """Return each as […, case]: its value at the time, or its exact mean.

        Quantities that are asked for together share their passes over the diagram.
        """
        missing = [
            quantity for quantity in dict.fromkeys(quantities) if quantity not in self._means
        ]
        if missing:
            stack = Stack(missing)
            if self.is_mean and isinstance(self.when, Flights):
                arrays = self._over_flights(stack, self.when)
            elif self.is_mean:
                batches = self._integrals(stack, self.binding.cases.tolerance)
                arrays = stack.split(np.hstack([batch.values for batch in batches]))
            else:
                arrays = self._at_instants(stack)
            self.computed += arrays
            self._means |= zip(missing, stack.divided(arrays))
        return [self._means[quantity] for quantity in quantities]

    def mean_rule(self, *quantities: Quantity) -> MeanRule:
        """Return the means at a point, with the rule that was fine enough for them."""
        if isinstance(self.when, Flights):
            models = [model for model, _ in self.binding.steady]
            return MeanRule(
                self.means(*quantities), *flight_rule(self.when, models, self.precision)
            )
        stack = Stack(quantities)
        (result,) = self._integrals(stack, RULE_TOLERANCE)
        return MeanRule(stack.divided(stack.split(result.values)), *result.rule(self.precision))

    def at(self, cases: Array, times: Array, quantity: Quantity) -> Array:
        """Return […, column] for these cases, each at the time beside it."""
        stack = Stack([quantity])
        return stack.divided(self._in_runs(stack, cases, times))[0]

    def integral(self, cases: Array, panels: Panels, quantity: Quantity) -> Array:
        """Return […, case] over these panels, whose cases are positions in `cases`."""
        stack = Stack([quantity])
        result = self._integrated(stack, cases, panels, self.binding.cases.tolerance)
        return stack.split(result.values)[0]

    def uniform(self) -> Solution:
        """Solve the target with every state of a component as likely as the next."""
        if self._uniform is None:
            self._uniform = self.binding.uniform(self.cases, self.precision)
        return self._uniform

    def _at_instants(self, stack: Stack) -> list[Array]:
        times = self._instants()
        if len(self.cases) > self._columns_at_once(stack) or self._is_for_roots(stack):
            return self._in_runs(stack, self.cases, times)
        if self._snapshot is None:  # It is kept, so that later quantities share its work.
            self._snapshot = snapshot_of(self.binding, self.cases, times, self.precision)
        return stack.arrays(self._snapshot)

    def _instants(self) -> Array | None:
        """Return the times. A double is a time as it was typed, so it stands for that decimal."""
        if self.when is None:
            return None
        if isinstance(self.when, Average):  # Nothing changes in time here.
            return self.precision.full((1,))
        if self.precision is DOUBLE:
            return np.atleast_1d(np.asarray(self.when, float))
        numbers = [self.precision.number(time) for time in np.atleast_1d(self.when).tolist()]
        return np.array(numbers, self.precision.dtype)

    def _in_runs(self, stack: Stack, cases: Array, times: Array | None) -> list[Array]:
        step, roots_only, runs = self._columns_at_once(stack), self._is_for_roots(stack), []
        for first in range(0, len(cases), step):
            run = slice(first, first + step)
            run_times = times if times is None or len(times) == 1 else times[run]
            snapshot = snapshot_of(self.binding, cases[run], run_times, self.precision, roots_only)
            runs.append(stack.arrays(snapshot))
        if len(runs) == 1:
            return runs[0]
        return [np.concatenate(parts, axis=-1) for parts in zip(*runs)]

    def _over_flights(self, stack: Stack, flights: Flights) -> list[Array]:
        schedules = schedules_by_case(self.binding, self.cases, flights)
        step, sums = self._columns_at_once(stack), None
        for positions, times, weights in flight_ends(
            schedules, flights.length, step, self.precision
        ):
            values = self._rows(stack, self.cases[positions], times) * weights
            if sums is None:
                sums = self.precision.full((len(values), len(self.cases)))
            firsts = np.flatnonzero(np.diff(positions, prepend=-1))
            sums[:, positions[firsts]] += np.add.reduceat(values, firsts, axis=1)
        assert sums is not None
        return stack.split(sums)

    def _rows(self, stack: Stack, cases: Array, times: Array) -> Array:
        """Return all the stack's numbers as [row, column]."""
        if not self.binding.varied:
            progress.report("averaging over time")
        arrays = self._in_runs(stack, cases, times)
        return np.concatenate([array.reshape(-1, len(times)) for array in arrays])

    def _integrals(self, stack: Stack, tolerance: float) -> list[Integrals]:
        assert isinstance(self.when, Average)
        batches = panels_by_case(self.binding, self.cases, self.when.end)
        return [self._integrated(stack, cases, panels, tolerance) for cases, panels in batches]

    def _integrated(
        self, stack: Stack, cases: Array, panels: Panels, tolerance: float
    ) -> Integrals:
        def integrand(positions: Array, times: Array) -> Array:
            return self._rows(stack, cases[positions], times)

        return integrals(integrand, panels, self.precision, self._columns_at_once(stack), tolerance)

    def _is_for_roots(self, stack: Stack) -> bool:
        is_large = self.precision is DOUBLE and bool(self.binding.varied)
        return is_large and _OF_THE_ROOTS.issuperset(stack.quantities)

    def _columns_at_once(self, stack: Stack) -> int:
        return self.binding.columns_at_once(self._is_for_roots(stack))
