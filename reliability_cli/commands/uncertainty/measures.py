"""The importance measures in each sample, and their spread."""

from functools import partial

from reliability_cli import limits
from reliability_cli.commands.uncertainty.samples import Samples
from reliability_cli.commands.uncertainty.statistics import PERCENTILES, percentiles
from reliability_cli.errors import InputError, listed
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.evaluator import evaluate
from reliability_cli.quantification.importance.rows import TIMED, measure_arrays, row_labels
from reliability_cli.quantification.importance.selection import chosen_measures
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When
from reliability_cli.results.measures import MEASURES
from reliability_cli.results.result import Row


def measure_rows(
    target: Target, samples: Samples, asked: list[str], when: When, notes: list[str]
) -> tuple[list[Row], str]:
    """Return a row for each component, and the column that ranks them."""
    system = target.system
    others = [name for name in asked if name in MEASURES and name not in TIMED]
    if others and not target.risk:
        raise InputError(f"{listed(others)} cannot be sampled", f"choose from {listed(TIMED, 20)}")
    names = chosen_measures(target, asked, when is not None, notes, among=TIMED)
    kept = len(names) * len(system.variables) * (system.most_states - 1) * samples.count
    hint = "take fewer `samples=`, or name fewer `measures=`"
    limits.enforce(kept, limits.SAMPLES_KEPT, "samples kept", hint)
    compute = partial(measure_arrays, names=names)
    sampled = evaluate(target, when, compute, samples, all_components=True)
    points = evaluate(target, when, compute, all_components=True)
    rows = []
    for step, variable, _, cells in row_labels(target):
        row = dict(cells)
        for name in names:
            spread = _spread(
                name, points[name][step, variable, 0, 0], sampled[name][step, variable, 0]
            )
            row |= dict.fromkeys(spread) if cells["component"] in system.flags else spread
        rows.append(row)
    return rows, f"{names[0]}_mean"


def _spread(name: str, point: Array, samples: Array) -> Row:
    """A measure that is undefined in any sample has no spread."""
    keys = [f"{name}_{statistic}" for statistic in ("mean", *PERCENTILES)]
    if (samples != samples).any():
        return {name: plain(point), **dict.fromkeys(keys)}
    values = [plain(samples.sum() / len(samples)), *plain(percentiles(samples))]
    return {name: plain(point), **dict(zip(keys, values))}
