"""The shape of an event tree: a column for each heading, a row for each path, and the forks."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from reliability_cli.model.event_trees import EventTree, Turns


class Branch(NamedTuple):
    """A branch is one state of a fork. It leaves the line in `from_row`, and runs along `row`."""

    column: int
    state: str
    from_row: int
    row: int
    turns: Turns = ()  # These lead from the initiating event, and end with this branch.


class End(NamedTuple):
    sequence: str
    number: int  # This counts from 1, among the paths that end in this sequence.
    paths: int

    @property
    def label(self) -> str:
        if self.paths == 1:
            return self.sequence
        return f"{self.sequence} ({self.number} of {self.paths})"


class Staircase(NamedTuple):
    headings: list[str]  # Some path asks each of these. A linked tree may ask one again.
    branches: list[Branch]  # Those of a row go from left to right.
    ends: list[End]  # Each row has one.


@dataclass
class _Point:
    """The paths with the same turns so far have got to this point."""

    column: int
    turns: Turns = ()
    onward: dict[tuple[str, str], "_Point"] = field(default_factory=dict)
    sequences: list[str] = field(default_factory=list)

    @property
    def state(self) -> str:
        _, state = self.turns[-1]
        return state


def staircase(tree: EventTree) -> Staircase:
    """Lay out the paths so that no lines cross. Success goes straight on and failure steps down."""
    headings = list(tree.headings)
    start = _merged_paths(tree, headings)
    branches, sequences = _rows(start, end_column=len(headings))

    asked = sorted({branch.column for branch in branches} - {len(headings)})
    new_columns = {old: new for new, old in enumerate([*asked, len(headings)])}
    paths, seen, ends = Counter(sequences), Counter[str](), []
    for sequence in sequences:
        seen[sequence] += 1
        ends.append(End(sequence, seen[sequence], paths[sequence]))
    return Staircase(
        [headings[column] for column in asked],
        [branch._replace(column=new_columns[branch.column]) for branch in branches],
        ends,
    )


def _merged_paths(tree: EventTree, headings: list[str]) -> _Point:
    """Merge the paths where they start alike. A heading that is asked again is appended."""
    start = _Point(-1)
    for path in tree.paths:
        point = start
        for turn in path.turns:
            if turn not in point.onward:
                heading, _ = turn
                if heading not in headings[point.column + 1 :]:
                    headings.append(heading)
                column = headings.index(heading, point.column + 1)
                point.onward[turn] = _Point(column, (*point.turns, turn))
            point = point.onward[turn]
        point.sequences.append(path.sequence)
    return start


def _rows(start: _Point, end_column: int) -> tuple[list[Branch], list[str]]:
    """Give each path a row. Return the branches, and the sequence that ends each row."""
    branches: list[Branch] = []
    sequences: list[str] = []
    waiting = [(start, 0)]
    while waiting:
        point, from_row = waiting.pop()
        row = len(sequences)
        if point is not start:
            branches.append(Branch(point.column, point.state, from_row, row, point.turns))
        for offset in range(1, len(point.sequences)):
            branches.append(Branch(end_column, "", row, row + offset))
        sequences += point.sequences
        # Where paths ask different headings next, the earlier fork must pass below the later.
        onward = sorted(
            point.onward.values(),
            key=lambda next_point: (-next_point.column, next_point.state.lower() != "success"),
        )
        waiting += [(next_point, row) for next_point in reversed(onward)]
    return branches, sequences
