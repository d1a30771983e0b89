"""A terminal's width, colours and characters."""

import os
import shutil
from collections.abc import Iterator
from typing import TextIO

from rich.cells import cell_len, chop_cells
from rich.color import ColorSystem
from rich.style import Style

_PLAIN_WIDTH = 80
_NARROWEST = 40  # This holds a name and two numbers. Below it, lines may as well wrap.


class Screen:
    def __init__(self, out: TextIO) -> None:
        self.out = out
        is_terminal = out.isatty()
        is_sized = is_terminal or "COLUMNS" in os.environ
        width = shutil.get_terminal_size().columns if is_sized else _PLAIN_WIDTH
        self.width = max(width, _NARROWEST)
        self.has_colour = (
            is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        )
        self.has_unicode = (out.encoding or "utf").lower().startswith("utf")

    def styled(self, text: str, style: str) -> str:
        if not self.has_colour:
            return text
        return Style.parse(style).render(text, color_system=ColorSystem.STANDARD)

    def line(self, text: str = "") -> None:
        self.out.write(text.rstrip(" ").replace("\u00a0", " ") + "\n")

    def paragraph(self, text: str, style: str = "none") -> None:
        for line in wrapped(text, self.width):
            self.line(self.styled(line, style))

    def pairs(self, pairs: list[tuple[str, str]], label_style: str, text_style: str) -> None:
        """Write labels, and texts that wrap beside them."""
        indent = max((cell_len(label) for label, _ in pairs), default=0) + 2
        for label, text in pairs:
            for position, line in enumerate(wrapped(text, max(self.width - indent, 10))):
                start = padded("" if position else label, indent)
                self.line(self.styled(start, label_style) + self.styled(line, text_style))


def padded(text: str, width: int, to_the_right: bool = False) -> str:
    blanks = " " * (width - cell_len(text))
    return blanks + text if to_the_right else text + blanks


def wrapped(text: str, width: int) -> Iterator[str]:
    if cell_len(text) <= width:
        yield text
        return
    line = ""
    for word in text.split(" "):
        for piece in chop_cells(word, width):
            if line and cell_len(line) + 1 + cell_len(piece) > width:
                yield line
                line = ""
            line += f" {piece}" if line else piece
    yield line
