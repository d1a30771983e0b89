"""Estimate a diagram's size from its cone alone, for many variable orders at once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from reliability_cli.engine.preprocess.cone import Cone
from reliability_cli.numerics.precision import Array

_Group = tuple[Array, Array]  # some nodes, and [neighbour, node]


class SizeEstimate:
    """The width at a level is taken as √2 to the power of what must be remembered there.

    The diagram must remember either the signals that are known and still needed, or the gates with
    only some inputs known. The smaller count is used.
    """

    def __init__(self, cone: Cone, leaves: Sequence[int]) -> None:
        numbers = {node: number for number, node in enumerate([*leaves, *cone.gates])}
        heights = [0] * len(numbers)
        inputs: dict[int, list[int]] = {}
        users = {number: [number] for number in range(len(numbers))}
        for number, gate in enumerate(cone.gates.values(), len(leaves)):
            inputs[number] = sources = [numbers[literal >> 1] for literal in gate.inputs]
            heights[number] = 1 + max([heights[source] for source in sources])
            for source in sources:
                users[source].append(number)
        self._nodes = len(numbers)
        self._inputs = _grouped(inputs, heights)
        self._users = _grouped(users, [0] * len(numbers))

    def log_sizes(self, orders: Array) -> Array:
        """Return [order]: the logarithm to the base 2 of its estimated size.

        `orders` is [order, level], and holds positions in `leaves`.
        """
        count, depth = orders.shape
        known_at = np.empty((self._nodes, count), np.min_scalar_type(depth))
        known_at[orders.T, np.arange(count)] = np.arange(depth)[:, None]
        begun_at, needed_until = np.empty_like(known_at), np.empty_like(known_at)
        for gates, inputs in self._inputs:
            levels = known_at.take(inputs, axis=0)
            begun_at[gates], known_at[gates] = np.minimum.reduce(levels), np.maximum.reduce(levels)
        for nodes, users in self._users:
            needed_until[nodes] = np.maximum.reduce(known_at.take(users, axis=0))

        def by_level(levels: Array) -> Array:
            cells = (levels + np.arange(count) * depth).ravel()
            return np.bincount(cells, minlength=count * depth).reshape(count, depth)

        finished = by_level(known_at[depth:])
        signals = (1 + finished - by_level(needed_until)).cumsum(axis=1)
        widths = np.minimum(signals, (by_level(begun_at[depth:]) - finished).cumsum(axis=1))
        # Powers of 2 and a straight line between them are exact, so all machines rank alike.
        halves = widths >> 1
        largest = halves.max(axis=1)
        with np.errstate(under="ignore"):
            terms = np.ldexp(2.0 + (widths & 1), (halves - largest[:, None]).astype(np.intc))
        mantissas, exponents = np.frexp(terms.sum(axis=1))
        return np.asarray(largest + exponents + 2 * (mantissas - 1))


def _grouped(neighbours: Mapping[int, list[int]], stages: Sequence[int]) -> list[_Group]:
    """Group the nodes by stage and by number of neighbours, so that few numpy calls are needed.

    Each list of neighbours is padded by repetition to a power of 2.
    """
    groups: dict[tuple[int, int], dict[int, list[int]]] = defaultdict(dict)
    for node, adjacent in neighbours.items():
        length = 1 << (len(adjacent) - 1).bit_length()
        groups[stages[node], length][node] = adjacent + adjacent[: length - len(adjacent)]
    return [
        (np.array(list(group)), np.array(list(group.values())).T.copy())
        for _, group in sorted(groups.items())
    ]
