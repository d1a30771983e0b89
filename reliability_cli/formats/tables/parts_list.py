"""A parts list: a `component` column, and any of a component's keys, with units, as the others."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple

from reliability_cli.errors import InputError, Place, Problems, listed, quoted, suggestion
from reliability_cli.formats.parsing import arithmetic, fields, numbers
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables import sheets
from reliability_cli.model import units
from reliability_cli.model.components import DATA_KEYS, DIMENSIONS, KEYS
from reliability_cli.model.model import Override

_HEADINGS = {
    **{key: key for key in ("component", *KEYS)},
    **dict.fromkeys(("failure_rate", "lambda", "λ"), "rate"),
    **dict.fromkeys(("λdu", "λ_du", "lambda_du"), "rate"),  # dangerous and undetected
    **dict.fromkeys(("quantity", "qty"), "count"),
    **dict.fromkeys(("proof_test_interval", "proof_test"), "test_interval"),
    **dict.fromkeys(("repair_time", "mean_time_to_repair", "mrt"), "mttr"),
    "mean_time_to_failure": "mttf",
    "mean_time_between_failures": "mtbf",
    "fit_rate": "fit",
}
_BRACKETED = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(.*)\])")
_FULL_WIDTH = str.maketrans("（）［］／％", "()[]/%")  # as East Asian keyboards type them
_EMPTY = ("", "-", "–", "—", "n/a", "na", "nan")
_SIMILAR = 0.75  # one wrong letter in four
_UNIT_HEADINGS = ("unit", "units", "uom")


class _Column(NamedTuple):
    key: str
    unit: str = ""  # as it follows a number: "years", "%", or "/ h"


def read(path: str, reading: Reading, vocabulary: Vocabulary) -> list[Override]:
    return of_table(sheets.read(path, reading, is_header), path, reading, vocabulary)


def of_table(
    table: sheets.Table | None, path: str, reading: Reading, vocabulary: Vocabulary
) -> list[Override]:
    if table is None:
        hint = "add a header such as 'component,MTBF (h),MTTR (h)'"
        raise InputError("no row names a 'component' column and a column of data", hint, path, 1)
    problems = Problems(path)
    with problems.at(table.header_line):
        columns = _columns(table, path, reading, vocabulary)
    problems.check()
    (name_at,) = (at for at, column in columns.items() if column.key == "component")
    del columns[name_at]
    numeric = [at for at, column in columns.items() if column.key in DATA_KEYS]
    sheets.check_points(
        [
            (columns[at].key, cells[at], line)
            for line, cells in table.rows
            for at in numeric
            if at < len(cells)
        ],
        problems,
    )
    overrides: dict[str, Override] = {}
    for line, cells in table.rows:
        name, place = cells[name_at] if name_at < len(cells) else "", Place(path, line)
        given = {
            at: cells[at] for at in columns if at < len(cells) and cells[at].lower() not in _EMPTY
        }
        if cells[0].startswith("#") and (not name_at or not given):
            continue
        if cells[0].startswith("#"):
            sheets.warn_of_comment(name, reading, line, path)
        with problems.at(line):
            # Whole numbers side by side are usual here, so only a row that is too long is refused.
            sheets.check_commas(
                table, cells, [at for at in given if columns[at].key in "pq"], list(columns)
            )
            if not name and given:
                raise InputError(
                    "the row has data, but names no component",
                    "name it, or remove the row; a unit goes in its heading, as in 'MTBF (years)'",
                )
            if name in overrides:
                cause = f"{quoted(name)} is given twice, first on line {overrides[name].place.line}"
                raise InputError(cause, "keep one row")
            if given:
                own = {
                    columns[at].key: _cell(columns[at], text, name, vocabulary, place)
                    for at, text in given.items()
                }
                overrides[name] = Override(name.removeprefix("'"), own, place)
    if not overrides and not problems.found:
        problems.add("no data follow the header", "add a row for each component", table.header_line)
    problems.check()
    return _general_first(overrides.values())


def _general_first(overrides: Iterable[Override]) -> list[Override]:
    """So that the row of pump[2] wins over that of pump, wherever each stands."""
    return sorted(overrides, key=lambda each: ("*" not in each.name, *map(each.name.count, "[.")))


def is_header(cells: list[str]) -> bool:
    keys = {column.key for column in map(_column, cells) if column}
    return "component" in keys and len(list(filter(None, cells))) > 1


def _column(heading: str) -> _Column | None:
    """A key, perhaps with a unit: 'MTBF (years)', 'MTTR [h]', 'rate, 1/h' or 'mttr_h'."""
    heading = " ".join(heading[:200].translate(_FULL_WIDTH).split())
    if (key := fields.folded(heading).rstrip(".:")) in _HEADINGS:
        return _Column(_HEADINGS[key])
    if found := _BRACKETED.fullmatch(heading):
        key = _HEADINGS.get(fields.folded(found[1]), "")
        return (
            _Column(key, (found[2] or found[3] or "").strip() * (key in DATA_KEYS)) if key else None
        )
    for end in reversed([found.start() for found in re.finditer(r"[ _,/]", heading)]):
        key = _HEADINGS.get(fields.folded(heading[:end]), "")
        unit = re.sub(r"^[ _,]*(in )?", "", heading[end:]).replace("_", " ")
        words = re.findall(r"[^\W\d]+", unit)
        if key in DATA_KEYS and (unit == "%" or (words and units.unit_named(words[-1]))):
            # In the style of the SI, 'MTTR / h' is a time divided by its unit.
            return _Column(key, unit.lstrip("/ ") if DIMENSIONS.get(key) == 1 else unit)
    return None


def _columns(
    table: sheets.Table, path: str, reading: Reading, vocabulary: Vocabulary
) -> dict[int, _Column]:
    columns: dict[int, _Column] = {}
    unread = []
    for at, heading in enumerate(table.header):
        column = _column(heading)
        if column is None:
            _check_unread(table, at, path, reading)
            unread += [heading] * bool(heading)
        elif column.key in (each.key for each in columns.values()):
            raise InputError(
                f"there are two columns '{column.key}'", "keep one, or rename the other"
            )
        else:
            columns[at] = column._replace(unit=_unit(column.unit, heading, vocabulary))
    if len(columns) < 2:
        raise InputError("no column holds a component's data", f"head one with {listed(KEYS, 30)}")
    if unread:
        reading.notes.append(f"in the parts list, these columns are not read: {listed(unread)}")
    return columns


def _check_unread(table: sheets.Table, at: int, path: str, reading: Reading) -> None:
    heading = fields.folded(re.split(r"\s*[(\[]", table.header[at])[0])
    cells = [cells[at] for _, cells in table.rows if at < len(cells)]
    words = (word for cell in cells for word in re.findall(r"[^\W\d]+|%", cell))
    if heading.rpartition("_")[2] in _UNIT_HEADINGS and any(
        w == "%" or units.unit_named(w) for w in words
    ):
        cause = f"the column {quoted(table.header[at])} gives units, which would not be read"
        raise InputError(
            cause, "put each unit in its value's cell, or in a heading, as in 'MTBF (years)'"
        )
    long_headings = [each for each in _HEADINGS if len(each) > 2]
    near = get_close_matches(heading, long_headings, 1, _SIMILAR)
    near += [word for word in re.split(r"[\W_]", heading) if _HEADINGS.get(word) in DIMENSIONS]
    in_brackets = "".join(re.split(r"[(\[]", table.header[at].translate(_FULL_WIDTH))[1:])
    is_timed = "λ" in heading or any(map(units.unit_named, re.findall(r"[^\W\d]+", in_brackets)))
    if (near or is_timed) and any(re.match(r"[\d.]", cell) for cell in cells):
        cause = f"the column {quoted(table.header[at])} is not read"
        hint = "if it holds failure data, head it with rate, mtbf, mttr or test_interval"
        hint = f"did you mean {quoted(near[0])}?" if near else hint
        reading.warn(cause, hint, table.header_line, path)


def _unit(written: str, heading: str, vocabulary: Vocabulary) -> str:
    unit = re.sub(r"(?i)^(in |failures? ?|f(?=/)|1 ?(?=/))", "", written)
    unit = re.sub(r"(?i)\bmillion\b", "1e6", re.sub(r"(?i)\bbillion\b", "1e9", unit))
    unit = re.sub(r"^(\w+)(\^-1|-1|⁻¹)$", r"/\1", unit)
    if unit in ("", "-", "%"):
        return unit.strip("-")
    unit = "* " * bool(re.match(r"[\d.]", unit)) + re.sub(r"^[x×] ?(?=\d)", "* ", unit)
    arithmetic.parse(
        f"1 {unit}", f"the unit of {quoted(heading)}", vocabulary._replace(parameters=())
    )
    return unit


def _cell(column: _Column, text: str, name: str, vocabulary: Vocabulary, place: Place) -> Any:
    """The heading's unit goes to a plain number; anything else in a cell brings its own."""
    if column.unit and numbers.is_number(text) and not text.endswith("%"):
        number = numbers.number(text, f"{column.key} of {quoted(name)}")
        text = f"{number}%" if column.unit == "%" else f"{str(number).lower()} {column.unit}"
        vocabulary = vocabulary._replace(parameters=())
    return fields.field(column.key, text, name, vocabulary, place)


def of_mapping(
    data: Mapping[str, Mapping[str, fields.Written]], vocabulary: Vocabulary
) -> list[Override]:
    """From Python: each component's keys. Unlike a spreadsheet, it has no columns to spare."""
    overrides = []
    for name, given in data.items():
        own = {}
        for heading, written in given.items():
            column = _column(heading)
            if column is None or column.key == "component":
                raise InputError(
                    f"{quoted(name)} has no key {quoted(heading)}", suggestion(heading, KEYS)
                )
            if isinstance(written, str):
                column = column._replace(unit=_unit(column.unit, heading, vocabulary))
                own[column.key] = _cell(column, written, name, vocabulary, Place())
            else:
                own[column.key] = fields.field(column.key, written, name, vocabulary, Place())
        overrides.append(Override(name, own))
    return _general_first(overrides)
