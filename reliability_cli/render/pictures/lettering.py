"""Fitting text into a width, with no font at hand."""

import re
import unicodedata
from decimal import Decimal

from reliability_cli.render.text import aligned, inert
from reliability_cli.results.sheet import QUIET, Text

SIZE, LEADING = 7, 8.2  # the smallest letters that read on paper, and from line to line
BOLD = 1.08  # bold letters are this much wider
# In ems, rounded up from Helvetica's, so that a line never outgrows its box.
_WIDTHS = {
    **dict.fromkeys("abcdeghknopqsuvxyzJL0123456789_#$?*", 0.56),
    **dict.fromkeys("fijlrtI .,:;'!|()[]/-", 0.32),
    **dict.fromkeys("mwMW%@…—", 0.92),
}
_OTHER, _WIDE = 0.72, 1.0
_BREAKS = (r"[^ -]*[ -]?", r"[^_]*_?", r".")  # where a line may end, the best first


def width_of(text: str, size: float) -> float:
    return size * sum(map(_width, text))


def wrapped(text: str, width: float, size: float, most: int) -> list[str]:
    """At most so many lines; an ellipsis marks what is cut."""
    lines, room = [""], width / size
    pieces = [inert(" ".join(text.split()))]
    for pattern in _BREAKS:
        pieces = [
            part
            for each in pieces
            for part in (re.findall(pattern, each) if width_of(each.rstrip(), 1) > room else [each])
        ]
    for piece in pieces:
        if lines[-1] and width_of((lines[-1] + piece).rstrip(), 1) > room:
            if len(lines) == most:
                return [*map(str.strip, lines[:-1]), _cut(lines[-1] + piece, room)]
            lines.append("")
        lines[-1] += piece
    return [each.strip() for each in lines if each.strip()]


def clipped(text: str, width: float, size: float) -> str:
    return "".join(wrapped(text, width, size, 1))


def probability_label(probability: float | Decimal | None) -> str:
    return "P not computed" if probability is None else f"P = {aligned(probability)}"


def title_line(title: str, width: float, number: int, count: int) -> list[Text]:
    """The top of a sheet."""
    numbered = [Text(width, 11, f"Sheet {number} of {count}", 8, "end", QUIET)] * (count > 1)
    room = width - 80 * len(numbered)
    size = min(max(0.9 * room / max(width_of(title, 1), 1), 7), 10)  # a long one gets smaller
    return [Text(0, 11, clipped(title, room, 1.1 * size), size, is_bold=True), *numbered]


def _cut(text: str, room: float) -> str:
    while text and width_of(text + "…", 1) > room:
        text = text[:-1]
    return text.strip() + "…"


def _width(character: str) -> float:
    if character in _WIDTHS:
        return _WIDTHS[character]
    return _WIDE if unicodedata.east_asian_width(character) in "WF" else _OTHER
