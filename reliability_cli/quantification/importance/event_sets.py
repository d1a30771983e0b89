"""Sets of events as the parts that measures rank: a set is failed where any of its events is.

A member of a common-cause group is such a set, and so is the whole group. Let Uⱼ be the risk when
the first j events work. Then U − Uₖ = Σⱼ qⱼ · ∂Uⱼ₋₁/∂qⱼ, and the set is failed in the k exclusive
ways in which event j is its first failed one. Both sums follow from the measures of single events,
and subtract nothing.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from reliability_cli.engine.solver import Solution
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.snapshot import Snapshot

_Measure = Callable[[Solution], Array]  # It gives [step, variable, root, column].


class EventSets:
    """`equations.Parts` describes it. Its arrays are [1, set, root, column].

    Sets that share an event should list it first, since they then share their tables too.
    """

    def __init__(self, snapshot: Snapshot, sets: Sequence[tuple[int, ...]]) -> None:
        self._snapshot, self._sets = snapshot, sets
        self._firsts = [events[0] for events in sets]
        self._larger = {index: events for index, events in enumerate(sets) if len(events) > 1}

    @property
    def unavailability(self) -> Array:
        return self._snapshot.unavailability

    @cached_property
    def birnbaum(self) -> Array:
        """Return the probability that it is critical, given that it is failed."""
        snapshot = self._snapshot
        if snapshot.binding.target.is_monotone:
            return self.marginal
        values = snapshot.birnbaum[:1, self._firsts].copy()
        for index, events in self._larger.items():
            values[0, index] = snapshot.solution.critical_together(events) / self._q[index]
        return values

    @cached_property
    def marginal(self) -> Array:
        values = self._snapshot.marginal[:1, self._firsts].copy()
        for index, terms in self._in_turn(lambda solution: solution.marginal()).items():
            q = self._snapshot.table[0, list(self._sets[index]), None]
            values[0, index] = (q * terms).sum(axis=0) / self._q[index]
        return values

    @cached_property
    def if_failed(self) -> Array:
        values = self._snapshot.if_failed[:1, self._firsts].copy()
        for index, terms in self._in_turn(lambda solution: solution.conditional(0)).items():
            ways = self._ways(self._sets[index])[:, None]
            values[0, index] = (ways * terms).sum(axis=0) / self._q[index]
        return values

    @cached_property
    def if_working(self) -> Array:
        values = self._snapshot.if_working[:1, self._firsts].copy()
        wanted = {tuple(sorted(events)): [0] for events in self._larger.values()}
        risks = self._with_working(wanted, lambda solution: solution.probability(0)[None, None])
        for index, events in self._larger.items():
            values[0, index] = risks[tuple(sorted(events)), 0]
        return values

    def times_q(self, values: Array) -> Array:
        q = self._q[None, :, None]
        return np.where((values == 0) | (q == 0), self._snapshot.precision.number(0), values * q)

    @cached_property
    def _q(self) -> Array:
        """Return the probability that each set is failed, as [set, column]."""
        q = self._snapshot.table[0, self._firsts].copy()
        for index, events in self._larger.items():
            q[index] = self._ways(events).sum(axis=0)
        return q

    def _ways(self, events: tuple[int, ...]) -> Array:
        """Return the probability that each event is the first failed one, as [event, column]."""
        q, p = self._snapshot.table[:2, list(events)]
        return np.concatenate([q[:1], q[1:] * p[:-1].cumprod(axis=0)])

    def _in_turn(self, measure: _Measure) -> dict[int, Array]:
        """Return [event, root, column] by set: each event's measure if the earlier ones work."""
        wanted: dict[tuple[int, ...], list[int]] = {}
        for events in self._larger.values():
            for position, event in enumerate(events):
                wanted.setdefault(events[:position], []).append(event)
        values = self._with_working(wanted, measure)
        return {
            index: np.array([values[events[:count], events[count]] for count in range(len(events))])
            for index, events in self._larger.items()
        }

    def _with_working(
        self, wanted: dict[tuple[int, ...], list[int]], measure: _Measure
    ) -> dict[tuple[tuple[int, ...], int], Array]:
        """Make each key's events work, and return the measure of the variables that it lists.

        Many such tables stand side by side in one, so that they share a pass over the diagram.
        """
        snapshot, values = self._snapshot, {}
        table, precision, solver = snapshot.table, snapshot.precision, snapshot.binding.solver
        columns, keys = table.shape[-1], list(wanted)
        step = max(solver.columns_at_once() // columns, 1)
        for first in range(0, len(keys), step):
            batch = keys[first : first + step]
            tables = np.repeat(table[:, :, None], len(batch), axis=2)
            for position, working in enumerate(batch):
                tables[0, list(working), position] = precision.number(0)
                tables[1, list(working), position] = precision.number(1)
            measured = measure(solver.solve(tables.reshape(*table.shape[:2], -1), precision))[0]
            measured = measured.reshape(*measured.shape[:2], len(batch), columns)
            for position, working in enumerate(batch):
                for variable in wanted[working]:
                    values[working, variable] = measured[variable, :, position].copy()
        return values
