"""Find the tables in a CSV, TSV or xlsx file, as spreadsheets save them."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, Protocol

from reliability_cli.errors import InputError, Problems, listed, quoted
from reliability_cli.formats.parsing.source import Reading, is_workbook, read_bytes

Row = tuple[int, list[str]]  # its line, and its cells without their outer blanks
HeaderTest = Callable[[list[str]], bool]
_DELIMITERS = ",;\t|"
_DECIMAL_COMMA = re.compile(r"\d*,\d+(?![\d,.])")
_THOUSANDS_POINT = re.compile(r"[1-9]\d{0,2}\.\d{3}(?![\deE])")
_DECIMALS = re.compile(r"\d[\d%eE+-]*")
_HEADER_SEARCH_ROWS = 100  # far more than any title block
_BLANKS = ("", "-", "–", "—", "n/a", "na", "nan")


class Table(NamedTuple):
    header_line: int
    header: list[str]
    rows: list[Row]  # below the header, without the empty ones
    delimiter: str = ""  # empty in a workbook
    sheet: str = ""  # its title, in a workbook
    is_hidden: bool = False


class Uncomputed(str):
    """This is the text of a workbook's formula that was saved without its value."""


class Sheets(Protocol):
    def tables(self, is_header: HeaderTest) -> list[Table]:
        """Return, for each sheet that has a header, the table below its first one."""


class DelimitedText(NamedTuple):
    """A CSV or TSV file is one sheet. Its delimiter is the one that gives it a header."""

    text: str
    path: str

    def tables(self, is_header: HeaderTest) -> list[Table]:
        for delimiter in _DELIMITERS:
            opening = islice(self._rows(delimiter), _HEADER_SEARCH_ROWS)
            try:
                has_header = any(is_header(cells) for _, cells in opening)
            except InputError:  # It may be valid with another delimiter.
                continue
            if has_header and (table := below_header(self._rows(delimiter), is_header)):
                return [table._replace(delimiter=delimiter)]
        return []

    def _rows(self, delimiter: str) -> Iterator[Row]:
        """Yield each row with the line on which it begins."""
        ended = self.text + "\n\0"  # A quote that is never closed swallows this mark.
        reader = csv.reader(io.StringIO(ended), delimiter=delimiter, skipinitialspace=True)
        line = 1
        try:
            for cells in reader:
                if cells == ["\0"]:
                    return
                if cells and cells[-1].endswith("\0"):
                    cause = "a quote is never closed"
                    raise InputError(cause, "add the closing one", self.path, line)
                yield line, [cell.strip() for cell in cells]
                line = reader.line_num + 1
        except csv.Error as error:
            cause = f"this is not valid CSV: {error}"
            raise InputError(cause, "check the quotes", self.path, line) from None


def read(path: str, reading: Reading, content: bytes | None = None) -> Sheets:
    """Open a file, or `content` in its stead."""
    if content is None:
        content = read_bytes(path)
    if not is_workbook(content):
        return DelimitedText(reading.text(path, content), path)
    from reliability_cli.formats.tables.workbook import Workbook

    reading.record(path, content)
    return Workbook(content, path)


def below_header(rows: Iterator[Row], is_header: HeaderTest) -> Table | None:
    for line, cells in islice(rows, _HEADER_SEARCH_ROWS):
        if is_header(cells):
            return Table(line, cells, [row for row in rows if any(row[1])])
    return None


def first_table(
    sheets: Sheets,
    header_tests: Sequence[HeaderTest],
    path: str,
    reading: Reading,
    even_if_hidden: HeaderTest | None = None,
) -> Table | None:
    """Return the first table of the first test that finds one, and warn of the other sheets.

    Hidden sheets yield to visible ones, unless the first table passes `even_if_hidden`: release
    0.2 read such a table, and its answers must not change.
    """
    tables: dict[str, Table] = {}
    for is_header in header_tests:
        for table in sheets.tables(is_header):
            tables.setdefault(table.sheet, table)
        if "" in tables:  # A text has no other sheets.
            break
    if not tables:
        return None
    chosen = next(iter(tables.values()))
    visible = [table for table in tables.values() if not table.is_hidden]
    if visible and not (even_if_hidden and even_if_hidden(chosen.header)):
        chosen = visible[0]
    others = [table for table in tables.values() if table is not chosen]
    if not chosen.is_hidden:
        note_hidden([table for table in others if table.is_hidden], reading)
        others = [table for table in others if not table.is_hidden]
    if others:
        sheet = "hidden sheet" if chosen.is_hidden else "sheet"
        titles = listed([table.sheet for table in others])
        cause = f"the {sheet} {quoted(chosen.sheet)} is read, and {titles} not"
        reading.warn(cause, "put all the rows on one sheet", path=path)
    return chosen


def note_hidden(passed_over: Sequence[Table], reading: Reading) -> None:
    if titles := [table.sheet for table in passed_over]:
        reading.notes.append(f"these sheets are hidden, and are not read: {listed(titles)}")


def cell(cells: Sequence[str], position: int) -> str:
    """Return a row's cell. A short row ends in empty ones."""
    return cells[position] if position < len(cells) else ""


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS


def check_computed(text: str, what: str) -> None:
    if isinstance(text, Uncomputed):
        cause = f"{what} is the formula {quoted(text)}, which was saved without its value"
        hint = "open the workbook in Excel or LibreOffice, recalculate all of it, and save it"
        raise InputError(cause, hint)


def check_points(values: Sequence[tuple[str, str, int]], problems: Problems) -> None:
    """Refuse 1.500 beside decimal commas: it may be 1500. A value is its key, text and line."""
    if not any(_DECIMAL_COMMA.match(text) for _, text, _ in values):
        return
    for key, text, line in values:
        if key not in ("p", "q") and _THOUSANDS_POINT.match(text):
            cause = f"{key} is {quoted(text)}, where the point may mark decimals or thousands"
            problems.add(cause, "write no mark for thousands, and one kind for decimals", line)


def is_split_number(table: Table, cells: Sequence[str], position: int) -> bool:
    """Say whether this cell and the next may be the halves of an unquoted 0,9."""
    return (
        table.delimiter == ","
        and cell(cells, position).isdigit()
        and bool(_DECIMALS.fullmatch(cell(cells, position + 1)))
    )


def check_commas(
    table: Table, cells: Sequence[str], probabilities: Sequence[int], read: Sequence[int]
) -> None:
    """Refuse an unquoted 0,9, which would be read as 0. The last two arguments are columns."""
    is_split = any(
        is_split_number(table, cells, position) and position + 1 not in read
        for position in probabilities
    )
    if is_split or (table.delimiter and any(cells[len(table.header) :])):
        raise InputError(
            "the row has more cells than the header, or a decimal comma splits a number",
            "write numbers with a point (0.9, 1.0), or separate the cells with semicolons",
        )


def warn_of_comment(name: str, reading: Reading, line: int, path: str) -> None:
    cause = f"the row begins with # like a comment, but it names {quoted(name)} and is read"
    reading.warn(cause, "remove the # or the row", line, path)
