"""A block diagram's boxes and wires, put on sheets."""

from collections.abc import Iterable, Iterator, Mapping

from reliability_cli.errors import listed
from reliability_cli.model.structures import Expression
from reliability_cli.model.system import System
from reliability_cli.render.pictures.block_diagram.blocks import (
    COMPONENT,
    FRAME,
    GAP,
    PAD,
    PARALLEL,
    SERIES,
    TRANSFER,
    VOTE_WIDTH,
    WIRE,
    Block,
    Line,
    block_of,
)
from reliability_cli.render.pictures.colours import Colours
from reliability_cli.render.pictures.dynamics import key_to_undrawn
from reliability_cli.render.pictures.lettering import (
    LEADING,
    SIZE,
    clipped,
    footer,
    joined_words,
    title_line,
    width_of,
    wrapped,
)
from reliability_cli.results.sheet import (
    HEIGHT,
    QUIET,
    RULE,
    SHADE,
    UPRIGHT_WIDTH,
    WHITE,
    WIDTH,
    Circle,
    Shape,
    Sheet,
    Symbol,
    Text,
    box,
    line,
)

_TOP = 24  # The diagram starts here, below the title.
_CAPTION, _APART = 14, 10  # These lie above a part that was cut out, and below it.
_LEAD = 12  # This leads from a terminal to the first block.
_RADIUS = 11  # The circle of a vote has this radius.
_KEY_LINES = 3
_CAUSES_NAMED = 4


def sheets(system: System, function: str, title: str, colours: Colours, prefix: str) -> list[Sheet]:
    """Draw a function. `prefix` keeps apart the links of several diagrams on one page."""
    whole = block_of(system, function, colours)
    transfers: dict[Block, Block] = {}  # Each part that is cut out has its first transfer here.
    blocks = list(_within(whole))
    for block in blocks:  # The list grows on the way.
        if block.kind == TRANSFER and block.inner[0] not in transfers:
            transfers[block.inner[0]] = block
            blocks += _within(block.inner[0])
    pages = _pages(whole, transfers)
    numbers = {part: number for number, part in enumerate(transfers, 1)}
    on_sheet = {part: number for number, parts in enumerate(pages, 1) for part in parts}
    drawing = _Drawing(colours, prefix, numbers, on_sheet)
    width = max(part.width for part in [whole, *transfers]) + 2 * _LEAD + 6
    width = UPRIGHT_WIDTH if width <= UPRIGHT_WIDTH else WIDTH
    key = wrapped(" ".join(_key(system, function, blocks, colours)), width, SIZE, _KEY_LINES)
    drawn = []
    for number, parts in enumerate(pages, 1):
        shapes: list[Shape | Symbol] = [*title_line(title, width, number, len(pages))]
        y = float(_TOP)
        for part in parts:
            if part in transfers:
                shapes.append(drawing.caption(part, transfers[part], y, width))
                y += _CAPTION
            shapes += drawing.part(part, (width - part.width) / 2, y + part.height / 2)
            y += part.height + _APART
        shapes += footer(key, y)
        drawn.append(Sheet(title, width, y + LEADING * len(key) + PAD, tuple(shapes)))
    return drawn


def _pages(whole: Block, parts: Iterable[Block]) -> list[list[Block]]:
    pages, bottom = [[whole]], _TOP + whole.height
    for part in parts:
        bottom += _APART + _CAPTION + part.height
        if bottom + _APART + LEADING * _KEY_LINES + PAD > HEIGHT:
            pages.append([])
            bottom = _TOP + _CAPTION + part.height
        pages[-1].append(part)
    return pages


def _key(system: System, function: str, blocks: list[Block], colours: Colours) -> list[str]:
    sentences = []
    if colours.key:
        sentences.append(f"{colours.key}.")
    if any(block.vote for block in blocks):
        sentences.append("k/n: at least k of the n branches must work.")
    if any(block.is_switched for block in blocks):
        sentences.append("At a switch, only the top k that work are running.")
    assert isinstance(system.structure, Expression)
    sentences += key_to_undrawn(system, [system.structure.roots[function]])
    if any(block.kind == TRANSFER for block in blocks):
        sentences.append("A grey box is drawn out on the sheet that it names.")
    causes = _common_causes(system, blocks, colours)
    if causes:
        sentences.append(f"Common causes, not drawn: {listed(causes, _CAUSES_NAMED)}.")
    return sentences


def _common_causes(system: System, blocks: list[Block], colours: Colours) -> list[str]:
    """Label the common causes. They have no place among the blocks, but often most of the risk."""
    drawn = {block.name for block in blocks if block.kind == COMPONENT}
    names = []
    for group in system.groups.values():
        names += [name for name, members in group.events.items() if not drawn.isdisjoint(members)]
    names.sort(key=lambda name: -colours.values.get(name, 0))
    return [f"{name} {colours.label(name)}".strip() for name in names]


def _within(part: Block) -> Iterator[Block]:
    """Yield a part, and all that is drawn inside it."""
    waiting = [part]
    while waiting:
        block = waiting.pop()
        yield block
        if block.kind != TRANSFER:
            waiting += reversed(block.inner)


