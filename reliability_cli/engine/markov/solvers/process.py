"""A chain with numbers for its rates, in some cases, and the choice of a method to solve it."""

import math
from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from reliability_cli import limits, thresholds
from reliability_cli.engine.markov.solvers.matrices import Matrices, flushed
from reliability_cli.engine.markov.solvers.squaring import Squaring
from reliability_cli.errors import LimitError
from reliability_cli.numerics.precision import Array

# A jump costs as much as this many transitions, beside its own.
_JUMP_OVERHEAD = 5_000
# Squaring a chain to its long run costs as much as one transition for each this many states³.
_CUBES_A_TRANSITION = 0.5


def cases_at_once(states: int) -> int:
    """Return how many cases of a chain of this size should be one `Process`."""
    if states > thresholds.SQUARED_CHAIN_STATES:
        return 1
    return max(thresholds.BATCHED_CHAIN_CELLS // states**2, 1)


class Process:
    """It is solved by squaring if it is small, or if it is stiff and not too large for that.

    `initial` is [case, state]. Only a small one may have several cases. SciPy, which takes long to
    import, is left alone until a large one needs it.
    """

    def __init__(self, rates: Matrices, initial: Array, prefers_squaring: bool) -> None:
        self._rates, self._initial, self._size = rates, initial, rates.shape[0]
        self._is_squared = prefers_squaring
        self._observers: dict[Hashable, Any] = {}

    def expected(self, key: Hashable, observed: Matrices, cases: Array, times: Array) -> Array:
        """Return π(t) · observed as [quantity, column], for a case and a time in each column.

        A time may be infinite. Calls with the same `key` must observe the same.
        """
        if not self._is_squared:
            from reliability_cli.engine.markov.solvers.uniformisation import TooManyJumpsError

            try:
                return flushed(self._by_jumps(key, observed, times))
            except TooManyJumpsError:
                self._turn_to_squaring()
        return flushed(self._by_squaring(key, observed, cases, times))

    def backward(self, values: Array, durations: Array) -> Array:
        """Return exp(Q · d) · values, for [case, state, quantity] and a duration for each case."""
        if not self._is_squared:
            from reliability_cli.engine.markov.solvers import uniformisation

            try:
                most_jumps = self._most_jumps // values.shape[2]
                earlier = uniformisation.backward(self._sparse, values[0], durations[0], most_jumps)
                return earlier[None]
            except uniformisation.TooManyJumpsError:
                self._turn_to_squaring()
        return self._squaring.backward(values, durations)

    def _by_squaring(self, key: Hashable, observed: Matrices, cases: Array, times: Array) -> Array:
        if key not in self._observers:
            self._observers[key] = observed.dense()
        # The columns are laid out as [case, time], so that each case is one matrix product.
        order = np.argsort(cases, kind="stable")
        distinct, firsts, counts = np.unique(cases[order], return_index=True, return_counts=True)
        rows = np.arange(len(distinct)).repeat(counts)
        places = np.arange(len(cases)) - firsts[rows]
        grid = np.zeros((len(distinct), counts.max()))
        grid[rows, places] = times[order]
        values = self._squaring.forward(self._series, distinct, grid)
        values = values @ self._observers[key][distinct]
        by_column = np.empty((observed.shape[1], len(cases)))
        by_column[:, order] = values[rows, places].T
        return by_column

    def _by_jumps(self, key: Hashable, observed: Matrices, times: Array) -> Array:
        from reliability_cli.engine.markov.solvers.uniformisation import Uniformisation

        values = np.empty((observed.shape[1], len(times)))
        is_endless = times == math.inf
        if is_endless.any():
            values[:, is_endless] = (self._long_run @ observed.sparse(0))[:, None]
        for column in np.flatnonzero(~is_endless):
            if key not in self._observers:
                self._observers[key] = Uniformisation(
                    self._sparse, self._initial[0], observed.sparse(0), self._most_jumps
                )
            values[:, column] = self._observers[key].at(float(times[column]))
        return values

    def _turn_to_squaring(self) -> None:
        if self._size > thresholds.STIFF_CHAIN_STATES:
            cause = (
                f"a Markov chain of {self._size:,} states does not settle within "
                f"{self._most_jumps:,} steps, since its rates are far apart"
            )
            raise LimitError(cause, "choose a shorter time, or give `estimate=True` to simulate it")
        self._is_squared, self._observers = True, {}

    @property
    def _most_jumps(self) -> int:
        work = limits.CHAIN_WORK
        if self._size <= thresholds.STIFF_CHAIN_STATES:
            work = int(self._size**3 / _CUBES_A_TRANSITION)
        return work // (len(self._rates.rows) + self._size + _JUMP_OVERHEAD)

    @cached_property
    def _squaring(self) -> Squaring:
        return Squaring(self._rates.dense())

    @cached_property
    def _series(self) -> Array:
        return self._squaring.series(self._initial)

    @cached_property
    def _sparse(self) -> Any:
        return self._rates.sparse(0)

    @cached_property
    def _long_run(self) -> Array:
        from reliability_cli.engine.markov.solvers.long_run import long_run

        return long_run(self._sparse, self._initial[0])
