"""The components that were added or removed, or whose data or rank changed."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

from reliability_cli.commands.compare import data
from reliability_cli.commands.compare.as_written import data_change
from reliability_cli.commands.compare.sides import Key, Side
from reliability_cli.model.system import Variable
from reliability_cli.results.presentation import DataChange
from reliability_cli.results.result import Result, Row

CHANGES = ("added", "removed", "data", "rank")
_TIE = Decimal("1e-9")  # Values that are closer than the promised accuracy share a rank.
Ranked = TypeVar("Ranked")


class Standing(NamedTuple):
    rank: int | None = None
    value: Any = None


class Changes(NamedTuple):
    rows: list[Row]
    ranks_moved: int
    for_people: dict[str, DataChange]

    @property
    def summary(self) -> dict[str, int]:
        counts = Counter(row["change"] for row in self.rows)
        return {
            "added": counts["added"],
            "removed": counts["removed"],
            "data_changed": counts["data"],
            "ranks_moved": self.ranks_moved,
        }


def standings(side: Side, importance: Result, measure: str) -> dict[str, Standing]:
    """Rank the components that the function depends on, a multi-state one by its highest value."""
    variables = side.system.variables
    tested = {variables[index].name for index in side.target.tested_variables}
    values: dict[str, Any] = {}
    for row in importance.rows:
        name, value = row["component"], row[measure]
        if name in tested and value is not None:
            values[name] = max(value, values[name]) if name in values else value
    return {name: Standing(rank, values[name]) for name, rank in _ranks(values).items()}


def columns(measure: str) -> tuple[str, ...]:
    of_both = ("old_data", "new_data", "old_rank", "new_rank", f"old_{measure}", f"new_{measure}")
    return ("component", "change", *of_both)


def changes(
    old: Side,
    new: Side,
    old_standings: Mapping[str, Standing],
    new_standings: Mapping[str, Standing],
    measure: str,
) -> Changes:
    """Return the rows by kind of change, and then by the better of the two ranks."""
    units = old.system.time_unit, new.system.time_unit
    old_variables, new_variables = _by_key(old), _by_key(new)
    shared = old_variables.keys() & new_variables.keys()
    old_order = _ranks_among(shared, old_variables, old_standings)
    new_order = _ranks_among(shared, new_variables, new_standings)
    rows, ranks_moved, for_people = [], 0, {}
    for key, variable in (old_variables | new_variables).items():
        before, after = old_variables.get(key), new_variables.get(key)
        old_place, new_place = _standing(before, old_standings), _standing(after, new_standings)
        # To be pushed along by a component that only one model has is no news.
        has_moved = old_place.rank != new_place.rank and old_order.get(key) != new_order.get(key)
        if before is None:
            change = "added"
        elif after is None:
            change = "removed"
        elif _data_differ(before, after, old, new):
            change = "data"
        elif has_moved:
            change = "rank"
        else:
            continue
        if len(new.system.functions) > 1 and not (old_place.rank or new_place.rank):
            continue  # It belongs to another function.
        ranks_moved += has_moved
        cells: list[Any] = [variable.name, change]
        for version, side in ((before, old), (after, new)):
            words = data.in_words(version, side.system, units[0] != units[1]) if version else None
            cells.append(words)
        cells += [old_place.rank, new_place.rank, old_place.value, new_place.value]
        row = dict(zip(columns(measure), cells))
        if old.system.has_descriptions or new.system.has_descriptions:
            row["description"] = variable.written.description
        rows.append(row)
        if change != "rank":
            for_people[variable.name] = data_change(before, after, old.system, new.system)
    return Changes(sorted(rows, key=_precedence), ranks_moved, for_people)


def _data_differ(before: Variable, after: Variable, old: Side, new: Side) -> bool:
    if data.standby_data(before, old.system) != data.standby_data(after, new.system):
        return True
    return not data.are_same(before, after, old.system.time_unit, new.system.time_unit)


def _by_key(side: Side) -> dict[Key, Variable]:
    return {side.keys[index]: variable for index, variable in side.system.components.items()}


def _standing(variable: Variable | None, by_name: Mapping[str, Standing]) -> Standing:
    return by_name.get(variable.name, Standing()) if variable else Standing()


def _ranks(values: Mapping[Ranked, Any]) -> dict[Ranked, int]:
    ranks = {}
    rank, leader = 0, Decimal("nan")
    for position, name in enumerate(sorted(values, key=lambda name: values[name], reverse=True), 1):
        value = Decimal(values[name])
        is_near = leader.is_finite() and abs(leader - value) <= _TIE * abs(leader)
        if not (value == leader or is_near):
            rank, leader = position, value
        ranks[name] = rank
    return ranks


def _ranks_among(
    keys: Iterable[Key], variables: Mapping[Key, Variable], by_name: Mapping[str, Standing]
) -> dict[Key, int]:
    values = {}
    for key in keys:
        if variables[key].name in by_name:
            values[key] = by_name[variables[key].name].value
    return _ranks(values)


def _precedence(row: Row) -> tuple[int, float]:
    return CHANGES.index(row["change"]), min(
        row["old_rank"] or math.inf, row["new_rank"] or math.inf
    )
