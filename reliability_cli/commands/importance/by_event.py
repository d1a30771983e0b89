"""The importance of each component and each common cause on its own."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from reliability_cli.errors import listed
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification import figure_equations
from reliability_cli.quantification.conversion import as_number, plain
from reliability_cli.quantification.evaluator import Evaluator, evaluate
from reliability_cli.quantification.importance.equations import dynamic_integrated_index, level_loss
from reliability_cli.quantification.importance.rows import levels_of, measure_arrays, row_labels
from reliability_cli.quantification.importance.selection import chosen_measures
from reliability_cli.quantification.levels import level_steps, unreached_levels
from reliability_cli.quantification.snapshot import Quantity, Snapshot, availability, unavailability
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When
from reliability_cli.results.measures import ALL, MEASURES, STRUCTURE
from reliability_cli.results.result import Result, Row

# In a table of all the measures, the first of these that is there ranks the rows.
_LEADS = ("bi", "mif", "fvi", "ci", "bp", "si")
_LOSSES = ("level_loss", "structural_level_loss")


def results(whole: Target, asked: list[str], when: When, level: int | str | None) -> list[Result]:
    """Return a result for each function of the target."""
    system, target, unreached = whole.system, whole, unreached_levels(whole.system, whole.compiled)
    if level is not None:
        target, unreached = whole.at_level(level), frozenset()
    notes: list[str] = []
    names = chosen_measures(target, asked, when is not None, notes)
    structural = [name for name in names if MEASURES[name].needs == STRUCTURE]
    if structural and system.pinned:
        notes.append(f"what-if changes probabilities only, so not {listed(structural)}")
    notes += target.time_notes(when)
    labels, level_count = row_labels(target), len(levels_of(target))
    columns = (*(labels[0].cells if labels else ["component"]), *names)
    leads = names
    if asked == [ALL] and not target.risk:
        leads = [next(name for name in _LEADS if name in names), *names]
    arrays = evaluate(target, when, partial(_arrays, names=names), all_components=True)
    values = {name: plain(array[..., 0]) for name, array in arrays.items()}
    measured = [(name, values[name]) for name in names]
    of_functions = []
    for position, function in enumerate(target.compiled.functions):
        first_root, rows = position * level_count, []
        for step, variable, root, cells in labels:
            row = cells | {
                name: table[step][variable][first_root + root] for name, table in measured
            }
            if system.flags and cells["component"] in system.flags:
                row |= dict.fromkeys(names)
            rows.append(row)
        of_functions.append(
            target.result(
                when,
                function,
                summary=_summary(target, values, first_root, level_count),
                columns=columns,
                rows=rows,
                notes=list(notes),
                lead=_first_defined(leads, rows),
                unreached_levels=unreached,
            )
        )
    return of_functions


def _arrays(evaluator: Evaluator, names: Sequence[str]) -> dict[str, Array]:
    """Return the measures, and the values of the summary."""
    target, precision = evaluator.target, evaluator.precision
    compiled, levels = target.compiled, levels_of(target)
    steps = np.array([as_number(step, precision) for step in level_steps(compiled, levels)])

    def actual_level_loss(snapshot: Snapshot) -> Array:
        return level_loss(snapshot.solution, snapshot.free_table, steps)

    alongside: dict[str, Quantity] = {}
    if not target.missing(evaluator.when is not None):
        alongside = {"availability": availability, "unavailability": unavailability}
        if compiled.is_multi_state and "bi" in names:
            alongside["level_loss"] = actual_level_loss
    arrays = measure_arrays(evaluator, names, list(alongside.values()))
    arrays |= {name: evaluator.mean(quantity) for name, quantity in alongside.items()}
    if alongside and len(levels) > 1:
        arrays["expected_level"] = figure_equations.expected_level(evaluator)
    if compiled.is_multi_state and "si" in names and "level_loss" not in alongside:
        table = evaluator.binding.uniform_table(evaluator.cases, precision)
        arrays["structural_level_loss"] = level_loss(evaluator.uniform(), table, steps)
    if "cdri" in names and not compiled.is_multi_state:
        by_root = arrays["cdri"][0, compiled.is_component, :, 0].T
        arrays["diri"] = np.array([[dynamic_integrated_index(cdri, precision)] for cdri in by_root])
    return arrays


def _summary(
    target: Target, values: dict[str, Any], first_root: int, level_count: int
) -> dict[str, Any]:
    summary: dict[str, Any] = {}
    if "expected_level" in values:
        summary["expected_level"] = values["expected_level"][0]
    elif "availability" in values:
        summary = {name: values[name][first_root] for name in ("availability", "unavailability")}
    for name in _LOSSES:
        if name in values:
            components = target.system.components.items()
            summary[name] = {component.name: values[name][index] for index, component in components}
    if "diri" in values:
        summary["diri"] = values["diri"][first_root]
    if not target.risk:
        is_monotone = target.compiled.monotone[first_root : first_root + level_count].all()
        summary["monotone"] = bool(is_monotone)
    return summary


def _first_defined(names: Sequence[str], rows: Sequence[Row]) -> str:
    for name in names:
        if any(row[name] is not None for row in rows):
            return name
    return names[0]
