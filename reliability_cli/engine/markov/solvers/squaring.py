"""Solve small chains, in many cases and at many times at once, by squaring exp(Q · h).

With Λ at least every state's rate of leaving, P = I + Q/Λ has no negative entry, and
exp(Q · t) = Σₖ Poisson(k; Λt) · Pᵏ (Jensen's uniformisation). That series serves for Λt up to 1.
Each squaring then doubles the time, so a stiff chain costs only the logarithm of its stiffness.
"""

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.markov.solvers.matrices import flushed
from reliability_cli.numerics.precision import Array

# The first matrix is squared up from a step of 2⁻⁸, in which more than 12 jumps cannot matter even
# to a probability of 1e-300.
_HALVINGS, _JUMPS = 8, 12
_NEGLIGIBLE = 1e-17  # A series ends once every term is this small beside its own sum.
_SETTLED = 1e-13  # A matrix whose every entry is this near its square's has reached the long run.


class Squaring:
    """`rates` is [case, source, target], with nothing on the diagonal."""

    def __init__(self, rates: Array) -> None:
        exits = rates.sum(axis=2)
        # Λ is a power of two, so that Λt has no rounding error.
        self._speeds = np.ldexp(1.0, np.frexp(exits.max(axis=1))[1])
        self._jump = rates / self._speeds[:, None, None]
        diagonal = np.arange(rates.shape[1])
        self._jump[:, diagonal, diagonal] = 1 - exits / self._speeds[:, None]
        self._powers: list[Array] = []  # Entry j is exp(Q · 2ʲ/Λ).
        self._is_settled = False  # The last of them holds for all later times.

    def series(self, initial: Array) -> Array:
        """Return π₀ · Pᵏ / k! as [case, k, state], from the initial [case, state]."""
        terms, total = [initial], initial.copy()
        while (terms[-1] > total * _NEGLIGIBLE).any():
            terms.append(flushed((terms[-1][:, None] @ self._jump)[:, 0] / len(terms)))
            total += terms[-1]
        return np.stack(terms, axis=1)

    def forward(self, series: Array, cases: Array, times: Array) -> Array:
        """Return π(t) as [case, time, state], for these cases and their [case, time]."""
        fractions, steps = np.modf(times * self._speeds[cases, None])
        weights = np.empty((*times.shape, series.shape[1]))
        weights[..., 0], weights[..., 1:] = np.exp(-fractions), fractions[..., None]
        vectors = weights.cumprod(axis=2) @ series[cases]
        return self._after(vectors, cases, steps, is_backward=False)

    def backward(self, values: Array, durations: Array) -> Array:
        """Return exp(Q · d) · values, for [case, state, quantity] and a duration for each case."""
        fractions, steps = durations * self._speeds, np.zeros(len(values))
        if fractions.max() > thresholds.SERIES_UP_TO_JUMPS:
            fractions, steps = np.modf(fractions)
        term = values * np.exp(-fractions)[:, None, None]
        total, jumps = term.copy(), 0
        while (term > total * _NEGLIGIBLE).any():
            jumps += 1
            term = flushed(self._jump @ term * (fractions / jumps)[:, None, None])
            total += term
        cases = np.arange(len(values))
        return self._after(total.mT, cases, steps[:, None], is_backward=True).mT

    def _after(self, vectors: Array, cases: Array, steps: Array, is_backward: bool) -> Array:
        """Take each row of [case, row, state] on by its whole steps, one binary digit at a time."""
        exponent = 0
        while steps.any():
            power = self._power(exponent)[cases]
            if is_backward:
                power = power.mT
            if self._is_settled and exponent == len(self._powers) - 1:
                is_due, steps = steps > 0, np.zeros_like(steps)
            else:
                halves, steps = np.modf(steps / 2)
                is_due = halves > 0
            if is_due.any():
                vectors = np.where(is_due[..., None], vectors @ power, vectors)
            exponent += 1
        return flushed(vectors)

    def _power(self, exponent: int) -> Array:
        if not self._powers:
            self._powers.append(self._first_power())
        if exponent == len(self._powers):
            last = self._powers[-1]
            square = _stochastic(last @ last)
            self._is_settled = bool((abs(square - last) <= last * _SETTLED).all())
            self._powers.append(square)
        return self._powers[exponent]

    def _first_power(self) -> Array:
        identity = np.eye(self._jump.shape[1])
        power = identity
        for jumps in range(_JUMPS, 0, -1):
            power = identity + self._jump @ power / (jumps * 2**_HALVINGS)
        power = _stochastic(power)
        for _ in range(_HALVINGS):
            power = _stochastic(power @ power)
        return power


def _stochastic(matrices: Array) -> Array:
    """Scale each row to a sum of 1. Otherwise each squaring would double the rounding errors."""
    return flushed(matrices / matrices.sum(axis=2, keepdims=True))
