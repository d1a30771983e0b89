"""How likely each sequence of an event tree is, and how often it happens."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from reliability_cli.model.model import Model
from reliability_cli.numerics.precision import Array, as_decimal
from reliability_cli.quantification.conversion import plain_number, result_for
from reliability_cli.quantification.evaluator import evaluate
from reliability_cli.quantification.risk import (
    Risk,
    Term,
    terms_by_sequence,
    yearly_frequency,
)
from reliability_cli.quantification.sequence_choice import chosen_sequences
from reliability_cli.quantification.snapshot import Snapshot
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import Time, When, chosen_time
from reliability_cli.results.result import Result, Results, Row
from reliability_cli.transform.resolve import resolve_data

_ROUNDING = Decimal("1e-9")  # A sum of probabilities may be this far above 1.


def sequences(
    model: Model, *, end: str | None = None, time: Time | None = None, average: Time | None = None
) -> Results:
    """Return a result for each initiating event, with its sequences, or those that end in `end`.

    A probability is exact, successes and shared events included. Frequencies are a year.

    Rows: `sequence`, `end`, `probability`, `frequency`, and `description` if any sequence has one.

    Summary: the sums `probability` and `frequency`.
    """
    system = resolve_data(model)
    when = chosen_time(system, time, average)
    chosen = chosen_sequences(model, end)
    terms: list[Term] = []
    for initiator, names in chosen.items():
        terms += terms_by_sequence(initiator, system.event_trees[initiator], names)
    risk = Risk.of(model, terms)
    target = Target(risk.system, risk.compiled, risk)
    target.require_data(when)
    notes = target.time_notes(when)
    sums = {initiator: dict.fromkeys(names, Decimal(0)) for initiator, names in chosen.items()}
    for term, probability in zip(terms, term_probabilities(risk, when)):
        sums[term.initiator][term.paths[0].sequence] += probability
    results = Results(_result(risk, initiator, sums[initiator], when, notes) for initiator in sums)
    frequencies = [result.summary["frequency"] for result in results]
    if end and len(results) > 1 and None not in frequencies:
        total = float(sum(map(as_decimal, frequencies)))
        note = (
            f"all initiating events together: {total:.6g} a year. Here `require=` checks "
            "each one; to check this sum, use `availability()` with `end=`"
        )
        for result in results:
            result.notes.append(note)
    return results


def term_probabilities(risk: Risk, when: When) -> list[Decimal]:
    """Return that of each term, with its factors and without its initiator's frequency."""
    first_factor = len(risk.system.variables)
    target = Target(*risk.with_factors())

    def probabilities(snapshot: Snapshot) -> Array:
        return snapshot.unavailability * snapshot.free_table[0, first_factor:]

    arrays = evaluate(
        target,
        when,
        lambda evaluator: {"terms": evaluator.mean(probabilities)},
        all_components=True,
    )
    return list(map(as_decimal, arrays["terms"][:, 0]))


def _result(
    risk: Risk, initiator: str, probabilities: dict[str, Decimal], when: When, notes: Sequence[str]
) -> Result:
    system, tree = risk.system, risk.system.event_trees[initiator]
    frequency = yearly_frequency(system, initiator)

    def figures(probability: Decimal) -> dict[str, Any]:
        yearly = None if frequency is None else frequency * probability
        return {"probability": plain_number(probability), "frequency": plain_number(yearly)}

    is_described = any(sequence.description for sequence in tree.sequences.values())
    rows: list[Row] = []
    for name, probability in probabilities.items():
        sequence = tree.sequences[name]
        row = {"sequence": name, "end": ", ".join(sequence.ends) or None, **figures(probability)}
        if is_described:
            row["description"] = sequence.description
        rows.append(row)
    total = sum(probabilities.values(), Decimal(0))
    result = result_for(
        system,
        initiator,
        when,
        summary=figures(total),
        columns=tuple(rows[0]),
        rows=rows,
        notes=list(notes),
        kind="initiating event",
    )
    result.description = tree.description
    if total > 1 + _ROUNDING and not any(path.factors for path in tree.paths):
        result.notes.append("the probabilities sum past 1, so some sequences overlap")
    return result
