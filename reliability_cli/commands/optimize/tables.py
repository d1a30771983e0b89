"""The probabilities of a subproblem's options, at one time or at those of a rule for a mean."""

from dataclasses import replace

import numpy as np

from reliability_cli.commands.optimize.subproblems import Subproblem
from reliability_cli.engine.probability.alternatives import AlternativeTables
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.numerics.integration import RULE_TOLERANCE, integrals
from reliability_cli.numerics.precision import EXTENDED, Array
from reliability_cli.quantification.binding import Binding
from reliability_cli.quantification.flights import flight_rule
from reliability_cli.quantification.panels import panels_until
from reliability_cli.quantification.times import Average, Flights, When


def tables_of(
    subproblem: Subproblem, compiled: SystemDiagram, when: When
) -> tuple[AlternativeTables, Array]:
    """Return the tables in extended precision, and each entry's option among all the clusters'."""
    tested = set(compiled.diagram.variables.tolist())
    entries, first = [], 0
    for cluster in subproblem.clusters:
        for variable in tested.intersection(cluster.variables):
            for position in range(len(cluster.options)):
                entries.append((variable, first + position, position))
        first += len(cluster.options)
    variables, options, positions = np.array(sorted(entries), np.intp).reshape(-1, 3).T
    bindings = []
    for design in (subproblem.design, *subproblem.others):
        bindings.append(Binding(replace(design.target, source=compiled), all_components=True))
    with EXTENDED.in_use():
        times, rule = _rule(bindings, when)
        cases = np.zeros(len(rule), np.intp)
        fixed = bindings[0].probabilities(cases, times, EXTENDED)
        probabilities = fixed[:, variables].swapaxes(0, 1).copy()
        for position, binding in enumerate(bindings[1:], 1):
            is_this_option = positions == position
            table = binding.probabilities(cases, times, EXTENDED)
            probabilities[is_this_option] = table[:, variables[is_this_option]].swapaxes(0, 1)
    return AlternativeTables(fixed, variables, probabilities, rule), options


def _rule(bindings: list[Binding], when: When) -> tuple[Array | None, Array]:
    """Return the times and the weights of one rule for all choices.

    It is cut at the tests of every option, and made fine enough for U and for the probability of
    each variable under each of the bindings.
    """
    if not isinstance(when, Average):
        times = None if when is None else EXTENDED.full((1,), when)
        return times, EXTENDED.full((1,), 1)
    solver, tested = bindings[0].solver, bindings[0].target.tested_variables
    models = []
    for binding in bindings:
        models += [model for model, rows in binding.steady if not set(rows).isdisjoint(tested)]
    if isinstance(when, Flights):
        return flight_rule(when, models, EXTENDED)

    def integrand(cases: Array, times: Array) -> Array:
        rows, step = [], solver.columns_at_once()
        for binding in bindings:
            table = binding.probabilities(cases, times, EXTENDED)
            runs = (table[..., first : first + step] for first in range(0, len(times), step))
            rows.append(np.hstack([solver.solve(run, EXTENDED).probability(0) for run in runs]))
            rows.append(table[0, tested])
        return np.vstack(rows)

    panels = panels_until(when.end, list(dict.fromkeys(models)))
    return integrals(integrand, panels, EXTENDED, solver.columns_at_once(), RULE_TOLERANCE).rule(
        EXTENDED
    )
