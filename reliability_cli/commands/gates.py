"""The probability of each gate of a fault tree, and of each component: for pictures and reports."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reliability_cli import limits, progress
from reliability_cli.engine.builders.compilation import diagrams
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.model import Model
from reliability_cli.model.structures import COMPARISONS, Expression, Node, dependencies
from reliability_cli.model.system import System
from reliability_cli.numerics.averaging import means
from reliability_cli.numerics.precision import Array, Precision, precisely
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.narrowing import NarrowedProbabilities
from reliability_cli.quantification.panels import panels_until
from reliability_cli.quantification.probabilities import Times, moments_of
from reliability_cli.quantification.times import Average, When
from reliability_cli.transform.resolve import resolve_data, resolve_nodes

Probability = float | Decimal
_TESTS = (*COMPARISONS, "between", "atleast")  # true or false, whatever their inputs are
_CONNECTIVES = ("and", "or", "not", "xor", "if", "named", "component", "house")
_TIMES_AT_ONCE = 1_000  # more would fall out of the processor's cache


def component_probabilities(system: System, when: When) -> dict[str, Probability]:
    """Of being failed, for the binary components that have the data."""
    found: dict[str, Probability] = {}
    for failure_model, members in system.by_failure_model.items():
        own = [system.components[at] for at in members if at in system.components]
        if failure_model and own and (when is not None or not failure_model.needs_time):
            value = _failed(failure_model, when)
            if value is not None and 0 <= value <= 1:
                found |= {each.name: value for each in own if each.states == 2}
    return found


def gate_probabilities(
    model: Model, gates: Iterable[int], tops: Sequence[int], when: When, notes: list[str]
) -> dict[int, Probability | None]:
    """By position in the structure, for the gates that have the data.

    Each is exact, from a diagram of its own: one order for all of them is often far too large.
    The `tops` come first, and then the others from the bottom up, for as long as the work allows;
    those that are left have None.
    """
    system = resolve_data(model)
    assert isinstance(system.structure, Expression)
    nodes = system.structure.nodes
    wanted = list(dict.fromkeys([*tops, *sorted(gates)]))
    is_event: dict[int, bool] = {}
    for at in dependencies(nodes, wanted):
        is_event[at] = _is_event(nodes[at], [is_event[each] for each in nodes[at].arguments])
    wanted = [at for at in wanted if is_event[at]]
    whole, work = resolve_nodes(model, wanted), 0
    found: dict[int, Probability | None] = {}
    for done, (at, name) in enumerate(zip(wanted, whole.functions)):
        if work > limits.GATE_DIAGRAM_NODES:
            notes.append(
                f"the picture has no probability for {len(wanted) - done:,} gates, whose diagrams "
                "are large; `availability()` with `function=` gives that of any one"
            )
            return found | dict.fromkeys(wanted[done:])
        progress.report("solving each gate", done / len(wanted))
        (compiled,) = diagrams(replace(whole.structure_function, functions=(name,)))
        work += compiled.diagram.size
        given = NarrowedProbabilities(whole, compiled)
        if not given.data.missing(when is not None):
            found[at] = _occurs(given, when)
    return found


def _failed(failure_model: FailureModel, when: When) -> Probability | None:
    def compute(precision: Precision) -> Probability | None:
        def failed(times: Times) -> Array:
            return np.asarray(failure_model.probabilities(moments_of(times, precision), precision))

        if isinstance(when, Average) and failure_model.changes_in_time:
            panels = panels_until(when.end, [failure_model])
            return plain(means(failed, panels, precision, _TIMES_AT_ONCE).values[0])
        return plain(failed(None if isinstance(when, Average) else when)[0, 0])

    return precisely(compute)


def _occurs(given: NarrowedProbabilities, when: When) -> Probability:
    def compute(precision: Precision) -> Probability:
        def occurs(times: Times) -> Array:
            return given.sweep(times, precision).outcomes[:, 0]

        if isinstance(when, Average):
            return plain(given.mean(occurs, when, precision).values[0])
        return plain(occurs(when)[0, 0])

    return precisely(compute)


def _is_event(node: Node, inputs_are: Sequence[bool]) -> bool:
    """Whether it is true or false, and not a count such as a + b."""
    if node.operation == "constant":
        return node.value in (0, 1)
    return node.operation in _TESTS or (node.operation in _CONNECTIVES and all(inputs_are))
