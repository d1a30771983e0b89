"""An event tree as the usual staircase: on sheets, and as DOT."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from reliability_cli.model.event_trees import EventTree, Turns
from reliability_cli.render.pictures.colours import Colours
from reliability_cli.render.pictures.dot import Graph, label_of
from reliability_cli.render.pictures.lettering import (
    BOLD,
    clipped,
    footer,
    joined_words,
    title_line,
    width_of,
    wrapped,
)
from reliability_cli.render.pictures.staircase import Branch, End, Staircase, staircase
from reliability_cli.render.text import aligned
from reliability_cli.results.result import Row
from reliability_cli.results.sheet import (
    HEIGHT,
    QUIET,
    RULE,
    SHADE,
    UPRIGHT_WIDTH,
    WIDTH,
    Shape,
    Sheet,
    Symbol,
    Text,
    box,
    line,
)

_SIZE, _SMALL, _LEADING = 8, 7, 9.5  # These are two sizes of letters, and their line spacing.
_PAD = 4
_TOP = 20  # The tree starts here, below the title.
_ROW = 15
_WIDEST = 110  # A wider column only lengthens the lines.
_UPRIGHT_BELOW = 48  # In a narrower column, a heading is turned on its side.
_NARROWEST = 11  # This holds one line of upright text. With more headings, a sheet outgrows A4.
_UPRIGHT_HEIGHT = 110
_NARROWEST_CELL = 50  # This holds the longest word of a title.
_CONDITIONAL = "A branch's number is its exact probability, given the path before it."
_UNDEFINED = (
    "A branch has no probability where the paths after its fork leave out a case or overlap, "
    "or the fork is never reached."
)
_NO_ROOM = "There is no room for the branches' probabilities; the DOT file has them."
_CONTINUED = "A line that leaves a sheet goes on in the same column of the next."
_SUMMED = "A sequence that ends several paths has the figures of them all, beside the first."


class Labelled(NamedTuple):
    """This is an event tree with all that its picture says."""

    title: str
    initiator: str
    tree: EventTree
    frequency: Decimal | None
    descriptions: Mapping[str, str]  # These describe the headings.
    figures: Mapping[str, Row]  # Each sequence has a row, unless none are computed.
    branches: Mapping[Turns, float | Decimal]  # These are the conditional probabilities that exist.


def sheets(labelled: Labelled) -> list[Sheet]:
    """Draw the tree. A long one goes on over several sheets, each with the headings."""
    layout = _Layout(labelled)
    count = len(layout.shape.ends)
    most = int((HEIGHT - layout.top - _LEADING * (len(layout.key) + 1)) // _ROW)
    starts = range(0, count, most)
    return [
        layout.sheet(range(start, min(start + most, count)), number, len(starts))
        for number, start in enumerate(starts, 1)
    ]


def as_dot(labelled: Labelled) -> str:
    """Every node has its place, so Graphviz only draws."""
    shape = staircase(labelled.tree)
    title = [labelled.title, _CONDITIONAL] if labelled.branches else [labelled.title]
    graph = Graph(Colours(), {}, label=label_of(*title), labelloc="t", layout="neato")
    graph.most_nodes = None
    names = [labelled.initiator, *shape.headings]
    column_width = max(width_of(name, 11) for name in [*names, "-" * 30]) + 24

    def node(column: float, row: float, *label: str, right: float = 0, **style: Any) -> str:
        place = f"{(column * column_width + right) / 72:.3f},{-row * 0.4:.3f}!"
        return graph.node(*label, pos=place, **style)

    boxes = []
    for texts in _heading_texts(labelled, shape):
        boxes.append([piece for text in texts for piece in wrapped(text, column_width - 30, 11, 3)])
    most = max(map(len, boxes))
    size: dict[str, Any] = {
        "width": f"{column_width / 72:.3f}",
        "height": f"{0.2 * (most + 1):.1f}",
    }
    for column, lines in enumerate(boxes, -1):
        node(column + 0.5, -1.1 - most / 4, *lines, shape="box", **size)
    point: dict[str, Any] = {"shape": "point", "width": "0.02"}
    last = {0: node(-1, 0, **point)}  # Each row's line has got to this node.
    forks: dict[tuple[int, int], str] = {}

    def extend(row: int, column: int) -> str:
        if (row, column) not in forks:
            forks[row, column] = node(column, row, **point)
            graph.edge(last[row], forks[row, column], dir="none")
            last[row] = forks[row, column]
        return forks[row, column]

    for branch in sorted(shape.branches, key=lambda branch: (branch.column, branch.row)):
        column, state, from_row, row, _ = branch
        fork = extend(from_row, column)
        if row != from_row:
            forks[row, column] = node(column, row, **point)
            graph.edge(fork, forks[row, column], dir="none")
        last[row] = forks[row, column]
        node(column + 0.5, row - 0.3, _label(labelled, branch, state), shape="plain", fontsize="9")
    for row, end in enumerate(shape.ends):
        extend(row, len(shape.headings))
        cells = _cells(labelled, end)
        text = cells.pop("Sequence")
        text += "".join(f", {name.lower()}: {cell}" for name, cell in cells.items() if cell)
        width = 1.25 * width_of(text, 11)  # This is ample, whatever stands in for Helvetica.
        flush_left = {"label": label_of(text) + "\\l", "width": f"{width / 72:.3f}"}
        node(len(shape.headings), row, right=width / 2, shape="plaintext", **flush_left)
    return graph.text()


def _label(labelled: Labelled, branch: Branch, mark: str) -> str:
    probability = labelled.branches.get(branch.turns)
    return mark if probability is None else f"{mark} {aligned(probability)}"


def _heading_texts(labelled: Labelled, shape: Staircase) -> list[list[str]]:
    """Return the texts in the box of the initiating event, and in that of each heading."""
    yearly = "" if labelled.frequency is None else f"{aligned(float(labelled.frequency))} a year"
    boxes = [[labelled.initiator, labelled.tree.description, yearly]]
    boxes += [[name, labelled.descriptions[name]] for name in shape.headings]
    return boxes


def _cells(labelled: Labelled, end: End) -> dict[str, str]:
    figures = labelled.figures.get(end.sequence, {}) if end.number == 1 else {}
    probability, frequency = figures.get("probability"), figures.get("frequency")
    return {
        "Sequence": end.label,
        "End state": ", ".join(labelled.tree.sequences[end.sequence].ends),
        "Probability": "" if probability is None else aligned(probability),
        "Frequency a year": "" if frequency is None else aligned(frequency),
    }


def _cell_widths(rows: list[dict[str, str]]) -> dict[str, float]:
    """Return the width of each column that is not empty."""
    widths = {}
    for title in rows[0]:
        widest = max(width_of(row[title], _SIZE) for row in rows)
        if widest:
            widths[title] = min(max(_NARROWEST_CELL, widest), _WIDEST) + 2 * _PAD
    return widths


class _Layout:
    def __init__(self, labelled: Labelled) -> None:
        self.labelled = labelled
        self.shape = staircase(labelled.tree)
        self.named_branches = [branch for branch in self.shape.branches if branch.state]
        self.cells = [_cells(labelled, end) for end in self.shape.ends]
        self.widths = _cell_widths(self.cells)
        count = len(self.shape.headings)
        room = WIDTH - sum(self.widths.values())
        self.first_width = min(max(room / (count + 1), 1.4 * _UPRIGHT_BELOW), _WIDEST)
        room -= self.first_width
        self.column_width = min(max(room / max(count, 1), _NARROWEST), _WIDEST)
        self.right = self.first_width + count * self.column_width
        self.width = max(self.right + sum(self.widths.values()), UPRIGHT_WIDTH)
        self.header, self.top = self._header()
        marks, has_numbers = self._marks()
        self.labels = {}
        for branch in self.named_branches:
            mark = marks[branch.state]
            self.labels[branch] = _label(labelled, branch, mark) if has_numbers else mark
        self.key = wrapped(" ".join(self._key(marks, has_numbers)), self.width, _SMALL, 4)

    def _key(self, marks: Mapping[str, str], has_numbers: bool) -> list[str]:
        labelled = self.labelled
        key = [f"{mark}: {state}." for state, mark in marks.items() if mark != state]
        if labelled.branches:
            key.append(_CONDITIONAL if has_numbers else _NO_ROOM)
        if labelled.figures and has_numbers and len(labelled.branches) < len(self.named_branches):
            key.append(_UNDEFINED)
        if labelled.figures and any(end.paths > 1 for end in self.shape.ends):
            key.append(_SUMMED)
        if self.top + _ROW * len(self.cells) + 5 * _LEADING > HEIGHT:
            key.append(_CONTINUED)
        return key

    def sheet(self, rows: range, number: int, count: int) -> Sheet:
        bottom = self.top + _ROW * len(rows) + _PAD

        def y(row: int) -> float:
            return min(max(self.top + _ROW * (row - rows.start + 0.8), self.top), bottom)

        parts: list[Shape | Symbol] = [*title_line(self.labelled.title, self.width, number, count)]
        for column in range(len(self.shape.headings) + 1):
            x = self._left(column)
            parts.append(line((x, self.top), (x, bottom), colour=RULE))
        parts += self.header
        starts = {0: 0.0}
        for branch in self.shape.branches:
            column, state, from_row, row, _ = branch
            x = self._left(column) + (_PAD / 2 if state else -_PAD)
            starts.setdefault(row, x)
            if from_row != row and from_row < rows.stop and row >= rows.start:
                parts.append(line((x, y(from_row)), (x, y(row))))
            if row in rows and state:
                parts.append(Text(x + 2, y(row) - 2.5, self.labels[branch], _SMALL, colour=QUIET))
        for row in rows:
            parts += [line((starts[row], y(row)), (self.right, y(row))), self._end(row, y(row))]
        parts += footer(self.key, bottom, _LEADING)
        height = bottom + _LEADING * len(self.key) + _PAD
        return Sheet(self.labelled.title, self.width, height, tuple(parts))

    def _left(self, column: int) -> float:
        return self.first_width + column * self.column_width

    def _end(self, row: int, y: float) -> Symbol:
        shapes, x = [], self.right
        for title, width in self.widths.items():
            if text := clipped(self.cells[row][title], width - 2 * _PAD + 0.1, _SIZE):
                shapes.append(Text(x + _PAD, y + 2.5, text, _SIZE))
            x += width
        name = self.shape.ends[row].sequence
        sequence = self.labelled.tree.sequences[name]
        return Symbol(tuple(shapes), joined_words(name, *sequence.ends, sequence.description))

    def _marks(self) -> tuple[dict[str, str], bool]:
        """Return the mark of each state, and whether the probabilities fit beside the marks.

        States are in full where they fit; else their initials, or numbers if two are alike.
        """
        branches = self.named_branches
        full = {branch.state: branch.state for branch in branches}
        brief = {state: state[0].upper() for state in full}
        if len(set(brief.values())) < len({state.lower() for state in full}):
            brief = {state: f"#{number}" for number, state in enumerate(full, 1)}

        def fit(labels: Iterable[str]) -> bool:
            return all(width_of(label, _SMALL) <= self.column_width - _PAD for label in labels)

        for marks in (full, brief):
            if fit(_label(self.labelled, branch, marks[branch.state]) for branch in branches):
                return marks, True
        marks = full if fit(full) else brief
        return marks, not self.labelled.branches

    def _header(self) -> tuple[list[Symbol], float]:
        """Return the boxes above the columns, and the y at which they end."""
        boxes = _heading_texts(self.labelled, self.shape)
        height = 0.0
        if self.column_width < _UPRIGHT_BELOW:
            longest = max(width_of(": ".join(texts), _SMALL) for texts in boxes[1:])
            height = min(longest, _UPRIGHT_HEIGHT)
        widths = [self.first_width, *[self.column_width] * len(self.shape.headings)]
        boxes += [[title] for title in self.widths]
        widths += self.widths.values()
        for texts, width in zip(boxes, widths):
            if width >= _UPRIGHT_BELOW:
                height = max(height, _LEADING * len(_level_text(texts, 0, width)))
        height += 2 * _PAD

        symbols, left = [], 0.0
        for texts, width in zip(boxes, widths):
            words = joined_words(*texts)
            if width < _UPRIGHT_BELOW:
                letters = _upright_text(words, left, width, height)
            else:
                letters = _level_text(texts, left, width)
            symbols.append(Symbol((box(left, _TOP, width, height, SHADE, QUIET), *letters), words))
            left += width
        return symbols, _TOP + height


def _level_text(texts: list[str], left: float, width: float) -> list[Text]:
    """Set a name in bold and, below it, what is said of it."""
    name, *remarks = texts
    lines = [(piece, True) for piece in wrapped(name, width - _PAD, _SIZE * BOLD, 3)]
    for remark in remarks:
        lines += [(piece, False) for piece in wrapped(remark, width - _PAD, _SMALL, 5)]
    letters, y = [], _TOP + _PAD - 2.0
    for piece, is_name in lines:
        y += _LEADING
        size = _SIZE if is_name else _SMALL
        letters.append(Text(left + width / 2, y, piece, size, "middle", is_bold=is_name))
    return letters


def _upright_text(text: str, left: float, width: float, height: float) -> list[Text]:
    lines = wrapped(text, height - 2 * _PAD + 0.1, _SMALL, max(int(width // _LEADING), 1))
    letters = []
    for number, piece in enumerate(lines):
        x = left + width / 2 + 2.5 + _LEADING * (number - (len(lines) - 1) / 2)
        letters.append(Text(x, _TOP + height - _PAD, piece, _SMALL, is_upright=True))
    return letters
