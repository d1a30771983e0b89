"""A diagram's paths to 1 are disjoint cubes that together make up its function."""

from collections.abc import Iterator

import numpy as np

from reliability_cli.engine.diagram.arrays import Diagram


def count(diagram: Diagram) -> int:
    """Return the number of paths to 1."""
    counts = np.zeros(diagram.size, object)
    counts[1] = 1
    for arity, (start, end) in zip(diagram.arities, diagram.spans):
        counts[start:end] = counts[diagram.children[:arity, start:end]].sum(axis=0)
    return counts[diagram.roots[0]]


def paths(diagram: Diagram) -> Iterator[list[tuple[int, int]]]:
    """Yield each path as its variables and states. The list is reused: copy it to keep it."""
    variables = [-1, -1, *diagram.variables[diagram.layer_of[2:]].tolist()]
    children = diagram.child_lists()
    path: list[tuple[int, int]] = []
    waiting: list[tuple[int, int, list[tuple[int, int]]]] = [(int(diagram.roots[0]), 0, [])]
    while waiting:
        node, depth, step = waiting.pop()
        path[depth:] = step
        if node == 1:
            yield path
        for state in reversed(range(len(children[node]))):
            child = children[node][state]
            if child != 0:
                waiting.append((child, len(path), [(variables[node], state)]))
