"""Write out directly the diagram of a series-parallel expression of multi-state components.

Such a system has one node for each component and level. Each edge leads either to the next block
or to an exit of the enclosing block, so no manager is needed. Binary systems get the same diagram
through modules.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from reliability_cli.engine.diagram.arrays import Diagram, starts_of
from reliability_cli.model.structures import Node

Exits = list[int]  # for each level, the node that follows once a block is decided


def build(
    nodes: Sequence[Node], root: int, states: Sequence[int], variables: Mapping[str, int]
) -> Diagram | None:
    """Return None unless the expression has only minimum and maximum, and names nothing twice."""
    counts = _state_counts(nodes, root, states, variables)
    if counts is None:
        return None
    most = max(counts)
    rows, tested, widths = [(0,) * most, (1,) * most], [], []

    def add_layer(component: int, working: Exits, failed: Exits) -> Exits:
        made: dict[tuple[int, ...], int] = {}
        entries = []
        for level, (high, low) in enumerate(zip(working, failed), 1):
            if level >= states[component] or high == low:
                entries.append(low)
            else:
                children = (low,) * level + (high,) * (most - level)
                entries.append(made.setdefault(children, len(rows) + len(made)))
        if made:
            rows.extend(made)
            tested.append(component)
            widths.append(len(made))
        return entries

    # Go from the last component to the first. An exit of None leads to `entries`: the start of the
    # block that was finished last.
    entries: Exits = []
    waiting: list[tuple[int, Exits | None, Exits | None]] = [
        (root, [1] * (most - 1), [0] * (most - 1))
    ]
    while waiting:
        position, working, failed = waiting.pop()
        node = nodes[position]
        if working is None:
            working = entries
        if failed is None:
            failed = entries
        if node.operation == "component":
            entries = add_layer(variables[node.name], working, failed)
        else:
            # In series a working block leads on to the next, and in parallel a failed one does.
            if node.operation == "and":
                waiting += [(argument, None, failed) for argument in node.arguments[:-1]]
            else:
                waiting += [(argument, working, None) for argument in node.arguments[:-1]]
            waiting.append((node.arguments[-1], working, failed))
    arities = np.array([states[variable] for variable in tested], np.intp)
    diagram = Diagram(
        np.array(rows).T,
        starts_of(widths),
        np.array(tested),
        arities,
        np.ones(len(arities), bool),
        np.array(entries),
    )
    return diagram if len(counts) == 1 else diagram.pruned()


def _state_counts(
    nodes: Sequence[Node], root: int, states: Sequence[int], variables: Mapping[str, int]
) -> set[int] | None:
    """Return the components' distinct numbers of states, or None if it is not series-parallel."""
    components, waiting = set(), [root]
    while waiting:
        node = nodes[waiting.pop()]
        if node.operation == "component" and variables[node.name] not in components:
            components.add(variables[node.name])
        elif node.operation in ("and", "or", "named"):
            waiting += node.arguments
        else:
            return None
    return {states[component] for component in components}
