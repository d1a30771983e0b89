"""Static fault trees in the Galileo format, as Storm and the FFORT collection write it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, Problems, listed, quoted, suggestion
from reliability_cli.formats.fault_trees import assembly, lint
from reliability_cli.formats.fault_trees.galileo_events import basic_event
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model

_TOKEN = re.compile(
    r"""//.* | \#.* | /\*(?s:.*?)(?:\*/|(?P<unclosed>\Z))
    | ["“„](?P<name>[^"“”\n]*+)["”“] | (?P<word>(?:[^\s;="“”„/]|/(?![/*]))++) | (?P<sign>\S|\n)""",
    re.VERBOSE,
)
_VOTE = re.compile(r"(\d+)of(\d+)|vot(\d+)")
_STATIC = ("and", "or")
_DYNAMIC = {
    "a priority gate": re.compile(r"(pand|por|sand)(-\w+|<)?"),
    "a spare gate": re.compile(r"[cwh]sp|spare"),
    "a sequence enforcer": re.compile("seq"),
    "a mutual exclusion": re.compile("mutex"),
    "a dependency": re.compile(r"[fpr]dep"),
    "an inspection or a repair unit": re.compile(r"\d*(insp|rep)[\d.]*|ru(_\w+)?"),
}


class _Token(NamedTuple):
    kind: str  # a quoted `name`, a bare `word`, or a `sign`
    text: str
    line: int

    @property
    def keyword(self) -> str:
        return self.text.lower() if self.kind == "word" else ""


def read(text: str, path: str, reading: Reading) -> Model:
    problems = Problems(path)
    gates: dict[str, list[Term]] = {}
    events: dict[str, Component] = {}
    lines: dict[str, int] = {}
    tops: list[_Token] = []
    for first, *rest in _statements(text):
        name, place = first.text, Place(path, first.line)
        with problems.at(first.line):
            if first.keyword == "toplevel":
                if tops or len(rest) != 1:
                    raise InputError("`toplevel` must name one event, once", 'write toplevel "a";')
                tops += rest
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
            _refuse_dynamic(name, rest[0].keyword)
            if len(rest) > 1 and rest[1][:2] == ("sign", "="):
                events[name] = basic_event(name, _attributes(name, rest), place, reading)
            else:
                gates[name] = _gate(name, rest[0], rest[1:], place, reading)
    problems.check()
    if not tops:
        raise InputError("no `toplevel` names the top event", 'add toplevel "name";')
    _, top, line = tops[0]
    if top not in lines:
        hint = suggestion(top, lines, "define it")
        raise InputError(f"the top event {quoted(top)} is not defined", hint, path, line)
    model = assembly.model_of(path, gates, events, [top], reading)
    under_top = lint.below(gates, top)
    if apart := [name for name in lines if name not in under_top]:
        cause = f"the top event does not depend on {listed(apart)}"
        reading.warn(cause, "check for an input that was left out of a gate", lines[apart[0]])
    return model


def _statements(text: str) -> Iterator[list[_Token]]:
    line, tokens = 1, list[_Token]()
    for count, found in enumerate(_TOKEN.finditer(text), 1):
        limits.enforce(count, limits.DOCUMENT_NODES, "words and signs", "split the model")
        kind = found.lastgroup
        if kind == "unclosed":
            raise InputError("a comment is never closed", "add */", line=line)
        if kind is None or found[0] == "\n":
            line += found[0].count("\n")
        elif found[0] != ";":
            tokens.append(_Token(kind, found[kind].strip(), line))
        elif tokens:
            yield tokens
            tokens = []
    if tokens:
        hint = "add it, or check whether the file was cut short"
        raise InputError("the last statement has no semicolon", hint, line=tokens[-1].line)


def _refuse_dynamic(name: str, keyword: str) -> None:
    for what, pattern in _DYNAMIC.items():
        if pattern.fullmatch(keyword):
            cause = f"{quoted(name)} is {what} ({keyword}), and only static trees are analysed"
            raise InputError(cause, "use a tool for dynamic fault trees, such as Storm or DFTCalc")


def _gate(
    name: str, kind: _Token, inputs: list[_Token], place: Place, reading: Reading
) -> list[Term]:
    for token in inputs:
        if token.kind == "sign" or not token.text or _is_gate_type(token.keyword):
            cause = f"{quoted(token.text)} is no input of the gate {quoted(name)}"
            raise InputError(cause, "check for a missing semicolon or quote", line=token.line)
    if not _is_gate_type(kind.keyword):
        hint = "write and, or, a vote such as 2of3 or vot2, or an attribute such as lambda=1e-4"
        raise InputError(f"{quoted(kind.text)} is no type of gate", hint)
    if not inputs:
        raise InputError(f"the gate {quoted(name)} has no inputs", "list them after its type")
    terms = [Term("name", name=token.text, line=token.line) for token in inputs]
    lint.about_repeats(name, (token.text for token in inputs), place, reading)
    if not (vote := _VOTE.fullmatch(kind.keyword)):
        return [*terms, Term(kind.keyword, len(inputs))]
    if vote[2] and numbers.whole(vote[2], "the size of the vote") != len(inputs):
        cause = f"the {kind.text} gate {quoted(name)} has {len(inputs)} inputs"
        raise InputError(cause, "correct its type, or its inputs")
    return [*terms, assembly.vote(name, numbers.whole(vote[1] or vote[3], "the vote"), len(inputs))]


def _is_gate_type(keyword: str) -> bool:
    return keyword in _STATIC or bool(_VOTE.fullmatch(keyword))


def _attributes(name: str, tokens: list[_Token]) -> dict[str, str]:
    found: dict[str, str] = {}
    for at in range(0, len(tokens), 3):
        match tokens[at : at + 3]:
            case [key, _Token("sign", "="), value] if key.keyword:
                if key.keyword in found:
                    raise InputError(f"{quoted(name)} has `{key.keyword}` twice", "keep one")
                found[key.keyword] = value.text
            case _:
                cause = f"{quoted(tokens[at].text)} is no attribute of {quoted(name)}"
                hint = "write it like lambda=1e-4, and end each event with a semicolon"
                raise InputError(cause, hint, line=tokens[at].line)
    return found
