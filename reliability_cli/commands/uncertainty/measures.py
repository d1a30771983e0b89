"""The importance measures in each sample, and their spread."""

from collections.abc import Sequence

import numpy as np

from reliability_cli import limits
from reliability_cli.commands.importance.equations import EQUATIONS, Ratio
from reliability_cli.commands.importance.rows import measure_arrays, row_labels
from reliability_cli.commands.importance.selection import chosen_measures
from reliability_cli.commands.importance.wholes import chosen_for_wholes
from reliability_cli.commands.uncertainty.hypercube import LatinHypercube
from reliability_cli.commands.uncertainty.sampler import Sampler
from reliability_cli.commands.uncertainty.statistics import PERCENTILES, percentiles
from reliability_cli.errors import InputError, listed
from reliability_cli.numerics.precision import DOUBLE, Array, Precision, precisely
from reliability_cli.quantification.cases import CaseAnalysis
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.evaluation import Evaluation, Evaluations
from reliability_cli.quantification.probabilities import ComponentProbabilities
from reliability_cli.quantification.subjects import Subject
from reliability_cli.quantification.times import When
from reliability_cli.results.measures import MEASURES, PROBABILITIES, REPAIR
from reliability_cli.results.result import Row
from reliability_cli.transform.variation import Variation
from reliability_cli.transform.varied_data import VariedData

_SAMPLED = [name for name, each in MEASURES.items() if each.needs in (PROBABILITIES, REPAIR)]


def measure_rows(
    subject: Subject,
    variation: Variation,
    hypercube: LatinHypercube,
    asked: list[str],
    when: When,
    notes: list[str],
) -> tuple[list[Row], str]:
    """A row for each component, and the column that ranks them."""
    system = subject.system
    probabilities = ComponentProbabilities(system, subject.compiled)
    if subject.risk:
        names = _of_end_state(subject, asked)
    else:
        names = _of_function(probabilities, asked, when is not None, notes)
    kept = len(names) * len(system.variables) * (system.most_states - 1) * hypercube.samples
    hint = "take fewer `samples=`, or name fewer `measures=`"
    limits.enforce(kept, limits.SAMPLES_KEPT, "samples kept", hint)
    sampler = Sampler(probabilities, variation, when, hypercube, is_whole=True)
    samples = sampler.all(lambda data: _measures_in(sampler.analysis, data, names))
    points = precisely(lambda each: measure_arrays(Evaluations(probabilities, when, each), names))
    rows = []
    for step, variable, _, cells in row_labels(system, subject.compiled, [subject.level]):
        rows.append(dict(cells))
        for name, own in zip(names, samples):
            spread = _spread(name, points[name][step, variable, 0, 0], own[step, variable])
            rows[-1] |= dict.fromkeys(spread) if cells["component"] in system.flags else spread
    return rows, f"{names[0]}_mean"


def _of_end_state(subject: Subject, asked: list[str]) -> list[str]:
    names = chosen_for_wholes(asked, "an end state")
    if "downtime" in names:
        raise InputError("an end state has a frequency, and no downtime", "use ci")
    is_cheap = "ci" in asked or subject.compiled.monotone.all()  # as in `importance`
    return [name for name in names if name != "ci" or is_cheap]


def _of_function(
    probabilities: ComponentProbabilities, asked: list[str], has_time: bool, notes: list[str]
) -> list[str]:
    if others := [name for name in asked if name in MEASURES and name not in _SAMPLED]:
        raise InputError(
            f"{listed(others)} cannot be sampled", f"choose from {listed(_SAMPLED, 20)}"
        )
    found: list[str] = []
    names = chosen_measures(probabilities, asked, has_time, found)
    notes += [note for note in found if not note.startswith("bp left out")]
    return [name for name in names if name in _SAMPLED]


def _measures_in(analysis: CaseAnalysis, data: VariedData, names: Sequence[str]) -> Array:
    """[measure, step, variable, case], for a diagram with one root."""
    probabilities = analysis.probabilities
    shape = (probabilities.system.most_states - 1, len(probabilities.system.variables))

    def figures(table: Array, precision: Precision) -> Array:
        """Numerators and denominators, for a mean over time takes that of each."""
        given = Evaluations(probabilities, None, precision)
        given.actual = Evaluation(probabilities.compiled, table, precision)
        values = (EQUATIONS[name](given) for name in names)
        ratios = [v if isinstance(v, Ratio) else Ratio(v, precision.full((1,), 1)) for v in values]
        whole = (*shape, 1, table.shape[-1])
        parts = [np.broadcast_to(part, whole) for each in ratios for part in each]
        return np.array(parts).reshape(-1, table.shape[-1])

    def compute(precision: Precision) -> Array:
        chosen, at_once = np.arange(len(data.is_clipped)), probabilities.times_at_once()
        found = analysis.figures(data, chosen, figures, precision, at_once)
        parts = found.reshape(len(names), 2, *shape, -1)
        return parts[:, 0] / parts[:, 1]

    try:
        with DOUBLE.in_use(underflow="raise"):
            return compute(DOUBLE)
    except FloatingPointError:
        return precisely(compute)


def _spread(name: str, point: Array, samples: Array) -> Row:
    """A measure that is undefined in any sample has no spread."""
    keys = [f"{name}_{each}" for each in ("mean", *PERCENTILES)]
    if (samples != samples).any():
        return {name: plain(point), **dict.fromkeys(keys)}
    values = [plain(samples.sum() / len(samples)), *plain(percentiles(samples))]
    return {name: plain(point), **dict(zip(keys, values))}