def _words(block: Block) -> str:
    return joined_words(block.name, block.description)


class _Drawing:
    """A block is placed by the point where its wire enters it."""

    def __init__(
        self,
        colours: Colours,
        prefix: str,
        numbers: Mapping[Block, int],
        on_sheet: Mapping[Block, int],
    ) -> None:
        self.colours, self.prefix, self.numbers, self.on_sheet = colours, prefix, numbers, on_sheet

    def caption(self, part: Block, transfer: Block, y: float, width: float) -> Symbol:
        text = f"Part {self.numbers[part]}. {_words(transfer)}"
        if part.is_open:
            text += "; each counts as one"
        text = clipped(text, width, 1.1 * SIZE)
        rule = line((0, y), (width, y), colour=RULE)
        shapes = (rule, Text(0, y + LEADING + 1, text, SIZE, is_bold=True))
        return Symbol(shapes, _words(transfer), self._anchor(part))

    def part(self, part: Block, left: float, middle: float) -> Iterator[Shape | Symbol]:
        right = left + part.width
        for end, terminal in ((left, left - _LEAD), (right, right + _LEAD)):
            yield from (line((end, middle), (terminal, middle)), Circle(terminal, middle, 2.5))
        waiting = [(part, left, middle)]
        while waiting:
            block, x, y = waiting.pop()
            if block.kind in (COMPONENT, TRANSFER):
                yield self._box(block, x, y)
                continue
            places = list(_places(block, x, y))
            waiting += reversed(places)
            if block.kind == FRAME:
                yield _frame(block, x, y)
            yield from _wires(block, x, y, places)

    def _anchor(self, part: Block) -> str:
        return f"{self.prefix}-part-{self.numbers[part]}"

    def _box(self, block: Block, x: float, y: float) -> Symbol:
        top, lines = y - block.height / 2, list(block.lines)
        fill, link = self.colours.fill(block.name), ""
        if block.kind == TRANSFER:
            (part,) = block.inner
            where = f"part {self.numbers[part]}, sheet {self.on_sheet[part]}"
            fill, link = SHADE, self._anchor(part)
            lines.append(Line(where))
        texts = (
            Text(x + block.width / 2, top + LEADING * number, text, SIZE, "middle", is_bold=is_name)
            for number, (text, is_name) in enumerate(lines, 1)
        )
        outline = box(x, top, block.width, block.height, fill)
        return Symbol((outline, *texts), _words(block), link=link)


def _places(block: Block, x: float, y: float) -> Iterator[tuple[Block, float, float]]:
    top = y - block.height / 2
    width = block.width - VOTE_WIDTH if block.vote else block.width
    for inner in block.inner:
        if block.kind == SERIES:
            yield inner, x, y
            x += inner.width + WIRE
        elif block.kind == PARALLEL:
            yield inner, x + (width - inner.width) / 2, top + inner.height / 2
            top += inner.height + GAP
        else:
            yield inner, x + (width - inner.width) / 2, y


def _wires(
    block: Block, x: float, y: float, places: list[tuple[Block, float, float]]
) -> Iterator[Shape]:
    if block.kind == SERIES:
        yield from (line((left - WIRE, y), (left, y)) for _, left, _ in places[1:])
        return
    end = x + block.width
    join = end - VOTE_WIDTH if block.vote else end
    for inner, left, level in places:
        yield line((x, level), (left, level))
        yield line((left + inner.width, level), (join, level))
    if block.kind == PARALLEL:
        yield from (line((side, places[0][2]), (side, places[-1][2])) for side in (x, join))
    if block.is_switched:
        yield from _switch(block.vote, join, end, y)
    elif block.vote:
        size = min(SIZE, (2 * _RADIUS - 3) / width_of(block.vote, 1))
        centre = end - _RADIUS - 2
        yield from (line((join, y), (end, y)), Circle(centre, y, _RADIUS, WHITE))
        yield Text(centre, y + 0.35 * size, block.vote, size, "middle")


def _switch(vote: str, left: float, right: float, y: float) -> Iterator[Shape]:
    """Draw a changeover switch, whose lever rests on the upper of two contacts."""
    centre = right - _RADIUS - 2
    contact, pivot = centre - 6, centre + 6
    yield line((left, y), (right, y))
    yield box(centre - _RADIUS, y - 8, 2 * _RADIUS, 16, WHITE)
    yield line((contact, y - 4), (pivot, y), (centre + _RADIUS, y))
    yield from (Circle(contact, y - 4, 1.4), Circle(contact, y + 4, 1.4), Circle(pivot, y, 1.4))
    size = min(SIZE, (VOTE_WIDTH - 4) / width_of(vote, 1))
    yield Text(centre, y + 9 + size, vote, size, "middle")


def _frame(block: Block, x: float, y: float) -> Symbol:
    top, bottom, right = y - block.height / 2, y + block.height / 2, x + block.width
    corners = (x, top), (right, top), (right, bottom), (x, bottom), (x, top)
    texts = (
        Text(x + PAD, top + LEADING * number, text, SIZE, colour=QUIET)
        for number, (text, _) in enumerate(block.lines, 1)
    )
    return Symbol((line(*corners, colour=RULE), *texts), _words(block))
