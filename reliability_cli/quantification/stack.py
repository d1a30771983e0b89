"""The arrays of several quantities side by side, so that one integral serves them all."""

import math
from collections.abc import Sequence

import numpy as np

from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.snapshot import Quantity, Ratio, Snapshot


class Stack:
    """It lays the arrays of some quantities side by side, and takes them apart again."""

    def __init__(self, quantities: Sequence[Quantity]) -> None:
        self.quantities = quantities
        self._is_ratio: list[bool] = []
        self._shapes: list[tuple[int, ...]] = []

    def arrays(self, snapshot: Snapshot) -> list[Array]:
        values = [quantity(snapshot) for quantity in self.quantities]
        self._is_ratio = [isinstance(value, Ratio) for value in values]
        arrays: list[Array] = []
        for value in values:
            arrays += value if isinstance(value, Ratio) else [value]
        self._shapes = [array.shape[:-1] for array in arrays]
        return [with_columns(array, len(snapshot.cases)) for array in arrays]

    def split(self, rows: Array) -> list[Array]:
        ends = np.cumsum([math.prod(shape) for shape in self._shapes])
        parts = np.split(rows, ends[:-1])
        return [part.reshape(*shape, rows.shape[-1]) for part, shape in zip(parts, self._shapes)]

    def divided(self, arrays: Sequence[Array]) -> list[Array]:
        """Return an array for each quantity, with each ratio divided out."""
        remaining, values = iter(arrays), []
        for is_ratio in self._is_ratio:
            value = next(remaining)
            values.append(value / next(remaining) if is_ratio else value)
        return values


def with_columns(array: Array, count: int) -> Array:
    if array.shape[-1] == count:
        return array
    return np.broadcast_to(array, (*array.shape[:-1], count))
