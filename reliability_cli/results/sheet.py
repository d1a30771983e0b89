"""A page of a picture, laid out but in no file format. Lengths are points; y grows downwards."""

from typing import Literal, NamedTuple

INK, QUIET, RULE, SHADE, WHITE = "#1d252d", "#55616d", "#d5dae0", "#eef1f4", "#ffffff"
WIDTH, HEIGHT = 770, 490  # This is A4 on its side, less the margins and a report's heading.
UPRIGHT_WIDTH = 510  # This is A4 upright. No sheet is narrower, so that its title has room.


class Outline(NamedTuple):
    """After the first point, a step is x, y for a line, or three points for a Bézier curve."""

    steps: tuple[tuple[float, ...], ...]
    fill: str = ""  # An outline that is filled is closed.
    colour: str = INK


class Circle(NamedTuple):
    x: float
    y: float
    radius: float
    fill: str = WHITE


class Text(NamedTuple):
    x: float
    y: float  # The baseline lies here.
    text: str
    size: float
    anchor: Literal["start", "middle", "end"] = "start"
    colour: str = INK
    is_bold: bool = False
    is_upright: bool = False  # It reads from the bottom up.


Shape = Outline | Circle | Text


class Symbol(NamedTuple):
    """A symbol groups the shapes of one gate, event or sequence."""

    shapes: tuple[Shape, ...]
    words: str  # A search and a tooltip use its name and description, uncut.
    key: str = ""  # Links lead to it by this key.
    link: str = ""  # It leads to the symbol with this key.


class Sheet(NamedTuple):
    title: str
    width: float
    height: float
    parts: tuple[Shape | Symbol, ...]


def box(x: float, y: float, width: float, height: float, fill: str, colour: str = INK) -> Outline:
    corners = ((x, y), (x + width, y), (x + width, y + height), (x, y + height))
    return Outline(corners, fill, colour)


def line(*points: tuple[float, float], colour: str = INK) -> Outline:
    return Outline(points, "", colour)
