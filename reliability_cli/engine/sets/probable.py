"""Keep the sets of a family that have some probability or more, without listing them.

Probabilities are held as costs, −ln p, which cannot underflow.
"""

import math
from bisect import bisect_right, insort
from collections.abc import Sequence

from reliability_cli import limits
from reliability_cli.engine.backends.protocol import BASE, EMPTY
from reliability_cli.engine.backends.python_zdd import PythonZdd
from reliability_cli.engine.sets.zdd import COST_SCALE, Family

_TIE = 1e-12  # costs this close are equal: 0.1 · 0.1 · 0.1 meets a cutoff of 0.001


def probable_sets(family: Family, costs: Sequence[float], most: float) -> Family:
    """Return the sets whose elements' costs sum to `most` or less.

    A node's answer holds for a whole range of allowances, from its dearest set that is kept to
    its cheapest that is not, so it is looked up by range.
    """
    allowed = round((most + _TIE) * COST_SCALE)
    prices = [round(min(cost, most + 1) * COST_SCALE) for cost in costs]
    table, nodes = family.table, PythonZdd()
    cheapest: list[float] = [math.inf, 0]
    for element, without, within in table[2:]:
        cheapest.append(min(cheapest[without], cheapest[within] + prices[element]))
    # Each of a node's answers has the least allowance, the first that is too much, and the sets.
    ranges: dict[int, list[tuple[float, float, int]]] = {BASE: [(0, math.inf, BASE)]}

    def known(node: int, allowance: int) -> tuple[float, float, int] | None:
        if allowance < cheapest[node]:
            return -math.inf, cheapest[node], EMPTY
        answers = ranges.get(node, ())
        position = bisect_right(answers, (allowance, math.inf, math.inf)) - 1
        if position >= 0 and allowance < answers[position][1]:
            return answers[position]
        return None

    waiting, made = [(family.root, allowed)], 0
    while waiting:
        node, allowance = waiting[-1]
        if known(node, allowance):
            waiting.pop()
            continue
        element, without, within = table[node]
        price = prices[element]
        low = known(without, allowance)
        if low is None:
            waiting.append((without, allowance))
            continue
        high = known(within, allowance - price)
        if high is None:
            waiting.append((within, allowance - price))
            continue
        (low_start, low_end, low_sets), (high_start, high_end, high_sets) = low, high
        start, end = max(low_start, high_start + price), min(low_end, high_end + price)
        sets = nodes.node(element, low_sets, high_sets)
        insort(ranges.setdefault(node, []), (start, end, sets))
        made += 1
        limits.enforce(made, limits.DIAGRAM_NODES, "nodes for the sets", "raise `cutoff=`")
    answer = known(family.root, allowed)
    assert answer is not None
    return Family(*nodes.export(answer[2]))
