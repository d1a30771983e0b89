"""One command on one model: what is to be done, and what came of it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from reliability_cli.errors import LimitError, Problem, ReliabilityError
from reliability_cli.results.requirements import Requirement
from reliability_cli.results.result import Result

if TYPE_CHECKING:
    from reliability_cli.model.model import Model

# These are the stages of every task. An analysis reports its own between them.
STARTING, READING, ANALYSING, LISTING = "starting", "reading", "analysing", "listing"


@dataclass(frozen=True)
class Task:
    command: str
    path: str
    label: str  # Tables and messages use this: the stem, unless another model has it too.
    reading: Mapping[str, Any]  # These are the keywords of `load`.
    options: Mapping[str, Any]  # These are the keywords of the command's function.
    requirements: tuple[Requirement, ...] = ()
    sort: str | None = None
    top: int | None = None
    model: "Model | None" = None  # It is read already, for a machine that has no such file.
    spools_listings: bool = False  # Long listings are made within the limits, and kept on disk.
    lacks_graphviz: bool = False  # A picture file is wanted, on a machine with no Graphviz.
    analysed: "Outcome | None" = None  # Another machine found this, and only its listings are left.
    cores: int = 1  # The slices of an elimination may share so many.
    memory: float = math.inf  # Its worker sets this, so that the slices fit the limit.
    scheduler: str | None = None  # Its slices go to the cluster at this address.
    is_for_people: bool = False  # Copies that are alike then count as one row of the `top`.
    old: "Task | None" = None  # This says how `compare` reads the first of its two models.

    @property
    def name(self) -> str:
        return Path(self.path).stem


class Limits(NamedTuple):
    seconds: float | None = None
    memory: int | None = None  # This is in bytes. None is the default cap of the task's machine.


@dataclass
class Outcome:
    results: list[Result] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    misses: list[str] = field(default_factory=list)
    error: ReliabilityError | None = None
    files: tuple[str, ...] = ()  # These are all the files that were read.
    engine_note: str = ""
    warnings: list[Problem] = field(default_factory=list)
    seconds: float = 0.0  # So much of the time limit is spent.

    def lazy_listings(self) -> list[int]:
        """Return the positions of the results whose rows are made as they are read."""
        return [
            position
            for position, result in enumerate(self.results)
            if not isinstance(result.rows, list)
        ]


class Watcher(Protocol):
    def watch(self, outcomes: dict[int, Outcome], running: list[str]) -> None:
        """Hear the outcomes so far, and what is running."""

    def note(self, task: Task, text: str) -> None:
        """Hear what a task has to say before its end."""


class BestSoFar(NamedTuple):
    """This outcome is given, beside the error, if the task ends at a limit."""

    outcome: Outcome


def failure(task: Task, error: ReliabilityError) -> Outcome:
    error.locate(task.path)
    return Outcome(error=error.with_traceback(None))


def best_so_far_error(task: Task, limits_reached: Iterable[Problem]) -> LimitError:
    """Make the error that goes with an answer that is only the best so far."""
    error = LimitError()
    error.problems = [
        problem._replace(cause=f"{problem.cause}, so the answer is the best so far")
        for problem in limits_reached
    ]
    error.locate(task.path)
    return error
