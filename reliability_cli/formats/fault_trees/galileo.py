"""Fault trees in the Galileo format, as Storm and the FFORT collection write it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, Problems, quoted, suggestion
from reliability_cli.formats.fault_trees import galileo_gates
from reliability_cli.formats.fault_trees.galileo_gates import Gate
from reliability_cli.formats.fault_trees.galileo_tree import Tree
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.model import Model

_TOKEN = re.compile(
    r"""//.* | \#.* | /\*(?s:.*?)(?:\*/|(?P<unclosed>\Z))
    | ["“„](?P<name>[^"“”\n]*+)["”“] | (?P<word>(?:[^\s;="“”„/]|/(?![/*]))++) | (?P<sign>\S|\n)""",
    re.VERBOSE,
)


class _Token(NamedTuple):
    kind: str  # a quoted `name`, a bare `word`, or a `sign`
    text: str
    line: int

    @property
    def keyword(self) -> str:
        return self.text.lower() if self.kind == "word" else ""


def read(text: str, path: str, reading: Reading) -> Model:
    problems = Problems(path)
    tree = Tree(reading, problems)
    lines: dict[str, int] = {}
    top: _Token | None = None
    for first, *rest in _statements(text):
        name, place = first.text, Place(path, first.line)
        with problems.at(first.line):
            if first.keyword == "toplevel":
                if top or len(rest) != 1:
                    raise InputError("`toplevel` must name one event, once", 'write toplevel "a";')
                top = rest[0]
                continue
            if first.keyword == "param" and len(rest) == 1:
                raise InputError("`param` is not supported", "write the number in its place")
            if first.kind == "sign" or not name or not rest:
                hint = 'write a gate as "g" and "a" "b"; and an event as "a" lambda=1e-4;'
                raise InputError(f"{quoted(name)} begins neither a gate nor an event", hint)
            if name in lines:
                cause = f"{quoted(name)} is defined twice, first on line {lines[name]}"
                raise InputError(cause, "keep one, or rename it")
            lines[name] = first.line
            _define(name, rest, place, tree)
    definitions = tree.definitions()
    problems.check()
    if top is None:
        raise InputError("no `toplevel` names the top event", 'add toplevel "name";')
    if top.text not in lines:
        hint = suggestion(top.text, lines, "define it")
        raise InputError(f"the top event {quoted(top.text)} is not defined", hint, path, top.line)
    return tree.model(definitions, top.text, lines)


def _define(name: str, tokens: list[_Token], place: Place, tree: Tree) -> None:
    """Add a gate or an event. An equals sign marks an event, but for "pdep=p" and "pand<="."""
    keyword = tokens[0].keyword
    has_equals = len(tokens) > 1 and tokens[1].kind == "sign" and tokens[1].text == "="
    if has_equals and keyword in ("pand<", "por<"):
        tokens = [tokens[0]._replace(text=f"{keyword}="), *tokens[2:]]
        keyword, has_equals = f"{keyword}=", False
    galileo_gates.refuse_unsupported(name, keyword)
    if keyword == "pdep":
        if not has_equals or len(tokens) < 3:
            raise InputError(f"the pdep {quoted(name)} has no probability", "write pdep=0.3")
        probability = numbers.datum("q", tokens[2].text, f"pdep of {quoted(name)}", place)
        gate = _gate(name, tokens[0], tokens[3:], place)
        tree.gates[name] = gate._replace(probability=probability)
    elif has_equals:
        tree.add_event(name, _attributes(name, tokens), place)
    else:
        tree.gates[name] = _gate(name, tokens[0], tokens[1:], place)


def _statements(text: str) -> Iterator[list[_Token]]:
    line = 1
    tokens: list[_Token] = []
    for count, match in enumerate(_TOKEN.finditer(text), 1):
        limits.enforce(count, limits.DOCUMENT_NODES, "words and signs", "split the model")
        kind = match.lastgroup
        if kind == "unclosed":
            raise InputError("a comment is never closed", "add */", line=line)
        if kind is None or match[0] == "\n":
            line += match[0].count("\n")
        elif match[0] != ";":
            tokens.append(_Token(kind, match[kind].strip(), line))
        elif tokens:
            yield tokens
            tokens = []
    if tokens:
        hint = "add it, or check whether the file was cut short"
        raise InputError("the last statement has no semicolon", hint, line=tokens[-1].line)


def _gate(name: str, gate_type: _Token, inputs: list[_Token], place: Place) -> Gate:
    for token in inputs:
        if token.kind == "sign" or not token.text or galileo_gates.is_static(token.keyword):
            cause = f"{quoted(token.text)} is no input of the gate {quoted(name)}"
            raise InputError(cause, "check for a missing semicolon or quote", line=token.line)
    if not galileo_gates.is_known(gate_type.keyword):
        hint = (
            "write and, or, a vote such as 2of3 or vot2, pand, por, wsp, csp, hsp, fdep, seq, "
            "mutex, or an attribute such as lambda=1e-4"
        )
        raise InputError(f"{quoted(gate_type.text)} is no type of gate", hint)
    terms = [Term("name", name=token.text, line=token.line) for token in inputs]
    return Gate(gate_type.keyword, terms, place)


def _attributes(name: str, tokens: list[_Token]) -> dict[str, str]:
    attributes: dict[str, str] = {}
    for start in range(0, len(tokens), 3):
        match tokens[start : start + 3]:
            case [key, _Token("sign", "="), value] if key.keyword:
                if key.keyword in attributes:
                    raise InputError(f"{quoted(name)} has `{key.keyword}` twice", "keep one")
                attributes[key.keyword] = value.text
            case _:
                cause = f"{quoted(tokens[start].text)} is no attribute of {quoted(name)}"
                hint = "write it like lambda=1e-4, and end each event with a semicolon"
                raise InputError(cause, hint, line=tokens[start].line)
    return attributes
