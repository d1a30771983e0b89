"""Which components matter most."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from reliability_cli.commands.approximation.options import check_choice, check_ranking
from reliability_cli.commands.availability import expected_level
from reliability_cli.commands.importance import wholes
from reliability_cli.commands.importance.equations import dynamic_integrated_index, level_loss
from reliability_cli.commands.importance.rows import measure_arrays, row_labels
from reliability_cli.commands.importance.selection import chosen_measures
from reliability_cli.engine.builders.compilation import diagrams, function_diagrams
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, listed
from reliability_cli.model.model import Model
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array, Precision, precisely
from reliability_cli.quantification.conversion import as_number, plain, result_for
from reliability_cli.quantification.evaluation import Evaluations
from reliability_cli.quantification.levels import chosen_level, level_steps, unreached_levels
from reliability_cli.quantification.probabilities import ComponentProbabilities
from reliability_cli.quantification.risk import Risk, risk_of
from reliability_cli.quantification.times import Time, When, chosen_time
from reliability_cli.results.measures import ALL, DEFAULT, MEASURES, STRUCTURE, parse_measures
from reliability_cli.results.result import Result, Results
from reliability_cli.transform.resolve import resolve, resolve_data

_LEADS = ("bi", "mif", "fvi", "ci", "bp", "si")  # of all measures, the first of these ranks a table
_SHARES = ("ci", "rrw")  # 1 − 1/rrw is the share of the risk too, so it ranks alike


def importance(
    model: Model,
    measures: str | Sequence[str] = (),
    *,
    time: Time | None = None,
    level: int | str | None = None,
    average: Time | None = None,
    by: str = "event",
    end: str | None = None,
    estimate: bool = False,
    samples: int | None = None,
    seed: int | None = None,
) -> list[Result]:
    """A row for each component, with the measures named in `measures`, or "all".

    A multi-state system has a row for each level, component and state; `level` keeps one level.
    With `average`, each probability in a measure is its mean from 0 to that time. With
    common causes, `by` "member" or "group" gives a row for each of those as a whole. With
    event trees, `end` names an end state, or "all": the measures are then of its frequency.
    Beyond exact reach, `estimate` ranks the components by `ci`, from samples.
    """
    asked = parse_measures(measures)
    check_choice(False, None, estimate, samples, seed)
    if estimate:
        from reliability_cli.commands.approximation.estimates import ranking

        check_ranking(asked, by, end)
        system = resolve(model)
        return ranking(system, chosen_time(system, time, average), level, samples, seed)
    results = _importance(model, asked, time, level, average, by, end)
    for result in results if set(asked) <= {ALL, DEFAULT} else ():
        shares = (name for name in _SHARES if name in result.columns)
        result.presentation.share = next(
            (s for s in shares if any(row[s] for row in result.rows)), ""
        )
    return results


def _importance(
    model: Model,
    asked: list[str],
    time: Time | None,
    level: int | str | None,
    average: Time | None,
    by: str,
    end: str | None,
) -> list[Result]:
    if end is not None:
        when = chosen_time(resolve_data(model), time, average)
        return Results([_of_end_state(risk_of(model, end), end, asked, when, level, by)])
    system = resolve(model)
    when = chosen_time(system, time, average)
    if by != "event":
        compiled = function_diagrams(system.structure_function)
        return Results(_of_wholes(system, each, by, asked, when, level) for each in compiled)
    return Results(
        result
        for compiled in diagrams(system.structure_function)
        for result in _results(system, compiled, asked, when, level)
    )


def _of_end_state(
    risk: Risk, end: str, asked: list[str], when: When, level: int | str | None, by: str
) -> Result:
    notes = risk.require_data(when)
    names = wholes.chosen_for_wholes(asked, "an end state")
    if "downtime" in names:
        raise InputError("an end state has a frequency, and no downtime", "use ci")
    system, compiled = risk.summed(end)
    if by != "event":
        result = _of_wholes(system, compiled, by, names, when, level)
    else:
        if "ci" not in asked and not compiled.monotone.all():
            names = [name for name in names if name != "ci"]  # its derivatives may be very large
        (result,) = _results(system, compiled, names, when, level)
        result.notes = [note for note in result.notes if "changes nothing" not in note]
    result.summary = {"frequency": result.summary["unavailability"]}
    result.notes += notes
    return risk.labelled(result, end)


def _results(
    system: System, compiled: SystemDiagram, asked: list[str], when: When, level: int | str | None
) -> list[Result]:
    levels, unreached = list(range(1, compiled.levels)), unreached_levels(system, compiled)
    if level is not None:
        levels, unreached = [chosen_level(system, compiled, level)], frozenset()
        compiled = compiled.at_level(levels[0])
    probabilities, notes = ComponentProbabilities(system, compiled), list[str]()
    names = chosen_measures(probabilities, asked, when is not None, notes)
    structural = [name for name in names if MEASURES[name].needs == STRUCTURE]
    if structural and system.pinned:
        notes.append(f"what-if changes probabilities only, so not {listed(structural)}")
    notes += probabilities.data.time_notes(when)
    labels = row_labels(system, compiled, levels)
    columns = (*(labels[0].cells if labels else ["component"]), *names)
    lead = names[0] if asked != [ALL] else next(name for name in _LEADS if name in names)

    def compute(precision: Precision) -> list[Result]:
        given = Evaluations(probabilities, when, precision)
        others = _summary_figures(given, names, levels, when is not None)
        arrays = {n: each[..., 0] for n, each in measure_arrays(given, names, 1, others).items()}
        values = [plain(arrays[name]) for name in names]
        results = []
        for position, function in enumerate(compiled.functions):
            roots = slice(position * len(levels), (position + 1) * len(levels))
            rows = [
                cells
                | {name: each[step][index][roots.start + at] for name, each in zip(names, values)}
                for step, index, at, cells in labels
            ]
            for row in rows if system.flags else ():
                row |= dict.fromkeys(names if row["component"] in system.flags else ())
            summary = _summary(given, arrays, roots, levels)
            results.append(
                result_for(system, function, when, summary=summary, columns=columns, rows=rows)
            )
        return results

    return [
        replace(each, notes=[*notes, *each.notes]).with_presentation(
            lead=_first_defined([lead, *names], each), unreached_levels=unreached
        )
        for each in precisely(compute)
    ]


def _of_wholes(
    system: System,
    compiled: SystemDiagram,
    by: str,
    asked: list[str],
    when: When,
    level: int | str | None,
) -> Result:
    rows_of, names = wholes.wholes_of(system, by), wholes.chosen_for_wholes(asked)
    compiled = compiled.at_level(chosen_level(system, compiled, level))
    probabilities = ComponentProbabilities(system, compiled)
    probabilities.data.require(when is not None)

    def compute(precision: Precision) -> tuple[list[Any], dict[str, Any]]:
        def risk(table: Array) -> Array:
            return NodeProbabilities(compiled.diagram, table, precision).outcomes[:, 0]

        def figures(at: Evaluations) -> list[Array]:
            table, at_once = at.actual.sweep.probabilities, probabilities.times_at_once()
            return [
                at.actual.availability,
                *wholes.figures_of(rows_of, table, risk, precision, at_once),
            ]

        up, *means = Evaluations(probabilities, when, precision).means(figures)
        summary = {"availability": plain(up[0, 0]), "unavailability": plain(means[0][0, 0, 0])}
        return [plain(wholes.measure_of(name, means)[:, 0, 0]) for name in names], summary

    values, summary = precisely(compute)
    label = "group" if by == "group" else "component"
    rows = [{label: each.name, **dict(zip(names, own))} for each, *own in zip(rows_of, *values)]
    for row in rows if by == "member" else ():
        row |= dict.fromkeys(names if row["component"] in system.flags else ())
    columns = (label, *names)
    if by == "group" and system.has_descriptions:
        columns += ("description",)
        rows = [row | {"description": each.description} for row, each in zip(rows, rows_of)]
    return result_for(
        system,
        compiled.functions[0],
        summary=summary,
        columns=columns,
        rows=rows,
        lead="ci" if "ci" in names else names[0],
        caption=f"Each {by} as a whole, with its common causes",
        average=when,
    )


def _first_defined(names: list[str], result: Result) -> str:
    defined = (name for name in names if any(row[name] is not None for row in result.rows))
    return next(defined, names[0])


def _steps(given: Evaluations, levels: list[int]) -> Array:
    return np.array(
        [as_number(each, given.precision) for each in level_steps(given.compiled, levels)]
    )


def _summary_figures(
    given: Evaluations, names: list[str], levels: list[int], has_time: bool
) -> dict[str, Callable[[Evaluations], Array]]:
    """Those that depend on time."""
    if given.probabilities.data.missing(has_time):
        return {}
    figures: dict[str, Callable[[Evaluations], Array]] = {
        "availability": lambda at: at.actual.availability,
        "unavailability": lambda at: at.actual.unavailability,
    }
    if given.compiled.is_multi_state and "bi" in names:
        figures["level_loss"] = lambda at: level_loss(at.actual, _steps(given, levels))
    return figures


def _summary(
    given: Evaluations, arrays: dict[str, Array], roots: slice, levels: list[int]
) -> dict[str, Any]:
    compiled, components = given.compiled, given.probabilities.system.components
    summary: dict[str, Any] = {}
    if "availability" in arrays and len(levels) == 1:
        summary = {
            key: plain(arrays[key][roots.start]) for key in ("availability", "unavailability")
        }
    elif "availability" in arrays:
        summary["expected_level"] = plain(expected_level(given, arrays["availability"]))

    def by_component(losses: Array) -> dict[str, Any]:
        return dict(zip(given.probabilities.system.names, plain(losses[list(components)])))

    if "level_loss" in arrays:
        summary["level_loss"] = by_component(arrays["level_loss"])
    elif compiled.is_multi_state and "si" in arrays:
        losses = level_loss(given.uniform, _steps(given, levels))[:, 0]
        summary["structural_level_loss"] = by_component(losses)
    elif "cdri" in arrays and not compiled.is_multi_state:
        cdri = arrays["cdri"][0, compiled.is_component, roots.start]
        summary["diri"] = plain(dynamic_integrated_index(cdri, given.precision))
    return summary | {"monotone": bool(compiled.monotone[roots].all())}
