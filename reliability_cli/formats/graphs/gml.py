"""Read the Graph Modelling Language: nested lists of keys, each with a value."""

import re
import sys
from html.entities import name2codepoint
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, Problems, quoted
from reliability_cli.formats.graphs import data, network
from reliability_cli.formats.graphs.network import Edge, Graph, Vertex
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.model import Model

_TOKEN = re.compile(r'#.*|"[^"]*+"|[^\s"\[\]]++|\S|\n')
_KEY = re.compile(r"[A-Za-z]\w*", re.ASCII)
_ENTITY = re.compile(r"&(?:#([0-9]{1,20})|#x([0-9A-Fa-f]{1,20})|([0-9A-Za-z]+));")
_TRUTH = {"0": False, "false": False, "1": True, "true": True}
_EMPTY_COLLECTIONS = ("()", "[]")  # as networkx writes them


class _Pair(NamedTuple):
    key: str
    value: "str | list[_Pair]"
    line: int


def read(text: str, path: str, reading: Reading) -> Model:
    graphs = [pair for pair in _parse(text) if pair.key.lower() == "graph"]
    if len(graphs) != 1:
        cause = f"this is not valid GML: it holds {len(graphs)} graphs"
        raise InputError(cause, "give it one graph [ ]")
    problems = Problems(path)
    vertices, edges, directed = [], [], False
    for pair in _content(graphs[0]):
        with problems.at(pair.line):
            if pair.key.lower() == "node":
                vertices.append(_vertex(pair))
            elif pair.key.lower() == "edge":
                source, target = _required(pair, "source"), _required(pair, "target")
                attributes = _attributes(pair, ("source", "target"))
                edges.append(Edge(source, target, attributes, pair.line))
            elif pair.key.lower() == "directed":
                directed = _is_true(pair) or directed
    problems.check()
    return network.model_of(Graph(vertices, edges, directed), path, reading)


def _parse(text: str) -> list[_Pair]:
    open_lists: list[list[_Pair]] = [[]]
    key, line = "", 1
    for count, match in enumerate(_TOKEN.finditer(text)):
        limits.enforce(count, limits.DOCUMENT_NODES, "words and signs", "split the model")
        token = match[0]
        if token == "\n" or token.startswith("#"):
            pass
        elif token == '"':
            raise InputError("a quote is never closed", "add the closing one", line=line)
        elif not key and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif not key and _KEY.fullmatch(token):
            key = token
        elif not key or token == "]":
            cause = f"{quoted(token)} stands where GML has a {'value' if key else 'key'}"
            raise InputError(cause, 'write pairs such as id 1 or label "New York"', line=line)
        elif token == "[":
            limits.enforce(len(open_lists), limits.DOCUMENT_DEPTH, "nested levels", "flatten it")
            inner: list[_Pair] = []
            open_lists[-1].append(_Pair(key, inner, line))
            open_lists.append(inner)
            key = ""
        else:
            value = " ".join(token.strip('"').split())
            open_lists[-1].append(_Pair(key, _ENTITY.sub(_character, value), line))
            key = ""
        line += token.count("\n")
    if key or len(open_lists) > 1:
        raise InputError("the file ends too early", "close each [ with ]", line=line)
    return open_lists[0]


def _character(entity: re.Match[str]) -> str:
    """Return the character of an entity such as &#381; or &amp;. An unknown one stays as it is."""
    decimal, hexadecimal, name = entity.groups()
    if name:
        return chr(name2codepoint[name]) if name in name2codepoint else entity[0]
    code = int(decimal) if decimal else int(hexadecimal, 16)
    return chr(code) if code <= sys.maxunicode else entity[0]


def _content(pair: _Pair) -> list[_Pair]:
    if isinstance(pair.value, str):
        cause = f"this is not valid GML: {pair.key} is followed by {quoted(pair.value)}"
        raise InputError(cause, f"write {pair.key} [ … ]", line=pair.line)
    return pair.value


def _required(item: _Pair, key: str) -> str:
    values = [pair.value for pair in _content(item) if pair.key == key]
    if len(values) != 1 or not isinstance(values[0], str):
        cause = f"this is not valid GML: the {item.key} has not exactly one {key}"
        hint = "give each node [ ] one id, and each edge [ ] one source and one target"
        raise InputError(cause, hint)
    return values[0]


def _vertex(node: _Pair) -> Vertex:
    attributes = _attributes(node, ("id",))
    is_frame = _TRUTH.get(attributes.get("isgroup", "").lower(), False)  # as yEd marks it
    return Vertex(_required(node, "id"), attributes, node.line, is_frame)


def _attributes(item: _Pair, structural: tuple[str, ...]) -> dict[str, str]:
    """Return the single values. A key that is repeated is a list, which only failure data mind."""
    values: dict[str, list[str | list[_Pair]]] = {}
    for pair in _content(item):
        if pair.key not in structural:
            values.setdefault(pair.key, []).append(pair.value)
    texts = []
    for key, (value, *more) in values.items():
        if more and data.key_of(key.lower()):
            raise InputError(f"`{key.lower()}` is given twice", "keep one")
        if isinstance(value, str) and not more and value not in _EMPTY_COLLECTIONS:
            texts.append((key, value))
    return data.attributes_of(texts)


def _is_true(pair: _Pair) -> bool:
    if not isinstance(pair.value, str):
        return bool(pair.value)
    if pair.value.lower() not in _TRUTH:
        raise InputError(f"`{pair.key}` is {quoted(pair.value)}", "write 1 or 0")
    return _TRUTH[pair.value.lower()]
