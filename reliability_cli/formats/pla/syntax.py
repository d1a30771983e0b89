"""Parse the keywords and rows of a PLA file, as espresso(5) defines them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import accumulate

from reliability_cli import limits
from reliability_cli.errors import InputError, Problems, listed, quoted
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.pla.labels import Labels
from reliability_cli.model.components import limit_components

TYPES = ("f", "fd", "fr", "fdr", "r", "dr")
_KEYWORDS = (".i", ".o", ".p", ".ilb", ".ob", ".type", ".e", ".end", ".mv", ".label")
_FOR_THE_MINIMISER = (".phase", ".pair")
_UNSUPPORTED = (".kiss", ".symbolic", ".symbolic-output")
_OF_STATE_MACHINES = (".s", ".r", ".start_kiss")
_ALLOWED_STATES = {"0": "10", "1": "01", "-": "11"}
# espresso writes this above rows that it has minimised in the phases that `.phase` asked for.
_PHASE_COMMENT = re.compile(r"\s*#\.phase\s+([01]+)\s*")
_TYPE_WITHOUT_DOT = re.compile(rf"type\s+({'|'.join(TYPES)})", re.IGNORECASE)
_SYMBOLS = str.maketrans("243", "-1~", " \t|")
_FOREIGN = re.compile("[^01~-]")


@dataclass
class Plane:
    """This is a PLA file's content. A row has binary inputs, multi-valued parts, then outputs."""

    binary_inputs: int | None = None
    part_sizes: list[int] = field(default_factory=list)
    outputs: int | None = None
    type: str = "fd"
    input_names: list[str] = field(default_factory=list)
    output_names: list[str] = field(default_factory=list)
    state_names: dict[int, list[str]] = field(default_factory=dict)
    rows: list[str] = field(default_factory=list)
    row_lines: list[int] = field(default_factory=list)
    title: str = ""
    phase: str = ""  # of a `#.phase` comment: 0 for each output whose rows give its complement
    lines: dict[str, int] = field(default_factory=dict)  # where each keyword stands

    @property
    def input_width(self) -> int:
        return (self.binary_inputs or 0) + sum(self.part_sizes)

    def allowed_states(self, row: str) -> list[str]:
        """Return for each input a 0 or 1 for each of its states."""
        binary = self.binary_inputs or 0
        starts = accumulate(self.part_sizes, initial=binary)
        parts = [row[start : start + size] for start, size in zip(starts, self.part_sizes)]
        return [_ALLOWED_STATES[symbol] for symbol in row[:binary]] + parts


def parse(text: str, problems: Problems, reading: Reading) -> Plane:
    return _Parser(problems, reading).parse(text)


