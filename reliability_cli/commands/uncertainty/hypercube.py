"""A Latin hypercube, of which any part can be made without the rest.

Each of n samples takes, for each parameter, a point in a different one of n equally likely strata
(SciPy's manual, `qmc.LatinHypercube`). The shuffle is a function of the sample's number, so nothing
is stored. It is keyed by the seed and the parameter's name, so a parameter keeps its draws when
others are added.
"""

import hashlib
import math
from collections.abc import Iterable

import numpy as np

from reliability_cli.numerics.precision import Array

_ROUNDS = 6  # Four Feistel rounds make a random permutation, and two more are for small sizes.
_MULTIPLIERS = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)  # See SplitMix64.


class LatinHypercube:
    def __init__(self, samples: int, seed: int) -> None:
        self.samples, self._seed = samples, seed
        self._side = math.isqrt(samples - 1) + 1

    def quantiles(self, names: Iterable[str], first: int, end: int) -> dict[str, Array]:
        """Return numbers strictly between 0 and 1, for the samples first…end − 1."""
        numbers, by_name = np.arange(first, end), {}
        for name in names:
            keys = self._keys(name)
            within = ((_hashed(numbers, keys[-1]) >> 40) + 0.5) / 2**24
            by_name[name] = (self._shuffled(numbers, keys) + within) / self.samples
        return by_name

    def strata(self, name: str) -> Array:
        """Return the stratum of each sample."""
        return self._shuffled(np.arange(self.samples), self._keys(name))

    def _keys(self, name: str) -> Array:
        text = f"{self._seed} {name}".encode(errors="surrogatepass")
        return np.frombuffer(hashlib.shake_128(text).digest(8 * (_ROUNDS + 1)), "<u8")

    def _shuffled(self, numbers: Array, keys: Array) -> Array:
        """A Feistel network permutes a square; what lands past the samples goes through again."""
        side = self._side
        rounds = (_hashed(np.arange(side), keys[:-1, None]) % np.uint64(side)).astype(np.intp)
        wrapped = np.tile(np.arange(side), 2)

        def permuted(values: Array) -> Array:
            left, right = np.divmod(values, side)
            for shifts in rounds:
                left, right = right, wrapped[left + shifts[right]]
            return left * side + right

        shuffled = permuted(numbers)
        outside = np.flatnonzero(shuffled >= self.samples)
        while len(outside):
            shuffled[outside] = permuted(shuffled[outside])
            outside = outside[shuffled[outside] >= self.samples]
        return shuffled


def _hashed(numbers: Array, key: Array) -> Array:
    mixed = numbers.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + key
    for shift, multiplier in zip((30, 27), _MULTIPLIERS):
        mixed = (mixed ^ (mixed >> shift)) * multiplier
    return mixed ^ (mixed >> 31)
