"""Report the columns of a table that are not read, since they may hold failure data."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches

from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables import headings, sheets
from reliability_cli.formats.tables.sheets import Table
from reliability_cli.model import units
from reliability_cli.model.components import DIMENSIONS

DATA_HINT = (
    "if it holds one of a component's keys, such as q, rate, mtbf, mttr or test_interval, "
    "head it so; if not, allow for it in those values, and remove it"
)
_UNIT_HEADINGS = ("unit", "units", "uom")
# A heading with one of these words is harmless, whatever else it says.
_MONEY = re.compile(r"\b(costs?|prices?|capex|opex|budget|usd|eur|gbp)\b|[$€£¥]")
# A heading that ends so is harmless, unless it also speaks of failures or has a unit of time.
_HARMLESS = re.compile(
    r"""
    (^|\ )(mass|weight|length|width|height|depth|diameter|size|volume|distance|km|miles?
        |voltage|power|bandwidth|latency|latitude|longitude|lat|lon
        |id|index|item|pos|position|row|line|tag|name|label|code|ref|reference|serial|sku|pn
        |rev|revision|version|date|page|sheet|drawing|model|type|colou?r
        |room|floor|rack|slot|port|area|zone|site|building|system|group|category
        |supplier|vendor|manufacturer|source|notes?|comments?|remarks?|desc|description)
        (\ (no|nr|num|number))?$
    | (^|\ )(part|order|article|catalogue|catalog|asset|equipment|stock)(\ (no|nr|num|number))?$
    | (^|\ )(install|installation|purchase|build|commissioning)\ year$
    | ^year\ (installed|built|of\ (installation|manufacture))$
    | ^(no|nr|n°|\#|[ps]\ n|[sl]l?\ no|x|y|z|key|unnamed)$
    """,
    re.VERBOSE,
)
_OF_FAILURES = re.compile(
    r"fail|repair|prob|reliab|avail|test|mission|outage|downtime|life|λ|lambda|mt[bt][fr]"
)
# A certificate states these beside the rates. They judge the architecture, and change no number.
_OF_ARCHITECTURE = re.compile(
    r"sff|safe failure fraction|hft|hardware fault tolerance|sc|systematic capability"
)
_LIFE = re.compile(r"mission time|useful life(time)?")
_QUANTITY = re.compile(r"[<>≤≥~≈]? ?(.*?[\d.%]) ?(?:(?:/|per )? ?([^\W\d]+))?")
_SIMILAR = 0.75  # one wrong letter in four
# Short headings that differ by a letter mean different things, as MTTR and MTTD do.
_LONG_HEADING, _MISSPELT = 9, 0.9


def report(
    table: Table, read: Collection[int], path: str, reading: Reading, hint: str = DATA_HINT
) -> list[str]:
    """Warn of each column of numbers that is not read, and return the other unread headings."""
    rows = [cells for _, cells in table.rows if not _is_comment(cells)]
    width = max([len(table.header), *map(len, rows)])
    harmless = []
    for position in range(width):
        if position in read:
            continue
        heading = headings.one_line(sheets.cell(table.header, position))
        cells = [sheets.cell(row, position) for row in rows]
        cells = [text for text in cells if not sheets.is_blank(text)]
        if _may_hold_data(heading, cells, position):
            if heading:
                cause = f"the column {quoted(heading)} is not read"
            else:
                cause = f"column {position + 1} has no heading, and is not read"
            reading.warn(cause, _correction(heading) or hint, table.header_line, path)
        elif heading:
            harmless.append(heading)
    return harmless


def note(unread: Sequence[str], what: str, reading: Reading) -> None:
    if unread:
        reading.notes.append(f"in {what}, these columns are not read: {listed(unread)}")


def check_units(table: Table, read: Collection[int]) -> None:
    """Refuse a column of units, without which the values would be misread."""
    for position, heading in enumerate(table.header):
        words = _words(heading)
        if position in read or not words or words[-1] not in _UNIT_HEADINGS:
            continue
        text = " ".join(sheets.cell(cells, position) for _, cells in table.rows)
        if "%" in text or _has_time_unit(text):
            raise InputError(
                f"the column {quoted(heading)} gives units, which would not be read",
                "put each unit in its value's cell, or in a heading, as in 'MTBF (years)'",
            )


def _is_comment(cells: Sequence[str]) -> bool:
    return cells[0].startswith("#") and not any(map(numbers.is_number, cells[1:]))


def _words(heading: str) -> list[str]:
    """Return the words before any bracket, in lower case."""
    name = re.split(r"[(\[]", headings.one_line(heading))[0]
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"(?:[^\W\d_]|[#°])+", name.lower())


def _has_time_unit(text: str) -> bool:
    return any(units.unit_named(word) for word in re.findall(r"[^\W\d]+", text))


def _may_hold_data(heading: str, cells: Sequence[str], position: int) -> bool:
    quantities = sum(map(_is_quantity, cells))
    if not heading:
        is_index = position == 0 and all(text.isdigit() for text in cells)  # as pandas writes it
        return quantities > 0 and not is_index
    if _MONEY.search(heading.lower().replace("_", " ")):
        return False
    words = _words(heading)
    if _OF_ARCHITECTURE.fullmatch(" ".join(words)):
        return False
    is_timed = _has_time_unit("".join(re.split(r"[(\[]", heading)[1:]))
    is_of_failures = is_timed or bool(_OF_FAILURES.search(heading.lower()))
    if not is_of_failures and _HARMLESS.search(" ".join(words)):
        return False
    if is_of_failures or _is_like_a_key(words):
        return quantities > 0 or any(re.match(r"[\d.]", text) for text in cells)
    return quantities > 0 and 2 * quantities >= len(cells)


def _is_quantity(text: str) -> bool:
    """Say whether a cell holds a number, perhaps with a unit of time or as a bound."""
    if isinstance(text, sheets.Uncomputed):
        return True
    match = _QUANTITY.fullmatch(text[:100])
    if match is None or not numbers.is_number(match[1]):
        return False
    return match[2] is None or units.unit_named(match[2]) is not None


def _is_like_a_key(words: Sequence[str]) -> bool:
    if any(headings.KEYS_BY_WORD.get(word) in DIMENSIONS for word in words):
        return True
    return bool(get_close_matches("".join(words), headings.KEYS_BY_WORD, 1, _SIMILAR))


def _correction(heading: str) -> str:
    """Return the hint for a device's life or a long, misspelt heading, and none for any other."""
    if _LIFE.fullmatch(" ".join(_words(heading))):
        return "give it as `average=` or, if a device is renewed then, head it 'overhaul_interval'"
    word = "".join(_words(heading))
    if len(word) < _LONG_HEADING or word in headings.KEYS_BY_WORD or word.startswith("lambda"):
        return ""
    for near in get_close_matches(word, headings.KEYS_BY_WORD, 1, _MISSPELT):
        column = headings.column_of(near)
        if column and near[:2] == word[:2]:  # A prefix such as un- reverses the meaning.
            return f"if it is misspelt, head it {quoted(column.key)}"
    return ""
