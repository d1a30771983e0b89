"""Interpret the marks in a PLA's output columns, under its type and the choice for don't-cares."""

from collections.abc import Sequence
from itertools import compress

from reliability_cli.errors import listed, quoted
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.pla import cubes
from reliability_cli.formats.pla.syntax import Plane
from reliability_cli.model.structures import Output


def outputs(plane: Plane, names: Sequence[str], reading: Reading, path: str) -> list[Output]:
    """Return each output's rows. What a row marks 1 is 1 in any type, unless `dont_care` is 0."""
    width, kind = plane.input_width, plane.type
    marks = "".join([row[width:] for row in plane.rows])
    columns = [marks[output :: len(names)] for output in range(len(names))]
    dash = "-" if "d" in kind and "-" in marks else ""
    _warn_of_phase(plane, names, reading, path)
    if "r" in kind and "1" in marks and "0" in marks:
        _warn_of_contradiction(plane, names, reading, path)
    has_both = bool(dash and reading.dont_care != 1 and cubes.overlap(plane, "1", "-"))
    if reading.dont_care is None:
        _note_dont_cares(plane, columns, dash, has_both, reading)
    elif has_both and reading.fault:
        reading.notes.append(
            "the circuit is made of the rows, so states marked both 1 and - stay 1, "
            "despite `dont_care=0`"
        )
    removes = has_both and reading.dont_care == 0 and not reading.fault
    one_marks, zero_marks = ("1" + dash, "0") if reading.dont_care else ("1", "0" + dash)
    rest_is_one = "r" in kind and ("f" not in kind or reading.dont_care)
    return [
        Output(
            _rows(column, one_marks),
            _rows(column, zero_marks) if rest_is_one else None,
            _rows(column, dash) if removes else (),
        )
        for column in columns
    ]


def _rows(column: str, wanted: str) -> tuple[int, ...]:
    """Return the rows whose mark is among `wanted`. Working on bytes keeps a large table quick."""
    is_wanted = bytes.maketrans(b"01-~", bytes(mark in wanted for mark in "01-~"))
    return tuple(compress(range(len(column)), column.encode().translate(is_wanted)))


def _note_dont_cares(
    plane: Plane, columns: list[str], dash: str, has_both: bool, reading: Reading
) -> None:
    kinds = []
    if dash:
        kinds.append("outputs marked -")
    if plane.type in ("fr", "fdr"):
        listing = (_rows(column, "10" + dash) for column in columns)
        if not cubes.all_cover(plane, listing):
            kinds.append(f"any states that no row of type {plane.type} lists")
    which = f"don't-cares ({', and '.join(kinds)})"
    if has_both:
        zero = "" if reading.fault else "`dont_care=0` counts them all as 0, and "
        reading.notes.append(
            f"{which} count as 0, but as 1 where another row also marks the state 1; "
            f"{zero}`dont_care=1` counts them all as 1"
        )
    elif kinds:
        reading.notes.append(f"{which} count as 0; `dont_care=1` counts them as 1")


def _warn_of_contradiction(plane: Plane, names: Sequence[str], reading: Reading, path: str) -> None:
    if overlap := cubes.overlap(plane, "1", "0"):
        first, second = (plane.row_lines[row] for row in overlap.rows)
        cause = (
            f"this row and that on line {first} mark one state of "
            f"{quoted(names[overlap.output])} both 1 and 0, and 1 is assumed"
        )
        hint = "correct one of them; ~ says nothing about an output"
        if "f" not in plane.type:
            hint = f"espresso ignores a 1 under type {plane.type}: write ~ for that meaning"
        reading.warn(cause, hint, second, path)


def _warn_of_phase(plane: Plane, names: Sequence[str], reading: Reading, path: str) -> None:
    if inverted := [name for name, phase in zip(names, plane.phase) if phase == "0"]:
        reading.warn(
            f"#.phase says that the rows give the complement of {listed(inverted)}, "
            "but they are read as they stand",
            "minimise without .phase, or remove the comment if the complement is meant",
            plane.lines["#.phase"],
            path,
        )
