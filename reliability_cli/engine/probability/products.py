"""Compute products that leave out one factor at a time."""

import numpy as np

from reliability_cli.numerics.precision import Array


def products_of_others(factors: Array) -> Array:
    """Return for each row the product of the other rows. Nothing is divided, so 0 does no harm."""
    ones = factors[:1] * 0 + 1  # these have the factors' type, which may be Decimal
    before = np.concatenate([ones, factors[:-1]]).cumprod(axis=0)
    after = np.concatenate([ones, factors[:0:-1]]).cumprod(axis=0)
    return before * after[::-1]
