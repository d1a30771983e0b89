"""Fault trees in Storm's JSON, which holds the gates and events of the Galileo format.

The keys are those that Storm's `DFTJsonParser` reads. Others, such as positions, are passed over.
"""

import json
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, Problems, listed, quoted
from reliability_cli.formats.fault_trees import galileo_gates
from reliability_cli.formats.fault_trees.galileo_gates import Gate
from reliability_cli.formats.fault_trees.galileo_tree import Tree
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.model import Model

# Each distribution has these keys, and Galileo has these names for them.
_DISTRIBUTIONS = {
    "exponential": {"rate": "lambda"},
    "exp": {"rate": "lambda"},
    "probability": {"prob": "prob"},
    "erlang": {"rate": "lambda", "phases": "phases"},
    "weibull": {"shape": "shape", "rate": "rate"},
    "lognormal": {"mean": "mean", "stddev": "stddev"},
    "const": {},
}
_SHARED_KEYS = ("dorm", "repair", "cov", "res", "repl")
_EVENT_TYPES = ("be", "be_exp")
_FRAME = "compound"  # it only groups nodes in a picture
_DATA_KEY = re.compile(r'"data"\s*:')
_EXAMPLE = '{"data": {"id": "0", "name": "a", "type": "be", "rate": "1e-4"}}'


class _Node(NamedTuple):
    data: Mapping[str, Any]  # numbers are kept as their text
    line: int

    def text(self, key: str) -> str:
        value = self.data.get(key)
        if not isinstance(value, str) or not value.strip():
            name = self.data.get("name")
            owner = quoted(name) if isinstance(name, str) and name else "a node"
            raise InputError(f"{owner} has no `{key}`", "give it, as a text or a number")
        return value.strip()

    def truth(self, key: str) -> bool:
        value = self.data.get(key, False)
        if not isinstance(value, bool):
            cause = f"`{key}` of {quoted(self.text('name'))} is not a truth value"
            raise InputError(cause, "write true or false, with no quotes")
        return value


def read(text: str, path: str, reading: Reading) -> Model:
    document = _document(text)
    problems = Problems(path)
    nodes = _nodes_by_id(document["nodes"], text, problems)
    names = _names(nodes, reading)
    tree = Tree(reading, problems)
    for identifier, node in nodes.items():
        name, place = names[identifier], Place(path, node.line)
        with problems.at(node.line):
            if node.text("type").lower() in _EVENT_TYPES:
                tree.add_event(name, _attributes(name, node), place)
            else:
                tree.gates[name] = _gate(name, node, names, place)
    definitions = tree.definitions()
    problems.check()
    top = document.get("toplevel")
    if not isinstance(top, str) or top.strip() not in names:
        raise InputError("`toplevel` is not the id of a node", "give it the id of the top event")
    lines = {names[identifier]: node.line for identifier, node in nodes.items()}
    return tree.model(definitions, names[top.strip()], lines)


def _document(text: str) -> dict[str, Any]:
    try:
        document = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON: {error.msg[0].lower()}{error.msg[1:]}"
        hint = "check the commas, quotes and brackets there"
        raise InputError(cause, hint, line=error.lineno) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply", "list the nodes side by side") from None
    if not isinstance(document, dict) or not isinstance(document.get("nodes"), list):
        raise InputError("the file has no list of `nodes`", f"list each like {_EXAMPLE}")
    if document.get("parameters"):
        raise InputError("`parameters` are not supported", "write the numbers in their places")
    limits.enforce(len(document["nodes"]), limits.DOCUMENT_NODES, "nodes", "split the model")
    return document


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if members.setdefault(key, value) != value:
            raise InputError(f"an object has two values for {quoted(key)}", "keep one")
    return members


def _nodes_by_id(entries: list[Any], text: str, problems: Problems) -> dict[str, _Node]:
    nodes: dict[str, _Node] = {}
    for entry, line in zip(entries, _lines(text, len(entries))):
        with problems.at(line):
            if not isinstance(entry, dict) or not isinstance(entry.get("data"), dict):
                raise InputError("a node has no `data`", f"write it like {_EXAMPLE}")
            node = _Node(entry["data"], line)
            if entry.get("group") == "edges" or node.text("type") == _FRAME:
                continue
            if nodes.setdefault(node.text("id"), node) is not node:
                cause = f"two nodes have the id {quoted(node.text('id'))}"
                raise InputError(cause, "give each an id of its own")
            node.text("name")
    problems.check()
    return nodes


