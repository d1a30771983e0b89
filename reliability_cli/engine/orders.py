"""Static variable orders for a cone of gates. Each lists its leaves, the diagram's top first."""

from collections.abc import Callable

import numpy as np

from reliability_cli.engine.cone import Cone

_FORCE_ROUNDS = 100
_GREEDY_LEAVES = 5_000  # its supports take memory quadratic in this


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
    sizes = dict.fromkeys(cone.leaves, 1.0)
    for node, gate in cone.gates.items():
        sizes[node] = sum(sizes[literal >> 1] for literal in gate.inputs)
    return sizes


def _small_first(cone: Cone) -> list[int]:
    return _depth_first(cone, _tree_sizes(cone).__getitem__)


def _large_first(cone: Cone) -> list[int]:
    sizes = _tree_sizes(cone)
    return _depth_first(cone, lambda node: -sizes[node])


def _shared_first(cone: Cone) -> list[int]:
    """Gates before leaves, and of each the most used first."""
    return _depth_first(cone, lambda node: (node in cone.leaves) + 1 / (1 + cone.uses[node]))


def _greedy(cone: Cone) -> list[int]:
    """Depth first, next into the input that has the largest share of its leaves placed."""
    if len(cone.leaves) > _GREEDY_LEAVES:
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
        elif (node := min(path[-1], key=share_left)) in cone.leaves:
            order.append(node)
            unplaced ^= supports[node]
        else:
            path.append([literal >> 1 for literal in cone.gates[node].inputs])
    return order


def _force(cone: Cone) -> list[int]:
    """FORCE (Aloul, Markov and Sakallah, 2003): each node moves to the middle of its gates."""
    leaves = _depth_first(cone)
    if not cone.gates:
        return leaves
    numbers = {node: number for number, node in enumerate([*leaves, *cone.gates])}
    start: list[float] = list(range(len(leaves)))
    nets = []
    for node, gate in cone.gates.items():
        inputs = [numbers[literal >> 1] for literal in gate.inputs]
        start.append(sum(start[each] for each in inputs) / len(inputs))
        nets.append([numbers[node], *inputs])
    members = np.concatenate(nets)
    net_sizes = np.array([len(net) for net in nets])
    net_of = np.repeat(np.arange(len(nets)), net_sizes)
    degrees = np.maximum(np.bincount(members, minlength=len(numbers)), 1)
    positions, ranking = np.array(start), np.arange(len(numbers))
    for _ in range(_FORCE_ROUNDS):
        middles = np.bincount(net_of, positions[members]) / net_sizes
        pulls = np.bincount(members, middles[net_of], len(numbers)) / degrees
        ranking = ranking[np.argsort(pulls[ranking], kind="stable")]
        positions[ranking] = np.arange(len(numbers))
    return [leaves[number] for number in ranking.tolist() if number < len(leaves)]


HEURISTICS: dict[str, Callable[[Cone], list[int]]] = {
    "appearance": _depth_first,
    "small-first": _small_first,
    "large-first": _large_first,
    "shared-first": _shared_first,
    "greedy": _greedy,
    "force": _force,
}
