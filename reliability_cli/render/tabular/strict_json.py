"""The JSON answer, written a row at a time. Undefined is null, and infinite is "inf"."""

import json
import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, TextIO

from reliability_cli.results.result import Result

SCHEMA = 1
_fast = json.JSONEncoder(allow_nan=False).encode


def write(
    command: str,
    results: Sequence[Result],
    errors: Sequence[Mapping[str, Any]],
    out: TextIO,
    warnings: Sequence[Mapping[str, Any]] = (),
    is_partial: bool = False,
    requirements: Sequence[Mapping[str, Any]] = (),
) -> None:
    mark = ' "partial": true,' if is_partial else ""
    out.write(f'{{"schema": {SCHEMA}, "command": {_encoded(command)},{mark}\n "results": [')
    for position, result in enumerate(results):
        head = {"model": result.model, "path": result.path, "function": result.function}
        text = {"text": result.text} if result.text else {}
        out.write(("," if position else "") + "\n  " + _encoded(head)[:-1])
        out.write(f',\n   "summary": {_encoded(result.summary | text)},\n   "rows": [')
        separator = "\n    "
        for row in result.rows:
            out.write(separator + _encoded(row))
            separator = ",\n    "
        out.write("]}")
    lists = {"errors": errors, "warnings": warnings, "requirements": requirements}
    for key, entries in lists.items():
        out.write(f'],\n "{key}": [' + ",".join(f"\n  {_encoded(entry)}" for entry in entries))
    out.write("]}\n")


def _encoded(value: Any) -> str:
    if isinstance(value, Decimal):
        return str(value).lower()
    if isinstance(value, float) and math.isinf(value):
        return f'"{value}"'
    try:
        return _fast(value)
    except (TypeError, ValueError):  # It holds a Decimal or an infinity.
        if isinstance(value, list):
            return "[" + ", ".join(map(_encoded, value)) + "]"
        members = (f"{_fast(key)}: {_encoded(item)}" for key, item in value.items())
        return "{" + ", ".join(members) + "}"
