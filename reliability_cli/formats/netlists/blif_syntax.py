"""Gather the statements of a BLIF file into its models."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from reliability_cli.errors import InputError, Problem, Problems, quoted, suggestion

# These give timing, area, and the attributes that Yosys and ABC add. None changes a function.
_IGNORED = {
    ".area", ".delay", ".wire_load_slope", ".wire", ".input_arrival", ".default_input_arrival",
    ".output_required", ".default_output_required", ".input_drive", ".default_input_drive",
    ".output_load", ".default_output_load", ".max_input_load", ".default_max_input_load",
    ".input_required", ".output_arrival", ".and_gate_delay", ".cycle", ".clock_event",
    ".attr", ".attrib", ".param", ".no_merge",
}  # fmt: skip
CUT_HINT = (
    "only combinational circuits are analysed: make its output an input, and its input an output"
)
_REFUSED = {
    ".latch": ("a latch", CUT_HINT),
    ".mlatch": ("a library latch", CUT_HINT),
    ".flop": ("a flip-flop", CUT_HINT),
    ".start_kiss": ("a state machine", "only combinational circuits are analysed"),
    ".gate": ("a library gate", "write the gates as .names, as ABC does after `unmap`"),
    ".blackbox": ("a model with no logic", "give its logic with .names"),
}
_KEYWORDS = (".model", ".inputs", ".outputs", ".names", ".subckt", ".search", ".exdc", ".end")
_ROW = re.compile("[01-]*[01]")


@dataclass
class Gate:
    inputs: list[str]
    output: str
    line: int
    cubes: list[str] = field(default_factory=list)
    is_on_set: bool = True
    is_wire: bool = False


@dataclass
class Instance:
    model: str
    pins: dict[str, str]  # the model's port → the signal here
    line: int
    name: str = ""


@dataclass
class Body:
    """This is one `.model`, or the network of its don't-cares."""

    name: str
    line: int
    inputs: list[tuple[str, int]] = field(default_factory=list)  # each with its line
    outputs: list[tuple[str, int]] = field(default_factory=list)
    gates: list[Gate] = field(default_factory=list)
    instances: list[Instance] = field(default_factory=list)
    dont_cares: "Body | None" = None
    refused: list[Problem] = field(default_factory=list)  # errors only if the model is used


@dataclass
class Document:
    models: list[Body] = field(default_factory=list)
    searches: list[tuple[str, int]] = field(default_factory=list)  # more files, each with its line
    unfinished: Gate | None = None  # a last gate that has neither rows nor an .end after it


def parse(text: str, problems: Problems, line: int = 0) -> Document:
    """Parse a file. If another file names it at `line`, all that is read is placed there."""
    parser = _Parser()
    for number, words in _statements(text):
        try:
            parser.take(words, line or number)
        except InputError as error:
            problems.record(error, number)
    problems.check()
    if parser.gate and parser.gate.inputs and not parser.gate.cubes:
        parser.document.unfinished = parser.gate
    return parser.document


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each statement's first line and its words. A backslash continues a statement."""
    words: list[str] = []
    first = 0
    for line, written in enumerate([*text.split("\n"), ""], 1):
        content = written.partition("#")[0].rstrip()
        if not words:
            first = line
        words += content.removesuffix("\\").split()
        if words and not content.endswith("\\"):
            yield first, words
            words = []


