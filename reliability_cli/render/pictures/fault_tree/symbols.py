"""The symbols of gates, events and transfers. Each hangs from the point x, y."""

from reliability_cli.render.pictures.fault_tree.events import (
    BASIC,
    HOUSE,
    MORE,
    NO_GATE,
    NUMBER,
    VOTE,
)
from reliability_cli.render.pictures.lettering import width_of
from reliability_cli.results.sheet import SHADE, WHITE, Circle, Outline, Shape, Text, box, line

HEIGHT = 22
_MARK = 7  # The letters of a mark have this size.
Steps = tuple[tuple[float, ...], ...]
_AND: Steps = ((-11, 22), (-11, 11), (-11, 5, -6, 0, 0, 0), (6, 0, 11, 5, 11, 11), (11, 22))
_OR: Steps = (
    (-12, 22),
    (-12, 11, -8, 4, 0, 0),
    (8, 4, 12, 11, 12, 22),
    (6, 17, -6, 17, -12, 22),
)
_OUTLINES: dict[str, Steps] = {
    "and": _AND,
    "or": _OR,
    "xor": _OR,
    VOTE: _OR,
    "pand": _AND,
    "por": _OR,
    "nand": _AND,
    "nor": _OR,
    "not": ((0, 0), (10, 22), (-10, 22)),
    HOUSE: ((0, 0), (12, 8), (12, 22), (-12, 22), (-12, 8)),
}
# A priority gate has a bar across it, which reaches this far from its middle at this depth.
_BARS = {"pand": (11, 17), "por": (10.6, 13)}
_BOXED = {"spare": "SPARE", "standby": "STANDBY", "fdep": "FDEP", "seq": "SEQ", "mutex": "MUTEX"}
_BOX_WIDTH, _HEAD = 38, 11  # A dynamic gate's box has its name in a head of this height.
KEY = {
    "pand": "AND with a bar: the inputs fail from left to right.",
    "por": "OR with a bar: the first input fails before any other.",
    "spare": "SPARE: the first input is used, and then each other from left to right.",
    "standby": "STANDBY k/n: the first k sound inputs run, and it fails if there are fewer.",
}
_BUBBLE = 2.5  # The ring that negates an output has this radius.


def symbol(kind: str, mark: str, x: float, y: float, fill: str = WHITE) -> list[Shape]:
    if kind in _BOXED:
        return _boxed(kind, mark, x, y)
    shapes: list[Shape] = []
    size = float(_MARK)
    if kind == BASIC:
        shapes.append(Circle(x, y + HEIGHT / 2, HEIGHT / 2, fill))
    elif kind in _OUTLINES:
        is_negated = kind in ("not", "nand", "nor")
        top = 2 * _BUBBLE if is_negated else 0
        shapes.append(_outline(_OUTLINES[kind], x, y + top, 1 - top / HEIGHT, kind == HOUSE))
        if is_negated:
            shapes.append(Circle(x, y + _BUBBLE, _BUBBLE))
        size = min(size, 18 / max(width_of(mark, 1), 1))
        if kind == "xor":
            shapes.append(line((x - 12, y + HEIGHT), (x, y), (x + 12, y + HEIGHT)))
        if kind in _BARS:
            half, depth = _BARS[kind]
            shapes.append(line((x - half, y + depth), (x + half, y + depth)))
    elif kind not in (NO_GATE, MORE):  # The standard has no symbol for arithmetic.
        width = width_of(mark, size) + 10
        shapes.append(box(x - width / 2, y, width, HEIGHT, WHITE if kind == NUMBER else SHADE))
    if mark:
        baseline = y + (17 if kind == HOUSE else 14)
        shapes.append(Text(x, baseline, mark, size, "middle"))
    return shapes


def room_beside(kind: str) -> float:
    """Return how far from a gate's middle a transfer can stand."""
    return 29 if kind in _BOXED else 25


def _boxed(kind: str, mark: str, x: float, y: float) -> list[Shape]:
    """Draw the boxes of dynamic fault trees (Dugan, Bavuso and Boyd, 1992)."""
    left, right = x - _BOX_WIDTH / 2, x + _BOX_WIDTH / 2
    rule, middle, bottom = y + _HEAD, y + (_HEAD + HEIGHT) / 2, y + HEIGHT
    shapes: list[Shape] = [
        box(left, y, _BOX_WIDTH, HEIGHT, SHADE),
        Text(x, y + 8.2, _BOXED[kind], _MARK, "middle"),
        line((left, rule), (right, rule)),
    ]
    if kind == "spare":  # The primary has a wide slot, and the spares have narrow ones.
        shapes += [line((x + offset, rule), (x + offset, bottom)) for offset in (-2, 5, 12)]
    elif kind == "fdep":  # The trigger enters at the wedge.
        shapes.append(Outline(((left, rule), (left + 9, middle), (left, bottom)), WHITE))
    elif kind == "seq":
        shapes.append(line((x - 12, middle), (x + 12, middle)))
        shapes.append(line((x + 8, middle - 2.5), (x + 12, middle), (x + 8, middle + 2.5)))
    else:
        text = mark or "≤ 1"
        size = min(_MARK, (_BOX_WIDTH - 4) / width_of(text, 1))
        shapes.append(Text(x, bottom - 2.8, text, size, "middle"))
    return shapes


def transfer(number: int, x: float, y: float, height: float = HEIGHT) -> list[Shape]:
    half = 0.6 * height
    size = min(_MARK, 1.2 * half / width_of(str(number), 1))
    return [
        Outline(((x, y), (x + half, y + height), (x - half, y + height)), WHITE),
        Text(x, y + 0.86 * height, str(number), size, "middle"),
    ]


def _outline(steps: Steps, x: float, y: float, squeeze: float, is_event: bool) -> Outline:
    moved = []
    for step in steps:
        coordinates: list[float] = []
        for right, down in zip(step[::2], step[1::2]):
            coordinates += [x + right, y + squeeze * down]
        moved.append(tuple(coordinates))
    return Outline(tuple(moved), WHITE if is_event else SHADE)
