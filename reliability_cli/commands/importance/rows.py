"""The rows of a table of importance: what each is about, and the arrays that fill them."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reliability_cli import limits
from reliability_cli.commands.importance.equations import EQUATIONS, Ratio
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.evaluation import Evaluations
from reliability_cli.quantification.levels import level_labels, state_labels
from reliability_cli.results.measures import MEASURES, PROBABILITIES, REPAIR
from reliability_cli.results.result import Row


class RowLabel(NamedTuple):
    step: int
    variable: int
    root: int  # a position in the wanted levels
    cells: Row  # those before the measures


def row_labels(system: System, compiled: SystemDiagram, levels: Sequence[int]) -> list[RowLabel]:
    components = system.components
    if not compiled.is_multi_state:
        return [RowLabel(0, at, 0, {"component": each.name}) for at, each in components.items()]
    count = len(levels) * sum(each.states - 1 for each in components.values())
    limits.enforce(count, 5 * limits.LISTING_ROWS, "rows", "choose a `level=`")
    states = state_labels(system)
    return [
        RowLabel(
            state - 1,
            index,
            root,
            {
                **level_labels(system, compiled, level),
                "component": each.name,
                **states[index][state],
            },
        )
        for root, level in enumerate(levels)
        for index, each in components.items()
        for state in range(1, each.states)
    ]


def measure_arrays(
    given: Evaluations,
    names: Sequence[str],
    times: int = 1,
    others: Mapping[str, Callable[[Evaluations], Array]] | None = None,
) -> dict[str, Array]:
    """Each measure as [step, variable, root, time]; and the `others`, averaged alongside."""
    system, others = given.probabilities.system, others or {}
    timed = [name for name in names if MEASURES[name].needs in (PROBABILITIES, REPAIR)]
    divided: set[str] = set()

    def figures(at: Evaluations) -> list[Array]:
        arrays = [figure(at) for figure in others.values()]
        for name in timed:
            value = EQUATIONS[name](at)
            arrays += list(value) if isinstance(value, Ratio) else [value]
            divided.update([name] * isinstance(value, Ratio))
        return arrays

    means = iter(given.means(figures) if timed or others else ())
    found = {name: next(means) for name in others}
    variables = len(system.variables)
    shape = (system.most_states - 1, variables, len(given.compiled.diagram.roots), times)
    for name in names:
        value = next(means) if name in timed else EQUATIONS[name](given)
        assert not isinstance(value, Ratio)
        value = value / next(means) if name in divided else value
        found[name] = np.broadcast_to(value[:, :variables], shape)
    return found