class _Parser:
    def __init__(self) -> None:
        self.document = Document()
        self.body: Body | None = None
        self.gate: Gate | None = None  # the one that rows belong to
        self.instance: Instance | None = None  # the one that a .cname belongs to
        self.skips_rows = False  # after a wrong statement, whose rows would be errors too
        self.in_state_machine = False

    def take(self, words: list[str], line: int) -> None:
        keyword = words[0].lower()
        if self.in_state_machine:
            self.in_state_machine = keyword != ".end_kiss"
        elif not keyword.startswith("."):
            if not self.skips_rows:
                self._row(words)
        elif keyword not in _IGNORED:
            self.gate, self.skips_rows = None, True
            self._keyword(keyword, words[1:], line)
            self.skips_rows = False

    def _row(self, words: list[str]) -> None:
        gate, row = self.gate, "".join(words)
        if gate is None:
            cause = f"{quoted(' '.join(words))} is neither a statement nor a row of a .names"
            raise InputError(cause, "begin a comment with #, and end a line that goes on with \\")
        is_split_well = len(words) == 1 or len(words[-1]) == 1
        if len(row) != len(gate.inputs) + 1 or not is_split_well or not _ROW.fullmatch(row):
            raise InputError(
                f"{quoted(' '.join(words))} is no row for the gate {quoted(gate.output)}",
                f"give 0, 1 or - for each of its {len(gate.inputs)} inputs, then 0 or 1",
            )
        if gate.cubes and gate.is_on_set != (row[-1] == "1"):
            cause = f"the gate {quoted(gate.output)} has rows that end in 1 and rows that end in 0"
            raise InputError(cause, "list either its 1s or its 0s")
        gate.is_on_set = row[-1] == "1"
        gate.cubes.append(row[:-1])

    def _keyword(self, keyword: str, words: list[str], line: int) -> None:
        instance, self.instance = self.instance, None
        if keyword == ".model":
            self._begin(" ".join(words), line)
        elif keyword == ".end":
            self.body = None
        elif keyword == ".search":
            self.document.searches.append((" ".join(words), line))
        elif keyword == ".cname":
            if instance:
                instance.name = " ".join(words)
        elif self.body is None and self.document.models:
            self._begin("", line)
            raise InputError(f"{quoted(keyword)} stands after .end", "begin a model with .model")
        else:
            body = self._begin("", line) if self.body is None else self.body
            self._command(body, keyword, words, line)

    def _begin(self, name: str, line: int) -> Body:
        self.body = Body(name, line)
        self.document.models.append(self.body)
        return self.body

    def _command(self, body: Body, keyword: str, words: list[str], line: int) -> None:
        if keyword == ".names":
            if not words:
                raise InputError(".names has no signals", "give the inputs, then the output")
            self.gate = Gate(words[:-1], words[-1], line)
            body.gates.append(self.gate)
        elif keyword in (".inputs", ".input", ".clock"):
            body.inputs += [(name, line) for name in words]
        elif keyword in (".outputs", ".output"):
            body.outputs += [(name, line) for name in words]
        elif keyword in (".conn", ".barbuf"):
            if len(words) != 2:
                raise InputError(f"{keyword} joins two signals", f"write {keyword} from to")
            body.gates.append(Gate(words[:1], words[1], line, ["1"], is_wire=True))
        elif keyword == ".subckt" or (keyword == ".gate" and words and words[0].startswith("$_")):
            # `write_blif -gates` gives Yosys's cells as .gate.
            self.instance = _instance(words, line)
            body.instances.append(self.instance)
        elif keyword == ".exdc":
            if body is not self.document.models[-1]:
                raise InputError(".exdc is given twice in one model", "keep one")
            self.body = body.dont_cares = Body(body.name, line)
        elif keyword in _REFUSED:
            what, hint = _REFUSED[keyword]
            cause = f"{quoted(' '.join([keyword, *words]))} is {what}, which is not supported"
            body.refused.append(Problem(cause, hint, "", line))
            self.in_state_machine = keyword == ".start_kiss"
        elif not (body.refused and keyword in (".latch_order", ".code")):
            cause = f"there is no keyword {quoted(keyword)}"
            raise InputError(cause, suggestion(keyword, _KEYWORDS))


def _instance(words: list[str], line: int) -> Instance:
    pairs = [word.partition("=") for word in re.sub(" ?= ?", "=", " ".join(words[1:])).split()]
    if not words or not all(port and signal for port, _, signal in pairs):
        raise InputError("this .subckt is not understood", "write .subckt model port=signal …")
    pins = {port: signal for port, _, signal in pairs}
    if len(pins) < len(pairs):
        raise InputError("this .subckt connects a port twice", "connect each once")
    return Instance(words[0], pins, line)
