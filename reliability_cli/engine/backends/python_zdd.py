"""Provide ZDDs in pure Python. A family is the position of its node in one table."""

import sys

from reliability_cli.engine.backends.protocol import BASE, EMPTY, ZddNode

_KEY_SHIFT = 32  # two nodes pack into one cache key, which takes less memory than a tuple


class PythonZdd:
    empty, base = EMPTY, BASE

    def __init__(self) -> None:
        # The terminals' element is below every real one.
        self._table: list[ZddNode] = [(sys.maxsize, EMPTY, EMPTY), (sys.maxsize, BASE, EMPTY)]
        self._numbers: dict[ZddNode, int] = {}
        self._results: dict[int, int] = {}

    def node(self, element: int, without: int, within: int) -> int:
        if within == EMPTY:
            return without
        number = self._numbers.setdefault((element, without, within), len(self._table))
        if number == len(self._table):
            self._table.append((element, without, within))
        return number

    def without_supersets(self, family: int, other: int) -> int:
        """Return F ∖ G: the sets of F that hold no set of G (Rauzy, 1993).

        With F₀, G₀ the sets without the top element and F₁, G₁ the rest of those with it:
        (F ∖ G)₀ = F₀ ∖ G₀ and (F ∖ G)₁ = (F₁ ∖ G₁) ∖ G₀.
        """
        table, results, known = self._table, self._results, self._known
        waiting = [(family, other)]
        while waiting:
            left, right = waiting[-1]
            if known(left, right) is not None:
                waiting.pop()
                continue
            element, left_without, left_within = table[left]
            right_element, right_without, right_within = table[right]
            if right_element < element:
                element, left_without, left_within, right_within = right_element, left, EMPTY, EMPTY
            elif right_element > element:
                right_without, right_within = right, EMPTY
            low = known(left_without, right_without)
            if low is None:
                waiting.append((left_without, right_without))
                continue
            survivors = known(left_within, right_within)
            if survivors is None:
                waiting.append((left_within, right_within))
                continue
            high = known(survivors, right_without)
            if high is None:
                waiting.append((survivors, right_without))
                continue
            results[left << _KEY_SHIFT | right] = self.node(element, low, high)
            waiting.pop()
        result = known(family, other)
        assert result is not None
        return result

    def export(self, root: int) -> tuple[list[ZddNode], int]:
        used = {root}
        for number in range(root, BASE, -1):
            if number in used:
                used.update(self._table[number][1:])
        kept, numbers = self._table[:2], {EMPTY: EMPTY, BASE: BASE}
        for number in sorted(used - numbers.keys()):
            element, without, within = self._table[number]
            numbers[number] = len(kept)
            kept.append((element, numbers[without], numbers[within]))
        return kept, numbers[root]

    def _known(self, left: int, right: int) -> int | None:
        """Return the result of `without_supersets` if it is trivial or cached, or else None."""
        if right == BASE or left == right:
            return EMPTY
        if left <= BASE or right == EMPTY:
            return left
        return self._results.get(left << _KEY_SHIFT | right)
