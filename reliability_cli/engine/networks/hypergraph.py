"""Restate an undirected network so that links and nodes that fail are one kind of element.

An element joins all its points while it works, and points never fail. A link has two points. A node
that can fail has a point for the end of each of its links. The ends of a link that cannot fail are
one point.
"""

from collections.abc import Mapping
from typing import NamedTuple

from reliability_cli.model.structures import Network


class Element(NamedTuple):
    variable: int
    points: tuple[int, ...]
    is_vital: bool = False  # It is a terminal that can fail, so the network fails with it.


class Hypergraph(NamedTuple):
    elements: list[Element]
    terminals: frozenset[int]


def hypergraph_of(network: Network, variables: Mapping[str, int]) -> Hypergraph:
    terminals = set(network.terminals)
    parents = list(range(len(network.nodes)))  # These are the disjoint sets of the points.
    ports: dict[int, list[int]] = {
        node: [] for node in network.failing_nodes if node not in terminals
    }

    def end_at(node: int) -> int:
        if node not in ports:
            return node
        ports[node].append(len(parents))
        parents.append(len(parents))
        return ports[node][-1]

    def merged(point: int) -> int:
        while parents[point] != point:
            parents[point] = parents[parents[point]]
            point = parents[point]
        return point

    def element(component: str, points: list[int]) -> Element:
        return Element(variables[component], tuple(sorted({merged(point) for point in points})))

    links = []
    for component, tail, head in network.links:
        if tail == head:
            continue
        ends = [end_at(tail), end_at(head)]
        if component:
            links.append((component, ends))
        else:
            parents[merged(ends[0])] = merged(ends[1])
    elements = [element(component, ends) for component, ends in links]
    for node, component in network.failing_nodes.items():
        if node in ports:
            elements.append(element(component, ports[node]))
        else:
            elements.append(Element(variables[component], (merged(node),), is_vital=True))
    return Hypergraph(elements, frozenset(merged(node) for node in terminals))