class _Parser:
    def __init__(self, problems: Problems, reading: Reading) -> None:
        self.problems = problems
        self.reading = reading
        self.notes = reading.notes
        self.labels: dict[str | int, Labels] = {}  # by keyword, or by the variable of .label
        self.open_labels: str | int | None = None  # those that the next line may continue
        self.plane = Plane()
        self.declared_rows: int | None = None
        self.input_width = self.width = 0
        self.partial = ""  # a row that runs on to the next line
        self.partial_line = 0
        # Most lines are one whole row, written in the usual way, and need no other check.
        self.is_plain_row: Callable[[str], re.Match[str] | None] | None = None

    def parse(self, text: str) -> Plane:
        lines = enumerate(text.split("\n"), 1)
        for line, written in lines:
            if self.is_plain_row and (row := self.is_plain_row(written)) and self._expects_row():
                self.plane.rows.append(row[1] + row[2])
                self.plane.row_lines.append(line)
                continue
            content = written.partition("#")[0].strip()
            if not content:
                if phase := _PHASE_COMMENT.fullmatch(written):
                    self.plane.phase, self.plane.lines["#.phase"] = phase[1], line
            elif content.startswith("."):
                self._abandon_partial()
                self.open_labels = None
                keyword, *words = content.split()
                if keyword.lower() in (".e", ".end"):
                    break
                with self.problems.at(line):
                    self._keyword(keyword.lower(), words, line)
                    self._begin_labels(keyword.lower(), words, written)
            elif self.open_labels is not None and self._continues_labels(content):
                self.labels[self.open_labels].add(written)
            elif not self.width and self._is_title(content):
                self._title(content, line)
            elif symbols := content.translate(_SYMBOLS):
                self.open_labels = None
                self._row(symbols, content, line)
        self._abandon_partial()
        self._require_size(1)
        self.problems.check()
        self._set_names()
        self._report_rest(lines)
        self._check_row_count()
        return self.plane

    def _set_names(self) -> None:
        for key, labels in self.labels.items():
            names = labels.names(self._label_count(key))
            if isinstance(key, int):
                self.plane.state_names[key] = names
            elif key == ".ilb":
                self.plane.input_names = names
            else:
                self.plane.output_names = names

    def _report_rest(self, lines: Iterable[tuple[int, str]]) -> None:
        """Report the lines after .e. A row among them was probably meant to count."""
        first_line = 0
        for line, written in lines:
            content = written.partition("#")[0].strip()
            symbols = content.translate(_SYMBOLS)
            if symbols and len(symbols) == self.width and not _FOREIGN.search(symbols):
                self._warn("this row follows .e, and is not read", "move .e below it", line)
                return
            if content and not first_line:
                first_line = line
        if first_line:
            self.notes.append(f"what follows .e, from line {first_line}, is not read")

    def _check_row_count(self) -> None:
        """Published files have a wrong .p, so it gets only a note."""
        if self.declared_rows not in (None, len(self.plane.rows)):
            self.notes.append(
                f".p announces {self.declared_rows} rows, but there are {len(self.plane.rows)}; "
                "check that the file is whole"
            )

    def _expects_row(self) -> bool:
        return not self.partial and self.open_labels is None

    def _begin_labels(self, keyword: str, words: list[str], written: str) -> None:
        if keyword == ".label":
            if not words or not words[0].lower().startswith("var="):
                raise InputError(".label lacks its variable", "write .label var=2 low mid high")
            self.open_labels = numbers.whole(words[0][4:], "the variable of .label")
            self.labels[self.open_labels] = Labels()
        elif keyword in (".ilb", ".ob"):
            self.open_labels = keyword
        else:
            return
        # The names follow the keyword and, after .label, its variable.
        heading = r"\s*[^\s#]+\s+[^\s#]+" if keyword == ".label" else r"\s*[^\s#]+"
        names = re.sub(heading, "", written, count=1)
        self.labels.setdefault(self.open_labels, Labels()).add(names)

    def _label_count(self, key: str | int) -> int:
        """Return how many names there may be."""
        plane = self.plane
        binary, outputs = plane.binary_inputs or 0, plane.outputs or 0
        if isinstance(key, str):
            return binary + len(plane.part_sizes) if key == ".ilb" else outputs
        sizes = [*plane.part_sizes, outputs]
        if key < binary:
            return 2
        return sizes[key - binary] if key - binary < len(sizes) else 0

    def _continues_labels(self, content: str) -> bool:
        """Say whether names are still missing, and this is no row, not even a mistyped one."""
        assert self.open_labels is not None
        if self.labels[self.open_labels].count >= self._label_count(self.open_labels):
            return False
        words = [word.translate(_SYMBOLS) for word in content.split()]
        width = self.plane.input_width + (self.plane.outputs or 0)
        if len(words) == 1 and len(words[0]) == width and not _FOREIGN.match(words[0]):
            return False
        return all(map(_FOREIGN.search, words))

    def _is_title(self, content: str) -> bool:
        """espresso skips any text until it knows the size. We do not skip what may be a row."""
        if self.plane.binary_inputs is not None and self.plane.outputs is not None:
            return False
        is_underline = bool(self.plane.title) and len(set(content)) == 1 and content[0] in "-~"
        return is_underline or bool(_FOREIGN.search(content.translate(_SYMBOLS)))

    def _title(self, content: str, line: int) -> None:
        if _TYPE_WITHOUT_DOT.fullmatch(content):
            self._warn(f"{quoted(content)} is read as a title", "begin a keyword with a dot", line)
        if not self.plane.title:
            self.plane.title = content

    def _warn(self, cause: str, hint: str, line: int) -> None:
        self.reading.warn(cause, hint, line, self.problems.path)

    def _require_size(self, line: int) -> None:
        if self.plane.binary_inputs is None or self.plane.outputs is None:
            if not self.problems.found:
                hint = "begin with .i and .o, as in '.i 3' and '.o 1', or with .mv"
                self.problems.add("the numbers of inputs and outputs are not given", hint, line)
            self.problems.check()

    def _row(self, symbols: str, written: str, line: int) -> None:
        if not self.width:
            self._require_size(line)
            self.input_width = self.plane.input_width
            self.width = self.input_width + (self.plane.outputs or 0)
            if not self.plane.part_sizes:
                inputs, outputs = f"[01-]{{{self.input_width}}}", f"[01~-]{{{self.plane.outputs}}}"
                self.is_plain_row = re.compile(rf"({inputs})[ \t|]*({outputs}) *").fullmatch
        if foreign := _FOREIGN.search(symbols):
            self._abandon_partial()
            cause = f"{quoted(foreign[0])} cannot stand in a row ({quoted(written)})"
            self.problems.add(cause, "use 0, 1 and -, or begin a comment with #", line)
            return
        if len(self.partial) + len(symbols) > self.width:
            self._abandon_partial()
        if not self.partial:
            self.partial_line = line
        row, self.partial = self.partial + symbols, ""
        if len(row) < self.width:
            self.partial = row
        elif len(row) > self.width:
            self._wrong_length(len(row))
        elif "~" in row[: self.input_width]:
            self.problems.add("~ and 3 stand for outputs only", "write - for any input", line)
        elif self.plane.part_sizes and "-" in row[self.plane.binary_inputs : self.input_width]:
            cause = "a multi-valued input is written with 0 and 1 only"
            self.problems.add(cause, "write 1 for each state that the row allows", line)
        else:
            self.plane.rows.append(row)
            self.plane.row_lines.append(self.partial_line)

    def _abandon_partial(self) -> None:
        if self.partial:
            self._wrong_length(len(self.partial))
            self.partial = ""

    def _wrong_length(self, length: int) -> None:
        self.problems.add(
            f"the row has {length} symbols, not {self.width}",
            f"give it {self.input_width} for the inputs and {self.plane.outputs} for the outputs",
            self.partial_line,
        )

    def _keyword(self, keyword: str, words: list[str], line: int) -> None:
        plane = self.plane
        if keyword not in (*_KEYWORDS, *_FOR_THE_MINIMISER):
            self._other_keyword(keyword, line)
            return
        if keyword in plane.lines and keyword not in (".label", ".ilb", ".ob"):
            cause = f"{keyword} is given twice, first on line {plane.lines[keyword]}"
            raise InputError(cause, "keep one")
        plane.lines[keyword] = line
        if ".mv" in plane.lines and plane.lines.keys() & {".i", ".o"}:
            raise InputError(".mv cannot be mixed with .i and .o", "keep one of the two forms")
        if keyword == ".i":
            plane.binary_inputs = numbers.whole(" ".join(words), ".i")
            limit_components(plane.binary_inputs)
        elif keyword == ".o":
            self._set_outputs(numbers.whole(" ".join(words), ".o"))
        elif keyword == ".p":
            self.declared_rows = numbers.whole(" ".join(words), ".p")
        elif keyword == ".type":
            plane.type = "".join(words).lower().lstrip("-")
            if plane.type not in TYPES:
                hint = f"choose from {listed(TYPES)}"
                raise InputError(f"there is no type {quoted(plane.type)}", hint)
            if plane.rows and plane.type != "fd":
                cause = ".type is applied to the rows above it too, which espresso reads as fd"
                self._warn(cause, "put it before the rows", line)
        elif keyword == ".mv":
            self._multi_valued(words)
        elif keyword in _FOR_THE_MINIMISER:
            self.notes.append(f"{keyword} only guides a minimiser, and does not change the outputs")

    def _other_keyword(self, keyword: str, line: int) -> None:
        """espresso passes over a keyword that it does not know."""
        if keyword in _UNSUPPORTED:
            raise InputError(f"{keyword} is not supported", "write the states out with .mv")
        if keyword in _OF_STATE_MACHINES:
            raise InputError(f"{keyword} belongs to a state machine", "encode its states first")
        cause = f"there is no keyword {quoted(keyword)}, so its line is not read"
        near = get_close_matches(keyword[:80], _KEYWORDS, 1)
        is_row_with_dot = not re.fullmatch(r"\.[a-z][\w-]*", keyword)
        if near and sorted(near[0]) == sorted(keyword):
            self._warn(cause, f"did you mean {quoted(near[0])}?", line)
        elif near or is_row_with_dot:
            hint = f"remove the line, or correct it: the keywords are {listed(_KEYWORDS, 10)}"
            self._warn(cause, hint, line)
        else:
            self.notes.append(cause)

    def _set_outputs(self, count: int) -> None:
        if not count:
            raise InputError("there are no outputs", "give one or more")
        limits.enforce(count, limits.FUNCTIONS, "outputs", "split the file")
        self.plane.outputs = count

    def _multi_valued(self, words: list[str]) -> None:
        if any(word.startswith("-") for word in words):
            cause = "symbolic variables (negative sizes in .mv) give their states no order"
            raise InputError(cause, "write each as one digit a state, worst first")
        sizes = [numbers.whole(word, "a number of .mv") for word in words]
        if (
            len(sizes) < 3
            or len(sizes) - 2 != sizes[0] - sizes[1]
            or any(size < 2 for size in sizes[2:-1])
        ):
            raise InputError(
                "the numbers of .mv do not fit together",
                "give the count of all variables, the count of binary ones, and the size of each "
                "other (2 or more); the last is the number of outputs",
            )
        limit_components(sizes[0] - 1)
        limits.enforce(max(sizes[2:-1], default=0), limits.STATES, "states", "merge some")
        self.plane.binary_inputs, self.plane.part_sizes = sizes[1], sizes[2:-1]
        self._set_outputs(sizes[-1])
