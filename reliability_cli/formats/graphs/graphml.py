"""GraphML. networkx decodes its keys and data, and yEd's labels."""

from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from reliability_cli import limits
from reliability_cli.errors import InputError, Problems, quoted, suggestion
from reliability_cli.formats.graphs import data, network
from reliability_cli.formats.graphs.network import Edge, Graph, Vertex
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.parsing.xml_tree import Document, Element
from reliability_cli.model.model import Model

_GRAPHML, _YED = "{http://graphml.graphdrawing.org/xmlns}", "{http://www.yworks.com/xml/graphml}"
_LABEL_DEPTH = 2  # yEd writes <data><y:ShapeNode><y:NodeLabel>
_CONTENT = {"graph": ("node", "edge"), "node": ("graph", "port"), "edge": ()}
_TRUTH = {
    "directed": True,
    "true": True,
    "1": True,
    "undirected": False,
    "false": False,
    "0": False,
}


def read(text: str, path: str, reading: Reading) -> Model:
    root = Document(text, path).root
    if root.tag != "graphml":
        raise root.error(f"the root is <{root.tag}>, not <graphml>", "give a GraphML file")
    graphs = _children(root, "graph")
    if len(graphs) != 1:
        raise root.error(f"the file holds {len(graphs)} graphs", "give it one")
    found = list(_nodes_and_edges(graphs[0], 1))
    nodes = [element for element, _ in found if element.tag == "node"]
    edges = [element for element, _ in found if element.tag == "edge"]
    directed = {_is_directed(each, graph) for each, graph in found if each.tag == "edge"}
    if len(directed) > 1:
        raise graphs[0].error("only some links are directed", "direct all, or none")
    _check_ids(nodes, edges, Problems(path))

    keys = _children(root, "key")
    decoded = _decoded(keys, [*nodes, *edges])
    problems, given = Problems(path), {}
    defaults = {tag: _defaults(keys, tag) for tag in ("node", "edge")}
    for element, own in zip([*nodes, *edges], decoded):
        with problems.at(element.line):
            given[element] = (
                {"id": element.get("id")} | defaults[element.tag] | data.attributes(own.items())
            )
    problems.check()
    ends = {edge.require(end) for edge in edges for end in ("source", "target")}
    graph = Graph(
        [
            Vertex(node.require("id"), given[node], node.line)
            for node in nodes
            if node.require("id") in ends or not _children(node, "graph")  # else it is a frame
        ],
        [Edge(e.require("source"), e.require("target"), given[e], e.line) for e in edges],
        True in directed,
    )
    return network.model_of(graph, path, reading)


def _children(element: Element, tag: str) -> list[Element]:
    return [child for child in element.children if child.tag == tag]


def _nodes_and_edges(graph: Element, depth: int) -> Iterator[tuple[Element, Element]]:
    """Each with the graph that holds it. The graph inside a node is a group, and is taken too."""
    limits.enforce(depth, limits.DOCUMENT_DEPTH, "nested levels", "flatten it")
    _check_content(graph)
    for element in graph.children:
        if element.tag in _CONTENT["graph"]:
            _check_content(element)
            yield element, graph
            for inner in _children(element, "graph"):
                yield from _nodes_and_edges(inner, depth + 1)


def _check_content(element: Element) -> None:
    for child in element.children:
        if child.tag not in (*_CONTENT[element.tag], "data", "desc"):
            cause = f"<{child.tag}> is not supported inside <{element.tag}>"
            raise child.error(cause, "describe the network with <node> and <edge>")


def _is_directed(edge: Element, graph: Element) -> bool:
    text = edge.get("directed") or graph.get("edgedefault") or "undirected"
    if text.lower() not in _TRUTH:
        hint = "write edgedefault as directed or undirected, and directed as true or false"
        raise edge.error(f"the direction {quoted(text)} is unknown", hint)
    return _TRUTH[text.lower()]


def _check_ids(nodes: list[Element], edges: list[Element], problems: Problems) -> None:
    ids: dict[str, Element] = {}
    for node in nodes:
        if ids.setdefault(node.require("id"), node) is not node:
            problems.add(f"two nodes have the id {quoted(node.get('id'))}", "change one", node.line)
    for edge in edges:
        for end in (edge.require("source"), edge.require("target")):
            if end not in ids:
                hint = suggestion(end, ids, "add a <node> for it")
                problems.add(f"no node has the id {quoted(end)}", hint, edge.line)
    problems.check()


def _key_name(key: Element) -> str:
    return key.get("attr.name") or key.require("id")


def _defaults(keys: list[Element], tag: str) -> dict[str, str]:
    return data.attributes(
        (_key_name(key), default.text)
        for key in keys
        if key.get("for") in (tag, "all", "")
        for default in _children(key, "default")
    )


def _decoded(keys: list[Element], elements: list[Element]) -> list[dict[str, Any]]:
    """The data of each node or edge. networkx is given them in a flat graph of our own making.

    From the file itself it would expand entities, merge edges of one id, and drop nested graphs.
    """
    import networkx

    root = ElementTree.Element(f"{_GRAPHML}graphml")
    names = {key.require("id"): _key_name(key) for key in keys}
    for id_, name in names.items():
        declared = {"id": id_, "attr.name": name, "attr.type": "string"}
        ElementTree.SubElement(root, f"{_GRAPHML}key", declared)
    graph = ElementTree.SubElement(root, f"{_GRAPHML}graph")
    for position, element in enumerate(elements):
        copy = ElementTree.SubElement(graph, f"{_GRAPHML}node", id=str(position))
        seen: dict[str, Element] = {}
        for datum in _children(element, "data"):
            if (key := datum.require("key")) not in names:
                hint = suggestion(key, names, "declare it with <key>")
                raise datum.error(f"no <key> has the id {quoted(key)}", hint)
            if data.key_of(name := names[key].lower()) and seen.setdefault(name, datum) != datum:
                raise datum.error(f"`{name}` is given twice", "keep one")
            _copy(datum, copy, _GRAPHML, _LABEL_DEPTH).set("key", key)
    try:
        parsed = networkx.parse_graphml(ElementTree.tostring(root, "unicode"))
    except (TypeError, ElementTree.ParseError) as error:
        raise InputError(f"the data cannot be read: {error}", "rename that key") from None
    return [parsed.nodes[str(position)] for position in range(len(elements))]


def _copy(
    element: Element, parent: ElementTree.Element, namespace: str, depth: int
) -> ElementTree.Element:
    copy = ElementTree.SubElement(parent, namespace + element.tag)
    copy.text = element.text
    for child in element.children if depth else ():
        _copy(child, copy, _YED, depth - 1)
    return copy
