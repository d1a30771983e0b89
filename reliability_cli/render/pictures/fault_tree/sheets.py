"""A fault tree's boxes, symbols and lines, put on sheets."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from reliability_cli.render.pictures.colours import Colours
from reliability_cli.render.pictures.fault_tree import symbols
from reliability_cli.render.pictures.fault_tree.events import BASIC, Event, all_below
from reliability_cli.render.pictures.fault_tree.paging import Part, Placed, paged
from reliability_cli.render.pictures.lettering import (
    BOLD,
    LEADING,
    SIZE,
    footer,
    joined_words,
    probability_label,
    title_line,
    width_of,
    wrapped,
)
from reliability_cli.results.sheet import (
    HEIGHT,
    QUIET,
    RULE,
    UPRIGHT_WIDTH,
    WHITE,
    WIDTH,
    Shape,
    Sheet,
    Symbol,
    Text,
    box,
    line,
)

_NARROWEST, _WIDEST = 70, 96  # A column holds a probability, and a sheet holds eight columns.
_GAP, _PAD = 6, 2  # These lie between boxes, and inside one.
_STEM, _BELOW = 4, 17  # These lead from a box to its symbol, and from that to the next row.
_APART = 6  # A part below another moves down by this for each row above it.
_TOP = 21  # The tree starts here, below the title.
_NAME_LINES, _DESCRIPTION_LINES = 3, 5  # A tooltip and the report's tables have any further lines.
_JOINED = "Triangles with the same number join."


class Labels(NamedTuple):
    title: str
    key: Sequence[str]  # These sentences stand at the foot of each sheet.
    # An event's `source` finds its probability, or None if it has the data but was not solved.
    probabilities: Mapping[int | str | None, float | Decimal | None]
    colours: Colours
    prefix: str = "t"  # This keeps apart the links of several trees on one page.


def sheets(tops: Sequence[Event], labels: Labels) -> list[Sheet]:
    drawing = _Drawing(tops, labels)
    return [drawing.sheet(number) for number in range(len(drawing.parts))]


class _Drawing:
    def __init__(self, tops: Sequence[Event], labels: Labels) -> None:
        self.labels = labels
        events = all_below(tops)
        self.uses = Counter(child for event in events for child in event.inputs)
        text_width = max(map(_text_width, events))
        self.column_width = min(max(text_width + _GAP + 2 * _PAD + 1, _NARROWEST), _WIDEST)
        columns = int(WIDTH // self.column_width)
        self.box_height = LEADING * self._most_lines(events, columns) + 2 * _PAD
        self.row_height = self.box_height + _STEM + symbols.HEIGHT + _BELOW
        self.key = list(labels.key)
        kinds = {event.kind for event in events}
        self.key += [sentence for kind, sentence in symbols.KEY.items() if kind in kinds]
        if any(event.kind == BASIC and count > 1 for event, count in self.uses.items()):
            self.key.append("×2: the event feeds 2 gates.")
        foot = LEADING * len(wrapped(" ".join([*self.key, _JOINED]), WIDTH, SIZE, 6)) + _PAD
        rows = int((HEIGHT - _TOP - foot + 2 * _APART) // (self.row_height + _APART))
        self.parts = paged(tops, columns, rows)

        self.developed_on: dict[Event, int] = {}  # A gate is developed on this sheet.
        self.transfers: dict[Event, tuple[int, Placed]] = {}  # Each has a number and a first use.
        for number, parts in enumerate(self.parts, 1):
            for part in parts:
                self._index(part, number)
        if self.transfers:
            self.key.append(_JOINED)

    def _most_lines(self, events: Sequence[Event], columns: int) -> int:
        least = 1 if self.labels.probabilities else 0
        if any(len(event.inputs) > columns for event in events):
            least += 2  # The inputs that a row cannot hold get a box that names them in two lines.
        return max(least, *(len(self._lines(event)) for event in events))

    def _index(self, part: Part, sheet_number: int) -> None:
        for place in part.places:
            if place.inputs:
                self.developed_on[place.event] = sheet_number
            if place.is_transfer:
                self.transfers.setdefault(place.event, (len(self.transfers) + 1, place))

    def sheet(self, index: int) -> Sheet:
        parts, count = self.parts[index], len(self.parts)
        used = self.column_width * max(part.left + part.columns for part in parts)
        width = WIDTH if count > 1 else max(used, UPRIGHT_WIDTH)
        bottom = max(self._top(part) + self.row_height * part.rows for part in parts)
        key = wrapped(" ".join(self.key), width, SIZE, 6)
        shapes: list[Shape | Symbol] = [*title_line(self.labels.title, width, index + 1, count)]
        for part in parts:
            shapes += self._part(part, (width - used) / 2)
        shapes += footer(key, bottom)
        return Sheet(self.labels.title, width, bottom + LEADING * len(key) + _PAD, tuple(shapes))

    def _top(self, part: Part) -> float:
        return _TOP + (self.row_height + _APART) * part.top

    def _part(self, part: Part, margin: float) -> list[Shape | Symbol]:
        def x(place: Placed) -> float:
            return margin + self.column_width * (part.left + place.x + 0.5)

        shapes: list[Shape | Symbol] = []
        if part.top:  # A rule shows that it does not hang from the part above.
            left, y = margin + self.column_width * part.left, self._top(part) - 1.5 * _APART
            shapes.append(
                line((left, y), (left + self.column_width * part.columns, y), colour=RULE)
            )
        for place in part.places:
            y = self._top(part) + self.row_height * place.depth
            bar, under = y + self.row_height - _STEM - 1, y + self.box_height
            shapes.append(
                line((x(place), under), (x(place), bar if place.inputs else under + _STEM))
            )
            if place.inputs:
                shapes.append(line((x(place.inputs[0]), bar), (x(place.inputs[-1]), bar)))
                shapes += [
                    line((x(child), bar), (x(child), y + self.row_height)) for child in place.inputs
                ]
            shapes.append(self._event(place, x(place), y))
        return shapes

    def _event(self, place: Placed, x: float, y: float) -> Symbol:
        event, width = place.event, self.column_width - _GAP
        lines = self._lines(event)
        start = y + (self.box_height - LEADING * len(lines)) / 2 - 1.7
        shapes: list[Shape] = [box(x - width / 2, y, width, self.box_height, WHITE)]
        shapes += [
            Text(x, start + LEADING * number, text, SIZE, "middle", is_bold=is_name)
            for number, (text, is_name) in enumerate(lines, 1)
        ]
        y += self.box_height + _STEM
        number, first_use = self.transfers.get(event, (0, None))
        key = link = below = ""
        gate, use = f"{self.labels.prefix}-gate-{number}", f"{self.labels.prefix}-use-{number}"
        if place.is_transfer:
            shapes += symbols.transfer(number, x, y)
            link = gate
            if place is first_use:
                key = use
            if len(self.parts) > 1:
                below = f"sheet {self.developed_on[event]}"
        elif event.kind == BASIC:
            mark = f"×{self.uses[event]}" if self.uses[event] > 1 else ""
            name = event.source if isinstance(event.source, str) else ""
            shapes += symbols.symbol(BASIC, mark, x, y, self.labels.colours.fill(name))
            below = self.labels.colours.label(name)
        else:
            if number:  # The transfer out stands beside the gate.
                side = x - symbols.room_beside(event.kind)
                shapes += [line((x, y - 1), (side, y - 1), (side, y + 3))]
                shapes += symbols.transfer(number, side, y + 3, 16)
                key, link = gate, use
            shapes += symbols.symbol(event.kind, event.mark, x, y)
        if below:
            shapes.append(Text(x, y + symbols.HEIGHT + SIZE, below, SIZE, "middle", QUIET))
        return Symbol(tuple(shapes), joined_words(event.name, event.description), key, link)

    def _lines(self, event: Event) -> list[tuple[str, bool]]:
        """Return the lines in an event's box, each with whether it is part of the name."""
        room = self.column_width - _GAP - 2 * _PAD
        most = _DESCRIPTION_LINES if event.name else 2
        lines = [(text, False) for text in wrapped(event.description, room, SIZE, most)]
        lines += [(text, True) for text in wrapped(event.name, room, SIZE * BOLD, _NAME_LINES)]
        if event.source in self.labels.probabilities:
            lines.append((probability_label(self.labels.probabilities[event.source]), False))
        return lines


def _text_width(event: Event) -> float:
    """Return the width that holds the name in one line, and the description in two."""
    return max(width_of(event.name, SIZE * BOLD), width_of(event.description, SIZE) / 2)
