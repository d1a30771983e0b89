"""From a graph's nodes and edges, and the options, to a network model."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from reliability_cli.errors import InputError, Place, Problems, listed, quoted, suggestion
from reliability_cli.formats.graphs import data
from reliability_cli.formats.parsing import lint
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import limit_components
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Link, Network


class Vertex(NamedTuple):
    id: str
    attributes: Mapping[str, str]  # keys are in lower case, and no text is empty
    line: int


class Edge(NamedTuple):
    source: str  # the id of a vertex
    target: str
    attributes: Mapping[str, str]
    line: int


class Graph(NamedTuple):
    vertices: Sequence[Vertex]
    edges: Sequence[Edge]
    directed: bool


def model_of(graph: Graph, path: str, reading: Reading) -> Model:
    if not graph.edges:
        raise InputError("the graph has no links", "add some")
    limit_components(max(len(graph.vertices), len(graph.edges)))
    nodes = _node_names(graph.vertices)
    positions = {vertex.id: at for at, vertex in enumerate(graph.vertices)}
    ends = [(positions[edge.source], positions[edge.target]) for edge in graph.edges]
    links = _link_names(graph.edges, [(nodes[tail], nodes[head]) for tail, head in ends], nodes)
    links_fail, nodes_fail = reading.failing != "nodes", reading.failing in ("nodes", "both")

    failing: list[tuple[str, Edge | Vertex]] = []
    failing += zip(links, graph.edges) if links_fail else ()
    failing += zip(nodes, graph.vertices) if nodes_fail else ()
    limit_components(len(failing))
    problems, components = Problems(path), {}
    for name, (*_, attributes, line) in failing:
        with problems.at(line):
            if name in components:
                raise InputError(f"two links or nodes are named {quoted(name)}", "rename one")
            components[name] = data.component(name, data.fields(attributes), Place(path, line))
    problems.check()
    data.about_unread([(each.attributes, each.line) for _, each in failing], reading)
    if reading.failing is None and (found := _with_data(graph.vertices)):
        hint = "choose with `failing=both`, `failing=nodes` or `failing=links`"
        reading.warn("nodes have failure data, but only links fail", hint, found.line)
    for edge in graph.edges:
        if edge.source == edge.target:
            cause = f"a link joins {quoted(nodes[positions[edge.source]])} to itself"
            reading.warn(cause, "correct one of its ends, or remove it", edge.line)

    network = Network(
        tuple(nodes),
        tuple(Link(name if links_fail else "", *pair) for name, pair in zip(links, ends)),
        _terminals(graph, nodes, positions, reading),
        graph.directed,
        dict(enumerate(nodes)) if nodes_fail else {},
    )
    if graph.directed:
        source = nodes[network.terminals[0]]
        reading.notes.append(f"the links are directed, so {source} must reach the other terminals")
    lint.about_network(network, reading, is_typed=False)
    return Model(Path(path).stem, path, tuple(components.values()), network)


def _with_data(vertices: Sequence[Vertex]) -> Vertex | None:
    return next((each for each in vertices if data.has_data(each.attributes)), None)


def _node_names(vertices: Sequence[Vertex]) -> list[str]:
    """A node's label, or its id if it has none. Nodes that share a label are label#id."""
    labels = [each.attributes.get("label") or each.attributes.get("name") for each in vertices]
    names = [label or each.id for label, each in zip(labels, vertices)]
    counts = Counter(names)
    names = [
        f"{name}#{each.id}" if label and counts[name] > 1 else name
        for name, label, each in zip(names, labels, vertices)
    ]
    return names if len(set(names)) == len(names) else [each.id for each in vertices]


def _link_names(
    edges: Sequence[Edge], ends: Sequence[tuple[str, str]], nodes: Sequence[str]
) -> list[str]:
    """A link's own name; else labels or ids, if they tell all links apart; else from its ends."""
    counts = Counter(edge.attributes.get("name", "") for edge in edges)
    own = [name if counts[name := edge.attributes.get("name", "")] == 1 else "" for edge in edges]
    for key in () if any(own) else ("label", "id"):
        given = [edge.attributes.get(key, "") for edge in edges]
        if len(set(given) - {"", *nodes}) == len(edges):
            return given
    taken, copies = {*own, *nodes}, Counter[str]()
    for at, (tail, head) in enumerate(ends):
        while not own[at]:
            copies[stem := f"{tail}-{head}"] += 1
            if (name := f"{stem}#{copies[stem]}" if copies[stem] > 1 else stem) not in taken:
                own[at] = name
                taken.add(name)
    return own


def _terminals(
    graph: Graph, nodes: Sequence[str], by_id: Mapping[str, int], reading: Reading
) -> tuple[int, ...]:
    wanted = reading.terminals
    if not wanted:
        hint = f"give `terminals=A,B` or `terminals=all`; the nodes are {listed(nodes)}"
        raise InputError("a graph does not say which nodes must be connected", hint)
    if [name.lower() for name in wanted] == ["all"]:
        found = [by_id[graph.edges[0].source], *range(len(nodes))]
    else:
        by_name = {name: at for at, name in enumerate(nodes)}
        found = [_terminal(name, by_name, by_id, reading) for name in wanted]
    if len(set(found)) < 2:
        cause = "a network needs two different terminals or more"
        raise InputError(cause, "give `terminals=A,B` or `terminals=all`")
    return tuple(dict.fromkeys(found))


def _terminal(
    name: str, by_name: Mapping[str, int], by_id: Mapping[str, int], reading: Reading
) -> int:
    if name not in by_name and name not in by_id:
        hint = suggestion(name, by_name)
        for other, at in by_name.items():
            if "," in other and name in map(str.strip, other.split(",")):
                hint = f"give {quoted(other)} by its id, {list(by_id)[at]}, as a comma ends a name"
        raise InputError(f"the terminal {quoted(name)} is not a node", hint)
    if name in by_name and by_id.get(name, by_name[name]) != by_name[name]:
        reading.notes.append(f"the terminal {name} is the node with that label, not with that id")
    return by_name[name] if name in by_name else by_id[name]
