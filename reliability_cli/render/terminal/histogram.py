"""A histogram drawn in characters."""

from bisect import bisect_right
from collections.abc import Mapping
from typing import Any

from reliability_cli.render.terminal.screen import Screen
from reliability_cli.render.text import short
from reliability_cli.results.result import Histogram

_HEIGHT = 7  # lines: with eighths of a character, a bin of 2% of the highest shows
_EIGHTHS = " ▁▂▃▄▅▆▇█"
_WIDEST_BIN = 2  # characters


def draw(screen: Screen, histogram: Histogram, summary: Mapping[str, Any]) -> None:
    """The bins that hold the percentiles are marked on the axis."""
    counts, edges = histogram.counts, histogram.edges
    step = min(screen.width // len(counts), _WIDEST_BIN)
    heights = [-(-count * 8 * _HEIGHT // max(counts)) for count in counts]
    screen.line()
    for row in reversed(range(_HEIGHT)):
        eighths = [min(max(height - 8 * row, 0), 8) for height in heights]
        marks = [_EIGHTHS[each] if screen.has_unicode else " .#"[-(-each // 4)] for each in eighths]
        screen.line(screen.styled("".join(mark * step for mark in marks).rstrip(), "cyan"))
    rule, tick = "─┴" if screen.has_unicode else "-+"
    axis = [rule] * (step * len(counts))
    for name in ("p05", "p50", "p95"):
        axis[(bisect_right(edges, summary[name], 1, len(counts)) - 1) * step] = tick
    low, high = _ends(edges[0], edges[-1])
    middle = "log scale; " * histogram.is_logarithmic + f"{tick} 5%, 50%, 95%"
    screen.line(screen.styled("".join(axis), "dim"))
    screen.paragraph(f"{low} {middle.center(len(axis) - len(low + high) - 2)} {high}", "dim")


def _ends(low: float, high: float) -> tuple[str, str]:
    """With the fewest digits that tell them apart, and one more."""
    digits = next((n for n in range(1, 16) if short(low, n) != short(high, n)), 16) + 1
    return short(low, digits), short(high, digits)
