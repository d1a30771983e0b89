"""Make static variable orders for a cone of gates. Each lists its leaves, top first."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.ordering.clusters import Clusters
from reliability_cli.engine.ordering.widths import SizeEstimate
from reliability_cli.engine.preprocess.cone import Cone

FORCE = "force"
_FORCE_ROUNDS = 100  # FORCE need not converge; a fixed count bounds its time
_GREEDY_DISCOUNT = 0.95  # greedy wins near ties, as it is seldom far from the best of its family


def _depth_first(cone: Cone, key: Callable[[int], float] | None = None) -> list[int]:
    order, seen = [], set()
    waiting = [root >> 1 for root in reversed(cone.roots)]
    while waiting:
        node = waiting.pop()
        if node in seen:
            continue
        seen.add(node)
        if node in cone.leaves:
            order.append(node)
        else:
            inputs = [literal >> 1 for literal in cone.gates[node].inputs]
            waiting += reversed(sorted(inputs, key=key) if key else inputs)
    return order


def _tree_sizes(cone: Cone) -> dict[int, float]:
    """Return the leaves below each node, counting a shared one once for each path to it."""
    sizes = dict.fromkeys(cone.leaves, 1.0)
    for node, gate in cone.gates.items():
        sizes[node] = sum(sizes[literal >> 1] for literal in gate.inputs)
    return sizes


def _small_first(cone: Cone) -> list[int]:
    sizes = _tree_sizes(cone)
    return _depth_first(cone, lambda node: sizes[node])


def _large_first(cone: Cone) -> list[int]:
    sizes = _tree_sizes(cone)
    return _depth_first(cone, lambda node: -sizes[node])


def _shared_first(cone: Cone) -> list[int]:
    """Take gates before leaves, and within each group the largest fan-out first."""
    return _depth_first(cone, lambda node: (node in cone.leaves) + 1 / (1 + cone.uses[node]))


def _greedy(cone: Cone) -> list[int]:
    """Go depth first, always into the input with the largest share of its leaves placed."""
    if len(cone.leaves) > thresholds.GREEDY_MAX_LEAVES:
        return _shared_first(cone)
    supports = {node: 1 << position for position, node in enumerate(cone.leaves)}
    for node, gate in cone.gates.items():
        supports[node] = 0
        for literal in gate.inputs:
            supports[node] |= supports[literal >> 1]
    order, unplaced = [], (1 << len(cone.leaves)) - 1

    def share_left(node: int) -> float:
        return (supports[node] & unplaced).bit_count() / supports[node].bit_count()

    path = [[root >> 1 for root in cone.roots]]
    while path:
        path[-1] = [node for node in path[-1] if supports[node] & unplaced]
        if not path[-1]:
            path.pop()
            continue
        node = min(path[-1], key=share_left)
        if node in cone.leaves:
            order.append(node)
            unplaced ^= supports[node]
        else:
            path.append([literal >> 1 for literal in cone.gates[node].inputs])
    return order


_DEPTH_FIRST: dict[str, Callable[[Cone], list[int]]] = {
    "greedy": _greedy,
    "small-first": _small_first,
    "large-first": _large_first,
    "shared-first": _shared_first,
    "appearance": _depth_first,
}
HEURISTICS = (*_DEPTH_FIRST, FORCE)


def by_name(cone: Cone, name: str) -> list[int]:
    """Return the depth-first order of this name; for any other name, that of appearance."""
    return _DEPTH_FIRST.get(name, _depth_first)(cone)


def ranked_orders(cone: Cone) -> list[tuple[str, list[int]]]:
    """Rank the depth-first orders, FORCE from each, and its reverse, by their estimated sizes."""
    # Where two heuristics give one order, it keeps the name that comes first in the table.
    candidates = {tuple(make(cone)): name for name, make in reversed(_DEPTH_FIRST.items())}
    for order in _force(cone, list(candidates)):
        candidates.setdefault(tuple(order), FORCE)
        candidates.setdefault(tuple(order[::-1]), FORCE)

    orders, names = list(candidates), list(candidates.values())
    leaves = sorted(orders[0])
    estimate = SizeEstimate(cone, leaves)
    costs = estimate.log_sizes(np.searchsorted(leaves, orders))
    is_large = costs.min() >= thresholds.CLUSTERING_FROM_LOG_NODES
    if is_large and FORCE in names and len(leaves) <= thresholds.GREEDY_MAX_LEAVES:
        clusters = Clusters(cone)
        forced = (order for order, name in candidates.items() if name == FORCE)
        gathered = list(dict.fromkeys(tuple(clusters.gathered(order)) for order in forced))
        gathered_costs = estimate.log_sizes(np.searchsorted(leaves, gathered))
        if gathered_costs.min() <= costs.min() - thresholds.CLUSTERING_LOG_GAIN:
            orders += gathered
            names += [FORCE] * len(gathered)
            costs = np.append(costs, gathered_costs)
    costs *= [_GREEDY_DISCOUNT if name == "greedy" else 1 for name in names]
    return [(names[position], list(orders[position])) for position in costs.argsort(kind="stable")]


def _force(cone: Cone, starts: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    """Yield the order that FORCE (Aloul et al., 2003) reaches from each of these orders.

    A net is a gate with its inputs. In each round, a net's centre is the mean position of its
    members, and the nodes are sorted by the mean centre of their nets.
    """
    leaves = starts[0]
    numbers = {node: number for number, node in enumerate([*leaves, *cone.gates])}
    nets = [
        [numbers[node], *(numbers[literal >> 1] for literal in gate.inputs)]
        for node, gate in cone.gates.items()
    ]
    members = np.fromiter(chain.from_iterable(nets), np.intp)
    net_sizes = np.array([len(net) for net in nets], np.intp)
    net_of = np.repeat(np.arange(len(nets)), net_sizes)
    degrees = np.maximum(np.bincount(members, minlength=len(numbers)), 1)
    ranks = np.arange(len(numbers), dtype=float)
    for start in starts:
        ranking = np.array([*(numbers[leaf] for leaf in start), *(net[0] for net in nets)])
        places: list[float] = np.argsort(ranking[: len(leaves)]).tolist()
        for _, *inputs in nets:
            places.append(sum(places[member] for member in inputs) / len(inputs))
        positions, previous = np.array(places, float), b""
        for _ in range(_FORCE_ROUNDS):
            centres = np.bincount(net_of, positions.take(members)) / net_sizes
            targets = np.bincount(members, centres.take(net_of), len(numbers)) / degrees
            ranking = ranking.take(targets.take(ranking).argsort(kind="stable"))
            current = ranking.tobytes()
            if current == previous:
                break
            previous = current
            positions[ranking] = ranks
        yield [leaves[number] for number in ranking.tolist() if number < len(leaves)]
