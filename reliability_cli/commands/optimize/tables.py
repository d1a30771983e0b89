"""The probabilities of a case's options, at one time or at the times of a rule for the mean."""

import numpy as np

from reliability_cli.commands.optimize.cases import Case
from reliability_cli.engine.probability.alternatives import Tables
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.numerics.averaging import means
from reliability_cli.numerics.precision import EXTENDED, Array
from reliability_cli.quantification.panels import panels_until
from reliability_cli.quantification.probabilities import ComponentProbabilities, Times
from reliability_cli.quantification.times import Average, When


def tables_of(case: Case, compiled: SystemDiagram, when: When) -> tuple[Tables, Array]:
    """In extended precision; and each entry's option, counted through all the clusters."""
    tested = set(compiled.diagram.variables.tolist())
    entries, first = [], 0
    for cluster in case.clusters:
        entries += [
            (variable, first + position, position)
            for variable in tested.intersection(cluster.variables)
            for position in range(len(cluster.options))
        ]
        first += len(cluster.options)
    variables, options, positions = np.array(sorted(entries), np.intp).reshape(-1, 3).T
    sources = [
        ComponentProbabilities(each.system, compiled) for each in (case.design, *case.others)
    ]
    with EXTENDED.in_use():
        times, rule = _rule(sources, when)
        fixed = sources[0].at(times, EXTENDED)
        probabilities = fixed[:, variables].swapaxes(0, 1).copy()
        for position, source in enumerate(sources[1:], 1):
            own = positions == position
            probabilities[own] = source.at(times, EXTENDED)[:, variables[own]].swapaxes(0, 1)
    return Tables(fixed, variables, probabilities, rule), options


def _rule(sources: list[ComponentProbabilities], when: When) -> tuple[Times, Array]:
    """One rule for all choices: it is cut at the tests of every option, and made fine enough for
    U and for the probability of each variable under each of `sources`."""
    if not isinstance(when, Average):
        return when, np.ones(1, EXTENDED.dtype)
    diagram = sources[0].compiled.diagram
    tested = diagram.variables.tolist()
    found = (each.system.variables[at].failure_model for each in sources for at in tested)
    failure_models = [each for each in dict.fromkeys(found) if each]

    def figures(times: Array) -> Array:
        parts = []
        for run in sources[0].runs(times):
            tables = [each.at(run, EXTENDED) for each in sources]
            rows = [NodeProbabilities(diagram, each, EXTENDED).outcomes[:, 0] for each in tables]
            parts.append(np.vstack([*rows, *(each[0, tested] for each in tables)]))
        return np.hstack(parts)

    panels = panels_until(when.end, failure_models)
    rule = means(figures, panels, EXTENDED, sources[0].times_at_once())
    return rule.times, rule.weights
