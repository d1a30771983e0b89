"""The cut sets of sequences and end states: each names its initiator, and has a frequency."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from reliability_cli.commands.cutsets.listing import SetListing
from reliability_cli.commands.cutsets.query import CutSetQuery, family_of, require_fixed_inputs
from reliability_cli.commands.cutsets.weights import weights_of
from reliability_cli.errors import InputError
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import as_decimal
from reliability_cli.quantification.conversion import plain_number
from reliability_cli.quantification.evaluator import Evaluator, evaluate_point
from reliability_cli.quantification.levels import chosen_level
from reliability_cli.quantification.risk import Risk, yearly_frequency
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import Average, When
from reliability_cli.results.result import Result, Row, listing


class _Part(NamedTuple):
    initiator: str
    weight: Decimal | None  # what makes a frequency of a probability
    sets: SetListing


@dataclass(frozen=True, repr=False)
class _Listing:
    """The parts' rows, merged: the most frequent first if they are ranked, else the smallest."""

    parts: Sequence[_Part]
    length: int
    total: Decimal | None = None  # F, if the shares are to be of that

    @property
    def columns(self) -> tuple[str, ...]:
        own = self.parts[0].sets.columns
        first = (name for name in own if name != "description")
        frequency = ["frequency"] * ("probability" in own)
        return (*first, "initiator", *frequency, *["description"] * ("description" in own))

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Row]:
        is_ranked = self.parts[0].sets.is_ranked
        merged = heapq.merge(
            *map(self._rows, self.parts),
            key=lambda row: -(row["frequency"] or 0) if is_ranked else row["order"],
        )
        columns = self.columns
        return ({name: row[name] for name in columns} for row in islice(merged, self.length))

    def _rows(self, part: _Part) -> Iterator[Row]:
        for row in part.sets:
            row |= {"initiator": part.initiator, "frequency": None}
            if part.weight is not None and "probability" in row:
                frequency = part.weight * as_decimal(row["probability"])
                row["frequency"] = plain_number(frequency)
                if self.total is not None:
                    row["share"] = plain_number(frequency / self.total) if self.total else None
            yield row


def add_initiator(result: Result, system: System, sets: SetListing) -> None:
    """To the cut sets of one sequence."""
    initiator, _ = system.sequences[result.function]
    frequency = yearly_frequency(system, initiator)
    rows = _Listing([_Part(initiator, frequency, sets)], len(sets))
    result.columns, result.rows = rows.columns, listing(rows)
    if frequency is not None and sets.weights and sets.weights.whole is not None:
        result.summary["frequency"] = plain_number(frequency * sets.weights.whole)


def of_frequency(target: Target, query: CutSetQuery, when: When) -> Result:
    """Return the cut sets of an end state, or of a top event with initiators."""
    risk = target.risk
    assert risk is not None
    target.require_data(when)
    system, notes = risk.system, target.time_notes(when)
    require_fixed_inputs(system, risk.compiled, "cut")
    chosen_level(system, risk.compiled, query.level)
    parts, orders = [], Counter[int]()
    total = rare_event_sum = Decimal(0)
    for term, weight, compiled in zip(
        risk.terms, _weights(target, risk, when), risk.compiled.each_function()
    ):
        family, elements = family_of(system, compiled, query, notes, when)
        weights = weights_of(Target(system, compiled), family, elements, 0, when)
        assert weights.whole is not None  # these diagrams are whole
        total += weight * weights.whole
        rare_event_sum += weight * weights.rare_event_sum
        orders.update(family.counts_by_size())
        sets = SetListing(
            system.variables, system.has_descriptions, family, elements, weights, family.count
        )
        parts.append(_Part(term.initiator, weight, sets))
    count = orders.total()
    summary: dict[str, Any] = {
        "count": count,
        "count_by_order": {str(size): orders[size] for size in sorted(orders)},
        "frequency": plain_number(total),
        "rare_event_sum": plain_number(rare_event_sum),
    }
    if query.cutoff is not None:
        summary["cutoff"] = query.cutoff
    if orders[0]:
        notes.append("an empty set means that the initiating event leads there with no failure")
    result = target.result(
        when,
        summary=summary,
        notes=list(dict.fromkeys(notes)),
        caption="Minimal cut sets",
    )

    if not query.only_count:
        length = query.listed(result, "most frequent")
        is_ranked = query.ranks(length)
        parts = [each._replace(sets=each.sets.first(length, is_ranked)) for each in parts]
        rows = _Listing(parts, length, total)
        result.columns, result.rows = rows.columns, listing(rows)
    return result


def _weights(target: Target, risk: Risk, when: When) -> list[Decimal]:
    if isinstance(when, Average) and risk.is_timed:
        cause = "a path collects an expression that depends on time, so its sets have no mean here"
        raise InputError(cause, "give `time=T`")

    def of_inputs(evaluator: Evaluator) -> list[Decimal]:
        at_a_time = evaluator.over(0.0) if isinstance(when, Average) else evaluator
        weights = at_a_time.mean(lambda snapshot: snapshot.table)[
            0, len(risk.system.variables) :, 0
        ]
        return list(map(as_decimal, weights))

    return evaluate_point(target, when, of_inputs, all_components=True)
