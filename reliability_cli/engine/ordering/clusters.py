"""Keeps the leaves of each subsystem together in a variable order.

FORCE lets subsystems that share nothing lie over each other, and their widths then multiply. That
is usual in plant models, where common causes tie the trains of each subsystem together.
"""

from collections.abc import Sequence

from reliability_cli.engine.preprocess.cone import Cone


class Clusters:
    """A hierarchy of leaves: each gate, smallest first, joins the clusters of its inputs."""

    def __init__(self, cone: Cone) -> None:
        self._parts: dict[int, list[int]] = {}  # by the gate that joins them, inner clusters first
        self._joined_into: dict[int, int] = {}
        sizes = _leaf_counts(cone)
        for node in sorted(cone.gates, key=lambda gate: sizes[gate]):
            inputs = (literal >> 1 for literal in cone.gates[node].inputs)
            self._parts[node] = list(dict.fromkeys(map(self._outermost, inputs)))
            for part in self._parts[node]:
                self._joined_into[part] = node
        self._tops = list(dict.fromkeys(self._outermost(root >> 1) for root in cone.roots))

    def gathered(self, order: Sequence[int]) -> list[int]:
        """Return the leaves with each cluster in one piece, placed by its mean level in `order`."""
        level_sums = {leaf: level for level, leaf in enumerate(order)}
        counts = dict.fromkeys(order, 1)
        for node, parts in self._parts.items():
            level_sums[node] = sum(level_sums[part] for part in parts)
            counts[node] = sum(counts[part] for part in parts)

        def deepest_first(parts: list[int]) -> list[int]:
            return sorted(parts, key=lambda part: -level_sums[part] / counts[part])

        leaves = []
        waiting = deepest_first(self._tops)
        while waiting:
            node = waiting.pop()
            if node in self._parts:
                waiting += deepest_first(self._parts[node])
            else:
                leaves.append(node)
        return leaves

    def _outermost(self, node: int) -> int:
        """Return the largest cluster so far that holds a node, and shorten the way to it."""
        path = []
        while node in self._joined_into:
            path.append(node)
            node = self._joined_into[node]
        self._joined_into.update(dict.fromkeys(path, node))
        return node


def _leaf_counts(cone: Cone) -> dict[int, int]:
    supports = {node: 1 << position for position, node in enumerate(cone.leaves)}
    for node, gate in cone.gates.items():
        supports[node] = 0
        for literal in gate.inputs:
            supports[node] |= supports[literal >> 1]
    return {node: support.bit_count() for node, support in supports.items()}
