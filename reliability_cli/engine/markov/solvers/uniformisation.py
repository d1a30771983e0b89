"""Solve a large chain, in one case, by uniformisation with sparse matrices.

With Λ above every state's rate of leaving and P = I + Q/Λ, π(t) = Σₖ Poisson(k; Λt) · π₀ · Pᵏ
(Jensen). Only the observed quantities of each π₀ · Pᵏ are kept, and they serve all times.

The jumps end once the states that can be left keep their proportions. From then on those lose the
same share to the absorbing states at each jump, or nothing, and all later times have a closed form.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from reliability_cli import progress
from reliability_cli.engine.markov.solvers.matrices import SMALLEST, flushed
from reliability_cli.numerics.precision import Array

_MARGIN = 1.05  # Λ is this far above the fastest state, so that every state may stay where it is.
_SIGMAS, _EXTRA_JUMPS = 38, 200  # Further from its mean, a Poisson weight is below 1e-300.
_TRUNCATION = 1e-13  # The jumps that are left out add at most this share to any quantity.
_SETTLED = 1e-14  # Every state's proportion changes by less than this in a jump.
_CHECK_EVERY = 16  # A check for that costs about as much as a jump.
_FAINT = SMALLEST * 1e20  # A probability below this has had terms flushed, so it cannot settle.


class TooManyJumpsError(Exception):
    """The chain has not settled within the jumps that it was allowed."""


class _Tail(NamedTuple):
    """After j more jumps, the quantities are absorbed + live · sʲ + gained · (1 − sʲ)."""

    loss: float  # This is 1 − s.
    absorbed: Array
    live: Array
    gained: Array

    def after(self, log_kept: Array) -> Array:
        """Return [entry, quantity], given ln sʲ for each entry."""
        kept, lost = np.exp(log_kept)[:, None], -np.expm1(log_kept)[:, None]
        return self.absorbed + self.live * kept + self.gained * lost


def jump_matrix(rates: Any) -> tuple[Any, float]:
    """Return P and Λ."""
    exits = rates.sum(axis=1)
    speed = float(exits.max()) * _MARGIN or 1.0
    return (rates / speed + sparse.diags_array(1 - exits / speed)).tocsr(), speed


def poisson(mean: float) -> tuple[int, Array]:
    """Return the first count whose weight can matter, and the weights from there on."""
    mode, reach = int(mean), int(_SIGMAS * math.sqrt(mean)) + _EXTRA_JUMPS
    first = max(mode - reach, 0)
    below = np.cumprod(np.arange(mode, first, -1) / (mean or 1))[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, mode + reach))
    weights = np.concatenate([below, [1], above])
    return first, weights / weights.sum()


def backward(rates: Any, values: Array, duration: float, most_jumps: int) -> Array:
    """Return exp(Q · duration) · values, for [state, quantity]."""
    jump, speed = jump_matrix(rates)
    if speed * duration > most_jumps:
        raise TooManyJumpsError
    first, weights = poisson(speed * duration)
    total = np.zeros_like(values)
    for count in range(first + len(weights)):
        if count >= first:
            term = weights[count - first] * values
            total += term
            if count > speed * duration and (term <= total * _TRUNCATION / 100).all():
                break
        values = flushed(jump @ values)
    return total


class Uniformisation:
    """`observed` is [state, quantity]: what each state contributes to each quantity."""

    def __init__(self, rates: Any, initial: Array, observed: Any, most_jumps: int) -> None:
        jump, self._speed = jump_matrix(rates)
        self._jump, self._observed = jump.T, observed.T.tocsr()
        self._is_live = np.diff(rates.indptr) > 0
        self._losses = rates @ (~self._is_live).astype(float) / self._speed
        self._largest = observed.max(axis=0).toarray().ravel()
        self._vector, self._most_jumps = initial, most_jumps
        self._history = (self._observed @ initial)[None]  # [jumps, quantity], with room to spare
        self._jumps = 0
        self._has_spread = False  # Every state that can be reached has been.
        self._tail: _Tail | None = None

    def at(self, time: float) -> Array:
        """Return each quantity at a finite time."""
        mean = self._speed * time
        while not self._has_spread and self._jumps < mean * 2 + _EXTRA_JUMPS:
            self._go_to(self._jumps + 1)
        self._go_to(int(min(mean, self._most_jumps + 1)))
        if self._tail:
            loss = self._tail.loss
            if mean * (1 - loss) - _SIGMAS * math.sqrt(mean) > self._jumps + _EXTRA_JUMPS:
                log_kept = -mean * loss - self._jumps * math.log1p(-loss)
                return self._tail.after(np.array([log_kept]))[0]
        first, weights = poisson(mean)
        left_out = np.append(weights[::-1].cumsum()[::-1], 0)
        allowed = _TRUNCATION
        while True:
            count = max(int(np.argmax(left_out <= allowed)), self._jumps + 1 - first)
            count = min(count, len(weights))
            values = weights[:count] @ self._after_jumps(first, first + count)
            is_reached = values > 0
            shares = values[is_reached] / self._largest[is_reached]
            allowed = _TRUNCATION * shares.min(initial=1)
            if left_out[count] <= allowed:
                return values

    def _after_jumps(self, first: int, end: int) -> Array:
        """Return [jumps, quantity] for the numbers of jumps from `first` up to `end`."""
        self._go_to(end - 1)
        made = self._history[first : min(end, self._jumps + 1)]
        if self._tail is None:
            return made
        further = np.arange(max(first, self._jumps + 1), end) - self._jumps
        return np.vstack([made, self._tail.after(further * math.log1p(-self._tail.loss))])

    def _go_to(self, jumps: int) -> None:
        while self._jumps < jumps and self._tail is None:
            if self._jumps >= self._most_jumps:
                raise TooManyJumpsError
            before, self._vector = self._vector, self._jump @ self._vector
            self._jumps += 1
            if self._jumps == len(self._history):
                self._history = np.vstack([self._history, np.empty_like(self._history)])
            self._history[self._jumps] = self._observed @ self._vector
            if not self._has_spread:
                self._has_spread = not self._vector[before == 0].any()
            if self._jumps % _CHECK_EVERY == 0:
                progress.report("solving a Markov chain", self._jumps / jumps)
                self._tail = self._tail_if_settled(before, flushed(self._vector))

    def _tail_if_settled(self, before: Array, after: Array) -> _Tail | None:
        live = np.where(self._is_live, after, 0)
        total = live.sum()
        loss = float(live @ self._losses / total) if total > _FAINT else 0.0
        is_moving = abs(after - before * (1 - loss)) > after * _SETTLED
        if (is_moving & (live > _FAINT)).any():
            return None
        live[live <= _FAINT] = 0
        absorbed = np.where(self._is_live, 0, after)
        gained = np.where(self._is_live, 0, self._jump @ live) / (loss or 1)
        return _Tail(loss, *(self._observed @ part for part in (absorbed, live, gained)))
