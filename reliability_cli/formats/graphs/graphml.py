"""Read GraphML, with the labels and groups that yEd adds."""

from collections.abc import Iterator, Mapping

from reliability_cli import limits
from reliability_cli.errors import Problems, quoted, suggestion
from reliability_cli.formats.graphs import data, network
from reliability_cli.formats.graphs.network import Edge, Graph, Vertex
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.parsing.xml_tree import Document, Element
from reliability_cli.model.model import Model

_CONTENT = {"graph": ("node", "edge"), "node": ("graph", "port"), "edge": ()}
_TRUTH = {
    "directed": True,
    "true": True,
    "1": True,
    "undirected": False,
    "false": False,
    "0": False,
}
# yEd writes <data><y:ShapeNode><y:NodeLabel>. These are its shapes, each with its label's tag.
_LABELS = {
    "GenericNode": "NodeLabel",
    "ShapeNode": "NodeLabel",
    "SVGNode": "NodeLabel",
    "ImageNode": "NodeLabel",
    "PolyLineEdge": "EdgeLabel",
    "SplineEdge": "EdgeLabel",
    "QuadCurveEdge": "EdgeLabel",
    "BezierEdge": "EdgeLabel",
    "ArcEdge": "EdgeLabel",
}


def read(text: str, path: str, reading: Reading) -> Model:
    root = Document(text, path).root
    if root.tag != "graphml":
        raise root.error(f"the root is <{root.tag}>, not <graphml>", "give a GraphML file")
    graphs = _children(root, "graph")
    if len(graphs) != 1:
        raise root.error(f"the file holds {len(graphs)} graphs", "give it one")
    keys = _children(root, "key")
    key_names = {key.require("id"): _key_name(key) for key in keys}
    defaults = {tag: _defaults(keys, tag) for tag in ("node", "edge")}

    problems = Problems(path)
    vertices, edges, directions = [], [], set()
    elements = list(_nodes_and_edges(graphs[0], 1))
    ends = {element.get(end) for element, _ in elements for end in ("source", "target")}
    for element, graph in elements:
        with problems.at(element.line):
            attributes = data.attributes_of(_data(element, key_names).items())
            is_frame = element.tag == "node" and _is_frame(element)
            if not is_frame or element.get("id") in ends:
                attributes = defaults[element.tag] | attributes
            attributes = {"id": element.get("id")} | attributes
            if element.tag == "node":
                vertices.append(Vertex(element.require("id"), attributes, element.line, is_frame))
            else:
                source, target = element.require("source"), element.require("target")
                edges.append(Edge(source, target, attributes, element.line))
                directions.add(_is_directed(element, graph))
    problems.check()
    if len(directions) > 1:
        raise graphs[0].error("only some links are directed", "direct all, or none")
    return network.model_of(Graph(vertices, edges, True in directions), path, reading)


def _children(element: Element, tag: str) -> list[Element]:
    return [child for child in element.children if child.tag == tag]


def _nodes_and_edges(graph: Element, depth: int) -> Iterator[tuple[Element, Element]]:
    """Yield each with the graph that holds it. The graph inside a node is a group."""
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


def _is_frame(node: Element) -> bool:
    """Say whether a node is a group. yEd marks an empty one too."""
    return bool(_children(node, "graph")) or node.get("yfiles.foldertype") in ("group", "folder")


def _is_directed(edge: Element, graph: Element) -> bool:
    text = edge.get("directed") or graph.get("edgedefault") or "undirected"
    if text.lower() not in _TRUTH:
        hint = "write edgedefault as directed or undirected, and directed as true or false"
        raise edge.error(f"the direction {quoted(text)} is unknown", hint)
    return _TRUTH[text.lower()]


def _key_name(key: Element) -> str:
    return key.get("attr.name") or key.require("id")


def _defaults(keys: list[Element], tag: str) -> dict[str, str]:
    defaults: list[tuple[str, str]] = []
    for key in keys:
        if key.get("for") in (tag, "all", ""):
            defaults.extend((_key_name(key), value.text) for value in _children(key, "default"))
    return data.attributes_of(defaults)


def _data(element: Element, key_names: Mapping[str, str]) -> dict[str, str]:
    """Return the text of each <data> of a node or an edge, by its key's name."""
    texts: dict[str, str] = {}
    seen = set()
    for datum in _children(element, "data"):
        key = datum.require("key")
        if key not in key_names:
            hint = suggestion(key, key_names, "declare it with <key>")
            raise datum.error(f"no <key> has the id {quoted(key)}", hint)
        name = key_names[key]
        if name.lower() in seen and data.key_of(name.lower()):
            raise datum.error(f"`{name.lower()}` is given twice", "keep one")
        seen.add(name.lower())
        if not datum.children:
            texts[name] = datum.text
        elif label := _label(datum):
            texts["label"] = label.text
    return texts


def _label(datum: Element) -> Element | None:
    for shape in datum.children:
        for label in shape.children:
            if label.tag == _LABELS.get(shape.tag):
                return label
    return None
