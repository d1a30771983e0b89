"""Unrepaired cold standby with any lifetimes, on the states of its Markov chain.

A spare is as new when it starts. So if one member runs at a time, a state is entered after a sum of
lifetimes. If several run, and all are alike, each place is a renewal process of its own, and the
state follows from the number of their failures.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.markov.solvers.convolution import Distribution, OfModel, Sum
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.failure.lifetimes import Weibull
from reliability_cli.numerics.precision import DOUBLE, Array

Lifetimes = tuple[int, ...]  # These are positions among the models, in ascending order.
_SOON = 1e-50  # A density that starts at a finite value has that value here.


class Move(NamedTuple):
    """When the running member of a state fails, the chain goes on to `target` with this chance."""

    target: int
    chance: float


class Stay(NamedTuple):
    """These have an entry for each time."""

    states: dict[int, float]  # The chain is in each of these with this share of `probability`.
    probability: Array
    leaving: Array  # This is the rate at which the stay ends.


class Sums:
    """It gives the distribution of any sum of these lifetimes."""

    def __init__(self, models: Sequence[FailureModel]) -> None:
        self._models, self._delays = list(models), [0.0] * len(models)
        for position, model in enumerate(models):
            if isinstance(model, Weibull) and model.location > model.age:
                self._delays[position] = model.location - model.age
                self._models[position] = replace(model, location=0.0, age=0.0)
        self._known: dict[Lifetimes, Distribution] = {}

    def at(self, lifetimes: Lifetimes, times: Array) -> Array:
        """Return [f(t), F(t) or S(t), time]."""
        since = times - sum(self._delays[position] for position in lifetimes)
        values = np.zeros((3, len(times)))
        has_ended = (since == math.inf) | (not lifetimes)
        values[1], values[2] = has_ended, ~has_ended
        is_inside = ~has_ended & (since > 0)
        if len(lifetimes) == 1:
            is_inside = since >= 0
            model, since = self._models[lifetimes[0]], since[is_inside]
            values[:1, is_inside] = model.frequencies(since, DOUBLE)[:1]
            values[1:, is_inside] = model.probabilities(since, DOUBLE)
            return values
        if is_inside.any():
            values[:, is_inside] = self._distribution(lifetimes).at(since[is_inside])
            values[0, is_inside] /= since[is_inside]
        onset = sum(self._models[position].onset() for position in lifetimes)
        if lifetimes and onset <= 1 and (since == 0).any():
            soon = self._distribution(lifetimes).at(np.array([_SOON]))[0] / _SOON
            values[0, since == 0] = soon if onset == 1 else math.inf
        return values

    def _distribution(self, lifetimes: Lifetimes) -> Distribution:
        if lifetimes not in self._known:
            if len(lifetimes) == 1:
                self._known[lifetimes] = OfModel(self._models[lifetimes[0]])
            else:
                earlier = self._distribution(lifetimes[:-1])
                earlier = earlier.table if isinstance(earlier, Sum) else earlier
                self._known[lifetimes] = Sum(earlier, self._distribution(lifetimes[-1:]))
        return self._known[lifetimes]


def stays_in_turn(
    sums: Sums,
    initial: dict[int, float],
    moves: Sequence[list[Move]],
    running: Sequence[int],
    times: Array,
) -> Iterator[Stay]:
    """Yield a stay for each state and each sum that leads there. `running` has its lifetime."""
    known: dict[Lifetimes, Array] = {}

    def distribution(lifetimes: Lifetimes) -> Array:
        if lifetimes not in known:
            known[lifetimes] = sums.at(lifetimes, times)
        return known[lifetimes]

    paths: dict[tuple[int, Lifetimes], float] = {(s, ()): chance for s, chance in initial.items()}
    while paths:
        longer: dict[tuple[int, Lifetimes], float] = {}
        for (state, lifetimes), chance in paths.items():
            entry = distribution(lifetimes)
            if not moves[state]:
                yield Stay({state: chance}, entry[1], np.zeros(len(times)))
                continue
            with_own = tuple(sorted([*lifetimes, running[state]]))
            end = distribution(with_own)
            yield Stay({state: chance}, _between(entry, end), end[0])
            for move in moves[state]:
                key = (move.target, with_own)
                longer[key] = longer.get(key, 0) + chance * move.chance
        paths = longer


def stays_side_by_side(
    sums: Sums, initial: dict[int, float], moves: Sequence[list[Move]], places: int, times: Array
) -> Iterator[Stay]:
    """Yield a stay for each number of failures, in so many places that all have lifetime 0."""
    by_count = [initial]
    while any(moves[state] for state in by_count[-1]):
        later: dict[int, float] = {}
        for state, chance in by_count[-1].items():
            for move in moves[state] or [Move(state, 1)]:
                later[move.target] = later.get(move.target, 0) + chance * move.chance
        by_count.append(later)
    last = len(by_count) - 1
    # The longest sum comes first, since the shorter ones are then read from its tables.
    renewals = [sums.at((0,) * count, times) for count in range(last, -1, -1)][::-1]
    exactly = [_between(*pair) for pair in pairwise(renewals)]
    one_place = np.array([*exactly, renewals[-1][1]])  # The last count stands for all higher ones.
    others = np.zeros_like(one_place)
    others[0] = 1
    for _ in range(places - 1):
        others = _added(others, one_place)
    for count, (states, probability) in enumerate(zip(by_count, _added(others, one_place))):
        leaving = np.zeros(len(times))
        for own in range(count + 1 if count < last else 0):
            rest = others[count - own]
            leaving += np.where(rest > 0, places * renewals[own + 1][0] * rest, 0)
        yield Stay(states, probability, leaving)


def _between(entry: Array, end: Array) -> Array:
    """Return the chance that one sum has ended and a longer one has not, from the smaller tails."""
    return np.maximum(np.where(entry[1] < end[2], entry[1] - end[1], end[2] - entry[2]), 0)


def _added(first: Array, second: Array) -> Array:
    """Return [count, time] for the sum of two counts. The last stands for all higher ones too."""
    total = np.zeros_like(first)
    for count, probability in enumerate(first):
        kept = len(first) - 1 - count
        total[count:-1] += probability * second[:kept]
        total[-1] += probability * second[kept:].sum(axis=0)
    return total
