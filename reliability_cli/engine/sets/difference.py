"""Find the sets of one family that another lacks, without listing either."""

import math
from collections.abc import Sequence

from reliability_cli.engine.backends.protocol import BASE, EMPTY
from reliability_cli.engine.backends.python_zdd import PythonZdd
from reliability_cli.engine.sets.zdd import Family


def difference(
    family: Family, ranks: Sequence[int], other: Family, other_ranks: Sequence[int]
) -> Family:
    """Return `family` less `other`, with the elements of `family`.

    Ranks rise with the elements, and equal ranks are one element.

    With F₀, G₀ the sets without the top element and F₁, G₁ the rest of those with it:
    (F − G)₀ = F₀ − G₀ and (F − G)₁ = F₁ − G₁.
    """
    store, table, other_table = PythonZdd(), family.table, other.table
    tops = [math.inf, math.inf, *(ranks[node[0]] for node in table[2:])]
    other_tops = [math.inf, math.inf, *(other_ranks[node[0]] for node in other_table[2:])]

    def pair(left: int, right: int) -> tuple[int, int]:
        """Skip the sets of `right` that have an element above all those of `left`."""
        if left == EMPTY:
            return EMPTY, EMPTY
        while other_tops[right] < tops[left]:
            _, right, _ = other_table[right]
        return left, right

    results = {(EMPTY, EMPTY): EMPTY, (BASE, EMPTY): BASE, (BASE, BASE): EMPTY}
    root = pair(family.root, other.root)
    waiting = [root]
    while waiting:
        left, right = top = waiting[-1]
        if top in results:
            waiting.pop()
            continue
        element, left_without, left_within = table[left]
        if other_tops[right] == tops[left]:
            _, right_without, right_within = other_table[right]
        else:
            right_without, right_within = right, EMPTY
        parts = pair(left_without, right_without), pair(left_within, right_within)
        if missing := [part for part in parts if part not in results]:
            waiting += missing
        else:
            results[top] = store.node(element, results[parts[0]], results[parts[1]])
    return Family(*store.export(results[root]))
