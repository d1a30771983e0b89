"""The cells of a CSV, TSV or xlsx file, as spreadsheets save them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from itertools import islice
from typing import Any, NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, Problems, ReliabilityError, listed, quoted
from reliability_cli.formats.parsing.source import Reading, normalised, read_bytes
from reliability_cli.model.units import unit_named

Row = tuple[int, list[str]]  # its line, and its cells without their outer blanks
_DELIMITERS = ",;\t|"
_DECIMAL_COMMA = re.compile(r"\d*,\d+(?![\d,.])")
_THOUSANDS_POINT = re.compile(r"[1-9]\d{0,2}\.\d{3}(?![\deE])")
_HEADER_SEARCH_ROWS = 100  # far more than any title block
_UNPACKED_BYTES = 10 * limits.FILE_BYTES  # a workbook's XML is about ten times its packed size
_MERGED = re.compile(rb"<(?:\w{1,20}:)?mergeCell\s+ref=[\"']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})")
_CHUNK_BYTES = 2**20
_MOST_COLUMNS = 1_000  # a formatted but empty row can claim all 16,384


class Table(NamedTuple):
    header_line: int
    header: list[str]
    rows: list[Row]  # below the header, without the empty ones
    delimiter: str = ""


def read(path: str, reading: Reading, is_header: Callable[[list[str]], bool]) -> Table | None:
    """The table below the first row that is a header, if there is one."""
    content = read_bytes(path)
    if content.startswith(b"PK\x03\x04"):
        reading.record(path, content)
        return _of_workbook(content, path, reading, is_header)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        cause = "this is an old or a password-protected Excel file"
        raise InputError(cause, "save it as .xlsx or CSV", path)
    return of_text(reading.text(path, content), path, is_header)


def of_text(text: str, path: str, is_header: Callable[[list[str]], bool]) -> Table | None:
    for delimiter in _DELIMITERS:
        first_rows = islice(rows(text, delimiter, path), _HEADER_SEARCH_ROWS)
        try:
            has_header = any(is_header(cells) for _, cells in first_rows)
        except InputError:  # it may be valid with another delimiter
            continue
        if has_header:
            return _below_header(rows(text, delimiter, path), is_header, delimiter)
    return None


def check_points(cells: Sequence[tuple[str, str, int]], problems: Problems) -> None:
    """Beside decimal commas, 1.500 is likely to be 1500. Each cell comes with its key and line."""
    if any(_DECIMAL_COMMA.match(text) for _, text, _ in cells):
        for key, text, line in cells:
            if key not in ("p", "q") and _THOUSANDS_POINT.match(text):
                cause = f"{key} is {quoted(text)}, where the point may mark decimals or thousands"
                problems.add(cause, "write no mark for thousands, and one kind for decimals", line)


def check_commas(
    table: Table, cells: Sequence[str], numbers: Sequence[int], known: Sequence[int]
) -> None:
    """An unquoted 0,9 between commas would be read as 0. The last two are positions of columns."""
    is_split = table.delimiter == "," and any(
        at + 1 < len(cells)
        and cells[at].isdigit()
        and re.fullmatch(r"\d[\d%eE+-]*", cells[at + 1])
        and at + 1 not in known
        for at in numbers
    )
    if is_split or (table.delimiter and any(cells[len(table.header) :])):
        raise InputError(
            "the row has more cells than the header, or a decimal comma splits a number",
            "write numbers with a point (0.9, 1.0), or separate the cells with semicolons",
        )


def warn_of_comment(name: str, reading: Reading, line: int, path: str) -> None:
    cause = f"the row begins with # like a comment, but it names {quoted(name)} and is read"
    reading.warn(cause, "remove the # or the row", line, path)


def _below_header(
    rows: Iterator[Row], is_header: Callable[[list[str]], bool], delimiter: str = ""
) -> Table | None:
    for line, cells in islice(rows, _HEADER_SEARCH_ROWS):
        if is_header(cells):
            return Table(line, cells, [row for row in rows if any(row[1])], delimiter)
    return None


def rows(text: str, delimiter: str, path: str) -> Iterator[Row]:
    """Each row, with the line on which it begins."""
    ended = text + "\n\0"  # a quote that is never closed swallows this mark
    reader = csv.reader(io.StringIO(ended), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == ["\0"]:
                return
            if cells and cells[-1].endswith("\0"):
                raise InputError("a quote is never closed", "add the closing one", path, line)
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"this is not valid CSV: {error}", "check the quotes", path, line
        ) from None


def _of_workbook(
    content: bytes, path: str, reading: Reading, is_header: Callable[[list[str]], bool]
) -> Table | None:
    import openpyxl

    try:
        _check_size(archive := zipfile.ZipFile(io.BytesIO(content)), path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # on styles and extensions, which are not needed
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=is_cached)
                for is_cached in (True, False)
            )
            tables = {
                sheet.title: table
                for sheet in values.worksheets
                if (
                    table := _below_header(_cells(sheet, formulas[sheet.title], archive), is_header)
                )
            }
    except ReliabilityError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        cause = f"this is no xlsx workbook that can be read ({str(error)[:100]})"
        raise InputError(cause, "save it as .xlsx or CSV", path) from None
    if len(tables) > 1:
        first, *others = tables
        cause = f"the sheet {quoted(first)} is read, and {listed(others)} not"
        reading.warn(cause, "put all the components on one sheet", path=path)
    return next(iter(tables.values()), None)


def _check_size(workbook: zipfile.ZipFile, path: str) -> None:
    """Before openpyxl starts, as it builds a whole row, or all the shared texts, at once."""
    hint = "save the list as CSV"
    unpacked = sum(each.file_size for each in workbook.infolist())
    limits.enforce(unpacked, _UNPACKED_BYTES, "unpacked bytes", hint, path)
    for part in workbook.infolist():
        elements = 0
        with workbook.open(part) as file:
            while chunk := file.read(_CHUNK_BYTES):
                elements += chunk.count(b"<") - chunk.count(b"</")
                limits.enforce(
                    elements, limits.DOCUMENT_NODES, "XML elements in a sheet", hint, path
                )


def _with_merged_cells(rows: Iterator[Row], sheet_xml: bytes) -> Iterator[Row]:
    """A cell that is merged down a column counts for each of its rows that is not empty."""
    from openpyxl.utils import range_boundaries

    starts: dict[int, list[tuple[int, int]]] = {}
    for found in _MERGED.finditer(sheet_xml):
        column, first, _, last = range_boundaries(found[1].decode())
        if last > first and column <= _MOST_COLUMNS:
            starts.setdefault(first, []).append((column - 1, last))
    merged: dict[int, tuple[int, str]] = {}  # by column: the last line, and the text
    for line, cells in rows:
        for at, (last, text) in merged.items() if any(cells) else ():
            if line <= last:
                cells += [""] * (at + 1 - len(cells))
                cells[at] = text
        merged |= {at: (last, cells[at]) for at, last in starts.get(line, ()) if at < len(cells)}
        yield line, cells


def _cells(sheet: Any, formulas: Any, archive: zipfile.ZipFile) -> Iterator[Row]:
    # In the read-only mode, which alone is safe on a huge sheet, openpyxl skips merged ranges.
    return _with_merged_cells(_own_cells(sheet, formulas), archive.read(sheet._worksheet_path))


def _own_cells(sheet: Any, formulas: Any) -> Iterator[Row]:
    for each in (sheet, formulas):
        each.reset_dimensions()  # some writers state a wrong size, which would cut rows off
    count = 0
    for line, (row, written) in enumerate(zip(sheet.iter_rows(), formulas.iter_rows()), 1):
        count += len(row) + 1
        limits.enforce(count, 5 * limits.DOCUMENT_NODES, "cells", "save the list as CSV")
        yield line, [_text(*pair) for pair in zip(row[:_MOST_COLUMNS], written)]


def _unit_shown(number_format: str) -> str:
    """As by the format 0.0 "years"."""
    literals = re.findall(r'"([^"]*)"|\\(.)', number_format.partition(";")[0])
    text = "".join(map("".join, literals)).strip()
    words = re.findall(r"[^\W\d]+", text)
    return text if words and unit_named(words[-1]) else ""


def _text(cell: Any, written: Any) -> str:
    """A formula that was never computed stays as its text, and is refused if it is needed."""
    value = cell.value if cell.value is not None or cell.data_type == "str" else written.value
    if isinstance(value, timedelta):  # shown as [h]:mm
        return f"{value.total_seconds():.15g} s"
    if isinstance(value, int | float) and "%" in (cell.number_format or ""):
        return f"{value * 100:.15g}%"
    if isinstance(value, int | float) and (unit := _unit_shown(cell.number_format or "")):
        return f"{value:.15g} {unit}"
    if isinstance(value, float):
        return f"{value:.15g}"
    return normalised("" if value is None else str(value)).replace("\u00a0", " ").strip()
