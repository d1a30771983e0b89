"""Reuse the memory of large arrays. Getting fresh pages from the system takes longer than BLAS."""

import math
import weakref
from collections import defaultdict
from typing import Any

import numpy as np

from reliability_cli.numerics.precision import Array

_SMALL_BYTES = 2**16  # The C library reuses smaller blocks itself.


class Buffers:
    """An array's memory comes back here when the last view of it dies. Threads may share this."""

    def __init__(self) -> None:
        self._free: dict[int, list[Array]] = defaultdict(list)

    def __reduce__(self) -> tuple[Any, ...]:
        return Buffers, ()

    def empty(self, shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
        size = math.prod(shape) * dtype.itemsize
        if size < _SMALL_BYTES or dtype.hasobject:
            return np.empty(shape, dtype)
        free = self._free[size]
        try:
            memory = free.pop()
        except IndexError:
            memory = np.empty(size, np.uint8)
        array = np.frombuffer(memory.data, dtype)
        weakref.finalize(array, free.append, memory)
        return array.reshape(shape)
