"""The state of a part of a network is all that its elements mean for the rest of the network.

State `CUT` has parted the terminals for good, and state `CONNECTED` has joined them all. Any other
is open: it partitions the part's boundary into connected blocks, and tells which of them hold a
terminal (Wolle, 2002, "A framework for network reliability problems on graphs of bounded
treewidth").
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliability_cli import thresholds
from reliability_cli.numerics.precision import Array

CUT, CONNECTED, FIRST_OPEN = range(3)
MAX_BOUNDARY = 16  # A state of a wider boundary does not fit one 64-bit key.
_PAIRS_AT_ONCE = 2**15  # Their blocks then stay in the processor's cache.


@dataclass(frozen=True, eq=False)
class States:
    """`cells` is [place, open state], with a place for each point of the boundary.

    A cell is 2·b + t, where b is the first place of the point's block, and t is 1 if the block
    holds a terminal.
    """

    cells: Array

    def __len__(self) -> int:
        return FIRST_OPEN + self.cells.shape[1]


class Layout(NamedTuple):
    """The points of two parts are numbered together, with those of the new boundary first."""

    left: tuple[int, ...]  # [place]: the number of its point
    right: tuple[int, ...]
    kept: int  # The new boundary has so many points.
    has_all_terminals: bool


class Join(NamedTuple):
    """Pair number i · len(right) + j has the left part's state i and the right part's state j."""

    states: States
    pairs: Array  # These are sorted by the state that they give.
    starts: Array  # [state]: the position of its first pair

    def apply(self, left: Array, right: Array) -> Array:
        """Return the probabilities of the states, from those of the parts, as [column, state]."""
        sums = np.empty((len(left), len(self.starts)), left.dtype)
        step = max(thresholds.PASS_CELLS // len(self.pairs), 1)
        for first in range(0, len(left), step):
            columns = slice(first, first + step)
            products = (left[columns, :, None] * right[columns, None]).reshape(-1, len(self.pairs))
            sums[columns] = np.add.reduceat(products.take(self.pairs, axis=1), self.starts, axis=1)
        return sums


def join(left: States, right: States, layout: Layout) -> Join:
    keys = pair_keys(left, right, layout).ravel()
    pairs = np.argsort(keys, kind="stable").astype(np.int32)
    keys = keys[pairs]
    starts = np.append(0, np.flatnonzero(keys[1:] != keys[:-1]) + 1)
    digits = keys[starts[FIRST_OPEN:]].astype(np.int64) - FIRST_OPEN
    cells = np.empty((layout.kept, len(digits)), np.int8)
    for place in reversed(range(layout.kept)):
        digits, cells[place] = np.divmod(digits, _cell_values(place))
    return Join(States(cells), pairs, starts)


def pair_keys(left: States, right: States, layout: Layout) -> Array:
    """Return [left state, right state]: `CUT`, `CONNECTED`, or the key of an open state."""
    key_count = FIRST_OPEN + math.prod(_cell_values(place) for place in range(layout.kept))
    keys = np.full((len(left), len(right)), CONNECTED, np.min_scalar_type(key_count))
    keys[CUT, :] = keys[:, CUT] = CUT
    points = len({*layout.left, *layout.right})
    left_blocks = _blocks(left, layout.left, points)
    right_blocks = _blocks(right, layout.right, points)
    open_keys = keys[FIRST_OPEN:, FIRST_OPEN:]
    if len(left) > len(right):  # numpy is quick along the last axis, so that is the longer one.
        left_blocks, right_blocks, open_keys = right_blocks, left_blocks, open_keys.T
    step = max(_PAIRS_AT_ONCE // max(open_keys.shape[1], 1), 1)
    for first in range(0, len(open_keys), step):
        blocks = left_blocks[:, first : first + step, None] | right_blocks[:, None, :]
        # This is Warshall's closure. A path can pass from part to part only at a shared point.
        for shared in set(layout.left) & set(layout.right):
            blocks |= (blocks >> (shared + 1) & 1) * blocks[shared]
        open_keys[first : first + step] = _keys_of(blocks, layout, keys.dtype)
    return keys


def _cell_values(place: int) -> int:
    return 2 * (place + 1)


def _blocks(states: States, numbers: tuple[int, ...], points: int) -> Array:
    """Return [point, open state]: the point's block, with bit 0 for a terminal and p + 1 for p."""
    cells = states.cells
    blocks = np.zeros((points, cells.shape[1]), np.min_scalar_type(2 ** (points + 1) - 1))
    bits = np.array([2 << number for number in numbers], blocks.dtype)
    members = ((cells[:, None] == cells[None]) * bits[:, None, None]).sum(axis=0, dtype=bits.dtype)
    blocks[list(numbers)] = members | (cells & 1).astype(bits.dtype)
    return blocks


def _keys_of(blocks: Array, layout: Layout, dtype: np.dtype) -> Array:
    on_boundary = blocks & ((2 << layout.kept) - 1)
    keys = np.zeros(blocks.shape[1:], dtype)
    for place in range(layout.kept):
        members = on_boundary[place] >> 1
        first_place = np.bitwise_count(~members & (members - 1))
        keys *= _cell_values(place)
        keys += 2 * first_place + (on_boundary[place] & 1).astype(np.uint8)
    keys += FIRST_OPEN
    keys[(on_boundary[layout.kept :] == 1).any(axis=0)] = CUT  # A terminal's block has no way out.
    if layout.has_all_terminals:
        with_terminal = blocks * (blocks & 1)
        is_one_block = np.bitwise_or.reduce(with_terminal) == with_terminal.max(axis=0, initial=0)
        keys[is_one_block] = CONNECTED
    return keys
