"""An event tree as the usual staircase: on sheets, and as DOT."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from reliability_cli.model.event_trees import EventTree, Turns
from reliability_cli.render.pictures.colours import Colours
from reliability_cli.render.pictures.dot import Graph, label_of
from reliability_cli.render.pictures.lettering import BOLD, clipped, title_line, width_of, wrapped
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

_SIZE, _SMALL, _LEADING = 8, 7, 9.5  # of letters, and from line to line
_PAD = 4
_TOP = 20  # below the title
_ROW = 15
_WIDEST = 110  # of a column: more only lengthens the lines
_UPRIGHT_BELOW = 48  # in a narrower column, a heading is turned on its side
_NARROWEST = 11  # one line of upright text; with more headings, the sheet outgrows A4
_UPRIGHT_HEIGHT = 110
_NARROWEST_CELL = 50  # holds the longest word of a title
_CONDITIONAL = "A branch's number is its exact probability, given the path before it."
_UNDEFINED = (
    "A branch has no probability where the paths after its fork leave out a case or overlap, "
    "or the fork is never reached."
)
_NO_ROOM = "There is no room for the branches' probabilities; the DOT file has them."
_CONTINUED = "A line that leaves a sheet goes on in the same column of the next."
_SUMMED = "A sequence that ends several paths has the figures of them all, beside the first."


class Labelled(NamedTuple):
    """An event tree with all that its picture says."""

    title: str
    initiator: str
    tree: EventTree
    frequency: Decimal | None
    descriptions: Mapping[str, str]  # of the headings
    figures: Mapping[str, Row]  # by sequence; empty if none are computed
    branches: Mapping[Turns, float | Decimal]  # conditional probabilities, where they are defined


def sheets(labelled: Labelled) -> list[Sheet]:
    """A long tree goes on over several, each with the headings."""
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
    graph = Graph(
        Colours(),
        {},
        label=label_of(labelled.title, *[_CONDITIONAL] * bool(labelled.branches)),
        labelloc="t",
        layout="neato",
    )
    graph.most_nodes = None
    names = [labelled.initiator, *shape.headings]
    texts = [_initiator_lines(labelled), *([n, labelled.descriptions[n]] for n in shape.headings)]
    across = max(width_of(each, 11) for each in [*names, "-" * 30]) + 24

    def node(column: float, row: float, *label: str, right: float = 0, **style: Any) -> str:
        place = f"{(column * across + right) / 72:.3f},{-row * 0.4:.3f}!"
        return graph.node(*label, pos=place, **style)

    boxes = [[each for text in own for each in wrapped(text, across - 30, 11, 3)] for own in texts]
    most = max(map(len, boxes))
    size: dict[str, Any] = {"width": f"{across / 72:.3f}", "height": f"{0.2 * (most + 1):.1f}"}
    for column, lines in enumerate(boxes, -1):
        node(column + 0.5, -1.1 - most / 4, *lines, shape="box", **size)
    point: dict[str, Any] = {"shape": "point", "width": "0.02"}
    last = {0: node(-1, 0, **point)}  # by row: where its line has got to
    forks: dict[tuple[int, int], str] = {}

    def extend(row: int, column: int) -> str:
        if (row, column) not in forks:
            forks[row, column] = node(column, row, **point)
            graph.edge(last[row], forks[row, column], dir="none")
            last[row] = forks[row, column]
        return forks[row, column]

    for branch in sorted(shape.branches, key=lambda b: (b.column, b.row)):
        column, state, from_row, row, _ = branch
        fork = extend(from_row, column)
        if row != from_row:
            forks[row, column] = node(column, row, **point)
            graph.edge(fork, forks[row, column], dir="none")
        last[row] = forks[row, column]
        node(column + 0.5, row - 0.3, _label(labelled, branch, state), shape="plain", fontsize="9")
    for row, end in enumerate(shape.ends):
        extend(row, len(shape.headings))
        (_, name), *cells = _cells(labelled, end).items()
        text = ", ".join([name, *(f"{title.lower()}: {each}" for title, each in cells if each)])
        width = 1.25 * width_of(text, 11)  # ample, whatever font stands in for Helvetica
        flush_left = {"label": label_of(text) + "\\l", "width": f"{width / 72:.3f}"}
        node(len(shape.headings), row, right=width / 2, shape="plaintext", **flush_left)
    return graph.text()


def _label(labelled: Labelled, branch: Branch, mark: str) -> str:
    probability = labelled.branches.get(branch.turns)
    return mark if probability is None else f"{mark} {aligned(probability)}"


def _initiator_lines(labelled: Labelled) -> list[str]:
    given = labelled.frequency
    yearly = "" if given is None else f"{aligned(float(given))} a year"
    return [labelled.initiator, labelled.tree.description, yearly]


def _cells(labelled: Labelled, end: End) -> dict[str, str]:
    own = labelled.tree.sequences[end.sequence]
    figures = labelled.figures.get(end.sequence, {}) if end.number == 1 else {}
    probability, frequency = (
        "" if figures.get(name) is None else aligned(figures[name])
        for name in ("probability", "frequency")
    )
    return {
        "Sequence": end.label,
        "End state": ", ".join(own.ends),
        "Probability": probability,
        "Frequency a year": frequency,
    }


class _Layout:
    def __init__(self, labelled: Labelled) -> None:
        self.labelled = labelled
        self.shape: Staircase = staircase(labelled.tree)
        self.cells = [_cells(labelled, end) for end in self.shape.ends]
        self.widths = {
            title: min(
                max(_NARROWEST_CELL, *(width_of(c[title], _SIZE) for c in self.cells)), _WIDEST
            )
            + 2 * _PAD
            for title in self.cells[0]
            if any(each[title] for each in self.cells)
        }
        count = len(self.shape.headings)
        room = WIDTH - sum(self.widths.values())
        self.first = min(max(room / (count + 1), 1.4 * _UPRIGHT_BELOW), _WIDEST)
        self.across = min(max((room - self.first) / max(count, 1), _NARROWEST), _WIDEST)
        self.right = self.first + count * self.across
        self.width = max(self.right + sum(self.widths.values()), UPRIGHT_WIDTH)
        self.header, self.top = self._header()
        marks, has_numbers = self._marks()
        named = [each for each in self.shape.branches if each.state]
        self.labels = {
            each: _label(labelled, each, marks[each.state]) if has_numbers else marks[each.state]
            for each in named
        }
        key = [f"{mark}: {state}." for state, mark in marks.items() if mark != state]
        key += [_CONDITIONAL if has_numbers else _NO_ROOM] * bool(labelled.branches)
        if labelled.figures and has_numbers and len(labelled.branches) < len(named):
            key.append(_UNDEFINED)
        key += [_SUMMED] * (bool(labelled.figures) and any(e.paths > 1 for e in self.shape.ends))
        key += [_CONTINUED] * (self.top + _ROW * len(self.cells) + 5 * _LEADING > HEIGHT)
        self.key = wrapped(" ".join(key), self.width, _SMALL, 4)

    def sheet(self, rows: range, number: int, count: int) -> Sheet:
        bottom = self.top + _ROW * len(rows) + _PAD

        def y(row: int) -> float:
            return min(max(self.top + _ROW * (row - rows.start + 0.8), self.top), bottom)

        parts: list[Shape | Symbol] = [
            *title_line(self.labelled.title, self.width, number, count),
            *(
                line((x, self.top), (x, bottom), colour=RULE)
                for x in map(self._left, range(len(self.shape.headings) + 1))
            ),
            *self.header,
        ]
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
        parts += [
            Text(0, bottom + _LEADING * at, text, _SMALL, colour=QUIET)
            for at, text in enumerate(self.key, 1)
        ]
        height = bottom + _LEADING * len(self.key) + _PAD
        return Sheet(self.labelled.title, self.width, height, tuple(parts))

    def _left(self, column: int) -> float:
        return self.first + column * self.across

    def _end(self, row: int, y: float) -> Symbol:
        shapes, x = [], self.right
        for title, width in self.widths.items():
            if text := clipped(self.cells[row][title], width - 2 * _PAD + 0.1, _SIZE):
                shapes.append(Text(x + _PAD, y + 2.5, text, _SIZE))
            x += width
        name = self.shape.ends[row].sequence
        own = self.labelled.tree.sequences[name]
        return Symbol(tuple(shapes), ": ".join(filter(None, [name, *own.ends, own.description])))

    def _marks(self) -> tuple[dict[str, str], bool]:
        """For each state, and whether the probabilities fit beside them.

        States are in full where they fit; else their initials, or numbers if two are alike.
        """
        named = [each for each in self.shape.branches if each.state]
        full = {each.state: each.state for each in named}
        brief = {each: each[0].upper() for each in full}
        if len(set(brief.values())) < len({each.lower() for each in full}):
            brief = {each: f"#{number}" for number, each in enumerate(full, 1)}

        def fit(labels: Iterable[str]) -> bool:
            return all(width_of(each, _SMALL) <= self.across - _PAD for each in labels)

        for marks in (full, brief):
            if fit(_label(self.labelled, each, marks[each.state]) for each in named):
                return marks, True
        return full if fit(full) else brief, not self.labelled.branches

    def _header(self) -> tuple[list[Symbol], float]:
        """The boxes, and where they end."""
        widths = [self.first, *[self.across] * len(self.shape.headings), *self.widths.values()]
        texts = [
            _initiator_lines(self.labelled),
            *([name, self.labelled.descriptions[name]] for name in self.shape.headings),
            *([title] for title in self.widths),
        ]
        lefts = [sum(widths[:at]) for at in range(len(widths))]
        lettered = [list(_level(*each)) for each in zip(texts, lefts, widths)]
        height = max(_LEADING * len(own) for own, w in zip(lettered, widths) if w >= _UPRIGHT_BELOW)
        if self.across < _UPRIGHT_BELOW:
            longest = max(
                width_of(": ".join(each), _SMALL) for each in texts[1 : -len(self.widths)]
            )
            height = max(height, min(longest, _UPRIGHT_HEIGHT))
        height += 2 * _PAD
        symbols = []
        for own, left, width, letters in zip(texts, lefts, widths, lettered):
            words = ": ".join(filter(None, own))
            if width < _UPRIGHT_BELOW:
                letters = list(_upright(words, left, width, height))
            symbols.append(Symbol((box(left, _TOP, width, height, SHADE, QUIET), *letters), words))
        return symbols, _TOP + height


def _level(texts: list[str], left: float, width: float) -> Iterator[Text]:
    """A name in bold, and what is said of it."""
    y = _TOP + _PAD - 2.0
    for at, text in enumerate(texts):
        size = _SMALL if at else _SIZE
        for each in wrapped(text, width - _PAD, size * (1 if at else BOLD), 5 if at else 3):
            y += _LEADING
            yield Text(left + width / 2, y, each, size, "middle", is_bold=not at)


def _upright(text: str, left: float, width: float, height: float) -> Iterator[Text]:
    lines = wrapped(text, height - 2 * _PAD + 0.1, _SMALL, max(int(width // _LEADING), 1))
    for at, each in enumerate(lines):
        x = left + width / 2 + 2.5 + _LEADING * (at - (len(lines) - 1) / 2)
        yield Text(x, _TOP + height - _PAD, each, _SMALL, is_upright=True)
