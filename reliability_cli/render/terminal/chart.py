"""A curve drawn in characters."""

import math
from itertools import pairwise

from reliability_cli.render.charts.series import Lines
from reliability_cli.render.terminal.screen import Screen
from reliability_cli.render.text import short

_HEIGHT = 13  # odd, for a middle label, and about half of a small terminal
_WIDEST = 100  # a wider chart only looks flatter
_COLOURS = ("cyan", "yellow", "magenta", "green", "red", "blue")
_MARKS = "*o+x#@"
_BRAILLE = 0x2800
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))  # [row][column] inside a character


def draw(screen: Screen, lines: Lines) -> None:
    points = [point for each in lines.points.values() for point in each]
    first, last = (pick((time for time, _ in points), default=0.0) for pick in (min, max))
    if first == last:
        return
    up = math.log10 if lines.has_logarithmic_values else float
    low, high = _bounds([up(value) for _, value in points], lines.has_logarithmic_values)
    digits = 3
    if lines.is_nearly_level and not lines.has_logarithmic_values:
        low, high = (pick(value for _, value in points) for pick in (min, max))
        digits = 2 + math.ceil(math.log10(high / (high - low)))
    labels = {
        row: short(
            float(f"{10**value if lines.has_logarithmic_values else value:.{digits}g}"), digits
        )
        for row, value in ((0, high), (_HEIGHT // 2, (high + low) / 2), (_HEIGHT - 1, low))
    }
    margin = max(map(len, labels.values()))
    width = min(screen.width, _WIDEST) - margin - 2
    along = math.log if lines.is_logarithmic else float
    # One line is drawn in Braille dots; several need marks that tell them apart without colour.
    is_fine = screen.has_unicode and len(lines.points) == 1
    cells: dict[tuple[int, int], tuple[int, int]] = {}  # the line and its dots
    for number, each in reversed(list(enumerate(lines.points.values()))):
        placed = [
            (
                (along(time) - along(first)) / (along(last) - along(first)) * (2 * width - 1),
                1.5 + (high - up(value)) / (high - low) * 4 * (_HEIGHT - 1),
            )
            for time, value in each
        ]
        for (x0, y0), (x1, y1) in pairwise(placed):
            steps = math.ceil(max(abs(x1 - x0), abs(y1 - y0), 1))
            for step in range(steps + 1):
                x, y = round(x0 + (x1 - x0) * step / steps), round(y0 + (y1 - y0) * step / steps)
                dots = cells.get((y // 4, x // 2), (0, 0))[1]
                cells[y // 4, x // 2] = number, dots | _DOTS[y % 4][x % 2]

    def character(row: int, column: int) -> str:
        if (row, column) not in cells:
            return " "
        number, dots = cells[row, column]
        return screen.styled(chr(_BRAILLE + dots) if is_fine else _MARKS[number], _COLOURS[number])

    tick, axis, corner, rule = "┤│└─" if screen.has_unicode else "+|+-"
    screen.line(
        screen.styled(lines.quantity + ", log scale" * lines.has_logarithmic_values, "bold")
    )
    for row in range(_HEIGHT):
        start = f"{labels.get(row, ''):>{margin}} {tick if row in labels else axis}"
        screen.line(
            screen.styled(start, "dim") + "".join(character(row, at) for at in range(width))
        )
    screen.line(screen.styled(" " * (margin + 1) + corner + rule * width, "dim"))
    left, right = short(first), short(last)
    middle = lines.along + ", log scale" * lines.is_logarithmic
    screen.line(
        screen.styled(
            " " * (margin + 2) + left + middle.center(width - len(left + right)) + right, "dim"
        )
    )
    for number, name in enumerate(filter(None, lines.points)):
        screen.line(f"{' ' * (margin + 2)}{screen.styled(_MARKS[number], _COLOURS[number])} {name}")
    if lines.left_out:
        screen.line(
            screen.styled(
                f"{' ' * (margin + 2)}{lines.left_out:,} lower lines are not drawn", "dim"
            )
        )
    screen.line()


def _bounds(values: list[float], are_logarithms: bool) -> tuple[float, float]:
    """Round numbers for the bottom and the top."""
    if are_logarithms:
        return math.floor(min(values)), math.ceil(max(values))
    low, high = min(0.0, *values), max(values)
    step = 10.0 ** math.floor(math.log10(max(high - low, 1e-300)) - 1) * 2
    return low, math.ceil(high / step - 1e-9) * step if high > low else low + 1
