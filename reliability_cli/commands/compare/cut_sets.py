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

_WORDS = {"new": 1, "gone": 0}  # This is the side that has such sets.


def unchanged(are_known: bool) -> dict[str, Any]:
    summary: dict[str, Any] = {}
    for word in _WORDS:
        summary |= _summary(word, 0, {}, [])
    return summary if are_known else dict.fromkeys(summary)


def changed(logic: Logic, top: int) -> dict[str, Any]:
    """Count all the sets of each kind, and list the `top` most probable."""
    positions = {number: position for position, number in enumerate(logic.order)}
    families, elements, ranks = [], [], []
    for index, side in enumerate(logic.sides):
        family, members = minimal_vectors(logic.diagram(index), 0, side.target.is_monotone)
        families.append(family)
        elements.append(members)
        ranks.append([positions[member.variable] * STATES + member.state for member in members])
    summary: dict[str, Any] = {}
    for word, index in _WORDS.items():
        family = difference(families[index], ranks[index], families[1 - index], ranks[1 - index])
        variables = {number: variable for variable, number in enumerate(logic.numbers[index])}
        named = [Element(variables[member.variable], member.state) for member in elements[index]]
        by_order = {str(size): count for size, count in family.counts_by_size().items()}
        rows = _rows(logic.sides[index], family, named, top) if family.count and top else []
        summary |= _summary(word, family.count, by_order, rows)
    return summary


def _summary(word: str, count: int, by_order: dict[str, int], rows: list[Row]) -> dict[str, Any]:
    return {f"{word}_cut_sets": count, f"{word}_by_order": by_order, f"{word}_listed": rows}


def _rows(side: Side, family: Family, elements: list[Element], top: int) -> list[Row]:
    """Return the most probable sets or, without probabilities, the smallest."""
    variables = side.system.variables

    def row(members: list[int]) -> Row:
        names = [
            variables[index].name + (f"={state}" if variables[index].states > 2 else "")
            for index, state in sorted(elements[member] for member in members)
        ]
        return {"set": names, "order": len(names)}

    if side.target.missing(side.when is not None):
        return list(map(row, islice(family.smallest_first(), top)))
    weights = weights_of(side.target, family, elements, 0, side.when)
    return [
        row(members) | {"probability": plain_number(weights.of_set(members))}
        for members in weights.most_probable(family, min(top, family.count))
    ]
