"""A table that fits the terminal. Columns that do not fit continue in a table below.

Widths come from the first rows alone, so that a long listing starts at once and takes no memory.
"""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import islice, zip_longest
from typing import Any

from rich.cells import cell_len

from reliability_cli.render.terminal.screen import Screen, padded, wrapped
from reliability_cli.render.text import aligned_cell, cell
from reliability_cli.results.measures import FACTORS
from reliability_cli.results.result import Row, Rows

_KEYS = (
    "model",
    "function",
    "time",
    "level",
    "component",
    "group",
    "parameter",
    "state",
    "set",
    "working",
    "failed",
    "vector",
    "initiator",
)
_OF_SETS = ("set", "working", "failed", "latent")
_ROWS_MEASURED = 5_000  # These show the usual widths, and are few enough to start at once.
_GAP = "  "
_BAR = ""  # This is the name of the bar's column.
_NUMBER_WIDTH = 9  # This holds 1.234e-10.
_BAR_LEAST, _BAR_MOST = 4, 16  # These widths are the least that shows a ranking, and ample.
_TEXT_LEAST = 16  # A narrower column would break most names.
_EIGHTHS = " ▏▎▍▌▋▊▉"


def draw(
    screen: Screen,
    columns: Sequence[str],
    rows: Rows,
    lead: str = "",
    titles: Mapping[str, str] = {},
    keys: Sequence[str] = (),
) -> None:
    """Draw the rows, with a bar beside `lead`. A column with no title has its name.

    A table below repeats the columns that name a row: the usual ones, and `keys`.
    """
    grid = _Grid(screen, columns, rows, lead, titles, (*_KEYS, *keys))
    for position, shown in enumerate(grid.tables()):
        if position:
            screen.line()
        grid.draw(shown)


class _Grid:
    def __init__(
        self,
        screen: Screen,
        columns: Sequence[str],
        rows: Rows,
        lead: str,
        titles: Mapping[str, str],
        keys: Sequence[str],
    ) -> None:
        self.screen, self.rows, self.lead = screen, rows, lead
        columns = [name for name in columns if name not in ("level_name", "state_name")]
        self.titles = {name: titles.get(name, name) for name in [*columns, _BAR]}
        sample = rows if isinstance(rows, list) else list(islice(rows, _ROWS_MEASURED))
        self.widths = {name: self._widest(name, sample) for name in columns}
        if len(sample) < len(rows):  # Later sets are larger.
            for name, width in self.widths.items():
                self.widths[name] = screen.width if name in _OF_SETS else max(width, _NUMBER_WIDTH)
        self.texts = [name for name in columns if any(_is_text(row, name) for row in sample)]
        self.keys = [name for name in columns if name in keys]
        self.others = [name for name in columns if name not in keys]
        sizes = [abs(self._size(row)) for row in sample if _is_finite(row.get(lead))]
        self.largest = max(sizes, default=0) if len(rows) > 1 and lead in self.others else 0
        fits_only_without_bar = 0 <= self._room(columns) < len(_GAP) + _BAR_LEAST
        if fits_only_without_bar and self._spare(columns) < 2 * _BAR_LEAST:
            self.largest = 0  # One table with no bar is better than two.
        if self.largest:
            self.widths[_BAR] = _BAR_LEAST
            self.others.insert(self.others.index(lead) + 1, _BAR)

    def tables(self) -> list[list[str]]:
        """Return the columns of each table, after long texts have been narrowed to let them fit."""
        figures = [name for name in self.others if name != "description"]
        if self._can_fit(self.keys + self.others):
            self._narrow(self.keys + self.others)
        elif self._can_fit(self.keys + figures):
            self._narrow(self.keys + figures)
        else:
            self._narrow(self.keys + self.others[:3])
        tables = [self.keys.copy()]
        for name in self.others:
            if name == _BAR:  # It goes with the lead.
                continue
            added = [name, _BAR] if self.largest and name == self.lead else [name]
            if tables[-1] != self.keys and self._room(tables[-1] + added) < 0:
                tables.append(self.keys.copy())
            tables[-1] += added
        return tables

    def draw(self, shown: list[str]) -> None:
        screen, widths = self.screen, self.widths
        self._narrow(shown)
        if _BAR in shown:
            widths[_BAR] = max(min(_BAR_MOST, widths[_BAR] + self._room(shown)), 1)
        header = [padded(self.titles[name], widths[name], name not in self.texts) for name in shown]
        screen.line(screen.styled(_GAP.join(header).rstrip(), "bold"))
        rule = ("─" if screen.has_unicode else "-") * (screen.width - self._room(shown))
        screen.line(screen.styled(rule, "dim"))
        for row in self.rows:
            for pieces in zip_longest(*(self._lines(row, name) for name in shown)):
                cells = (piece or " " * widths[name] for name, piece in zip(shown, pieces))
                screen.line(_GAP.join(cells))

    def _widest(self, name: str, rows: Rows) -> int:
        texts = [self.titles[name], *(self._text(row, name) for row in rows)]
        return max(map(cell_len, texts))

    def _lines(self, row: Row, name: str) -> list[str]:
        width = self.widths[name]
        if name == _BAR:
            bar = _bar(self.screen, self._size(row), self.largest, width)
            return [self.screen.styled(bar, "cyan")]
        if name in self.texts:
            return [padded(line, width) for line in wrapped(self._text(row, name), width)]
        return [padded(self._text(row, name), width, to_the_right=True)]

    def _size(self, row: Row) -> Any:
        """Return what a row's bar shows. A factor of 1 is no effect."""
        value = row[self.lead]
        return value - 1 if value is not None and self.lead in FACTORS else value

    def _text(self, row: Row, name: str) -> str:
        text = "-" if row.get(name) is None else aligned_cell(row, name)
        return f"{text} {cell(row, f'{name}_name')}" if row.get(f"{name}_name") else text

    def _narrow(self, names: Sequence[str]) -> None:
        """Narrow the widest texts among these columns, until they fit."""
        texts = [name for name in self.texts if name in names]
        while self._room(names) < 0 < self._spare(names):
            widest = max(texts, key=lambda name: self.widths[name])
            self.widths[widest] -= 1

    def _can_fit(self, names: Sequence[str]) -> bool:
        return self._room(names) + self._spare(names) >= 0

    def _spare(self, names: Sequence[str]) -> int:
        """Return by how much the texts among these columns can still be narrowed."""
        return sum(max(self.widths[name] - _TEXT_LEAST, 0) for name in self.texts if name in names)

    def _room(self, names: Sequence[str]) -> int:
        """Return the width that these columns leave free, which is negative if they overflow."""
        return self.screen.width + len(_GAP) - sum(self.widths[name] + len(_GAP) for name in names)


def _is_text(row: Row, name: str) -> bool:
    return isinstance(row.get(name), str | list) or f"{name}_name" in row


def _is_finite(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and abs(value) != math.inf


def _bar(screen: Screen, value: Any, largest: Any, width: int) -> str:
    share = 0 if value is None else min(abs(Decimal(value)) / Decimal(largest), Decimal(1))
    whole, eighths = divmod(round(share * width * 8), 8)
    bar = "█" * whole + _EIGHTHS[eighths].strip() if screen.has_unicode else "#" * whole
    return bar.ljust(width)
