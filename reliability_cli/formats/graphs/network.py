"""Make a network model from a graph's nodes and edges, and from the options."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from reliability_cli.errors import InputError, Place, Problems, listed, quoted, suggestion
from reliability_cli.formats.graphs import data
from reliability_cli.formats.parsing import lint
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables.records import RecordReader
from reliability_cli.model.components import Component, limit_components
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Link, Network


class Vertex(NamedTuple):
    id: str
    attributes: Mapping[str, str]  # The keys are in lower case, and no text is empty.
    line: int
    is_frame: bool = False  # whether it is drawn around a group of nodes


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
    _check_ids(graph, Problems(path))
    if not graph.edges:
        raise InputError("the graph has no links", "add some")
    graph = _without_frames(graph, reading)
    limit_components(max(len(graph.vertices), len(graph.edges)))
    nodes = _node_names(graph.vertices)
    positions = {vertex.id: position for position, vertex in enumerate(graph.vertices)}
    ends = [(positions[edge.source], positions[edge.target]) for edge in graph.edges]
    links = _link_names(graph.edges, [(nodes[tail], nodes[head]) for tail, head in ends], nodes)
    links_fail, nodes_fail = reading.failing != "nodes", reading.failing in ("nodes", "both")

    failing: list[tuple[str, Edge | Vertex]] = []
    if links_fail:
        failing.extend(zip(links, graph.edges))
    if nodes_fail:
        failing.extend(zip(nodes, graph.vertices))
    components = _components(failing, path, reading)
    if reading.failing is None:
        _warn_of_node_data(graph.vertices, reading)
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
    return Model(Path(path).stem, path, components, network)


def _check_ids(graph: Graph, problems: Problems) -> None:
    ids: dict[str, None] = {}
    for vertex in graph.vertices:
        if vertex.id in ids:
            problems.add(f"two nodes have the id {quoted(vertex.id)}", "change one", vertex.line)
        ids[vertex.id] = None
    for edge in graph.edges:
        for end in (edge.source, edge.target):
            if end not in ids:
                hint = "add such a node, or correct the link"
                problems.add(f"no node has the id {quoted(end)}", hint, edge.line)
    problems.check()


def _without_frames(graph: Graph, reading: Reading) -> Graph:
    """Leave out the frames of groups. One at which a link ends has to be a node."""
    ends = {edge.source for edge in graph.edges} | {edge.target for edge in graph.edges}
    vertices = []
    for vertex in graph.vertices:
        if not vertex.is_frame or vertex.id in ends:
            vertices.append(vertex)
        if not vertex.is_frame:
            continue
        name = quoted(vertex.attributes.get("label", vertex.id))
        if vertex.id in ends:
            cause = f"a link ends at the group {name}, which is a node apart from those in it"
            reading.warn(cause, "end the link at a node of the group", vertex.line)
        elif data.has_data(vertex.attributes) and reading.failing != "links":
            cause = f"the group {name} has failure data, but it is only a frame and cannot fail"
            reading.warn(cause, "give the data to its nodes or links", vertex.line)
    return graph._replace(vertices=vertices)


def _components(
    failing: Sequence[tuple[str, Edge | Vertex]], path: str, reading: Reading
) -> tuple[Component, ...]:
    limit_components(len(failing))
    problems = Problems(path)
    reader = RecordReader(Vocabulary(), reading, is_lenient=True)
    components = {}
    for name, item in failing:
        with problems.at(item.line):
            if name in components:
                raise InputError(f"two links or nodes are named {quoted(name)}", "rename one")
            components[name] = data.component(name, item.attributes, Place(path, item.line), reader)
    problems.check()
    data.warn_of_unread([(item.attributes, item.line) for _, item in failing], reading)
    return tuple(components.values())


def _warn_of_node_data(vertices: Sequence[Vertex], reading: Reading) -> None:
    for vertex in vertices:
        if data.has_data(vertex.attributes):
            hint = "choose with `failing=both`, `failing=nodes` or `failing=links`"
            reading.warn("nodes have failure data, but only links fail", hint, vertex.line)
            return


def _node_names(vertices: Sequence[Vertex]) -> list[str]:
    """Name a node by its label, or else by its id. Nodes that share a label are label#id."""
    labels = [node.attributes.get("label") or node.attributes.get("name") for node in vertices]
    counts = Counter(label or vertex.id for label, vertex in zip(labels, vertices))
    names = []
    for label, vertex in zip(labels, vertices):
        if not label:
            names.append(vertex.id)
        elif counts[label] > 1:
            names.append(f"{label}#{vertex.id}")
        else:
            names.append(label)
    if len(set(names)) < len(names):
        return [vertex.id for vertex in vertices]
    return names


def _link_names(
    edges: Sequence[Edge], ends: Sequence[tuple[str, str]], nodes: Sequence[str]
) -> list[str]:
    """Take a link's own name; else labels or ids, if they tell all links apart; else its ends."""
    written = [edge.attributes.get("name", "") for edge in edges]
    counts = Counter(written)
    names = [name if counts[name] == 1 else "" for name in written]
    if not any(names):
        for key in ("label", "id"):
            texts = [edge.attributes.get(key, "") for edge in edges]
            if len(set(texts) - {"", *nodes}) == len(edges):
                return texts
    taken = {*names, *nodes}
    copies: Counter[str] = Counter()
    for position, (tail, head) in enumerate(ends):
        stem = f"{tail}-{head}"
        while not names[position]:
            copies[stem] += 1
            name = f"{stem}#{copies[stem]}" if copies[stem] > 1 else stem
            if name not in taken:
                names[position] = name
                taken.add(name)
    return names


def _terminals(
    graph: Graph, nodes: Sequence[str], by_id: Mapping[str, int], reading: Reading
) -> tuple[int, ...]:
    wanted = reading.terminals
    if not wanted:
        hint = f"give `terminals=A,B` or `terminals=all`; the nodes are {listed(nodes)}"
        raise InputError("a graph does not say which nodes must be connected", hint)
    if [name.lower() for name in wanted] == ["all"]:
        terminals = [by_id[graph.edges[0].source], *range(len(nodes))]
    else:
        by_name = {name: position for position, name in enumerate(nodes)}
        terminals = [_terminal(name, by_name, by_id, reading) for name in wanted]
    if len(set(terminals)) < 2:
        cause = "a network needs two different terminals or more"
        raise InputError(cause, "give `terminals=A,B` or `terminals=all`")
    return tuple(dict.fromkeys(terminals))


def _terminal(
    name: str, by_name: Mapping[str, int], by_id: Mapping[str, int], reading: Reading
) -> int:
    if name in by_name:
        if name in by_id and by_id[name] != by_name[name]:
            note = f"the terminal {name} is the node with that label, not with that id"
            reading.notes.append(note)
        return by_name[name]
    if name in by_id:
        return by_id[name]
    hint = suggestion(name, by_name)
    for label, node_id in zip(by_name, by_id):
        if "," in label and name in [part.strip() for part in label.split(",")]:
            hint = f"give {quoted(label)} by its id, {node_id}, as a comma ends a name"
    raise InputError(f"the terminal {quoted(name)} is not a node", hint)
