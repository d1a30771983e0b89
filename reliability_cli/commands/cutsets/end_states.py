"""The cut sets of sequences and end states: each names its initiator, and has a frequency."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from reliability_cli.commands.cutsets.families import about_omissions, sets_of
from reliability_cli.commands.cutsets.listing import SetListing
from reliability_cli.commands.cutsets.phases import depends_on_phase
from reliability_cli.commands.cutsets.query import CutSetQuery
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
    weight: Decimal | None  # This turns a probability into a frequency.
    sets: SetListing


@dataclass(frozen=True, repr=False)
class _Listing:
    """It merges the parts' rows: the most frequent first if they are ranked, else the smallest."""

    parts: Sequence[_Part]
    length: int
    total: Decimal | None = None  # The shares are of this frequency, if it is given.

    @property
    def columns(self) -> tuple[str, ...]:
        sets = self.parts[0].sets
        columns = [*sets.leading_columns, "initiator"]
        if sets.weights is not None:
            columns.append("frequency")
        return (*columns, *sets.trailing_columns)

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Row]:
        is_ranked, columns = self.parts[0].sets.is_ranked, self.columns

        def rank(row: Row) -> Any:
            return -(row["frequency"] or 0) if is_ranked else row["order"]

        merged = heapq.merge(*(self._rows(part) for part in self.parts), key=rank)
        for row in islice(merged, self.length):
            yield {name: row[name] for name in columns}

    def _rows(self, part: _Part) -> Iterator[Row]:
        for row in part.sets:
            row |= {"initiator": part.initiator, "frequency": None}
            if part.weight is not None and row.get("probability") is not None:
                frequency = part.weight * as_decimal(row["probability"])
                row["frequency"] = plain_number(frequency)
                if self.total is not None:
                    row["share"] = plain_number(frequency / self.total) if self.total else None
            yield row


def list_with_initiator(result: Result, system: System, sets: SetListing) -> None:
    """Give the result of one sequence its rows, each with the initiator and a frequency."""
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
    is_phased = depends_on_phase(system, risk.compiled.diagram.variables.tolist(), query.noun)
    chosen_level(system, risk.compiled, query.level)  # This refuses a level that it does not have.
    parts, by_order = [], Counter[int]()
    total = rare_event_sum = Decimal(0)
    for term, weight, compiled in zip(
        risk.terms, _term_weights(target, risk, when), risk.compiled.each_function()
    ):
        term_target = Target(system, compiled)
        sets = sets_of(term_target, query, when, is_phased, notes)
        weights = weights_of(term_target, sets.family, sets.elements, 0, when)
        assert weights.whole is not None  # These diagrams are not truncated.
        notes += weights.notes
        total += weight * weights.whole
        rare_event_sum += weight * weights.rare_event_sum
        by_order.update(sets.counts_by_order())
        term_rows = SetListing.of(system, query, sets, weights, as_vectors=False)
        parts.append(_Part(term.initiator, weight, term_rows))
    summary: dict[str, Any] = {
        "count": by_order.total(),
        "count_by_order": {str(order): by_order[order] for order in sorted(by_order)},
        "frequency": plain_number(total),
        "rare_event_sum": plain_number(rare_event_sum),
    }
    if query.cutoff is not None:
        summary["cutoff"] = query.cutoff
    if by_order[0]:
        notes.append("an empty set means that the initiating event leads there with no failure")
    notes = list(dict.fromkeys(notes))
    result = target.result(when, summary=summary, notes=notes, caption=query.caption)
    result.warnings += about_omissions(system, query, by_order.total(), can_fail=total > 0)

    if not query.only_count:
        can_rank = not rare_event_sum.is_nan()
        length = query.listed(result, "most frequent" if can_rank else "smallest")
        is_ranked = can_rank and query.ranks(length)
        parts = [part._replace(sets=part.sets.first(length, is_ranked)) for part in parts]
        rows = _Listing(parts, length, total)
        result.columns, result.rows = rows.columns, listing(rows)
    return result


def _term_weights(target: Target, risk: Risk, when: When) -> list[Decimal]:
    """Return each term's factors times its initiator's frequency."""
    if isinstance(when, Average) and risk.is_timed:
        cause = "a path collects an expression that depends on time, so its sets have no mean here"
        raise InputError(cause, "give `time=T`")

    def of_inputs(evaluator: Evaluator) -> list[Decimal]:
        at_a_time = evaluator.over(0.0) if isinstance(when, Average) else evaluator
        table = at_a_time.mean(lambda snapshot: snapshot.free_table)
        return [as_decimal(weight) for weight in table[0, len(risk.system.variables) :, 0]]

    return evaluate_point(target, when, of_inputs, all_components=True)
