"""The `uncertainty` command tells how sure the answer is, and which parameters make it unsure."""

import math
from collections.abc import Sequence
from numbers import Integral
from typing import Any

from reliability_cli import limits
from reliability_cli.commands.uncertainty.checks import check_deviates
from reliability_cli.commands.uncertainty.measures import measure_rows
from reliability_cli.commands.uncertainty.samples import Samples
from reliability_cli.commands.uncertainty.shares import FEWEST_SAMPLES, first_order_share
from reliability_cli.commands.uncertainty.statistics import Spread
from reliability_cli.errors import InputError, listed
from reliability_cli.model.choices import SAMPLES
from reliability_cli.model.model import Model
from reliability_cli.quantification.figures import (
    about_figures,
    at_level_for,
    figure_arrays,
    figure_values,
    named_figures,
    require_figures,
)
from reliability_cli.quantification.target import Target, targets_of
from reliability_cli.quantification.times import Time, When, chosen_time, gives_means
from reliability_cli.results.figures import FIGURES, parse_figures
from reliability_cli.results.measures import parse_measures
from reliability_cli.results.result import Result, Results, Row
from reliability_cli.transform.resolve import resolve_data
from reliability_cli.transform.variation import Variation

# Past this relative error, the estimate of a variance is itself too low more often than not.
_ROUGH_VARIANCE = 0.25
_CLEAR_SHARE = 4  # Among a thousand parameters, noise alone reaches 3 standard errors.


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
    figure: str | Sequence[str] = (),
) -> Results:
    """Return the spread of U over Latin hypercube samples of the uncertain parameters.

    The first name in `figure` takes the place of U. With event trees, `end` names an end state, or
    "all": the spread is then of its frequency.

    Rows: each `parameter`, with its first-order `share` of the variance and its `share_error`.
    With `measures`, the rows give instead each `component`, and for each measure M the columns `M`,
    `M_mean`, `M_p05`, `M_p50` and `M_p95`.

    Summary: `point`, with each parameter at its mean; `mean`, `sd`, `p05`, `p50`, `p95`,
    `standard_error` and `samples`. Each figure that is named, and a `frequency`, stands under its
    own name at that point. `figure` then says which one the spread is of.
    """
    system, asked, figures = resolve_data(model), parse_measures(measures), parse_figures(figure)
    when = chosen_time(system, time, average)
    for keyword, number, least in (("samples", samples, 2), ("seed", seed, 0)):
        if not isinstance(number, Integral) or number < least:
            hint = f"give a whole number, {least} or more"
            raise InputError(f"`{keyword}=` cannot be {number!r}", hint)
    limits.enforce(samples, limits.SAMPLES_KEPT, "samples kept", "take fewer `samples=`")
    cases = Samples(int(samples), int(seed))
    check_deviates(model, cases.variation(system))
    results = Results()
    for whole in targets_of(model, end):
        target = at_level_for(whole, level, named_figures(figures, whole.main_figure))
        results.append(_result(target, cases, figures, asked, when))
    return results


def _result(
    target: Target, samples: Samples, figures: list[str], measures: list[str], when: When
) -> Result:
    names = named_figures(figures, target.main_figure)
    described = names[0]
    if target.of_frequency and "frequency" not in names:
        names.append("frequency")
    require_figures(target, when, names)
    points = figure_values(target, when, names)
    samples.restart()
    values = figure_arrays(target, when, [described], samples)[described][0]
    if not (abs(values) < math.inf).all():
        cause = f"{described} is infinite or undefined in some samples, so it has no spread"
        raise InputError(cause, "see its value with `availability()`, or name another `figure=`")
    spread = Spread(values)
    notes = target.time_notes(when) + samples.notes() + _spread_notes(spread)
    if measures:
        rows, lead = measure_rows(target, samples, measures, when, notes)
    else:
        sampled = target.beside if described == "frequency" and target.beside else target
        variation = samples.variation(sampled.system)
        rows, lead = _share_rows(variation, samples, spread, notes), "share"
    summary = {"point": points[described], **spread.summary()}
    named = named_figures(figures)
    if named:
        summary["figure"] = described
    summary |= {name: points[name] for name in names if name in (*named, "frequency")}
    if others := [name for name in named if name != described]:
        notes.append(
            f"{listed(others)} is given with each parameter at its mean; for its spread, name it "
            "first in `figure=`"
        )
    quantity = _in_words(described, target, when)
    result = target.result(
        when,
        summary=summary,
        columns=tuple(rows[0]) if rows else (),
        rows=rows,
        notes=notes,
        lead=lead if rows else "",
        caption=f"Its {quantity}",
        histogram=spread.histogram(quantity),
        when=target.in_words(when),
        figures=tuple(names),
    )
    result.warnings += about_figures(target, named) + samples.warnings(target.system.path)
    return result


def _in_words(name: str, target: Target, when: When) -> str:
    title = FIGURES[name].title
    words = title if title[:2].isupper() else title[0].lower() + title[1:]
    if name == "unavailability" and target.system.is_fault_tree:
        words = "probability"
    elif name == "unavailability" and target.is_unrepaired(when):
        words = "unreliability"
    is_mean = FIGURES[name].is_averaged and gives_means(target.system, when)
    return f"mean {words}" if is_mean else words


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
    variation: Variation, samples: Samples, spread: Spread, notes: list[str]
) -> list[Row]:
    sources, rows = samples.sources, []
    scores = spread.scores() if spread.varies else None
    if samples.count < FEWEST_SAMPLES and len(sources) > 1:
        notes.append(f"shares need {FEWEST_SAMPLES} samples or more")
        scores = None
    for name, deviate in variation.deviates.items():
        share: tuple[Any, Any] = None, None
        if scores is not None and name in sources and len(sources) > 1:
            share = first_order_share(scores, samples.hypercube.strata(name))
        elif scores is not None:  # It has no effect, or it alone has.
            share = float(name in sources), 0.0
        rows.append({"parameter": name, "share": share[0], "share_error": share[1]})
        if variation.system.has_descriptions:
            rows[-1]["description"] = deviate.description
    estimated = [row for row in rows if row["share_error"]]
    if estimated and all(row["share"] < _CLEAR_SHARE * row["share_error"] for row in estimated):
        notes.append(
            "no share stands out from its noise, so their order says little; take more `samples=`"
        )
    return rows
