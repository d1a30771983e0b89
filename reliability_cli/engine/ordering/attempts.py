"""An attempt builds under one order. It is a generator, so it can be paused or abandoned."""

from collections.abc import Generator
from itertools import repeat

from reliability_cli import thresholds
from reliability_cli.engine import budget
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.diagram.arrays import Diagram

# Both yield the share of the build that is done, and the last step's cost in nodes.
BuildSteps = Generator[tuple[float, int], None, list[Function]]
Attempt = Generator[tuple[float, int], None, Diagram]

_GROWTH_BETWEEN_SIFTS = 2  # the growth is geometric, so that the sifts are few
# A sift that leaves a large diagram nearly as large is the last: it has taken many seconds, and
# the function, like a multiplier, probably has no good order.
_LARGE_NODES = 100_000
_FUTILE_SHARE = 0.9
# Sifting one bit past this many nodes was measured to take as long as making one node.
_SIFTED_PER_NODE = 4


def run_build(manager: Manager, steps: BuildSteps, sift: bool = False) -> Attempt:
    """Run the steps and flatten their result; with `sift`, improve the order as it grows."""
    if not sift:
        return manager.flatten((yield from steps))
    threshold = thresholds.SIFT_ABOVE_NODES
    try:
        while True:
            share, nodes = next(steps)
            if nodes > threshold:
                manager.sift()
                threshold = max(threshold, _GROWTH_BETWEEN_SIFTS * manager.live_nodes())
            yield share, nodes
    except StopIteration as finished:
        if manager.live_nodes() > thresholds.SIFT_ABOVE_NODES:
            manager.sift()
        return manager.flatten(finished.value)
    finally:
        steps.close()


def run_sifting(manager: Manager, steps: BuildSteps) -> Attempt:
    """Run the steps, and sift whenever all the functions held together have doubled in size.

    Many outputs can be large together while each is small. A sift's cost is yielded before it is
    spent, so that in a race a fixed order may finish first.
    """
    threshold, uncounted = thresholds.SIFT_ABOVE_NODES, 0
    try:
        while True:
            share, nodes = next(steps)
            yield share, nodes
            uncounted += nodes
            if 2 * uncounted > threshold:  # counting walks the manager, so it waits for real work
                uncounted = 0
                held = manager.live_nodes()
                if held > threshold:
                    yield from repeat((share, held // _SIFTED_PER_NODE), len(manager.bits))
                    manager.sift()
                    left = manager.live_nodes()
                    if left > max(_LARGE_NODES, _FUTILE_SHARE * held):
                        return manager.flatten((yield from steps))
                    threshold = max(threshold, _GROWTH_BETWEEN_SIFTS * left)
    except StopIteration as finished:
        return manager.flatten(finished.value)
    finally:
        steps.close()


def advance(attempt: Attempt, nodes: int) -> Diagram | None:
    """Return the attempt's diagram, or None once it has cost this much. It can then go on."""
    try:
        while nodes > 0:
            _, cost = next(attempt)
            budget.spend(cost)
            nodes -= cost
    except StopIteration as finished:
        return finished.value
    return None


def finish_within(attempt: Attempt, step_nodes: int, total_nodes: int) -> Diagram | None:
    """Return the attempt's diagram, or None once one step, or all of them together, cost more."""
    try:
        while True:
            _, nodes = next(attempt)
            total_nodes -= nodes
            if nodes > step_nodes or total_nodes < 0:
                attempt.close()
                return None
    except StopIteration as finished:
        return finished.value
