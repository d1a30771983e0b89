"""Count, narrow and rank a family of sets in a zero-suppressed diagram, without listing it."""

import heapq
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from reliability_cli.engine.backends.protocol import BASE, EMPTY, ZddNode
from reliability_cli.engine.backends.python_zdd import PythonZdd

_PartialSet = tuple[int, "_PartialSet"] | None  # a linked list, the last element added first
# A probability p costs −ln p in fixed point, which adds exactly and is finer than a double.
COST_SCALE = 2**60
_COST_OF_ZERO = 2**90  # above the cost of any set of positive doubles, each under 745 · 2⁶⁰


@dataclass(frozen=True)
class Family:
    table: list[ZddNode]  # children first
    root: int

    @cached_property
    def count(self) -> int:
        return self.sum_of_products(None, 0, 1)

    def sum_of_products(self, weights: Sequence[Any] | None, zero: Any, one: Any) -> Any:
        """Return Σ over the sets of Π of their weights: for cut sets, the rare-event sum."""
        sums = [zero, one]
        for element, without, within in self.table[2:]:
            with_element = weights[element] * sums[within] if weights else sums[within]
            sums.append(sums[without] + with_element)
        return sums[self.root]

    def counts_by_size(self) -> dict[int, int]:
        """Return the number of sets of each size that occurs."""
        # A node's counts are packed in one integer, `width` bits each, so one addition adds all.
        width = self.count.bit_length() + 1
        last_use = {}
        for node, (_, without, within) in enumerate(self.table):
            last_use[without] = last_use[within] = node
        packed: dict[int, tuple[int, int]] = {BASE: (0, 1)}  # the least size, and the digits
        for node, (_, without, within) in enumerate(self.table[2:], 2):
            least, digits = packed[within]
            least += 1
            if without != EMPTY:
                (least, digits), (larger_least, larger_digits) = sorted(
                    [(least, digits), packed[without]]
                )
                digits += larger_digits << width * (larger_least - least)
            packed[node] = least, digits
            for child in {without, within}:
                if child > BASE and last_use[child] == node:
                    del packed[child]
        least, digits = packed.get(self.root, (0, 0))
        bits = f"{digits:b}"[::-1]
        counts = [int(bits[start : start + width][::-1], 2) for start in range(0, len(bits), width)]
        return {size: count for size, count in enumerate(counts, least) if count}

    def containing(self, elements: Collection[int]) -> "Family":
        """Return the sets that hold one of these elements, such as the states of one variable."""
        nodes, copies, narrowed = PythonZdd(), [EMPTY, BASE], [EMPTY, EMPTY]
        for element, without, within in self.table[2:]:
            copies.append(nodes.node(element, copies[without], copies[within]))
            after_element = copies if element in elements else narrowed
            narrowed.append(nodes.node(element, narrowed[without], after_element[within]))
        return Family(*nodes.export(narrowed[self.root]))

    def up_to(self, size: int) -> "Family":
        """Return the sets of at most this many elements."""
        sizes, nodes = self._sizes, PythonZdd()
        wanted: list[set[int]] = [set() for _ in self.table]

        def largest_within(node: int, allowed: int) -> int:
            """Return the size of the node's largest set of at most `allowed` elements, or −1."""
            return (sizes[node] & ((1 << max(allowed + 1, 0)) - 1)).bit_length() - 1

        size = min(size, sizes[self.root].bit_length())
        wanted[self.root].add(largest_within(self.root, size))
        for node in range(len(self.table) - 1, BASE, -1):
            _, without, within = self.table[node]
            wanted[node].discard(-1)
            wanted[without].update(largest_within(without, allowed) for allowed in wanted[node])
            wanted[within].update(largest_within(within, allowed - 1) for allowed in wanted[node])
        made = {(BASE, 0): BASE}

        def truncated(node: int, allowed: int) -> int:
            return made.get((node, largest_within(node, allowed)), EMPTY)

        for node, (element, without, within) in enumerate(self.table[2:], 2):
            for allowed in sorted(wanted[node]):
                made[node, allowed] = nodes.node(
                    element, truncated(without, allowed), truncated(within, allowed - 1)
                )
        return Family(*nodes.export(truncated(self.root, size)))

    def smallest_first(self) -> Iterator[list[int]]:
        """Yield every set by rising size, in memory that does not grow with their number."""
        sizes = self._sizes
        for size in range(sizes[self.root].bit_length()):
            waiting: list[tuple[int, int, _PartialSet]] = [(self.root, size, None)]
            while waiting:
                node, missing, partial = waiting.pop()
                if not (sizes[node] >> missing) & 1:
                    continue
                if not missing:
                    yield _as_list(partial)
                    continue
                element, without, within = self.table[node]
                waiting += [(without, missing, partial), (within, missing - 1, (element, partial))]

    def most_probable_first(self, probabilities: Sequence[float]) -> Iterator[list[int]]:
        """Yield the sets by falling product of probabilities, in one walk down for each."""
        if self.root == EMPTY:
            return
        # Whole numbers add exactly, so equal products tie, and ties keep a fixed order.
        costs = [
            round(-math.log(p) * COST_SCALE) if p > 0 else _COST_OF_ZERO for p in probabilities
        ]
        least: list[Any] = [math.inf, 0]
        for element, without, within in self.table[2:]:
            least.append(min(least[without], least[within] + costs[element]))
        heap: list[tuple[int, int, int, _PartialSet]] = [(least[self.root], 0, self.root, None)]
        tie_break = 0
        while heap:
            cost, _, node, partial = heapq.heappop(heap)
            # Follow the cheaper branch of each node, and leave the dearer one on the heap.
            while node != BASE:
                element, without, within = self.table[node]
                extended = (element, partial)
                if without == EMPTY:
                    node, partial = within, extended
                    continue
                cost_so_far = cost - least[node]
                cost_within = cost_so_far + least[within] + costs[element]
                cost_without = cost_so_far + least[without]
                tie_break -= 1
                if cost_without < cost_within:
                    heapq.heappush(heap, (cost_within, tie_break, within, extended))
                    node = without
                else:
                    heapq.heappush(heap, (cost_without, tie_break, without, partial))
                    node, partial = within, extended
            yield _as_list(partial)

    @cached_property
    def _sizes(self) -> list[int]:
        """Return a mask for each node, in which bit k says that it has a set of size k."""
        sizes = [0, 1]
        for _, without, within in self.table[2:]:
            sizes.append(sizes[without] | sizes[within] << 1)
        return sizes


NO_SETS = Family(*PythonZdd().export(EMPTY))


def _as_list(partial: _PartialSet) -> list[int]:
    elements = []
    while partial:
        element, partial = partial
        elements.append(element)
    return elements
