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
from reliability_cli.model.model import Model
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import EXTENDED, as_decimal
from reliability_cli.quantification.conversion import plain_number, result_for
from reliability_cli.quantification.levels import chosen_level
from reliability_cli.quantification.narrowing import NarrowedProbabilities
from reliability_cli.quantification.probabilities import moments_of
from reliability_cli.quantification.risk import Risk, risk_of, yearly_frequency
from reliability_cli.quantification.times import Average, When
from reliability_cli.results.result import Result, Row, listing
from reliability_cli.transform.resolve import resolve_data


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


def of_end_state(model: Model, end: str, query: CutSetQuery) -> Result:
    when = query.checked_time(resolve_data(model))
    risk = risk_of(model, end)
    system, notes = risk.system, risk.require_data(when)
    require_fixed_inputs(system, risk.compiled, "cut")
    chosen_level(system, risk.compiled, query.level)
    parts, orders = [], Counter[int]()
    total = rare_event_sum = Decimal(0)
    for term, weight, compiled in zip(
        risk.terms, _weights(risk, when), risk.compiled.each_function()
    ):
        family, elements = family_of(system, compiled, query, notes, when)
        weights = weights_of(NarrowedProbabilities(system, compiled), family, elements, 0, when)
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
    result = result_for(
        system,
        end,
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
    return risk.labelled(result, end)


def _weights(risk: Risk, when: When) -> list[Decimal]:
    if isinstance(when, Average) and risk.is_timed:
        cause = "a path collects an expression that depends on time, so its sets have no mean here"
        raise InputError(cause, "give `time=T`")
    with EXTENDED.in_use():
        moment = moments_of(None if isinstance(when, Average) else when, EXTENDED)
        values = (risk.evaluated(each).probabilities(moment, EXTENDED) for each in risk.weights)
        return [as_decimal(each[0, 0]) for each in values]
