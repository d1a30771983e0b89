"""The errors that users see: each says where, what is wrong, and how to put it right.

Errors and notes name an option as its keyword, as in `time=T`, and an analysis as in `curve()`.
The command line respells both.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any, NamedTuple

from reliability_cli import typos

MOST_PROBLEMS = 50  # more than anyone reads; the rest often follow from the first
MOST_SUGGESTION_CANDIDATES = 2000  # so that a suggestion takes under 0.1 s
_MOST_SUGGESTIONS, _MOST_CHOICES = 3, 30


class Place(NamedTuple):
    path: str = ""
    line: int = 0


class Problem(NamedTuple):
    cause: str
    hint: str = ""
    path: str = ""
    line: int = 0

    @property
    def mend(self) -> str:
        """Return `hint`, which was released under this name."""
        return self.hint

    def __str__(self) -> str:
        place = [self.path] if self.path else []
        if self.line:
            place.append(f"line {self.line}")
        text = f"{', '.join(place)}: {self.cause}." if place else f"{self.cause}."
        if not self.hint:
            return text
        stop = "" if self.hint.endswith("?") else "."
        return f"{text} {self.hint[0].upper()}{self.hint[1:]}{stop}"


def collated(warnings: Iterable[Problem], path: str) -> tuple[Problem, ...]:
    """Return the distinct warnings, up to a limit. Those with no place get `path`."""
    distinct = list(
        dict.fromkeys(warning._replace(path=warning.path or path) for warning in warnings)
    )
    if (more := len(distinct) - MOST_PROBLEMS) > 1:
        distinct[MOST_PROBLEMS:] = [Problem(f"there are {more:,} more warnings", "", path)]
    return tuple(distinct)


class ReliabilityError(Exception):
    """It holds one or more problems that keep a model from being answered."""

    kind = "internal"
    status = 2

    def __init__(self, cause: str = "", hint: str = "", path: str = "", line: int = 0) -> None:
        super().__init__()
        self.problems = [Problem(cause, hint, path, line)]

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def locate(self, path: str, line: int = 0) -> None:
        """Give a place to the problems that have none yet."""
        self.problems = [
            problem if problem.path else problem._replace(path=path, line=problem.line or line)
            for problem in self.problems
        ]


class InputError(ReliabilityError):
    """A file or an option is wrong."""

    kind = "input"


class LimitError(ReliabilityError):
    """A limit of time, memory or size was reached. `results` has the best so far, if any."""

    kind = "limit"
    status = 3
    results: Sequence[Any] = ()


class Problems:
    """It gathers a file's problems, so that all are reported at once."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.found: list[Problem] = []

    def add(self, cause: str, hint: str = "", line: int = 0) -> None:
        self._extend([Problem(cause, hint, self.path, line)])

    @contextmanager
    def at(self, line: int = 0) -> Iterator[None]:
        """Record an input error of the block, at this line unless it has its own, and go on."""
        try:
            yield
        except InputError as error:
            self.record(error, line)

    def record(self, error: InputError, line: int = 0) -> None:
        error.locate(self.path, line)
        self._extend(error.problems)

    def check(self) -> None:
        if self.found:
            error = InputError()
            error.problems = sorted(self.found, key=lambda problem: problem.line or 1 << 60)
            raise error

    def _extend(self, problems: list[Problem]) -> None:
        self.found += [problem for problem in problems if problem not in self.found]
        if len(self.found) >= MOST_PROBLEMS:
            enough = Problem("there may be more errors", "mend these first", self.path)
            self.found = [*self.found[:MOST_PROBLEMS], enough]
            self.check()


def quoted(text: str, most: int = 60) -> str:
    if len(text) > most:
        text = text[: most - 1] + "…"
    return f"'{text}'"


def listed(names: Sequence[str], most: int = 8) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def suggestion(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """Return 'did you mean …?' for a misspelt choice; else `otherwise`, or the choices."""
    candidates = list(islice(choices, MOST_SUGGESTION_CANDIDATES))
    if near := typos.nearest(word, candidates)[:_MOST_SUGGESTIONS]:
        return f"did you mean {' or '.join(map(quoted, near))}?"
    return otherwise or f"choose from {listed(candidates, _MOST_CHOICES)}"
