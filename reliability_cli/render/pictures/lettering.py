"""Fitting text into a width, with no font at hand."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

from reliability_cli.render.text import aligned, inert
from reliability_cli.results.sheet import QUIET, Text

SIZE, LEADING = 7, 8.2  # These are the smallest letters that read on paper, and their line spacing.
BOLD = 1.08  # Bold letters are this much wider.
# The widths are in ems, rounded up from Helvetica's, so that a line never outgrows its box.
_WIDTHS = {
    **dict.fromkeys("abcdeghknopqsuvxyzJL0123456789_#$?*", 0.56),
    **dict.fromkeys("fijlrtI .,:;'!|()[]/-", 0.32),
    **dict.fromkeys("mwMW%@…—", 0.92),
}
_OTHER, _WIDE = 0.72, 1.0
_BREAKS = (r"[^ -]*[ -]?", r"[^_]*_?", r".")  # A line may end after these, the best first.


def width_of(text: str, size: float) -> float:
    return size * sum(map(_width, text))


def wrapped(text: str, width: float, size: float, most: int) -> list[str]:
    """Break a text into at most so many lines. An ellipsis marks what is cut."""
    lines, room = [""], width / size
    for piece in _pieces(inert(" ".join(text.split())), room):
        if lines[-1] and width_of((lines[-1] + piece).rstrip(), 1) > room:
            if len(lines) == most:
                return [*map(str.strip, lines[:-1]), _cut(lines[-1] + piece, room)]
            lines.append("")
        lines[-1] += piece
    return [line.strip() for line in lines if line.strip()]


def _pieces(text: str, room: float) -> list[str]:
    """Break a text at ever worse places, until each piece fits in a line."""
    pieces = [text]
    for pattern in _BREAKS:
        shorter = []
        for piece in pieces:
            if width_of(piece.rstrip(), 1) > room:
                shorter += re.findall(pattern, piece)
            else:
                shorter.append(piece)
        pieces = shorter
    return pieces


def joined_words(*texts: str) -> str:
    """Join a name and what is said of it, leaving out what is empty."""
    return ": ".join(text for text in texts if text)


def footer(lines: Sequence[str], top: float, leading: float = LEADING) -> list[Text]:
    """Set the lines of a sheet's key below `top`."""
    return [
        Text(0, top + leading * number, text, SIZE, colour=QUIET)
        for number, text in enumerate(lines, 1)
    ]


def clipped(text: str, width: float, size: float) -> str:
    return "".join(wrapped(text, width, size, 1))


def probability_label(probability: float | Decimal | None) -> str:
    return "P not computed" if probability is None else f"P = {aligned(probability)}"


def title_line(title: str, width: float, number: int, count: int) -> list[Text]:
    """Set the title at the top of a sheet and, if there are several sheets, its number."""
    numbered, room = [], width
    if count > 1:
        numbered.append(Text(width, 11, f"Sheet {number} of {count}", 8, "end", QUIET))
        room -= 80
    size = min(max(0.9 * room / max(width_of(title, 1), 1), 7), 10)  # A long title gets smaller.
    return [Text(0, 11, clipped(title, room, 1.1 * size), size, is_bold=True), *numbered]


def _cut(text: str, room: float) -> str:
    while text and width_of(text + "…", 1) > room:
        text = text[:-1]
    return text.strip() + "…"


def _width(character: str) -> float:
    if character in _WIDTHS:
        return _WIDTHS[character]
    return _WIDE if unicodedata.east_asian_width(character) in "WF" else _OTHER
