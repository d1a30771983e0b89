"""The probability of each gate of a fault tree, and of each component: for pictures and reports."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reliability_cli import limits, progress, thresholds
from reliability_cli.engine.diagram.arrays import of_variable
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, LimitError
from reliability_cli.model.failure.base import Fixed
from reliability_cli.model.model import Model
from reliability_cli.model.structures import COMPARISONS, Expression, Node, dependencies
from reliability_cli.model.system import System
from reliability_cli.quantification.figures import figure_values
from reliability_cli.quantification.solvers import compiled_together
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When
from reliability_cli.transform.other_functions import resolve_nodes
from reliability_cli.transform.resolve import resolve_data

Probability = float | Decimal
_TESTS = (*COMPARISONS, "between", "atleast")  # These are true or false, whatever their inputs are.
_CONNECTIVES = ("and", "or", "not", "xor", "if", "named", "component", "house")
_DYNAMIC_GATES = ("standby", "pand", "por", "spare", "ride_through")


def component_probabilities(system: System, when: When) -> dict[str, Probability]:
    """Return the probability of being failed, for each binary component that has the data."""
    is_component = np.zeros(len(system.variables), bool)
    is_component[list(system.components)] = True
    states = system.structure_function.states
    probabilities: dict[str, Probability] = {}
    is_free = is_component.copy()
    if system.dynamics:
        from reliability_cli.quantification.chains.components import coupled_probabilities
        from reliability_cli.quantification.chains.reach import coupled_variables

        is_free[list(coupled_variables(system))] = False
        probabilities |= coupled_probabilities(system, when)
    for failure_model, indices in system.by_failure_model.items():
        binary = [index for index in indices if is_free[index] and states[index] == 2]
        if not (failure_model and binary) or (when is None and failure_model.needs_time):
            continue
        if isinstance(failure_model, Fixed):
            probabilities |= {system.variables[i].name: failure_model.by_state[0] for i in binary}
            continue
        diagram = of_variable(binary[0])
        compiled = SystemDiagram(("",), diagram, states, system.most_states, is_component, "", {})
        try:
            value = _unavailability(Target(system, compiled), when)
        except InputError:  # Its expression gives no probability at this time.
            continue
        if value is not None:
            probabilities |= {system.variables[index].name: value for index in binary}
    return probabilities


def gate_probabilities(
    model: Model, gates: Iterable[int], tops: Sequence[int], when: When, notes: list[str]
) -> dict[int, Probability | None]:
    """Return the probability of each gate that has the data, by its position in the structure.

    Each is exact, and solved on its own: one order for all of them is often far too large.
    The `tops` come first, and then the others from the bottom up, for as long as the work allows.
    Those that are left have None.
    """
    system = resolve_data(model)
    assert isinstance(system.structure, Expression)
    nodes = system.structure.nodes
    wanted = list(dict.fromkeys([*tops, *sorted(gates)]))
    is_event: dict[int, bool] = {}
    for position in dependencies(nodes, wanted):
        node = nodes[position]
        is_event[position] = _is_event(node, [is_event[argument] for argument in node.arguments])
    wanted = [position for position in wanted if is_event[position]]
    of_gates, work = resolve_nodes(model, wanted), 0
    solver = of_gates.structure_function.solver
    probabilities: dict[int, Probability | None] = {}
    for done, (position, name) in enumerate(zip(wanted, of_gates.functions)):
        if work > limits.GATE_DIAGRAM_NODES:
            notes.append(
                f"the picture has no probability for {len(wanted) - done:,} gates, whose diagrams "
                "are large; `availability()` with `function=` gives that of any one"
            )
            return probabilities | dict.fromkeys(wanted[done:])
        progress.report("solving each gate", done / len(wanted))
        (compiled,) = compiled_together(replace(of_gates.structure_function, functions=(name,)))
        work += compiled.size
        if compiled.solver != "diagram" and solver == "auto" and position not in tops:
            work += thresholds.DIAGRAM_ALONE_NODES  # Its diagram was tried first.
        target = Target(of_gates, compiled)
        if not target.missing(when is not None):
            try:
                probabilities[position] = _unavailability(target, when)
            except (InputError, LimitError) as error:
                if not target.has_chains:
                    raise
                probabilities[position] = None
                note = f"the picture lacks some probabilities: {error.problems[0].cause}"
                if note not in notes:
                    notes.append(note)
    return probabilities


def _unavailability(target: Target, when: When) -> Probability | None:
    return figure_values(target, when, ["unavailability"])["unavailability"]


def _is_event(node: Node, inputs_are_events: Sequence[bool]) -> bool:
    """Tell whether it is true or false, and not a count such as a + b."""
    if node.operation == "constant":
        return node.value in (0, 1)
    if node.operation in _TESTS or node.operation in _DYNAMIC_GATES:
        return True
    return node.operation in _CONNECTIVES and all(inputs_are_events)
