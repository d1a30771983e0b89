"""Find the nodes of a diagram from the top, a layer at a time, given a key for each node."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from reliability_cli import thresholds
from reliability_cli.numerics.precision import Array

_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over that ratio spreads keys evenly


class BreadthFirst:
    """`add` the edges to the roots. Then iterate, and `add` the edges that leave each layer.

    Nodes are numbered from 2 as they are found. The numbers depend on which keys are equal, and
    not on their values, so a key may be an address.
    """

    def __init__(self, depth: int) -> None:
        self.size = 2
        self._depth = depth
        self._edges = 0
        self._waiting: dict[int, list[Array]] = defaultdict(list)  # by layer: [key or edge, item]
        self._targets: list[tuple[Array, Array]] = []  # edges, and their nodes

    def add(self, keys: Array, layers: Array) -> None:
        """Add edges to these nodes. In layer −1 are the terminals, whose keys are 0 and 1."""
        if not len(keys):
            return
        layers = layers.astype(np.min_scalar_type(-self._depth - 1))  # short ones get a radix sort
        order = layers.argsort(kind="stable")
        layers = layers.take(order)
        items = np.empty((2, len(keys)), np.int64)
        items[0], items[1] = keys.take(order), order + self._edges
        self._edges += len(keys)
        cuts = ((layers[1:] != layers[:-1]).nonzero()[0] + 1).tolist()
        for layer, start, end in zip(layers[[0, *cuts]].tolist(), [0, *cuts], [*cuts, None]):
            self._waiting[layer].append(items[:, start:end].copy())  # a view would hold them all

    def __iter__(self) -> Iterator[tuple[int, Array]]:
        """Yield each layer that has nodes, top first, with their keys."""
        for layer in reversed(range(self._depth)):
            if layer in self._waiting:
                keys, edges = np.concatenate(self._waiting.pop(layer), axis=1)
                last = _last_occurrences(keys, thresholds.HASH_ROUNDS)
                kept = (last == np.arange(len(keys))).nonzero()[0]
                numbers = np.empty(len(keys), np.intp)
                numbers[kept] = np.arange(self.size, self.size + len(kept))
                self._targets.append((edges.copy(), numbers.take(last)))
                self.size += len(kept)
                yield layer, keys.take(kept)

    def targets(self) -> Array:
        """Return the node of each edge, in the order of adding. Call it once, at the end."""
        targets = np.empty(self._edges, np.intp)
        for keys, edges in self._waiting.pop(-1, ()):
            targets[edges] = keys
        while self._targets:
            edges, nodes = self._targets.pop()
            targets[edges] = nodes
        return targets


def _last_occurrences(keys: Array, rounds: int) -> Array:
    """Return for each key the position of the last that equals it. Hashing beats sorting."""
    if len(keys) <= thresholds.HASH_ABOVE_KEYS or not rounds:
        listed = keys.tolist()
        positions = dict(zip(listed, range(len(listed))))
        return np.array([positions[key] for key in listed], np.intp)
    bits = len(keys).bit_length() + 1
    slots = (keys.view(np.uint64) * _GOLDEN_RATIO >> np.uint64(64 - bits)).view(np.int64)
    table = np.empty(1 << bits, np.int32)
    table[slots] = np.arange(len(keys), dtype=np.int32)  # the last to be written stays
    last = table.take(slots).astype(np.intp)
    displaced = (keys.take(last) != keys).nonzero()[0]
    last[displaced] = displaced.take(_last_occurrences(keys.take(displaced), rounds - 1))
    return last
