"""A comparison of two models, as people are shown it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from reliability_cli.errors import listed
from reliability_cli.render.text import inert, short
from reliability_cli.results.result import Result, Row

_MOST_NAMES = 20  # in one sentence


class Table(NamedTuple):
    title: str
    columns: tuple[str, ...]
    rows: list[Row]


def verdict(result: Result) -> str:
    """One sentence on U."""
    old, new, ratio = (result.summary[key] for key in ("old", "new", "ratio"))
    subject = f"The probability of the {result.kind or 'top event'}"
    if result.kind == "end state" or not result.presentation.is_fault_tree:
        subject = "The frequency, a year," if result.kind else "The unavailability"
    if result.presentation.is_mean:
        subject = subject.replace("The ", "The mean ", 1)
    if "level" in result.summary:
        subject += f" at level {result.summary['level']}"
    if old is None or new is None:
        known = old if new is None else new
        which = (
            ""
            if result.presentation.caption
            else f" in the {'old' if new is None else 'new'} model"
        )
        figure = "" if known is None else f"{subject} is {short(known, 6)}{which}."
        return (
            f"{result.presentation.caption} {figure}".strip()
            or "There are no probabilities to compare."
        )
    if ratio in (1, None):
        return f"{subject} stays at {short(new, 6)}."
    change = (
        f"{subject} {'rises' if ratio > 1 else 'falls'} from {short(old, 6)} to {short(new, 6)}"
    )
    return f"{change}, a ratio of {short(ratio)}." if old else f"{change}."


def facts(result: Result) -> Iterator[tuple[str, str]]:
    summary = result.summary
    yield "Old model", inert(result.presentation.compared_with)
    if summary["same_structure"]:
        yield "Logic", "the same"
    elif summary["witness"]:
        yield "Logic", f"changed; {_witness(summary['witness'])}"
    for word in ("new", "gone"):
        if count := summary[f"{word}_cut_sets"]:
            orders = [f"{short(n)} of order {k}" for k, n in summary[f"{word}_by_order"].items()]
            yield f"Cut sets {word}", f"{short(count)} ({listed(orders, 6)})"
    kinds = {"added": "added", "removed": "removed", "data_changed": "with other data"}
    counts = [f"{summary[key]:,} {words}" for key, words in kinds.items() if summary[key]]
    counts += [f"{summary['ranks_moved']:,} at another rank"] * bool(summary["ranks_moved"])
    if not result.presentation.caption:
        title = "Basic events" if result.presentation.is_fault_tree else "Components"
        yield title, ", ".join(counts) or "the same"
    if parameters := [f"{name} {each}" for name, each in summary["changed_parameters"].items()]:
        yield "Parameters", inert(listed(parameters, _MOST_NAMES))


def tables(result: Result) -> Iterator[Table]:
    """Each pair of values shares a cell, so that a table fits a comment or a terminal."""
    rows = list(result.rows)
    measure = next((name[4:] for name in reversed(result.columns) if name.startswith("new_")), "")
    described = ("description",) * any(row.get("description") for row in rows)
    for title, own, is_moved in (
        ("Components changed", ("change", "data"), False),
        ("Other ranks that moved", (), True),
    ):
        shown = [
            row | {name: _pair(row, name) for name in ("data", "rank", measure)}
            for row in rows
            if (row["change"] == "rank") == is_moved
        ]
        if shown:
            yield Table(title, ("component", *own, "rank", measure, *described), shown)
    for word in ("new", "gone"):
        if sets := result.summary[f"{word}_listed"]:
            which = "most probable" if "probability" in sets[0] else "smallest"
            is_part = len(sets) < result.summary[f"{word}_cut_sets"]
            title = f"Cut sets {word}" + f": the {len(sets):,} {which}" * is_part
            yield Table(title, tuple(sets[0]), sets)


def _pair(row: Row, name: str) -> str:
    old, new = (
        "-" if row[f"{s}_{name}"] is None else short(row[f"{s}_{name}"]) for s in ("old", "new")
    )
    if row["change"] in ("added", "removed"):
        return new if row["change"] == "added" else old
    if name == "data":  # only the parts that differ
        parts = old.split(", "), new.split(", ")
        if old == new:
            return f"{new}, in its later digits"
        old, new = (
            ", ".join(p for p in a if p not in b) or ", ".join(a) for a, b in (parts, parts[::-1])
        )
    return old if old == new else f"{old} → {new}"


def _witness(witness: dict[str, Any]) -> str:
    states = [f"{listed(witness['failed'], _MOST_NAMES)} failed"] * bool(witness["failed"])
    states += [f"{name} in state {state}" for name, state in witness.get("states", {}).items()]
    where = f"with only {listed(states, _MOST_NAMES)}" if states else "with nothing failed"
    if "inputs" in witness:
        where += f" and the inputs {''.join(map(str, witness['inputs'].values()))}"
    if "phase" in witness:
        where += f" in the phase {witness['phase']}"
    if "initiator" in witness:
        which = "new" if witness["old_works"] else "old"
        return inert(f"{where}, {witness['initiator']} leads there only in the {which} model")
    old, new = ("works" if witness[f"{side}_works"] else "fails" for side in ("old", "new"))
    return inert(f"{where}, the old system {old} and the new one {new}")
