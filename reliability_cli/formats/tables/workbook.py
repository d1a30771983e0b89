"""Read the cells of an xlsx workbook as text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import tee
from typing import Any

from reliability_cli import limits
from reliability_cli.errors import InputError, ReliabilityError
from reliability_cli.formats.parsing.source import normalised
from reliability_cli.formats.tables import number_formats
from reliability_cli.formats.tables.sheets import HeaderTest, Row, Table, Uncomputed, below_header

_UNPACKED_BYTES = 10 * limits.FILE_BYTES  # A workbook's XML is about ten times its packed size.
_MERGED = re.compile(rb"<(?:\w{1,20}:)?mergeCell\s+ref=[\"']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})")
# A writer that computes nothing saves 0 for each formula, and asks for a calculation on opening.
_ASKS_FOR_CALCULATION = re.compile(rb"[cC]alcPr\s[^<>]*\bfullCalcOnLoad\s*=\s*[\"'](?:1|true)")
_ZEROS = (0, "", None, datetime.timedelta(0), datetime.time(0))
_CHUNK_BYTES = 2**20
_MOST_COLUMNS = 1_000  # A formatted but empty row can claim all 16,384.


class Workbook:
    def __init__(self, content: bytes, path: str) -> None:
        import openpyxl

        self._path = path
        self._unread_rows: dict[str, Iterator[Row]] = {}  # by the sheet's title
        if not content.startswith(b"PK"):
            cause = "this is an old or a password-protected Excel file"
            raise InputError(cause, "save it as .xlsx or CSV", path)
        with self._refusing_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            _check_size(self._archive, path)
            # Only the read-only mode is safe on a huge sheet.
            self._values = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True
            )
            self._formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
            # openpyxl reports this request even for a workbook that does not make it.
            self._asks_for_calculation = any(
                _ASKS_FOR_CALCULATION.search(self._archive.read(part))
                for part in self._archive.namelist()
                if re.search(r"workbook\d*\.xml$", part)
            )

    def tables(self, is_header: HeaderTest) -> list[Table]:
        tables = []
        with self._refusing_damage():
            for sheet in self._values.worksheets:
                if table := below_header(self._rows_of(sheet), is_header):
                    is_hidden = sheet.sheet_state != "visible"
                    tables.append(table._replace(sheet=sheet.title, is_hidden=is_hidden))
        return tables

    def _rows_of(self, sheet: Any) -> Iterator[Row]:
        """Return a sheet's rows from the top. None is parsed twice, or before it is needed."""
        if sheet.title not in self._unread_rows:
            xml = self._archive.read(sheet._worksheet_path)
            doubts_zeros = self._asks_for_calculation or bool(_ASKS_FOR_CALCULATION.search(xml))
            rows = _rows(sheet, self._formulas[sheet.title], doubts_zeros)
            self._unread_rows[sheet.title] = _with_merged_cells(rows, xml)
        self._unread_rows[sheet.title], rows = tee(self._unread_rows[sheet.title])
        return rows

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # They concern styles and extensions.
                yield
        except ReliabilityError:
            raise
        except Exception as error:  # openpyxl raises many kinds for a damaged file.
            cause = f"this is no xlsx workbook that can be read ({str(error)[:100]})"
            raise InputError(cause, "save it as .xlsx or CSV", self._path) from None


def _check_size(archive: zipfile.ZipFile, path: str) -> None:
    """Check before openpyxl starts, as it builds a whole row, or all the shared texts, at once."""
    hint = "save the list as CSV"
    unpacked = sum(part.file_size for part in archive.infolist())
    limits.enforce(unpacked, _UNPACKED_BYTES, "unpacked bytes", hint, path)
    for part in archive.infolist():
        elements = 0
        with archive.open(part) as file:
            while chunk := file.read(_CHUNK_BYTES):
                elements += chunk.count(b"<") - chunk.count(b"</")
                limits.enforce(
                    elements, limits.DOCUMENT_NODES, "XML elements in a sheet", hint, path
                )


def _with_merged_cells(rows: Iterator[Row], sheet_xml: bytes) -> Iterator[Row]:
    """Repeat a cell that is merged down a column in each of its rows that is not empty.

    In the read-only mode, openpyxl does not report merged ranges.
    """
    from openpyxl.utils import range_boundaries

    ranges: dict[int, list[tuple[int, int]]] = {}  # by first line: the column and the last line
    for match in _MERGED.finditer(sheet_xml):
        column, first_line, _, last_line = range_boundaries(match[1].decode())
        if last_line > first_line and column <= _MOST_COLUMNS:
            ranges.setdefault(first_line, []).append((column - 1, last_line))
    merged: dict[int, tuple[int, str]] = {}  # by column: the last line and the text
    for line, cells in rows:
        is_empty = not any(cells)
        for position, (last_line, text) in merged.items():
            if line <= last_line and not is_empty:
                cells.extend([""] * (position + 1 - len(cells)))
                cells[position] = text
        for position, last_line in ranges.get(line, ()):
            if position < len(cells):
                merged[position] = (last_line, cells[position])
        yield line, cells


def _rows(values: Any, formulas: Any, doubts_zeros: bool) -> Iterator[Row]:
    """Walk one sheet twice over: openpyxl gives either its values or its formulas."""
    from openpyxl.utils import range_boundaries

    # Some writers state a wrong size, which would cut rows off.
    values.reset_dimensions()
    formulas.reset_dimensions()
    arrays: dict[int, tuple[int, str]] = {}  # by column: an array formula's last line and text
    count = 0
    for line, (row, written_row) in enumerate(zip(values.iter_rows(), formulas.iter_rows()), 1):
        count += len(row) + 1
        limits.enforce(count, 5 * limits.DOCUMENT_NODES, "cells", "save the list as CSV")
        texts: list[str] = []
        for position, (cell, written) in enumerate(zip(row[:_MOST_COLUMNS], written_row)):
            formula = ""
            if written.data_type == "f" and isinstance(written.value, str):
                formula = written.value
            elif written.data_type == "f":  # Only the first cell of its range holds this formula.
                _, _, last_column, last_line = range_boundaries(written.value.ref)
                for column in range(position, min(last_column, _MOST_COLUMNS)):
                    arrays[column] = (last_line, getattr(written.value, "text", "=TABLE()"))
            if position in arrays and line <= arrays[position][0]:
                formula = arrays[position][1]
            if formula and _lacks_value(cell, doubts_zeros):
                texts.append(Uncomputed(formula))
            else:
                texts.append(_text(cell))
        yield line, texts


def _lacks_value(cell: Any, doubts_zeros: bool) -> bool:
    if doubts_zeros:
        return cell.value in _ZEROS
    return cell.value is None and cell.data_type != "str"  # A formula may give an empty text.


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.timedelta):  # It is shown as [h]:mm.
        return f"{value.total_seconds():.15g} s"
    if isinstance(value, int | float):
        if text := number_formats.with_unit(value, cell.number_format or ""):
            return text
        if isinstance(value, float):
            return f"{value:.15g}"
    return normalised(str(value)).replace("\u00a0", " ").strip()
