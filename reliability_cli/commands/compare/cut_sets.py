"""The minimal cut sets that are new, and those that are gone."""

from itertools import islice
from typing import Any

from reliability_cli.commands.compare.logic import Logic
from reliability_cli.commands.compare.sides import Side
from reliability_cli.commands.cutsets.weights import weights_of
from reliability_cli.engine.sets.difference import difference
from reliability_cli.engine.sets.minimal_vectors import Element, minimal_vectors
from reliability_cli.engine.sets.zdd import Family
from reliability_cli.limits import STATES
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.results.result import Row

_WORDS = {"new": 1, "gone": 0}  # the side that has such sets


def unchanged(are_known: bool) -> dict[str, Any]:
    return {
        key: value if are_known else None
        for word in _WORDS
        for key, value in _summary(word, 0, {}, []).items()
    }


def changed(logic: Logic, top: int) -> dict[str, Any]:
    """All are counted, and the `top` most probable of each kind are listed."""
    positions = {number: position for position, number in enumerate(logic.order)}
    families, elements = zip(
        *(
            minimal_vectors(logic.diagram(at), 0, bool(side.compiled.monotone.all()))
            for at, side in enumerate(logic.sides)
        )
    )
    ranks = [[positions[e.variable] * STATES + e.state for e in each] for each in elements]
    summary: dict[str, Any] = {}
    for word, at in _WORDS.items():
        family = difference(families[at], ranks[at], families[1 - at], ranks[1 - at])
        own = {number: variable for variable, number in enumerate(logic.numbers[at])}
        named = [Element(own[each.variable], each.state) for each in elements[at]]
        by_order = {str(size): count for size, count in family.counts_by_size().items()}
        rows = _rows(logic.sides[at], family, named, top) if family.count and top else []
        summary |= _summary(word, family.count, by_order, rows)
    return summary


def _summary(word: str, count: int, by_order: dict[str, int], rows: list[Row]) -> dict[str, Any]:
    return {f"{word}_cut_sets": count, f"{word}_by_order": by_order, f"{word}_listed": rows}


def _rows(side: Side, family: Family, elements: list[Element], top: int) -> list[Row]:
    """Without probabilities, the smallest."""
    variables = side.system.variables

    def row(members: list[int]) -> Row:
        names = [
            variables[at].name + (f"={state}" if variables[at].states > 2 else "")
            for at, state in sorted(elements[each] for each in members)
        ]
        return {"set": names, "order": len(names)}

    if side.target.missing(side.when is not None):
        return list(map(row, islice(family.smallest_first(), top)))
    weights = weights_of(side.target, family, elements, 0, side.when)
    return [
        row(members) | {"probability": plain_number(weights.of_set(members))}
        for members in weights.most_probable(family, min(top, family.count))
    ]
