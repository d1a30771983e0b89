"""Build a small diagram that has the same probable cut sets as the whole one.

A state vector weighs the product of its failures' probabilities. Repairs only add weight, so a
function that agrees with φ on the heavy vectors has the same heavy minimal cut sets.
Weights are held as costs, −ln w, which cannot underflow.
"""

import math
from collections import Counter
from collections.abc import Mapping
from itertools import chain

import numpy as np

from reliability_cli.engine.bounds import networks
from reliability_cli.engine.bounds.building import PrunedBuild, Unateness, redirected
from reliability_cli.engine.bounds.conjunctions import conjunctions_of
from reliability_cli.engine.conditions import Condition, NetworkCondition
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.operations import without_modules
from reliability_cli.numerics.precision import Array

_MARGIN = 1e-6  # pruning keeps this much more, so that its rounding never decides on a set


def truncated_diagram(
    condition: Condition, costs: Array, most: float, pinned: Mapping[int, int]
) -> tuple[Diagram, bool]:
    """Return a function that agrees with the condition on cheap vectors, and whether it is exact.

    A vector is cheap if it costs `most` or less, and has the pinned states. `costs` is [state,
    variable].
    """
    if isinstance(condition, NetworkCondition):
        return _truncated_network(condition, costs, most, pinned)
    graph = conjunctions_of(condition.given(pinned))
    costs = np.hstack([costs, np.zeros((len(costs), len(graph.parts)))])
    for variable, part in graph.parts.items():  # a module is 1 while all its components work
        costs[0, variable] = _costs_below(part, costs)[0, part.roots[0]]
    build = PrunedBuild(
        graph, "truncating", lambda _, diagram, unate: truncated(diagram, costs, most, unate)
    )
    diagram = build.works(1)
    if diagram.modules:
        diagram = without_modules(diagram)
    return diagram, build.is_exact


def truncated(
    diagram: Diagram, costs: Array, most: float, unateness: Unateness | None = None
) -> Diagram:
    """An edge leads to the best state's child instead, if no vector that is cheap enough takes it.

    Where a better state never lowers the function, it is enough that none takes it to 0: those
    that reach 1 still do after the repair. Likewise where a better state never raises it.
    """
    below = _costs_below(diagram, costs)
    above, children = np.full(diagram.size, math.inf), diagram.children.copy()
    above[diagram.roots] = 0
    cost_to_either_terminal = below.min(axis=0)
    for layer, (start, end) in reversed(list(enumerate(diagram.spans))):
        cost_to_end = cost_to_either_terminal
        if unateness and (unateness.positive[layer] or unateness.negative[layer]):
            cost_to_end = below[0 if unateness.positive[layer] else 1]
        layer_children = children[:, start:end]
        paths = above[start:end] + costs[: len(layer_children), diagram.variables[layer], None]
        np.minimum.at(above, layer_children.ravel(), paths.ravel())
        layer_children[:] = np.where(
            paths + cost_to_end[layer_children] > most + _MARGIN, layer_children[-1], layer_children
        )
    return redirected(diagram, children)


def _costs_below(diagram: Diagram, costs: Array) -> Array:
    """Return [terminal, node]: the cost of the cheapest path between them."""
    below = np.full((2, diagram.size), math.inf)
    below[[0, 1], [0, 1]] = 0
    for variable, (start, end) in zip(diagram.variables.tolist(), diagram.spans):
        children = diagram.children[:, start:end]
        below[:, start:end] = (below[:, children] + costs[: len(children), variable, None]).min(
            axis=1
        )
    return below


def _truncated_network(
    condition: NetworkCondition, costs: Array, most: float, pinned: Mapping[int, int]
) -> tuple[Diagram, bool]:
    """The frontier knows only a group's members, so they share each common cause's cost."""
    costs, causes = costs[:2].copy(), condition.source.common_causes
    for variable, state in pinned.items():
        costs[:, variable] = (math.inf, 0) if state else (0, math.inf)
    member_counts = Counter(chain.from_iterable(causes.values()))
    for member, member_causes in causes.items():
        for cause in member_causes:
            costs[0, member] = min(costs[0, member], costs[0, cause] / member_counts[cause])
    return networks.pruned(
        condition, np.exp(-costs), np.maximum, math.exp(-most - _MARGIN), terminal=1
    )
