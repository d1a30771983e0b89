"""Numbers from 0 to 1 with any number of digits, which BLAS can still multiply.

A number is a row of limbs: whole numbers so short that their products, and the sums of those, are
exact in doubles (compare Ozaki, Ogita, Oishi and Rump, 2012). The limbs lie along the first axis,
in the place of a table's columns. A gate's table has one entry there, and holds plain 0s and 1s.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

import numpy as np

from reliability_cli.engine.elimination.buffers import Buffers
from reliability_cli.engine.elimination.contraction import Arithmetic, Plan, WholeNumbers
from reliability_cli.numerics.precision import Array

_EXACT_BITS = 52  # A double has one more, which is left for the carries.
_MOST_LIMBS = 32
_CACHED_CELLS = 2**16
_PASSES = 4  # The pass forward and the two products of the pass back each add their errors.


@dataclass(frozen=True)
class FixedPoint(WholeNumbers):
    terms: ClassVar[int] = 2**9
    limbs: int
    bits: int  # Each limb has so many.

    @staticmethod
    def for_error(plan: Plan, error: Fraction) -> "FixedPoint | None":
        """Return the shortest kind of number with which a plan errs by no more than this."""
        for limbs in range(2, _MOST_LIMBS + 1):
            bits = (_EXACT_BITS - (limbs * FixedPoint.terms - 1).bit_length()) // 2
            if FixedPoint(limbs, bits).error(plan) <= error:
                return FixedPoint(limbs, bits)
        return None

    def error(self, plan: Plan) -> Fraction:
        """Bound the error of a result.

        Each multiplication drops less than one unit of the last limb for each limb, and whatever
        later multiplies that error is at most 1.
        """
        return Fraction(_PASSES * (self.limbs + 1) * plan.cost, 1 << self.limbs * self.bits)

    def encoded(self, probabilities: Array) -> Array:
        """Turn [state, variable] into [state, variable, limb]."""
        rows = []
        for probability in probabilities.flat:
            numerator, denominator = probability.as_integer_ratio()
            rest, row = (numerator << self.limbs * self.bits) // denominator, []
            for _ in range(self.limbs - 1):
                rest, limb = divmod(rest, 1 << self.bits)
                row.append(limb)
            rows.append([rest, *reversed(row)])
        return np.array(rows, float).reshape(*probabilities.shape, self.limbs)

    def decoded(self, limbs: Array) -> Fraction:
        whole = 0
        for limb in limbs.tolist():
            whole = (whole << self.bits) + int(limb)
        return Fraction(whole, 1 << self.limbs * self.bits)

    def one(self, columns: int) -> Array:
        return np.array([1 << self.bits] + [0] * (self.limbs - 1))

    def short_product(self, left: Array, right: Array, buffers: Buffers) -> Array:
        if len(left) == 1 or len(right) == 1:
            return super().short_product(left, right, buffers)
        sums = buffers.empty((self.limbs + 1, *left.shape[1:3], right.shape[3]), left.dtype)
        sums[...] = 0
        step = 1 if sums.size > _CACHED_CELLS else self.limbs  # Short calls cost Python's time.
        for first in range(self.limbs):
            for second in range(0, self.limbs - first, step):
                seconds = right[second : min(second + step, self.limbs - first)]
                terms = Arithmetic.product(self, left[first, None], seconds, buffers)
                sums[first + second + 1 :][:step] += terms
        return self.reduced(sums, buffers)[:-1]

    def reduced(self, sums: Array, buffers: Buffers) -> Array:
        carry = buffers.empty(sums.shape[1:], sums.dtype)
        for position in range(len(sums) - 1, 0, -1):
            np.floor(np.multiply(sums[position], math.ldexp(1, -self.bits), out=carry), out=carry)
            sums[position - 1] += carry
            carry *= 1 << self.bits
            sums[position] -= carry
        return sums
