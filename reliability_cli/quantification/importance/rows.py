"""The rows of a table of importance: what each is about, and the arrays that fill them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reliability_cli import limits
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.evaluator import Evaluator
from reliability_cli.quantification.importance.equations import EQUATIONS
from reliability_cli.quantification.levels import level_labels, state_labels
from reliability_cli.quantification.snapshot import Quantity
from reliability_cli.quantification.target import Target
from reliability_cli.results.measures import MEASURES, PROBABILITIES, REPAIR
from reliability_cli.results.result import Row

# These measures depend on the probabilities at a time, so they can be averaged and sampled.
TIMED = [name for name, measure in MEASURES.items() if measure.needs in (PROBABILITIES, REPAIR)]


class RowLabel(NamedTuple):
    step: int
    variable: int
    root: int  # This is a position among the target's levels.
    cells: Row  # These come before the measures.


def levels_of(target: Target) -> list[int]:
    """Return the level that each root of one function stands for."""
    return [target.level] if target.whole else list(range(1, target.compiled.levels))


def row_labels(target: Target) -> list[RowLabel]:
    system, compiled, levels = target.system, target.compiled, levels_of(target)
    components = system.components
    if not compiled.is_multi_state:
        return [RowLabel(0, index, 0, {"component": c.name}) for index, c in components.items()]
    count = len(levels) * sum(component.states - 1 for component in components.values())
    limits.enforce(count, 5 * limits.LISTING_ROWS, "rows", "choose a `level=`")
    states, labels = state_labels(system), []
    for root, level in enumerate(levels):
        of_level = level_labels(system, compiled, level)
        for index, component in components.items():
            for state in range(1, component.states):
                cells = {**of_level, "component": component.name, **states[index][state]}
                labels.append(RowLabel(state - 1, index, root, cells))
    return labels


def measure_arrays(
    evaluator: Evaluator, names: Sequence[str], alongside: Sequence[Quantity] = ()
) -> dict[str, Array]:
    """Return each measure as [step, variable, root, case].

    The quantities `alongside` are averaged in the same passes, and the evaluator keeps their means.
    """
    system, equations = evaluator.target.system, EQUATIONS
    if evaluator.target.has_chains:
        from reliability_cli.quantification.chains import measures

        equations = EQUATIONS | measures.EQUATIONS
    evaluator.means(*alongside, *(equations[name] for name in names if name in TIMED))
    variables, roots = len(system.variables), evaluator.target.compiled.root_count
    shape = (system.most_states - 1, variables, roots, len(evaluator.cases))
    arrays = {}
    for name in names:
        equation = equations[name]
        values = evaluator.mean(equation) if name in TIMED else equation(evaluator)
        arrays[name] = np.broadcast_to(values[:, :variables], shape)
    return arrays
