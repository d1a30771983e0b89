"""Moves are transitions in the making: each has a state, and the rate at which that is reached."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.markov.chain import Factor, Product
from reliability_cli.numerics.precision import Array


class TooLarge(Exception):
    """A chain has outgrown a limit. Whoever knows the names of its members words the refusal."""

    def __init__(self, limit: int, what: str) -> None:
        super().__init__(limit, what)
        self.limit, self.what = limit, what


class Moves(NamedTuple):
    """The last axis of each array runs over the moves."""

    states: Array
    sources: Array
    multiplicities: Array
    products: Array

    @property
    def size(self) -> int:
        return len(self.sources)

    def taken(self, positions: Array) -> "Moves":
        return Moves(*(array.take(positions, axis=-1) for array in self))

    def where(self, holds: Array) -> "Moves":
        return self.taken(np.flatnonzero(holds))

    def merged(self) -> "Moves":
        """Add up the moves that differ in their multiplicity alone."""
        numbers: dict[tuple[bytes, int, int], int] = {}
        keys = zip(keys_of(self.states), self.sources.tolist(), self.products.tolist())
        groups = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.intp)
        _, firsts = np.unique(groups, return_index=True)
        totals = np.bincount(groups, self.multiplicities)
        return self.taken(firsts)._replace(multiplicities=totals)


def joined(parts: Sequence[Moves]) -> Moves:
    if len(parts) == 1:
        return parts[0]
    return Moves(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts)))


def keys_of(cells: Array) -> list[bytes]:
    """Return the bytes of each state, for an array whose last axis runs over the states."""
    if not cells.size:
        return [b""] * cells.shape[-1]
    rows = np.ascontiguousarray(cells.reshape(-1, cells.shape[-1]).T)
    return rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel().tolist()


class Products:
    """It numbers the products of factors. The empty one has the number 0."""

    def __init__(self) -> None:
        self.all: list[Product] = [()]
        self._numbers: dict[Product, int] = {(): 0}

    def number(self, factors: Sequence[Factor]) -> int:
        powers: dict[tuple[int, ...], int] = {}
        for factor in factors:
            powers[factor[:-1]] = powers.get(factor[:-1], 0) + factor.power
        product = tuple(Factor._make((*base, power)) for base, power in sorted(powers.items()))
        if product not in self._numbers:
            self._numbers[product] = len(self.all)
            self.all.append(product)
        return self._numbers[product]

    def times(self, left: Array, right: Array) -> Array:
        """Multiply two arrays of products, given and returned as their numbers."""
        count = len(self.all)
        pairs, places = np.unique(left.astype(np.int64) * count + right, return_inverse=True)
        numbers = [self.number(self.all[pair // count] + self.all[pair % count]) for pair in pairs]
        return np.array(numbers, np.int32)[places]
