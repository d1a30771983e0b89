"""Find the columns of a fault tree's names, types and inputs by their headings."""

import re
from collections.abc import Sequence

from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.formats.tables import headings
from reliability_cli.formats.tables.sheets import Sheets

_NAME_HEADINGS = ("name", "gate", "gatename", "component", "tag", "event", "id")
_TYPE_HEADINGS = ("gatetype", "type", "gatelogic", "logic", "operator")
_LAST_TYPE_HEADINGS = ("nodetype", "eventtype")  # Beside a column Gate, these hold no logic.
_INPUTS_HEADING = re.compile(r"inputs?\d*|input\(s\)|children|gateinputs|inputevents")


def name_positions(header: Sequence[str]) -> list[int]:
    positions = headings.name_positions(header, _NAME_HEADINGS)
    kind = type_position(header)
    return [position for position in positions if position != kind]


def type_position(header: Sequence[str]) -> int | None:
    """A column Gate holds the types if another has the names, and none is headed for them."""
    words = [headings.compact(heading) for heading in header]
    choices = list(_TYPE_HEADINGS)
    if input_positions(header) and len(headings.name_positions(header, _NAME_HEADINGS)) > 1:
        choices.append("gate")
    for word in (*choices, *_LAST_TYPE_HEADINGS):
        if word in words:
            return words.index(word)
    return None


def input_positions(header: Sequence[str]) -> list[int]:
    words = [headings.compact(heading) for heading in header]
    return [position for position, word in enumerate(words) if _INPUTS_HEADING.fullmatch(word)]


def is_header(header: list[str]) -> bool:
    return bool(input_positions(header)) and not _missing(header)


def incomplete_header(source: Sheets, path: str) -> InputError | None:
    """Return the error for a header that lacks just one of a fault tree's three columns."""
    for table in source.tables(lambda header: len(_missing(header)) == 1):
        (missing,) = _missing(table.header)
        written = listed([headings.one_line(heading) for heading in table.header if heading])
        cause = f"a fault tree needs a column {quoted(missing)}, and the headings are {written}"
        hint = (
            "head the columns 'name', 'type' and 'inputs', and list each gate's inputs in its row; "
            "a table of components' data goes with `data=` or `probabilities=`"
        )
        return InputError(cause, hint, path, table.header_line)
    return None


def _missing(header: Sequence[str]) -> list[str]:
    is_found = {
        "name": bool(name_positions(header)),
        "type": type_position(header) is not None,
        "inputs": bool(input_positions(header)),
    }
    return [column for column in is_found if not is_found[column]]
