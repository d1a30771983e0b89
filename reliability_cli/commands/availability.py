"""How likely the system is to work."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from reliability_cli.commands.approximation.options import check_choice
from reliability_cli.engine.builders.compilation import diagrams
from reliability_cli.engine.probability.levels import level_probabilities
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.model.model import Model
from reliability_cli.model.system import System
from reliability_cli.model.units import MINUTES_IN_A_YEAR
from reliability_cli.numerics.precision import Array, as_decimal, precisely
from reliability_cli.quantification.conversion import as_number, plain, plain_number, result_for
from reliability_cli.quantification.data import NO_DATA_NOTE
from reliability_cli.quantification.evaluation import Evaluations
from reliability_cli.quantification.frequency import failure_frequency, repair_figures
from reliability_cli.quantification.levels import (
    chosen_level,
    level_labels,
    level_number,
    level_steps,
    unreached_levels,
)
from reliability_cli.quantification.narrowing import NarrowedProbabilities
from reliability_cli.quantification.probabilities import ComponentProbabilities
from reliability_cli.quantification.times import Average, Time, When, chosen_time
from reliability_cli.results.result import Result, Results, Row
from reliability_cli.transform.resolve import resolve

Columns = dict[str, list[Any]]


def availability(
    model: Model,
    *,
    time: Time | None = None,
    level: int | str | None = None,
    average: Time | None = None,
    bounds: bool = False,
    gap: float | str | None = None,
    estimate: bool = False,
    samples: int | None = None,
    seed: int | None = None,
) -> list[Result]:
    """One row for a binary system; for a multi-state one, a row for each level, or for `level`.

    `average` gives the mean from 0 to that time, in place of the value at `time`.

    Beyond exact reach, `bounds` gives a guaranteed interval for U, no wider than `gap` (1%) of its
    lower end. `estimate` samples U, with a 95% interval.
    """
    check_choice(bounds, gap, estimate, samples, seed)
    system = resolve(model)
    when = chosen_time(system, time, average)
    if bounds:
        from reliability_cli.commands.approximation.bounds import bounded

        return bounded(system, when, level, gap)
    if estimate:
        from reliability_cli.commands.approximation.estimates import estimated

        return estimated(system, when, level, samples, seed)
    return Results(
        result
        for compiled in diagrams(system.structure_function)
        for result in _results(system, compiled, when, level)
    )


def expected_level(given: Evaluations, at_least: Array) -> Any:
    """E[φ] = v₀ + Σⱼ (vⱼ − vⱼ₋₁) · Pr{φ ≥ vⱼ}, where vⱼ is the value of level j."""
    compiled, precision = given.compiled, given.precision
    steps = level_steps(compiled, range(1, compiled.levels))
    lowest = as_number(compiled.values[0] if compiled.values else 0, precision)
    return lowest + (at_least * [as_number(step, precision) for step in steps]).sum()


def state_frequency(given: Evaluations) -> Array:
    """By root: the share of all state vectors with φ = 1, which is A with every p = ½.

    Mrena and Kvassay (2024), eqs. 25 to 27.
    """
    return given.uniform.availability[:, 0]


def nines(availability: float | Decimal, unavailability: float | Decimal) -> float:
    """−log₁₀ U. Where U is near 1, A has the digits."""
    if availability < 0.5:
        return -math.log1p(-float(availability)) / math.log(10) + 0.0
    return -float(as_decimal(unavailability).log10())


def safety_integrity_level(mean_unavailability: float | Decimal) -> int:
    """The low-demand band of IEC 61508: SIL n takes a PFDavg below 10⁻ⁿ, for n from 1 to 4."""
    rounded = Decimal(f"{mean_unavailability:.11e}")  # a mean of 1e-3 must not slip under it
    return sum(rounded < Decimal(10) ** -band for band in (1, 2, 3, 4))


def _results(
    system: System, compiled: SystemDiagram, when: When, level: int | str | None
) -> list[Result]:
    probabilities = NarrowedProbabilities(system, compiled)
    data = probabilities.data
    notes = [NO_DATA_NOTE] if data.has_none else []
    if not data.has_none:
        data.require(when is not None)
    notes += data.time_notes(when) + data.repair_notes()
    if level is not None and not compiled.is_multi_state:
        chosen_level(system, compiled, level)

    columns, summary = precisely(
        lambda each: _columns(Evaluations(probabilities, when, each), when)
    )
    rows = [dict(zip(columns, values)) for values in zip(*columns.values())]
    if compiled.is_multi_state:
        rows = [level_labels(system, compiled, number) | row for number, row in enumerate(rows)]
        if level is not None:
            rows = [rows[level_number(system, compiled, level, is_demand=True)]]
        if level is not None or compiled.levels == 2:
            summary |= _headline(probabilities, rows[-1], when)
        answers = [(rows, summary)]
    else:
        answers = [([row], row | _headline(probabilities, row, when)) for row in rows]
    return [
        result_for(
            system,
            name,
            summary=own_summary,
            columns=tuple(rows[0]),
            rows=own_rows,
            notes=list(notes),
            average=when,
            unreached_levels=unreached_levels(system, compiled) if level is None else frozenset(),
        )
        for name, (own_rows, own_summary) in zip(compiled.functions, answers)
    ]


def _columns(given: Evaluations, when: When) -> tuple[Columns, dict[str, Any]]:
    """By function or, in a multi-state system, by level."""
    data, is_by_level = given.probabilities.data, given.compiled.is_multi_state
    shares = (
        level_probabilities(given.uniform.sweep)[:, 0] if is_by_level else state_frequency(given)
    )
    if data.has_none:
        return {"state_frequency": plain(shares)}, {}

    def figures(at: Evaluations) -> Sequence[Array]:
        up, down = at.actual.availability, at.actual.unavailability
        frequency = failure_frequency(at) if data.has_repair else up
        return up, down, frequency, level_probabilities(at.actual.sweep) if is_by_level else up

    up, down, frequency, exactly = (each[:, 0] for each in given.means(figures))
    repair = repair_figures(up, down, frequency, when is None) if data.has_repair else {}
    if not is_by_level:
        arrays = {"availability": up, "unavailability": down, "state_frequency": shares, **repair}
        return {name: plain(values) for name, values in arrays.items()}, {}
    columns = {  # the diagram has no root for the lowest level, which the system always reaches
        "probability": plain(exactly),
        "availability": [1.0, *plain(up)],
        "unavailability": [0.0, *plain(down)],
        "state_frequency": plain(shares),
        **{name: [None, *plain(values)] for name, values in repair.items()},
    }
    return columns, {"expected_level": plain(expected_level(given, up))}


def _headline(probabilities: ComponentProbabilities, row: Row, when: When) -> dict[str, Any]:
    """U in the terms that service levels and safety standards use."""
    if row.get("unavailability") is None:
        return {}
    down, is_mean = row["unavailability"], isinstance(when, Average)
    figures: dict[str, Any] = {"nines": nines(row["availability"], down)}
    if probabilities.data.has_repair or (is_mean and probabilities.data.has_tests):
        figures["downtime_minutes_per_year"] = plain_number(MINUTES_IN_A_YEAR * as_decimal(down))
    if is_mean:
        figures["sil"] = safety_integrity_level(down)
    return figures
