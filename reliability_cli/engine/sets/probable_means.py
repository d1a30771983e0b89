"""Keep the sets of a family whose mean probability over time is some value or more.

The mean of a product is at most the product of its factors' peaks and, by Jensen's inequality, at
least that of their geometric means. Only the sets between these bounds are averaged.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from reliability_cli import limits, progress
from reliability_cli.engine.backends.protocol import BASE, EMPTY
from reliability_cli.engine.backends.python_zdd import PythonZdd
from reliability_cli.engine.sets.zdd import Family

_TIE = 1e-9  # A mean has fewer digits than a product, so costs this close are equal.
_STEPS_PER_REPORT = 10_000


class VaryingCost(NamedTuple):
    """An element has these costs, which are −ln of its probabilities."""

    at_peak: float
    geometric_mean: float
    curve: int | None  # Elements that vary alike share this number; a constant one has none.


class _Prefix(NamedTuple):
    """A path has come to this node, and has taken elements of these costs and curves."""

    node: int
    at_peak: float
    geometric_mean: float
    curves: tuple[int, ...]


def probable_on_average(
    family: Family,
    costs: Sequence[VaryingCost],
    cost_of_varying: Callable[[tuple[int, ...]], float],
    most: float,
) -> Family:
    """Return the sets whose mean costs `most` or less.

    `cost_of_varying` takes sorted curves, and gives how much more the mean of their product costs
    than their peaks do.
    """
    table, store, allowed = family.table, PythonZdd(), most + _TIE
    cheapest, dearest, copies = [math.inf, 0.0], [-math.inf, 0.0], [EMPTY, BASE]
    for element, without, within in table[2:]:
        cheapest.append(min(cheapest[without], cheapest[within] + costs[element].at_peak))
        dearest.append(max(dearest[without], dearest[within] + costs[element].geometric_mean))
        copies.append(store.node(element, copies[without], copies[within]))
    kept: dict[_Prefix, int] = {}

    def known(prefix: _Prefix) -> int | None:
        node = prefix.node
        if node == EMPTY or prefix.geometric_mean + dearest[node] <= allowed:
            return copies[node]
        if prefix.at_peak + cheapest[node] + cost_of_varying(prefix.curves) > allowed:
            return EMPTY
        return BASE if node == BASE else kept.get(prefix)

    root = _Prefix(family.root, 0.0, 0.0, ())
    waiting = [root] if known(root) is None else []
    while waiting:
        prefix = waiting[-1]
        element, without, within = table[prefix.node]
        at_peak, geometric_mean, curve = costs[element]
        curves = prefix.curves if curve is None else tuple(sorted((*prefix.curves, curve)))
        skipping = _Prefix(without, *prefix[1:])
        taking = _Prefix(
            within, prefix.at_peak + at_peak, prefix.geometric_mean + geometric_mean, curves
        )
        low, high = known(skipping), known(taking)
        if low is None or high is None:
            waiting.append(skipping if low is None else taking)
            continue
        kept[waiting.pop()] = store.node(element, low, high)
        if len(kept) % _STEPS_PER_REPORT == 0:
            progress.report("averaging the sets near the cutoff")
            limits.enforce(len(kept), limits.LISTING_ROWS, "sets to rank", "raise `cutoff=`")
    answer = known(root)
    assert answer is not None
    return Family(*store.export(answer))
