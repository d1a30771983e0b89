"""Put the binary indices of an array into another order. Its first axis stays."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from reliability_cli.engine.elimination.buffers import Buffers
from reliability_cli.numerics.precision import Array

_LONG_RUN = 4  # numpy transposes quickly if so many of the last indices stay side by side.
_FEW_INDICES = 6  # It does so too if there are no more than this.
_BLOCK_INDICES = 14  # Otherwise numbers are gathered in blocks that have so many indices.


class Move:
    def __init__(self, before: Sequence[int], after: Sequence[int]) -> None:
        positions = {index: position for position, index in enumerate(before)}
        self._positions = [positions[index] for index in after]
        runs: list[list[int]] = []  # Indices that stay side by side are one axis.
        for position in self._positions:
            if runs and runs[-1][-1] + 1 == position:
                runs[-1].append(position)
            else:
                runs.append([position])
        in_place = sorted(runs)
        self._shape = (-1, *(1 << len(run) for run in in_place))
        self._axes = (0, *(1 + in_place.index(run) for run in runs))
        self._gathers = len(runs[-1]) < _LONG_RUN and len(after) > _FEW_INDICES

    def __call__(self, values: Array, buffers: Buffers) -> Array:
        if not self._gathers:
            transposed = values.reshape(self._shape).transpose(self._axes)
            moved = buffers.empty(transposed.shape, values.dtype)
            moved[...] = transposed
            return moved
        starts, block = self._offsets
        rows = values.reshape(-1, len(starts) * len(block))
        moved = buffers.empty(rows.shape, values.dtype)
        if len(starts) == 1:
            return rows.take(block, axis=1, out=moved, mode="clip")  # Other modes check or copy.
        for row, moved_row in zip(rows, moved):
            for start, moved_block in zip(starts.tolist(), moved_row.reshape(len(starts), -1)):
                row[start:].take(block, out=moved_block, mode="clip")
        return moved

    @cached_property
    def _offsets(self) -> tuple[Array, Array]:
        """Return where each block starts, and where its numbers lie from there."""
        strides = [1 << len(self._positions) - 1 - position for position in self._positions]
        return _sums(strides[:-_BLOCK_INDICES]), _sums(strides[-_BLOCK_INDICES:])


def _sums(strides: list[int]) -> Array:
    sums = np.zeros(1, np.intp)
    for stride in reversed(strides):
        sums = np.concatenate([sums, sums + stride])
    return sums
