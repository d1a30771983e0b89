"""A curve drawn in characters."""

import math
from itertools import pairwise

from reliability_cli.render.charts.series import Lines
from reliability_cli.render.terminal.screen import Screen
from reliability_cli.render.text import short

_HEIGHT = 13  # This is odd, for a middle label, and about half of a small terminal.
_WIDEST = 100  # A wider chart only looks flatter.
_COLOURS = ("cyan", "yellow", "magenta", "green", "red", "blue")
_MARKS = "*o+x#@"
_BRAILLE = 0x2800
# A Braille character has four rows of two dots, with these bits.
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
Cells = dict[tuple[int, int], tuple[int, int]]  # A row and a column have a line's number and dots.


def draw(screen: Screen, lines: Lines, title: str) -> None:
    if len(set(lines.places)) < 2:
        return
    low, high, digits = _value_axis(lines)
    labels = {}
    for row, height in ((0, high), (_HEIGHT // 2, (high + low) / 2), (_HEIGHT - 1, low)):
        value = 10**height if lines.has_logarithmic_values else height
        labels[row] = short(float(f"{value:.{digits}g}"), digits)
    margin = max(map(len, labels.values()))
    width = min(screen.width, _WIDEST) - margin - 2
    cells = _cells(lines, low, high, width)
    # One line is drawn in Braille dots; several need marks that tell them apart without colour.
    is_fine = screen.has_unicode and len(lines.points) == 1

    def character(row: int, column: int) -> str:
        if (row, column) not in cells:
            return " "
        number, dots = cells[row, column]
        return screen.styled(chr(_BRAILLE + dots) if is_fine else _MARKS[number], _COLOURS[number])

    tick, axis, corner, rule = "┤│└─" if screen.has_unicode else "+|+-"
    screen.line(screen.styled(_with_scale(title, lines.has_logarithmic_values), "bold"))
    for row in range(_HEIGHT):
        start = f"{labels.get(row, ''):>{margin}} {tick if row in labels else axis}"
        marks = "".join(character(row, column) for column in range(width))
        screen.line(screen.styled(start, "dim") + marks)
    screen.line(screen.styled(" " * (margin + 1) + corner + rule * width, "dim"))
    _draw_legend(screen, lines, " " * (margin + 2), width)
    screen.line()


def _draw_legend(screen: Screen, lines: Lines, indent: str, width: int) -> None:
    left, right = short(min(lines.places)), short(max(lines.places))
    middle = _with_scale(lines.along, lines.is_logarithmic).center(width - len(left + right))
    screen.line(screen.styled(indent + left + middle + right, "dim"))
    for number, label in enumerate(lines.points):
        if label:
            screen.line(f"{indent}{screen.styled(_MARKS[number], _COLOURS[number])} {label}")
    if lines.left_out:
        screen.line(screen.styled(f"{indent}{lines.left_out:,} lower lines are not drawn", "dim"))


def _with_scale(title: str, is_logarithmic: bool) -> str:
    return f"{title}, log scale" if is_logarithmic else title


def _value_axis(lines: Lines) -> tuple[float, float, int]:
    """Return the bottom, the top, and the digits of their labels. Ends are round if they can be."""
    low, high = min(lines.values), max(lines.values)
    if lines.has_logarithmic_values:
        return math.floor(math.log10(low)), math.ceil(math.log10(high)), 3
    if lines.is_nearly_level:
        return low, high, 2 + math.ceil(math.log10(high / (high - low)))
    low = min(0.0, low)
    if high <= low:
        return low, low + 1, 3
    step = 10.0 ** math.floor(math.log10(max(high - low, 1e-300)) - 1) * 2
    return low, math.ceil(high / step - 1e-9) * step, 3


def _cells(lines: Lines, low: float, high: float, width: int) -> Cells:
    """Join each line's points with dots. The first line is drawn last, so that it lies on top."""
    scaled_place = math.log if lines.is_logarithmic else float
    scaled_value = math.log10 if lines.has_logarithmic_values else float
    first, last = scaled_place(min(lines.places)), scaled_place(max(lines.places))
    cells: Cells = {}
    for number, points in reversed(list(enumerate(lines.points.values()))):
        in_dots = [
            (
                (scaled_place(place) - first) / (last - first) * (2 * width - 1),
                1.5 + (high - scaled_value(value)) / (high - low) * 4 * (_HEIGHT - 1),
            )
            for place, value in points
        ]
        for (x0, y0), (x1, y1) in pairwise(in_dots):
            steps = math.ceil(max(abs(x1 - x0), abs(y1 - y0), 1))
            for step in range(steps + 1):
                x, y = round(x0 + (x1 - x0) * step / steps), round(y0 + (y1 - y0) * step / steps)
                _, dots = cells.get((y // 4, x // 2), (0, 0))
                cells[y // 4, x // 2] = number, dots | _DOTS[y % 4][x % 2]
    return cells
