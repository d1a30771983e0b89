"""Build one diagram under several orders in turn, and keep the first that finishes.

The next step goes by the nodes that each order has made, never by the clock, so that the same
input always has the same winner.
"""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

from reliability_cli import limits, progress
from reliability_cli.engine import budget
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.ordering.attempts import Attempt
from reliability_cli.errors import LimitError

_START_COST = 2_000  # a new manager and its order cost about as much as this many nodes
_PROGRESS_OFFSET = 0.2  # a build near its end then gets at most 6 times the work of a new one
_REPORT_EVERY_NODES = 20_000  # most steps are too short to be worth a progress report each
_TOO_LARGE = f"{budget.BEYOND_REACH}; or analyse a part with `function=`, or give an `order=`"


class Candidate(NamedTuple):
    name: str
    attempt: Attempt
    cost_factor: float = 1  # its nodes count this many times, so it gets that much less work


def race(candidates: Sequence[Candidate]) -> tuple[str, Diagram]:
    """Return the name and the diagram of the first candidate to finish."""
    spent = [_START_COST] * len(candidates)
    queue = sorted(
        (_priority(_START_COST, 0) * candidate.cost_factor, position)
        for position, candidate in enumerate(candidates)
    )
    next_report = total = 0
    try:
        while queue and (total <= limits.RACE_NODES or len(candidates) == 1):
            position = queue[0][1]
            name, attempt, cost_factor = candidates[position]
            try:
                share, nodes = next(attempt)
            except StopIteration as finished:
                return name, finished.value
            spent[position] += nodes
            total += nodes
            budget.spend(nodes)
            if total > next_report:
                next_report = total + _REPORT_EVERY_NODES
                progress.report("building the diagram", share)
            if nodes > limits.DIAGRAM_NODES:
                heapq.heappop(queue)
                attempt.close()
            else:
                heapq.heapreplace(
                    queue, (_priority(spent[position], share) * cost_factor, position)
                )
    finally:
        for candidate in candidates:
            candidate.attempt.close()
    if queue:
        cause = f"no variable order gave a diagram within the limit of {limits.RACE_NODES:,} nodes"
        raise LimitError(cause + " made", _TOO_LARGE)
    raise LimitError(f"the diagram exceeds the limit of {limits.DIAGRAM_NODES:,} nodes", _TOO_LARGE)


def _priority(spent: int, share: float) -> float:
    """Return a key that is lower for an order that has cost less, or is nearer to its end.

    The share is cubed because a build's early gates are its cheap ones.
    """
    return spent / (_PROGRESS_OFFSET + share * share * share)
