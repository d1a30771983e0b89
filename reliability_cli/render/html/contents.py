"""What a report holds."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from reliability_cli.errors import Problem
from reliability_cli.render.html.subsystems import Breakdown
from reliability_cli.results.requirements import Requirement
from reliability_cli.results.result import Result, Verdict
from reliability_cli.results.sheet import Sheet


class Chapter(NamedTuple):
    """A chapter holds the results for one top event, system or end state.

    An analysis that does not apply is None.
    """

    importance: Result
    contributors: Result  # This has the default measures, whatever `importance` was asked for.
    answer: Result | None = None
    levels: Result | None = None
    cutsets: Result | None = None
    common_causes: Result | None = None
    uncertainty: Result | None = None
    curve: Result | None = None
    info: Result | None = None
    picture: Result | None = None

    @property
    def results(self) -> list[Result]:
        return [result for result in self if result]


class Check(NamedTuple):
    """A check is a requirement's verdict on one result."""

    requirement: Requirement
    result: Result
    verdict: Verdict


class Contents(NamedTuple):
    title: str
    description: str
    conditions: Sequence[str]
    caveats: Sequence[str]  # The answer must not be read without these.
    chapters: Sequence[Chapter]
    checks: Sequence[Check]
    warnings: Sequence[Problem]
    sequences: Sequence[Result]
    event_trees: Sequence[Sheet]
    fault_trees: Sequence[Sheet]  # These develop the event trees' headings.
    inputs: Sequence[Result]  # Each of these tables has a caption.
    breakdowns: Sequence[Breakdown]
    safety: Mapping[str, Sequence[str]]  # A safety function has these assumptions.
    notes: list[str]
    left_out: Mapping[str, str]  # A section that is left out has the note that says why.
    digests: Sequence[tuple[str, str]]
    version: str
    assumptions: Sequence[str] = ()  # These sentences say how the components depend on each other.
    flights: Sequence[str] = ()  # A mean over flights has these assumptions.
