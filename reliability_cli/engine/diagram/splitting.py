"""Give each root a diagram of its own, in time that grows with that diagram alone."""

from collections.abc import Iterator

import numpy as np

from reliability_cli.engine.diagram.arrays import Diagram, starts_of


def by_root(diagram: Diagram) -> Iterator[Diagram]:
    """Yield what `with_roots` gives for each root, without going through all layers every time."""
    assert not diagram.modules
    numbers = np.full(diagram.size, -1)  # each node's number in the part; −1 outside it
    numbers[:2] = 0, 1
    for root in diagram.roots:
        reached, frontier = [np.arange(2)], np.array([root])
        while len(frontier):
            frontier = np.unique(frontier[numbers[frontier] < 0])
            numbers[frontier] = 0
            reached.append(frontier)
            frontier = diagram.children[:, frontier].ravel()
        nodes = np.sort(np.concatenate(reached))
        numbers[nodes] = np.arange(len(nodes))
        layers, widths = np.unique(diagram.layer_of[nodes[2:]], return_counts=True)
        yield Diagram(
            numbers[diagram.children[:, nodes]],
            starts_of(widths),
            diagram.variables[layers],
            diagram.arities[layers],
            diagram.positive_unate[layers],
            numbers[[root]],
        )
        numbers[nodes[2:]] = -1
