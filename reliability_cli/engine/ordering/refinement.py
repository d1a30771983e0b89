"""Improve a variable order by hill climbing on its estimated size. No diagram is built."""

from itertools import pairwise
from random import Random

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.ordering.widths import SizeEstimate
from reliability_cli.engine.preprocess.cone import Cone

_ROUNDS = 128  # later rounds gain little
_MOVES = 96  # a round tries enough moves to outweigh the fixed cost of its numpy calls
_JOINED_MOVES = 8  # moves far apart are independent, so a round's best are also tried together
_BLOCK_SCALES = 5  # a block has up to 2⁵ leaves, and short ones are the likeliest
OVERESTIMATE = 8  # the estimate is usually at least this many times the diagram's size
_LARGEST_CREDIBLE = 32  # past 2³² nodes, a diagram that can be built owes little to the estimate


def cost(cone: Cone) -> int:
    """Return the time that `refined` takes, in nodes."""
    return thresholds.REFINING_NODES_PER_EDGE * cone.uses.total()


def is_promising(cone: Cone, order: list[int]) -> bool:
    """Return whether the diagram would cost more than refining, by a credible estimate."""
    (log_size,) = SizeEstimate(cone, order).log_sizes(np.arange(len(order))[None])
    return bool(log_size < _LARGEST_CREDIBLE and 2**log_size > OVERESTIMATE * cost(cone))


def refined(cone: Cone, order: list[int]) -> list[int]:
    """Return the best order that random moves reach from this one. The seed is fixed.

    A move takes a block of neighbouring leaves to another place.
    """
    estimate, random = SizeEstimate(cone, order), Random(0)
    best = levels = np.arange(len(order))
    (best_size,) = estimate.log_sizes(best[None])
    for _ in range(_ROUNDS):
        draws = np.frombuffer(random.randbytes(16 * _MOVES), "<u4").reshape(4, -1, 1).astype(int)
        starts, targets = draws[0] % len(order), draws[1] % (len(order) + 1)
        ends = starts + 1 + draws[2] % (2 << (draws[3] % _BLOCK_SCALES))
        # [move, level]: sorting by these makes the move. Odd keys stay, and even ones go between.
        keys = np.where((starts <= levels) & (levels < ends), 2 * targets, 2 * levels + 1)
        keys = keys.astype(np.min_scalar_type(2 * len(order)))  # short keys get a radix sort
        sizes = estimate.log_sizes(best.take(keys.argsort(kind="stable")))
        better = sizes.argsort(kind="stable")[: min((sizes < best_size).sum(), _JOINED_MOVES)]
        if len(better):
            joined = keys[better]
            for earlier, row in pairwise(joined):
                np.copyto(row, earlier, where=earlier % 2 == 0)
            orders = best.take(joined.argsort(kind="stable"))
            sizes = estimate.log_sizes(orders)
            best, best_size = orders[sizes.argmin()], sizes.min()
    return [order[position] for position in best.tolist()]
