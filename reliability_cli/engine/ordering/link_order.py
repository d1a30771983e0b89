"""Order a network's links so that the frontier stays narrow."""

from collections.abc import Sequence
from itertools import islice
from weakref import WeakKeyDictionary

from reliability_cli.model.structures import Link, Network

# The search must stay cheap beside the build, so a larger network tries fewer starting nodes.
_SEARCH_BUDGET = 30_000  # links placed, over all the orders tried
_MIN_STARTS = 2  # the first terminal and the node farthest from it
_MAX_STARTS = 32  # a small network need not spend the whole budget
_ORDERS_PER_START = 3
_MAX_CANDIDATES = 200  # comparing all of them at each step would take quadratic time
_GROWTH_PER_NODE = 3  # one more frontier node widens the diagram by roughly this factor
_MAX_FRONTIER = 100  # no wider frontier can be built, so the cost need not tell them apart

_orders: WeakKeyDictionary[Network, list[Link]] = WeakKeyDictionary()


def ordered_links(network: Network) -> list[Link]:
    """Return the links that are connected to the first terminal, loops left out."""
    if network not in _orders:
        _orders[network] = _cheapest_order(network)
    return list(_orders[network])


def _cheapest_order(network: Network) -> list[Link]:
    neighbours: list[dict[int, None]] = [{} for _ in network.nodes]
    for _, tail, head in network.links:
        if tail != head:
            neighbours[tail][head] = neighbours[head][tail] = None
    near_to_far = _breadth_first(neighbours, network.terminals[0])
    inside = set(near_to_far)
    links = [link for link in network.links if link.tail != link.head and link.tail in inside]
    by_degree = sorted(near_to_far, key=lambda node: len(neighbours[node]))
    starts = list(dict.fromkeys([near_to_far[0], near_to_far[-1], *by_degree]))
    affordable = _SEARCH_BUDGET // (_ORDERS_PER_START * len(links) + 1)
    tries = min(max(affordable, _MIN_STARTS), _MAX_STARTS)

    def links_by(nodes: list[int]) -> list[Link]:
        """Sort the links by their later end in this order, and then by their earlier one."""
        ranks = {node: rank for rank, node in enumerate(nodes)}
        return sorted(links, key=lambda link: sorted((ranks[link.tail], ranks[link.head]))[::-1])

    node_orders = []
    for start in starts[:tries]:
        node_orders.append(_narrowest_first(neighbours, start, newest=False))
        node_orders.append(_narrowest_first(neighbours, start, newest=True))
        node_orders.append(_breadth_first(neighbours, start))
    return min(map(links_by, node_orders), key=frontier_cost)


def last_uses(links: Sequence[Link]) -> dict[int, int]:
    """Return the position of each node's last link."""
    last = {}
    for position, link in enumerate(links):
        last[link.tail] = last[link.head] = position
    return last


def frontier_cost(links: Sequence[Link]) -> int:
    """Estimate the diagram's size under this order."""
    last, frontier, total = last_uses(links), set(), 0
    for position, (_, tail, head) in enumerate(links):
        frontier |= {tail, head}
        frontier -= {node for node in (tail, head) if last[node] == position}
        total += _GROWTH_PER_NODE ** min(len(frontier), _MAX_FRONTIER)
    return total


def _breadth_first(neighbours: list[dict[int, None]], start: int) -> list[int]:
    order, seen = [start], {start}
    for node in order:  # the list grows as it is walked
        unseen = [neighbour for neighbour in neighbours[node] if neighbour not in seen]
        seen.update(unseen)
        order += unseen
    return order


def _narrowest_first(neighbours: list[dict[int, None]], start: int, newest: bool) -> list[int]:
    """Next comes the node that widens the frontier least; ties go to the oldest or the newest."""
    unplaced = [len(adjacent) for adjacent in neighbours]  # each node's unplaced neighbours
    placed: dict[int, None] = {}
    candidates = {start: None}

    def widening(node: int) -> int:
        closed = sum(
            neighbour in placed and unplaced[neighbour] == 1 for neighbour in neighbours[node]
        )
        return (unplaced[node] > 0) - closed

    while candidates:
        in_turn = reversed(candidates) if newest else iter(candidates)
        node = min(islice(in_turn, _MAX_CANDIDATES), key=widening)
        del candidates[node]
        placed[node] = None
        for neighbour in neighbours[node]:
            unplaced[neighbour] -= 1
            if neighbour not in placed:
                candidates[neighbour] = None
    return list(placed)
