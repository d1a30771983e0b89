"""Shows people the copies that are alike once, with their count. Programs get a row for each."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from reliability_cli.results.result import Result, Row

COUNT = "alike"  # This column has the number of rows that one row stands for.
_INDEX = re.compile(r"\[(\d+)\]")
_SAME = 1e-9  # This is the promised accuracy, so closer values cannot be told apart.
_OWN_TO_A_COPY = ("component", "set", "position", "description", "latent")
_MOST_RUNS = 3  # More runs of indices than this are written as *.


def with_alike_once(result: Result) -> Result:
    """Merge the rows that differ only in the indices of copies, as pump[1] and pump[2] do."""
    label = _label(result)
    if label is None:
        return result
    groups = _groups(result.rows, label, result.columns)
    columns = list(result.columns)
    if len(groups) < len(result.rows):
        columns.insert(columns.index(label) + 1, COUNT)
    return replace(result, columns=tuple(columns), rows=[_merged(group, label) for group in groups])


def rows_needed(result: Result, shown: int) -> int:
    """Return how many of these ranked rows it takes to fill so many rows for people."""
    label = _label(result)
    if label is None:
        return shown
    rows = list(result.rows)
    kept = {id(row) for group in _groups(rows, label, result.columns)[:shown] for row in group}
    last = max((count for count, row in enumerate(rows, 1) if id(row) in kept), default=0)
    return max(shown, last)


def _label(result: Result) -> str | None:
    """Return the column that names the copies, or None if the rows are not to be merged."""
    if "time" in result.columns or COUNT in result.columns:
        return None
    return next((name for name in ("component", "set") if name in result.columns), None)


def _groups(rows: Iterable[Row], label: str, columns: Sequence[str]) -> list[list[Row]]:
    """Return the groups in the order of their first rows."""
    compared = [name for name in columns if name not in _OWN_TO_A_COPY]
    groups: list[list[Row]] = []
    candidates: dict[object, list[list[Row]]] = {}
    for row in rows:
        names = [row[label]] if label == "component" else row[label]
        patterns = tuple(sorted(_pattern(name) for name in names))
        descriptions = tuple(sorted(row.get("description", "").split("; ")))
        rough = tuple(_roughly(row[name]) for name in compared)
        earlier = candidates.setdefault((patterns, _pattern(str(descriptions)), rough), [])
        for group in earlier:
            if all(_is_same(row[name], group[0][name]) for name in compared):
                group.append(row)
                break
        else:
            earlier.append([row])
            groups.append(earlier[-1])
    return groups


def _merged(group: list[Row], label: str) -> Row:
    row: Row = group[0] | {COUNT: len(group)}
    if label == "set" and row.get("description"):
        row["description"] = "; ".join(_counted(row["description"].split("; "), "{1} ({0})"))
    if len(group) == 1:
        return row
    if label == "component":
        return row | {label: _with_ranges([member[label] for member in group])}
    for name in ("set", "latent"):
        if name in row:
            row[name] = _counted(map(_pattern, row[name]), "{0}×{1}")
    if "description" in row:  # A part with no description stands there under its name.
        row["description"] = _pattern(row["description"])
    return row


def _counted(names: Iterable[str], form: str) -> list[str]:
    counts = Counter(names)
    return [name if count == 1 else form.format(count, name) for name, count in counts.items()]


def _pattern(name: str) -> str:
    return _INDEX.sub("[*]", name)


def _with_ranges(names: Sequence[str]) -> str:
    """Return one name for these, such as train[1-3].pump, or with * where ranges would mislead."""
    by_place = [sorted(set(map(int, indices))) for indices in zip(*map(_INDEX.findall, names))]
    is_product = math.prod(map(len, by_place)) == len(names)
    texts = iter(_ranges(indices) if is_product else "*" for indices in by_place)
    return _INDEX.sub(lambda _: f"[{next(texts)}]", names[0])


def _ranges(indices: Sequence[int]) -> str:
    runs: list[list[int]] = []
    for index in indices:
        if runs and index == runs[-1][-1] + 1:
            runs[-1].append(index)
        else:
            runs.append([index])
    if len(runs) > _MOST_RUNS:
        return "*"
    return ",".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def _roughly(value: Any) -> str:
    """Return a key that like values nearly always share, so that few rows need be compared."""
    return f"{value:.5g}" if isinstance(value, float) else _pattern(str(value))


def _is_same(value: Any, other: Any) -> bool:
    if isinstance(value, float) and isinstance(other, float):
        return math.isclose(value, other, rel_tol=_SAME)
    return bool(value == other)
