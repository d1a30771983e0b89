"""The Graph Modelling Language, parsed by networkx."""

import re
from typing import Any

from reliability_cli import limits
from reliability_cli.errors import InputError, Problems, quoted
from reliability_cli.formats.graphs import data, network
from reliability_cli.formats.graphs.network import Edge, Graph, Vertex
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.model import Model

_TOKEN = re.compile(r'#.*|"[^"]*+"|[^\s"\[\]]++|\S|\n')
_KEY = re.compile(r"[A-Za-z]\w*", re.ASCII)
_TRUTH = {"0": "0", "false": "0", "1": "1", "true": "1"}
# In another letter case, networkx would pass these over.
_STRUCTURE = ("graph", "node", "edge", "directed")
_POSITION = re.compile(r" at \((\d+), \d+\)")


def read(text: str, path: str, reading: Reading) -> Model:
    import networkx

    try:
        graph: Any = networkx.parse_gml(_prepared(text).split("\n"), label="id")
    except networkx.NetworkXError as error:
        found = _POSITION.search(message := str(error).partition("\n")[0][-200:])
        cause = f"this is not valid GML: {_POSITION.sub('', message)}"
        raise InputError(cause, "check the file", path, int(found[1]) if found else 0) from None
    except (AttributeError, TypeError, ValueError):  # networkx assumes a sound structure
        hint = "give each node [ ] one id, and each edge [ ] one source and one target"
        raise InputError("this is not valid GML", hint) from None
    problems, vertices, edges = Problems(path), [], []
    for node, given in graph.nodes(data=True):
        with problems.at(line := given["fileLine"]):
            vertices.append(Vertex(str(node), data.attributes(given.items()), line))
    for *ends, given in sorted(graph.edges(data=True), key=lambda edge: edge[2]["fileOrder"]):
        source, target = ends if ends[0] == given["fileSource"] else reversed(ends)
        with problems.at(line := given["fileLine"]):
            edges.append(Edge(str(source), str(target), data.attributes(given.items()), line))
    problems.check()
    return network.model_of(Graph(vertices, edges, graph.is_directed()), path, reading)


def _prepared(text: str) -> str:
    """The same graph, line for line, in a form of which networkx loses nothing.

    It would read `q 1e-3` as `q 1` and `e -3`, so every value is quoted. It would refuse parallel
    links, which the Topology Zoo does not declare, and forget each link's line, order and source.
    """
    pieces, keys, key, line = [], list[str](), "", 1
    for count, found in enumerate(_TOKEN.finditer(text)):
        limits.enforce(count, limits.DOCUMENT_NODES, "words and signs", "split the model")
        token = found[0]
        if token == "\n" or token.startswith("#"):
            pieces.append(token * (token == "\n"))
        elif token == '"':
            raise InputError("a quote is never closed", "add the closing one", line=line)
        elif token == "]" if key else token != "]" and not _KEY.fullmatch(token):
            cause = f"{quoted(token)} stands where GML has a {'value' if key else 'key'}"
            raise InputError(cause, 'write pairs such as id 1 or label "New York"', line=line)
        elif token == "[":
            keys.append(key)
            limits.enforce(len(keys), limits.DOCUMENT_DEPTH, "nested levels", "flatten it")
            added = {1: "multigraph 1", 2: f"fileLine {line} fileOrder {count}"}
            pieces.append(f"[ {added.get(len(keys), '')}")
            key = ""
        elif token == "]":
            del keys[-1:]
            pieces.append(token)
        elif not key:
            key = token.lower() if token.lower() in _STRUCTURE and len(keys) < 2 else token
            pieces.append(key)
        else:
            pieces.append(_value(key, token, keys, line) + "\n" * token.count("\n"))
            key = ""
        line += token.count("\n")
    if keys or key:
        raise InputError("the file ends too early", "close each [ with ]", line=line)
    return " ".join(pieces)


def _value(key: str, token: str, within: list[str], line: int) -> str:
    text = " ".join(token.strip('"').split())
    if key == "directed" and within == ["graph"]:
        if text.lower() not in _TRUTH:
            raise InputError(f"`directed` is {quoted(text)}", "write 1 or 0", line=line)
        return _TRUTH[text.lower()]
    is_source = key == "source" and within == ["graph", "edge"]
    return f'"{text}" fileSource "{text}"' if is_source else f'"{text}"'
