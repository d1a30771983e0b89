"""A histogram drawn in characters."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from typing import Any

from reliability_cli.render.terminal.screen import Screen
from reliability_cli.render.text import short
from reliability_cli.results.presentation import Histogram

_HEIGHT = 7  # With eighths of so many lines, a bin of 2% of the highest shows.
_EIGHTHS = " ▁▂▃▄▅▆▇█"
_ASCII_EIGHTHS = " ....####"
_WIDEST_BIN = 2  # This is in characters.


def draw(screen: Screen, histogram: Histogram, summary: Mapping[str, Any]) -> None:
    """The bins that hold the percentiles are marked on the axis."""
    counts, edges = histogram.counts, histogram.edges
    step = min(screen.width // len(counts), _WIDEST_BIN)
    heights = [math.ceil(count * 8 * _HEIGHT / max(counts)) for count in counts]
    blocks = _EIGHTHS if screen.has_unicode else _ASCII_EIGHTHS
    screen.line()
    for row in reversed(range(_HEIGHT)):
        marks = [blocks[min(max(height - 8 * row, 0), 8)] for height in heights]
        screen.line(screen.styled("".join(mark * step for mark in marks).rstrip(), "cyan"))
    rule, tick = "─┴" if screen.has_unicode else "-+"
    axis = [rule] * (step * len(counts))
    for name in ("p05", "p50", "p95"):
        axis[(bisect_right(edges, summary[name], 1, len(counts)) - 1) * step] = tick
    low, high = _ends(edges[0], edges[-1])
    middle = f"{tick} 5%, 50%, 95%"
    if histogram.is_logarithmic:
        middle = f"log scale; {middle}"
    screen.line(screen.styled("".join(axis), "dim"))
    screen.paragraph(f"{low} {middle.center(len(axis) - len(low + high) - 2)} {high}", "dim")


def _ends(low: float, high: float) -> tuple[str, str]:
    """Write the ends with the fewest digits that tell them apart, and one more."""
    digits = 1
    while digits < 16 and short(low, digits) == short(high, digits):
        digits += 1
    return short(low, digits + 1), short(high, digits + 1)
