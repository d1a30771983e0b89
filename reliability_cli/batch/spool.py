"""Long listings on disk. A worker makes the rows, so that the limits hold for them too."""

import os
import pickle
import zlib
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import IO, NamedTuple

from reliability_cli.results.rows import Row, Rows

_CHUNK_CHARACTERS = 200_000  # This is enough to compress well, and little to hold.


class Chunk(NamedTuple):
    result: int  # This is the result's position in the outcome.
    rows: int
    packed: bytes


def chunks(result: int, rows: Rows) -> Iterator[Chunk]:
    remaining = iter(rows)
    for first in remaining:
        batch = [first, *islice(remaining, _CHUNK_CHARACTERS // len(repr(first)))]
        yield Chunk(result, len(batch), zlib.compress(pickle.dumps(batch), zlib.Z_BEST_SPEED))


class SpooledRows:
    def __init__(self) -> None:
        self._places: list[tuple[int, int]] = []  # Each chunk has an offset and a size.
        self._length = 0

    def add(self, chunk: Chunk) -> None:
        self._places.append((_file().seek(0, os.SEEK_END), len(chunk.packed)))
        rest = chunk.packed
        while rest:
            rest = rest[_file().write(rest) :]
        self._length += chunk.rows

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Row]:
        for offset, size in self._places:
            _file().seek(offset)
            yield from pickle.loads(zlib.decompress(_file().read(size)))


@cache
def _file() -> IO[bytes]:
    """Open one file for all the listings. It has no name and no buffer to clear away."""
    import tempfile

    return tempfile.TemporaryFile(buffering=0)
