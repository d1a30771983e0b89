"""How sure the answer is, and which parameters make it unsure."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

from reliability_cli import limits
from reliability_cli.commands.uncertainty.checks import check_deviates
from reliability_cli.commands.uncertainty.hypercube import LatinHypercube
from reliability_cli.commands.uncertainty.measures import measure_rows
from reliability_cli.commands.uncertainty.sampler import Sampler
from reliability_cli.commands.uncertainty.shares import FEWEST_SAMPLES, first_order_share
from reliability_cli.commands.uncertainty.statistics import Spread
from reliability_cli.errors import InputError
from reliability_cli.model.choices import SAMPLES
from reliability_cli.model.model import Model
from reliability_cli.quantification.cases import CaseAnalysis
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.narrowing import NarrowedProbabilities
from reliability_cli.quantification.subjects import Subject, subjects_of
from reliability_cli.quantification.times import Time, When, chosen_time, gives_means
from reliability_cli.results.measures import parse_measures
from reliability_cli.results.result import Result, Results, Row
from reliability_cli.transform.resolve import resolve_data
from reliability_cli.transform.variation import Variation

_ROUGH_VARIANCE = (
    0.25  # past this relative error, its estimate is itself too low more often than not
)
_CLEAR_SHARE = 4  # standard errors: noise alone reaches 3 among a thousand parameters


def uncertainty(
    model: Model,
    *,
    samples: int = SAMPLES,
    seed: int = 0,
    measures: str | Sequence[str] = (),
    time: Time | None = None,
    level: int | str | None = None,
    average: Time | None = None,
    end: str | None = None,
) -> list[Result]:
    """The spread of U over Latin hypercube samples of the parameters that have a distribution.

    A row gives a parameter's first-order share of the variance. With `measures`, the rows give
    instead the spread of those importance measures for each component. With event trees, `end`
    names an end state, or "all": the spread is then of its frequency.
    """
    system, asked = resolve_data(model), parse_measures(measures)
    when = chosen_time(system, time, average)
    for keyword, number, least in (("samples", samples, 2), ("seed", seed, 0)):
        if not isinstance(number, Integral) or number < least:
            hint = f"give a whole number, {least} or more"
            raise InputError(f"`{keyword}=` cannot be {number!r}", hint)
    limits.enforce(samples, limits.SAMPLES_KEPT, "samples kept", "take fewer `samples=`")
    variation = Variation(system)
    check_deviates(model, variation)
    hypercube = LatinHypercube(int(samples), int(seed))
    subjects = subjects_of(model, level, end)
    if end is not None:  # its system has the weights too
        variation = Variation(subjects[0].system)
    return Results(_result(each, variation, hypercube, asked, when) for each in subjects)


def _result(
    subject: Subject, variation: Variation, hypercube: LatinHypercube, asked: list[str], when: When
) -> Result:
    notes = subject.require_data(when)
    probabilities = NarrowedProbabilities(subject.system, subject.compiled)
    point = subject.value(when)
    sampler = Sampler(probabilities, variation, when, hypercube)
    spread = Spread(sampler.all(lambda data: sampler.analysis.outcomes(data, (0,))[0, 0]))
    notes += sampler.notes() + _spread_notes(spread)
    if asked:
        rows, lead = measure_rows(subject, variation, hypercube, asked, when, notes)
    else:
        rows, lead = _share_rows(sampler.analysis, hypercube, spread, notes), "share"
    quantity = "probability" if subject.system.is_fault_tree else "unavailability"
    quantity = "frequency, a year" if subject.risk else quantity
    quantity = "mean " * gives_means(subject.system, when) + quantity
    result = result_for(
        subject.system,
        subject.function,
        summary={
            "point": point,
            **spread.summary(),
            **({"frequency": point} if subject.risk else {}),
        },
        columns=tuple(rows[0]) if rows else (),
        rows=rows,
        notes=notes,
        lead=lead if rows else "",
        caption=f"Its {quantity}",
        histogram=spread.histogram(quantity),
    )
    return subject.labelled(result, when)


def _spread_notes(spread: Spread) -> list[str]:
    if not spread.varies:
        return ["no uncertain parameter changes the answer, so it has no spread"]
    if spread.variance_error() > _ROUGH_VARIANCE:
        return [
            "a few samples carry most of the variance, so the mean, sd and shares are rougher than "
            "their errors say; the percentiles are not affected; take more `samples=`"
        ]
    return []


def _share_rows(
    analysis: CaseAnalysis, hypercube: LatinHypercube, spread: Spread, notes: list[str]
) -> list[Row]:
    variation, rows = analysis.variation, []
    scores = spread.scores() if spread.varies else None
    if hypercube.samples < FEWEST_SAMPLES and len(analysis.sources) > 1:
        notes.append(f"shares need {FEWEST_SAMPLES} samples or more")
        scores = None
    for name, deviate in variation.deviates.items():
        share: tuple[Any, Any] = None, None
        if scores is not None and name in analysis.sources and len(analysis.sources) > 1:
            share = first_order_share(scores, hypercube.strata(name))
        elif scores is not None:  # it has no effect, or it alone has
            share = float(name in analysis.sources), 0.0
        rows.append({"parameter": name, "share": share[0], "share_error": share[1]})
        if variation.system.has_descriptions:
            rows[-1]["description"] = deviate.description
    estimated = [row for row in rows if row["share_error"]]
    if estimated and all(row["share"] < _CLEAR_SHARE * row["share_error"] for row in estimated):
        notes.append(
            "no share stands out from its noise, so their order says little; take more `samples=`"
        )
    return rows