def _lines(text: str, count: int) -> list[int]:
    """Return the line of each node, which Python's JSON parser does not keep, or else zeros."""
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        lines += [number for _ in _DATA_KEY.finditer(line)]
    return lines if len(lines) == count else [0] * count


def _names(nodes: Mapping[str, _Node], reading: Reading) -> dict[str, str]:
    """Return each node's name, by its id. Nodes that share a name are told apart by their ids."""
    counts = Counter(node.text("name") for node in nodes.values())
    names = {}
    for identifier, node in nodes.items():
        name = node.text("name")
        if counts[name] > 1:
            cause = f"several nodes are called {quoted(name)}, and are read as independent ones"
            hint = "rename them; or if they are one, list its id among the children of each gate"
            reading.warn(cause, hint, node.line)
            name = f"{name}#{identifier}"
            while name in counts:
                name += "#"
        names[identifier] = name
    return names


def _gate(name: str, node: _Node, names: Mapping[str, str], place: Place) -> Gate:
    gate = Gate(_gate_type(name, node), _inputs(name, node, names), place)
    if gate.gate_type != "pdep":
        return gate
    text = node.text("probability")
    return gate._replace(probability=numbers.datum("q", text, f"pdep of {quoted(name)}", place))


def _gate_type(name: str, node: _Node) -> str:
    """Return the type as Galileo writes it."""
    gate_type = node.text("type").lower()
    if gate_type in ("pand", "por") and "inclusive" in node.data and not node.truth("inclusive"):
        gate_type += "-excl"
    galileo_gates.refuse_unsupported(name, gate_type)
    if gate_type == "vot":
        return f"vot{numbers.whole(node.text('voting'), f'`voting` of {quoted(name)}')}"
    if not galileo_gates.is_known(gate_type):
        cause = f"{quoted(name)} has the unknown type {quoted(gate_type)}"
        raise InputError(
            cause, "write and, or, vot, pand, por, spare, fdep, pdep, seq, mutex or be"
        )
    return gate_type


def _inputs(name: str, node: _Node, names: Mapping[str, str]) -> list[Term]:
    children = node.data.get("children")
    if not isinstance(children, list) or not children:
        raise InputError(f"the gate {quoted(name)} has no inputs", "list their ids in `children`")
    inputs = []
    for child in children:
        if not isinstance(child, str) or child.strip() not in names:
            cause = f"the gate {quoted(name)} has the child {quoted(str(child))}, which is no node"
            raise InputError(cause, "give the id of a gate or an event")
        inputs.append(Term("name", name=names[child.strip()], line=node.line))
    return inputs


def _attributes(name: str, node: _Node) -> dict[str, str]:
    """Return the attributes that the basic event would have in Galileo."""
    if node.data.get("children"):
        raise InputError(f"the basic event {quoted(name)} has children", "make it a gate")
    if node.truth("transient"):
        cause = f"{quoted(name)} is transient, which is not supported"
        raise InputError(cause, "use a tool that has transient failures, such as Storm")
    distribution = "exponential"
    if "distribution" in node.data:
        distribution = node.text("distribution").lower()
    if distribution not in _DISTRIBUTIONS:
        cause = f"{quoted(name)} has the unknown distribution {quoted(distribution)}"
        raise InputError(cause, f"choose from {listed(list(_DISTRIBUTIONS))}")
    if distribution == "const":
        if "failed" not in node.data:
            raise InputError(f"{quoted(name)} has no `failed`", "give true or false")
        return {"prob": "1" if node.truth("failed") else "0"}
    if node.truth("failed"):
        cause = f"{quoted(name)} has `failed`, which only a constant event can have"
        raise InputError(cause, 'remove it, or write "distribution": "const"')
    keys = dict(_DISTRIBUTIONS[distribution])
    optional = _SHARED_KEYS if "distribution" in node.data else (*_SHARED_KEYS, "prob", "phases")
    keys |= {key: key for key in optional if key in node.data}
    return {attribute: node.text(key) for key, attribute in keys.items()}
