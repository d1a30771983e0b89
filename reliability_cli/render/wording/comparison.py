"""A comparison of two models, as people are shown it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from reliability_cli.errors import listed
from reliability_cli.render.text import inert, short
from reliability_cli.render.wording import words
from reliability_cli.results.figures import FIGURES
from reliability_cli.results.result import Result, Row

_MOST_NAMES = 20  # One sentence holds so many.
_CHANGES = {
    "added": "added",
    "removed": "removed",
    "data_changed": "with other data",
    "ranks_moved": "at another rank",
}


class Table(NamedTuple):
    title: str
    columns: tuple[str, ...]
    rows: list[Row]


def verdict(result: Result) -> str:
    """Say in one sentence what became of the figure that is compared."""
    old, new, ratio = result.summary["old"], result.summary["new"], result.summary["ratio"]
    figure = _compared_figure(result)
    caption, subject = result.presentation.caption, _subject(result, figure)
    if old is None and new is None:
        return caption or "There are no probabilities to compare."
    if caption and (old is None or new is None):
        return f"{caption} {subject} is {_value(result, figure, new if old is None else old)}."
    return f"{subject} {_change(result, figure, old, new, ratio)}."


def _compared_figure(result: Result) -> str:
    usual = "frequency" if result.kind == "end state" else "unavailability"
    return result.summary.get("figure") or next(iter(result.figures), usual)


def _subject(result: Result, figure: str) -> str:
    title = words.title(result, figure)
    subject = f"The {words.in_a_sentence(title)}"
    if "," in title:  # A remark follows the name, as in 'frequency, a year'.
        subject += ","
    if "level" in result.summary:
        subject += f" at level {result.summary['level']}"
    return subject


def _change(result: Result, figure: str, old: Any, new: Any, ratio: Any) -> str:
    before, after = _value(result, figure, old), _value(result, figure, new)
    if old is None and new is None:
        return "is undefined"
    if old is None:
        return f"is {after} in the new model"
    if new is None:
        return f"is {before} in the old model"
    if ratio == 1 or old == new:
        return f"stays at {after}"
    change = f"{'rises' if new > old else 'falls'} from {before} to {after}"
    return f"{change}, a ratio of {short(ratio)}" if old else change


def _value(result: Result, figure: str, value: Any) -> str:
    return short(value, 6) + words.unit_after(result, figure, value)


def facts(result: Result) -> Iterator[tuple[str, str]]:
    summary = result.summary
    for name in FIGURES:
        if f"old_{name}" in summary:
            old, new, ratio = summary[f"old_{name}"], summary[name], summary[f"ratio_{name}"]
            yield words.title(result, name), _change(result, name, old, new, ratio)
    yield "Old model", inert(result.presentation.compared_with)
    if summary["same_structure"]:
        yield "Logic", "the same"
    elif summary["witness"]:
        yield "Logic", f"changed; {_witness(summary['witness'])}"
    elif summary["same_structure"] is not None and not result.presentation.caption:
        yield "Logic", "changed, but only in how the components depend on one another"
    for word in ("new", "gone"):
        if total := summary[f"{word}_cut_sets"]:
            by_order = summary[f"{word}_by_order"]
            orders = [f"{short(count)} of order {order}" for order, count in by_order.items()]
            yield f"Cut sets {word}", f"{short(total)} ({listed(orders, 6)})"
    if not result.presentation.caption:
        counts = [f"{summary[key]:,} {change}" for key, change in _CHANGES.items() if summary[key]]
        title = "Basic events" if result.presentation.is_fault_tree else "Components"
        yield title, ", ".join(counts) or "the same"
    parameters = [f"{name} {change}" for name, change in summary["changed_parameters"].items()]
    if parameters:
        yield "Parameters", inert(listed(parameters, _MOST_NAMES))


def tables(result: Result) -> Iterator[Table]:
    """Yield the tables. Each pair of values shares a cell, to fit a comment or a terminal."""
    yield from _component_tables(result)
    for word in ("new", "gone"):
        if sets := result.summary[f"{word}_listed"]:
            title = f"Cut sets {word}"
            if len(sets) < result.summary[f"{word}_cut_sets"]:
                which = "most probable" if "probability" in sets[0] else "smallest"
                title += f": the {len(sets):,} {which}"
            yield Table(title, tuple(sets[0]), sets)


def _component_tables(result: Result) -> Iterator[Table]:
    if not result.rows:
        return
    paired = [name.removeprefix("new_") for name in result.columns if name.startswith("new_")]
    measure = paired[-1]
    last_columns = ["rank", measure]
    if any(row.get("description") for row in result.rows):
        last_columns.append("description")
    rows = []
    for row in result.rows:
        pairs = {name: _pair(row, name) for name in ("rank", measure)}
        rows.append(row | pairs | {"data": _data(result, row)})
    if changed := [row for row in rows if row["change"] != "rank"]:
        yield Table("Components changed", ("component", "change", "data", *last_columns), changed)
    if moved := [row for row in rows if row["change"] == "rank"]:
        yield Table("Other ranks that moved", ("component", *last_columns), moved)


def _data(result: Result, row: Row) -> str:
    change = result.presentation.data_changes.get(row["component"])
    if change is None:
        return _pair(row, "data")
    pair = _pair(row | {"old_data": change.old, "new_data": change.new}, "data")
    return f"{pair} (unit of time: {change.time_unit})" if change.time_unit else pair


def _pair(row: Row, name: str) -> str:
    old, new = _side(row[f"old_{name}"]), _side(row[f"new_{name}"])
    if row["change"] == "added":
        return new
    if row["change"] == "removed":
        return old
    if name == "data":
        if old == new:
            return f"{new}, in its later digits"
        old, new = _differing_parts(old, new), _differing_parts(new, old)
    return old if old == new else f"{old} → {new}"


def _side(value: Any) -> str:
    return "-" if value is None else short(value)


def _differing_parts(data: str, other_data: str) -> str:
    """Keep the parts of the data that the other side lacks, or all if it lacks none."""
    other_parts = other_data.split(", ")
    return ", ".join(part for part in data.split(", ") if part not in other_parts) or data


def _witness(witness: dict[str, Any]) -> str:
    states = []
    if witness["failed"]:
        states.append(f"{listed(witness['failed'], _MOST_NAMES)} failed")
    states += [f"{name} in state {state}" for name, state in witness.get("states", {}).items()]
    where = f"with only {listed(states, _MOST_NAMES)}" if states else "with nothing failed"
    if "inputs" in witness:
        where += f" and the inputs {''.join(map(str, witness['inputs'].values()))}"
    if "phase" in witness:
        where += f" in the phase {witness['phase']}"
    if "initiator" in witness:
        which = "new" if witness["old_works"] else "old"
        return inert(f"{where}, {witness['initiator']} leads there only in the {which} model")
    old = "works" if witness["old_works"] else "fails"
    new = "works" if witness["new_works"] else "fails"
    return inert(f"{where}, the old system {old} and the new one {new}")
