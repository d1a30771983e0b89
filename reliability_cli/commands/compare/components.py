"""The components that were added or removed, or whose data or rank changed."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from reliability_cli.commands.compare import data
from reliability_cli.commands.compare.sides import Side
from reliability_cli.results.result import Result, Row

CHANGES = ("added", "removed", "data", "rank")
_TIE = Decimal("1e-9")  # the promised accuracy: closer values share a rank


class Standing(NamedTuple):
    rank: int | None = None
    value: Any = None


def standings(side: Side, importance: Result, measure: str) -> dict[str, Standing]:
    """Of the components that the function depends on. A multi-state one has its highest value."""
    tested = {side.system.variables[at].name for at in side.compiled.diagram.top_down_arities()}
    values: dict[str, Any] = {}
    for row in importance.rows:
        name, value = row["component"], row[measure]
        if name in tested and value is not None:
            values[name] = max(value, values[name]) if name in values else value
    found: dict[str, Standing] = {}
    rank, leader = 0, Decimal("nan")
    for position, name in enumerate(sorted(values, key=values.__getitem__, reverse=True), 1):
        value = Decimal(values[name])
        is_near = leader.is_finite() and abs(leader - value) <= _TIE * abs(leader)
        if not (value == leader or is_near):
            rank, leader = position, value
        found[name] = Standing(rank, values[name])
    return found


def columns(measure: str) -> tuple[str, ...]:
    pairs = (f"{side}_{name}" for name in ("data", "rank", measure) for side in ("old", "new"))
    return ("component", "change", *pairs)


def rows(old: Side, new: Side, ranks: list[Mapping[str, Standing]], measure: str) -> list[Row]:
    """By kind of change, and then by the better of the two ranks."""
    units = old.system.time_unit, new.system.time_unit
    before, after = (
        {side.keys[at]: each for at, each in side.system.components.items()} for side in (old, new)
    )
    found = []
    for key, named in (before | after).items():
        pair = one, other = before.get(key), after.get(key)
        places = [r.get(v.name, Standing()) if v else Standing() for r, v in zip(ranks, pair)]
        if one is None or other is None:
            change = "removed" if one else "added"
        elif not data.are_same(one, other, *units):
            change = "data"
        elif places[0].rank != places[1].rank:
            change = "rank"
        else:
            continue
        if len(new.system.functions) > 1 and not any(each.rank for each in places):
            continue  # it belongs to another function
        texts = [
            each and data.in_words(each, side.system, units[0] != units[1])
            for each, side in zip(pair, (old, new))
        ]
        cells = [named.name, change, *texts, *(p.rank for p in places), *(p.value for p in places)]
        row = dict(zip(columns(measure), cells))
        if old.system.has_descriptions or new.system.has_descriptions:
            row["description"] = named.written.description
        found.append(row)
    return sorted(found, key=_precedence)


def _precedence(row: Row) -> tuple[int, float]:
    return CHANGES.index(row["change"]), min(
        row["old_rank"] or math.inf, row["new_rank"] or math.inf
    )
