"""A block diagram as nested rectangles, each with its wire along its middle, so that none cross.

What does not fit a sheet is cut out, and a transfer stands in its place.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from reliability_cli.model.structures import Expression, dependencies
from reliability_cli.model.system import System
from reliability_cli.render.pictures.colours import Colours
from reliability_cli.render.pictures.dynamics import descriptions_of
from reliability_cli.render.pictures.lettering import (
    BOLD,
    LEADING,
    SIZE,
    joined_words,
    width_of,
    wrapped,
)
from reliability_cli.results.sheet import HEIGHT, WIDTH

COMPONENT, TRANSFER, FRAME, SERIES, PARALLEL = (
    "component",
    "transfer",
    "frame",
    "series",
    "parallel",
)
WIRE, GAP, PAD = 8, 5, 4  # These lie between blocks in series, between branches, and inside a box.
VOTE_WIDTH = 30
_NARROWEST, _WIDEST = 40, 76  # The text in a box has a width between these.
_ACROSS, _DOWN = 0, 1  # These are the two axes.
_ROOM = WIDTH - 30, HEIGHT - 78  # This is a sheet, less the terminals, the title and the key.


class Line(NamedTuple):
    text: str
    is_name: bool = False


@dataclass(eq=False)
class Block:
    kind: str
    width: float
    height: float
    name: str = ""
    description: str = ""
    lines: Sequence[Line] = ()  # These stand in a box, or at the top of a frame.
    inner: Sequence["Block"] = ()  # A transfer has the block that it stands for.
    vote: str = ""  # An example is 2/3.
    is_open: bool = False  # These are more branches of a junction on another sheet.
    is_switched: bool = False  # The branches of this vote are a standby group.


def block_of(system: System, function: str, colours: Colours) -> Block:
    structure = system.structure
    assert isinstance(structure, Expression)
    root, made = structure.roots[function], dict[int, Block]()
    descriptions = descriptions_of(system)
    ride_throughs = system.dynamics.ride_throughs if system.dynamics else {}
    for position in dependencies(structure.nodes, [root]):
        node = structure.nodes[position]
        inner = [made[argument] for argument in node.arguments]
        if node.operation == "component":
            description = system.component_descriptions.get(node.name, "")
            made[position] = _box(COMPONENT, node.name, description, colours.label(node.name))
        elif node.operation == "named":
            made[position] = inner[0]
            if position != root or node.name in ride_throughs:
                made[position] = _frame(node.name, descriptions.get(node.name, ""), inner[0])
        elif node.operation == "and":
            made[position] = _series(inner)
        elif node.operation in ("atleast", "standby"):
            made[position] = _parallel(inner, vote=f"{node.value}/{len(inner)}")
            made[position].is_switched = node.operation == "standby"
        else:
            made[position] = _parallel(inner, vote="")
    return made[root]


def _box(kind: str, name: str, description: str, last: str) -> Block:
    needed = max(width_of(name, SIZE * BOLD), width_of(last, SIZE), width_of(description, SIZE) / 2)
    room = _WIDEST if kind == TRANSFER else min(max(needed + 1, _NARROWEST), _WIDEST)
    lines = [
        *(Line(text, is_name=True) for text in wrapped(name, room, SIZE * BOLD, 3)),
        *map(Line, wrapped(description, room, SIZE, 3)),
        *map(Line, wrapped(last, room, SIZE, 2)),
    ]
    spare = 1 if kind == TRANSFER else 0  # This line is for the sheet's number.
    return Block(
        kind, room + 2 * PAD, LEADING * (len(lines) + spare) + PAD, name, description, lines
    )


def _transfer(block: Block, description: str = "") -> Block:
    unnamed = {SERIES: "Blocks in series", PARALLEL: "Branches"}.get(block.kind, "")
    transfer = _box(TRANSFER, block.name, description or block.description or unnamed, "")
    transfer.inner = [block]
    return transfer


def _frame(name: str, description: str, inner: Block) -> Block:
    """The title has as much room below the contents as above, to keep the wire in the middle."""
    room = max(inner.width, _WIDEST)
    lines = list(map(Line, wrapped(joined_words(name, description), room, SIZE, 2)))
    height = inner.height + 2 * (LEADING * len(lines) + PAD)
    frame = Block(FRAME, room + 2 * PAD, height, name, description, lines, [inner])
    return frame if _fits(frame) else _frame(name, description, _transfer(inner))


def _series(inner: list[Block]) -> Block:
    def joined(blocks: Sequence[Block]) -> Block:
        width = sum(block.width + WIRE for block in blocks) - WIRE
        return Block(SERIES, width, max(block.height for block in blocks), inner=blocks)

    nested, inner = inner, []
    for block in nested:
        if block.kind == SERIES:
            inner += block.inner
        else:
            inner.append(block)
    whole = joined(inner)
    while not _fits(whole):
        if widest := _worth_cutting(inner, _ACROSS):
            inner = [_transfer(block) if block is widest else block for block in inner]
        else:
            inner = [_transfer(joined(run)) for run in _runs(inner, _ACROSS)]
        whole = joined(inner)
    return whole


def _parallel(inner: list[Block], vote: str) -> Block:
    def joined(blocks: Sequence[Block], vote: str = "", is_open: bool = False) -> Block:
        width = max(block.width for block in blocks) + 2 * WIRE + (VOTE_WIDTH if vote else 0)
        height = sum(block.height + GAP for block in blocks) - GAP
        return Block(PARALLEL, width, height, inner=blocks, vote=vote, is_open=is_open)

    whole = joined(inner, vote)
    counts: dict[Block, int] = {}  # A transfer stands for so many branches.
    while not _fits(whole):
        axis = _ACROSS if whole.width > _ROOM[_ACROSS] else _DOWN
        if largest := _worth_cutting(inner, axis):
            inner = [_transfer(block) if block is largest else block for block in inner]
        else:
            runs = _runs(inner, _DOWN)
            inner, first = [], 1
            for run in runs:
                count = sum(counts.get(block, 1) for block in run)
                words = f"Branches {first} to {first + count - 1}"
                if vote:
                    words += " of the vote"
                inner.append(_transfer(joined(run, is_open=bool(vote)), words))
                counts[inner[-1]] = count
                first += count
        whole = joined(inner, vote)
    return whole


def _fits(block: Block) -> bool:
    return block.width <= _ROOM[_ACROSS] and block.height <= _ROOM[_DOWN]


def _size(block: Block, axis: int) -> float:
    return block.height if axis == _DOWN else block.width


def _worth_cutting(blocks: Sequence[Block], axis: int) -> Block | None:
    """Return the largest block, if it is more than a box or two."""
    largest = max(blocks, key=lambda block: _size(block, axis))
    return largest if _size(largest, axis) > _ROOM[axis] / 4 else None


def _runs(blocks: Sequence[Block], axis: int) -> list[Sequence[Block]]:
    """Cut the blocks into runs of about equal length, each short enough for a sheet."""
    most = int(_ROOM[axis] // (max(_size(block, axis) for block in blocks) + WIRE))
    count = math.ceil(len(blocks) / most)
    ends = [len(blocks) * number // count for number in range(count + 1)]
    return [blocks[start:end] for start, end in pairwise(ends)]
