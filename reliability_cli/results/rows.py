"""The rows of a result, held in a list or made as they are read."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, Protocol, overload

Row = dict[str, Any]
Rows = Sequence[Row]
SHORT_LISTING = 10_000  # So many rows are cheap to hold and to sort.


class RowSource(Protocol):
    """A source knows how many rows it has, and makes them anew for each reader."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[Row]: ...


def listing(source: RowSource) -> Rows:
    """Return the rows in a list or, if there are too many to hold, as `LazyRows`."""
    if len(source) <= SHORT_LISTING:
        return list(source)
    return LazyRows(source)


class LazyRows(Sequence[Row]):
    """Rows that are made as they are read.

    An index or a slice makes all the rows before it, so a loop should iterate instead.
    """

    def __init__(self, source: RowSource) -> None:
        self._source = source

    def __len__(self) -> int:
        return len(self._source)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._source)

    def __reversed__(self) -> Iterator[Row]:
        return reversed(list(self))

    def __repr__(self) -> str:
        return f"<{len(self):,} rows, made as they are read>"

    @overload
    def __getitem__(self, index: int) -> Row: ...

    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...

    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return self._rows_at(range(len(self))[index])
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no row {index} among {len(self):,} rows")
        return next(islice(self, index % len(self), None))

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        """Find a row in one pass. The inherited method would start again for each row."""
        start, stop, _ = slice(start, stop).indices(len(self))
        for position, row in enumerate(islice(self, start, stop), start):
            if row == value:
                return position
        raise ValueError(f"{value!r} is not among the rows")

    def _rows_at(self, positions: range) -> list[Row]:
        if not positions:
            return []
        if positions.step < 0:
            return self._rows_at(positions[::-1])[::-1]
        return list(islice(self, positions[0], positions[-1] + 1, positions.step))
