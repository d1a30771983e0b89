"""Find out, with no diagram, whether a PLA's rows overlap and whether they leave a state out."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from reliability_cli.formats.pla.syntax import Plane

# Whether rows cover every state is a hard question. Past this many steps, about 0.2 s, and two
# for each input symbol, which is what a full truth table needs, it is left open.
_COVER_STEPS = 2_000_000
# Each table turns its symbol into 1, and the others into 0.
_BITS = {
    "0": str.maketrans("01-~", "1000"),
    "1": str.maketrans("01-~", "0100"),
    "-": str.maketrans("01-~", "0010"),
}


class Overlap(NamedTuple):
    rows: list[int]  # two, in the file's order
    output: int


def overlap(plane: Plane, mark: str, other: str) -> Overlap | None:
    """Return two rows that share a state, and that give one output these two marks."""
    width, binary, rows = plane.input_width, plane.binary_inputs or 0, plane.rows
    text, step = "".join(rows), width + (plane.outputs or 0)
    # Rows meet only if they agree wherever no row has a dash. So a truth table is not quadratic.
    fixed = [column for column in range(binary) if "-" not in text[column::step]]
    groups: dict[object, list[int]] = defaultdict(list)
    if not rows:
        return None
    if fixed:
        fixed_symbols = itemgetter(*fixed)
        for number, row in enumerate(rows):
            groups[fixed_symbols(row)].append(number)
    else:
        groups[""] = list(range(len(rows)))
    for numbers in groups.values():
        if len(numbers) == 1:
            continue
        if pair := _meeting(plane, [rows[number] for number in numbers], mark, other):
            first, second = numbers[pair[0]], numbers[pair[1]]
            marks = list(zip(rows[first][width:], rows[second][width:]))
            return Overlap(sorted([first, second]), marks.index((mark, other)))
    return None


def _meeting(plane: Plane, rows: list[str], mark: str, other: str) -> tuple[int, int] | None:
    """Compare each row with all the others at once. A set of rows is the bits of an integer."""
    width, binary = plane.input_width, plane.binary_inputs or 0
    text, step = "".join(rows), len(rows[0])
    starts = list(accumulate(plane.part_sizes, initial=binary))

    @cache
    def having(column: int, symbol: str) -> int:
        """Return the rows that have `symbol` in this column."""
        return int(text[column::step].translate(_BITS[symbol])[::-1], 2)

    @cache
    def columns(start: int, size: int, symbol: str) -> list[int]:
        return [having(column, symbol) for column in range(start, start + size)]

    @cache
    def any_of(start: int, symbols: str, wanted: str, symbol: str) -> int:
        """Return the rows that have `symbol` in any column where `symbols` has `wanted`."""
        union = 0
        for column_rows, written in zip(columns(start, len(symbols), symbol), symbols):
            if written == wanted:
                union |= column_rows
        return union

    for number, row in enumerate(rows):
        met = any_of(width, row[width:], mark, other)
        if not met:
            continue
        for column, symbol in enumerate(row[:binary]):
            if symbol != "-":
                met &= ~having(column, "0" if symbol == "1" else "1")
                if not met:
                    break
        for start, size in zip(starts, plane.part_sizes):
            met &= any_of(start, row[start : start + size], "1", "1")
        if met:
            lowest_bit = met & -met
            return number, lowest_bit.bit_length() - 1
    return None


def all_cover(plane: Plane, row_sets: Iterable[Sequence[int]]) -> bool:
    """Say whether each of these sets of rows is known to cover every state of the inputs."""
    # A cube is an integer with a bit for each state of each input, and a field is one input's bits.
    cubes = [int("".join(plane.allowed_states(row)) or "0", 2) for row in plane.rows]
    sizes = ([2] * (plane.binary_inputs or 0) + plane.part_sizes)[::-1]
    field_of: list[tuple[int, int]] = []  # for each bit: the start and the size of its field
    for start, size in zip(accumulate(sizes, initial=0), sizes):
        field_of.extend([(start, size)] * size)
    universe = (1 << sum(sizes)) - 1
    steps = _COVER_STEPS + 2 * len(cubes) * plane.input_width
    waiting = [{cubes[row] for row in rows} for rows in set(map(tuple, row_sets))]
    while waiting:
        cover = waiting.pop()
        if not cover or steps < 0:
            return False
        if universe not in cover:  # Split on an input that the largest cube tests.
            largest = max(cover, key=int.bit_count)
            start, size = field_of[(universe ^ largest).bit_length() - 1]
            field = ((1 << size) - 1) << start
            for bit in range(start, start + size):
                waiting.append({cube | field for cube in cover if cube >> bit & 1})
            steps -= size * len(cover)
    return True
