"""Exact fractions whose denominators are powers of a few small bases.

They serve for densities of thousands of digits. A decimal 1/3 has all those digits, so every edge
of a diagram costs a long multiplication, and `Fraction` takes a greatest common divisor each time.
"""

import operator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from reliability_cli.numerics.precision import Precision

Exponents = tuple[int, ...]


class Rational:
    """numerator / Π baseᵏ, not reduced."""

    __slots__ = ("bases", "exponents", "numerator")

    def __init__(self, numerator: int, bases: tuple[int, ...], exponents: Exponents) -> None:
        self.numerator, self.bases, self.exponents = numerator, bases, exponents

    def __add__(self, other: "Rational") -> "Rational":
        if not (self.numerator and other.numerator):
            return self if self.numerator else other
        left, right, exponents = self._aligned(other)
        return Rational(left + right, self.bases, exponents)

    def __sub__(self, other: "Rational") -> "Rational":
        left, right, exponents = self._aligned(other)
        return Rational(left - right, self.bases, exponents)

    def __mul__(self, other: "Rational") -> "Rational":
        if not (self.numerator and other.numerator):
            return other if self.numerator else self
        exponents = tuple(map(operator.add, self.exponents, other.exponents))
        return Rational(self.numerator * other.numerator, self.bases, exponents)

    def __truediv__(self, base: int) -> "Rational":
        pairs = zip(self.bases, self.exponents)
        return Rational(
            self.numerator, self.bases, tuple(k + (factor == base) for factor, k in pairs)
        )

    def __le__(self, other: "Rational") -> bool:
        left, right, _ = self._aligned(other)
        return left <= right

    def numerator_over(self, exponents: Exponents) -> int:
        """For the denominator with these exponents, which are at least its own."""
        numerator = self.numerator
        for base, own, wanted in zip(self.bases, self.exponents, exponents):
            if numerator and own != wanted:
                missing = wanted - own
                numerator = numerator << missing if base == 2 else numerator * _power(base, missing)
        return numerator

    def _aligned(self, other: "Rational") -> tuple[int, int, Exponents]:
        if self.exponents == other.exponents:
            return self.numerator, other.numerator, self.exponents
        common = tuple(map(max, self.exponents, other.exponents))
        return self.numerator_over(common), other.numerator_over(common), common


@dataclass(frozen=True)
class Exact(Precision):
    """Whole numbers, and their quotients by the bases."""

    dtype: Any = object
    bases: tuple[int, ...] = ()

    @property
    def epsilon(self) -> int:
        return 0

    def number(self, value: Any) -> Rational:
        return Rational(operator.index(value), self.bases, (0,) * len(self.bases))


@lru_cache(2**14)  # at most some tens of megabytes, at the largest number of components
def _power(base: int, exponent: int) -> int:
    assert exponent >= 0
    return base**exponent
