"""How likely each sequence of an event tree is, and how often it happens."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from reliability_cli.model.model import Model
from reliability_cli.numerics.precision import Array, Precision, as_decimal, precisely
from reliability_cli.quantification.conversion import plain_number, result_for
from reliability_cli.quantification.probabilities import ComponentProbabilities, Times, moments_of
from reliability_cli.quantification.risk import (
    Risk,
    chosen_sequences,
    terms_by_sequence,
    yearly_frequency,
)
from reliability_cli.quantification.times import Average, Time, When, chosen_time
from reliability_cli.results.result import Result, Results, Row
from reliability_cli.transform.event_trees import product
from reliability_cli.transform.resolve import resolve_data

_ROUNDING = Decimal("1e-9")  # of a sum of probabilities


def sequences(
    model: Model, *, end: str | None = None, time: Time | None = None, average: Time | None = None
) -> list[Result]:
    """A result for each initiating event, with a row for each sequence, or for those in `end`.

    A probability is exact, successes and shared events included. Frequencies are a year.
    """
    system = resolve_data(model)
    when = chosen_time(system, time, average)
    chosen, trees = chosen_sequences(model, end), system.event_trees
    terms = [
        term for name, own in chosen.items() for term in terms_by_sequence(name, trees[name], own)
    ]
    risk = Risk.of(model, terms)
    notes = risk.require_data(when)
    found = {name: dict.fromkeys(own, Decimal(0)) for name, own in chosen.items()}
    for term, probability in zip(terms, term_probabilities(risk, when)):
        found[term.initiator][term.paths[0].sequence] += probability
    results = Results(_result(risk, name, own, when, notes) for name, own in found.items())
    frequencies = [each.summary["frequency"] for each in results]
    if end and len(results) > 1 and None not in frequencies:
        total = float(sum(map(as_decimal, frequencies)))
        note = (
            f"all initiating events together: {total:.6g} a year. Here `require=` checks "
            "each one; to check this sum, use `importance()` with `end=`"
        )
        for each in results:
            each.notes.append(note)
    return results


def term_probabilities(risk: Risk, when: When) -> list[Decimal]:
    """[term]: with its factors, and without its initiator's frequency."""
    return precisely(lambda each: _probabilities(risk, when, each))


def _probabilities(risk: Risk, when: When, precision: Precision) -> list[Decimal]:
    given = ComponentProbabilities(risk.system, risk.compiled)
    factors = [risk.evaluated(product(term.factors)) for term in risk.terms]

    def figures(times: Times) -> Array:
        moments = moments_of(times, precision)
        occurs = given.sweep(times, precision).outcomes[:, 0]
        return np.array(
            [own * each.probabilities(moments, precision)[0] for own, each in zip(occurs, factors)]
        )

    if isinstance(when, Average):
        return list(map(as_decimal, given.mean(figures, when, precision, others=factors).values))
    return list(map(as_decimal, figures(when)[:, 0]))


def _result(
    risk: Risk, initiator: str, probabilities: dict[str, Decimal], when: When, notes: Sequence[str]
) -> Result:
    system, tree = risk.system, risk.system.event_trees[initiator]
    frequency = yearly_frequency(system, initiator)

    def figures(probability: Decimal) -> dict[str, Any]:
        yearly = None if frequency is None else frequency * probability
        return {"probability": plain_number(probability), "frequency": plain_number(yearly)}

    is_described = any(each.description for each in tree.sequences.values())
    rows: list[Row] = [
        {"sequence": name, "end": ", ".join(own.ends) or None, **figures(probability)}
        | ({"description": own.description} if is_described else {})
        for name, probability in probabilities.items()
        for own in [tree.sequences[name]]
    ]
    total = sum(probabilities.values(), Decimal(0))
    result = result_for(
        system,
        initiator,
        summary=figures(total),
        columns=tuple(rows[0]),
        rows=rows,
        notes=list(notes),
        kind="initiating event",
        average=when,
    )
    result.description = tree.description
    if total > 1 + _ROUNDING and not any(path.factors for path in tree.paths):
        result.notes.append("the probabilities sum past 1, so some sequences overlap")
    return result
