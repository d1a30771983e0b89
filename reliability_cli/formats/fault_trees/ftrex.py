"""Fault trees in the FTAP format that CAFTA writes for FTREX: gates, ENDTREE, then commands."""

import re
from dataclasses import dataclass, field, replace

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, Problems, listed, quoted, suggestion
from reliability_cli.formats.fault_trees import assembly, lint
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model
from reliability_cli.model.values.value import Value

_OPERATOR = re.compile(r"[+*]|[0-9]+")
_INPUT = re.compile(r"-?(?!-)\W*+\w.*")
_HEADER = re.compile(r"\*\S|#")  # **CHAR32, **FTITLE:, *XEQ
_NUMBER = re.compile(r"[+-]?[\d.,]*\d[.,]?([EeDd][+-]?\d+)?%?")
_COMMANDS = ("PROCESS", "IMPORT", "LIMIT", "MAXSIZE")


@dataclass
class _Gate:
    operator: str
    line: int
    inputs: list[tuple[str, int]] = field(default_factory=list)  # each comes with its line


def read(text: str, path: str, reading: Reading) -> Model:
    file, problems = _File(path, reading), Problems(path)
    words_read = 0
    for line, written in enumerate(text.split("\n"), 1):
        words = written.partition(";")[0].split()
        words_read += len(words)
        limits.enforce(words_read, limits.DOCUMENT_NODES, "words", "split the model")
        if words and not _HEADER.match(words[0]):
            try:
                file.read_line(words, line, written[0].isspace())
            except InputError as error:
                problems.record(error, line)
    if file.section == "tree":
        problems.add("the gates are not followed by ENDTREE", "add it, if the file is whole", line)
    elif not file.gates and not problems.found:
        problems.add("the file defines no gate", "write one like TOP + A B")

    gates: dict[str, list[Term]] = {}
    for name, gate in file.gates.items():
        with problems.at(gate.line):
            gates[name] = file.terms(name, gate)
    tops = dict.fromkeys(file.spelling(name, line) for name, line in file.targets)
    for name, line in file.targets:
        if file.spelling(name, line) not in file.gates:
            cause = f"{quoted(name)} is neither a gate to process nor a command that is read"
            problems.add(cause, suggestion(name, file.gates, "remove it"), line)
    problems.check()
    used = lint.inputs_of(gates)
    file.report(used)
    unused = [name for name in gates if name not in used]
    apart = [name for name in unused if name not in tops]
    if tops and apart:
        cause = f"no gate uses {listed(apart)}, and PROCESS does not name it"
        reading.warn(cause, "check for an input that was left out", file.gates[apart[0]].line)
    roots = list(tops) if tops else unused
    model = assembly.model_of(path, gates, file.events, roots, reading)
    return replace(model, frequencies_are_probabilities=file.has_only_probabilities)


class _File:
    """The lines read so far. Names ignore letter case, and keep the spelling that defines them."""

    def __init__(self, path: str, reading: Reading) -> None:
        self.section = ""  # "tree", or the last command
        self.gates: dict[str, _Gate] = {}
        self.events: dict[str, Component] = {}
        self.targets: list[tuple[str, int]] = []
        self._path, self._reading = path, reading
        self._spellings: dict[str, str] = {}
        self._initiators: dict[str, Value] = {}
        self._flags: dict[str, int] = {}
        self._last_gate = _Gate("", 0)

    @property
    def has_only_probabilities(self) -> bool:
        """Say whether there are initiators, and their frequencies can be probabilities too."""
        frequencies = [frequency.literal or 0 for frequency in self._initiators.values()]
        return bool(frequencies) and max(frequencies) <= 1

    def read_line(self, words: list[str], line: int, is_indented: bool) -> None:
        keyword = words[0].upper()
        is_gate = len(words) > 1 and bool(_OPERATOR.fullmatch(words[1]))
        if keyword == "ENDTREE" and len(words) == 1:
            self.section = keyword
        elif keyword in _COMMANDS and not (is_gate and self.section in ("", "tree")):
            self._command(keyword, words[1:], line)
        elif self.section == "IMPORT" and not (is_gate and words[1] in "+*"):
            self._import(words, line)
        elif is_gate:
            self.section = "tree"
            self._last_gate = _Gate(words[1], line, [(word, line) for word in words[2:]])
            self.gates[self._new_gate_name(words[0])] = self._last_gate
        elif self.section == "tree":
            self._last_gate.inputs += [(word, line) for word in words]
            if not is_indented:
                cause = f"{quoted(' '.join(words))} is read as more inputs of the gate above"
                self._reading.warn(
                    cause, "indent it, or give it an operator: +, * or a number", line
                )
        elif self.section == "PROCESS":
            self.targets += [(word, line) for word in words]
        elif self.section:
            cause = f"the command {quoted(words[0])} is not supported"
            raise InputError(cause, suggestion(words[0], _COMMANDS))
        else:
            cause = f"{quoted(' '.join(words))} is no gate, and is taken for a title"
            self._reading.warn(
                cause, "begin a title with **, and write a gate like TOP + A B", line
            )

    def spelling(self, name: str, line: int) -> str:
        first = self._spellings.setdefault(name.upper(), name)
        if first != name:
            self._reading.warn(f"{quoted(name)} is read as {quoted(first)}", "spell it so", line)
        return first

    def terms(self, name: str, gate: _Gate) -> list[Term]:
        if not gate.inputs:
            raise InputError(
                f"the gate {quoted(name)} has no inputs", "list them after its operator"
            )
        terms = []
        for word, line in gate.inputs:
            if not _INPUT.fullmatch(word):
                hint = "write a gate like TOP + A -B, with +, * or a number as its operator"
                raise InputError(f"{quoted(word)} is no input of a gate", hint, line=line)
            terms.append(Term("name", name=self.spelling(word.removeprefix("-"), line), line=line))
            if word.startswith("-"):
                terms.append(Term("not", 1))
        if gate.operator in "+*":
            return [*terms, Term("or" if gate.operator == "+" else "and", len(gate.inputs))]
        place = Place(self._path, gate.line)
        lint.about_repeats(name, (word for word, _ in gate.inputs), place, self._reading)
        least = numbers.whole(gate.operator, "the vote")
        return [*terms, assembly.vote(name, least, len(gate.inputs))]

    def report(self, used: set[str]) -> None:
        """Say where the answer differs from what FTREX would make of the file."""
        initiators = [name for name in self._initiators if name in used]
        if initiators and self.has_only_probabilities:
            self._reading.notes.append(
                f"{listed(initiators)} is an initiator: the answer is the frequency, a year. "
                "The other figures take an initiator's value as a probability"
            )
        if names := [name for name in self._flags if name in used]:
            cause = f"the value -1 of {listed(names)} is read as a flag that is true"
            self._reading.warn(cause, "write 1 for true and 0 for false", self._flags[names[0]])
        if any(word.startswith("-") for gate in self.gates.values() for word, _ in gate.inputs):
            self._reading.notes.append("negations are exact, not approximated by deleting cut sets")

    def _command(self, keyword: str, arguments: list[str], line: int) -> None:
        was_in_tree = self.section == "tree"
        self.section = keyword
        if was_in_tree:
            raise InputError(f"{keyword} comes before ENDTREE", "add ENDTREE after the last gate")
        if keyword == "PROCESS":
            self.targets += [(word, line) for word in arguments]
        elif keyword == "IMPORT" and arguments:
            raise InputError(
                "IMPORT is followed by more words", "list each event on a line below it"
            )
        elif keyword != "IMPORT" and numbers.number(_decimal(" ".join(arguments)), keyword):
            self._reading.notes.append(f"{keyword} is not applied: nothing is truncated")

    def _import(self, words: list[str], line: int) -> None:
        if len(words) > 1 and not _NUMBER.fullmatch(words[0]) and _NUMBER.fullmatch(words[1]):
            words = [words[1], words[0], *words[2:]]
        if len(words) < 2 or not _NUMBER.fullmatch(words[0]):
            cause = (
                f"{quoted(' '.join(words))} is neither an event's value nor a command that is read"
            )
            raise InputError(cause, "write an event like 1.0E-03 PUMP")
        text, name, marks = _decimal(words[0]), words[1], words[2:]
        if [mark.upper() for mark in marks] not in ([], ["I"]):
            cause = f"the mark {quoted(' '.join(marks))} of {quoted(name)} is not supported"
            raise InputError(cause, "the only mark is I, for an initiator")
        name = self.spelling(name, line)
        is_initiator = bool(marks) or name in self._initiators  # one mark is enough
        key = "frequency" if is_initiator else "q"
        quantity = "frequency" if is_initiator else "probability"
        what, place = f"the {quantity} of {quoted(name)}", Place(self._path, line)
        if numbers.number(text, what) == -1:
            text = "1"
            self._flags[name] = line
        if name in self.gates:
            raise InputError(
                f"the gate {quoted(name)} is given a probability", "keep one of the two"
            )
        value = numbers.datum(key, text, what, place)
        first = self.events.get(name, Component(name, {key: value}, place=place))
        (first_value,) = first.data.values()
        if first_value.literal != value.literal:
            cause = f"{quoted(name)} has another {quantity} on line {first.place.line}"
            raise InputError(cause, "keep one")
        self.events[name] = replace(first, data={key: first_value})
        if is_initiator:
            self._initiators[name] = first_value

    def _new_gate_name(self, name: str) -> str:
        if name.startswith("-") or not _INPUT.fullmatch(name):
            raise InputError(
                f"{quoted(name)} is no name for a gate", "negate its inputs or its use"
            )
        if name.upper() in self._spellings:
            raise InputError(f"{quoted(name)} is defined twice", "keep one, or rename it")
        self._spellings[name.upper()] = name
        return name


def _decimal(text: str) -> str:
    """Fortran writes 1.0D-03."""
    return text.upper().replace("D", "E")
