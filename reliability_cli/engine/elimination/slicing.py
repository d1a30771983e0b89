"""Cut a contraction into slices that fit the memory, by fixing some of its indices in turn."""

from collections import Counter
from collections.abc import Callable
from random import Random

from reliability_cli.engine.elimination.factors import members
from reliability_cli.engine.elimination.trees import Tree

_TEMPERATURE = 0.2


def slice_to_fit(tree: Tree, fits: Callable[[Tree], bool], moves: int, random: Random) -> None:
    """Fix the index that saves the most memory for the work that it adds, and anneal, in turn.

    Gray and Kourtis (2021), "Hyper-optimized tensor network contraction", section 4.7.
    """
    while not fits(tree):
        costs, cells = Counter[int](), Counter[int]()
        node_costs = tree.node_costs()
        for node, cost in node_costs.items():
            left, right = tree.children[node]
            for index in members(tree.legs[left] | tree.legs[right]):
                costs[index] += cost
            for index in members(tree.legs[node] & ~(1 << tree.output)):
                cells[index] += 1 << tree.legs[node].bit_count()
        if not cells:
            return
        total = sum(node_costs.values())
        # The nodes that lack the index are computed twice. A little is added, so none seems free.
        _, index = max((cells[index] / (1.05 * total - costs[index]), index) for index in cells)
        tree.slice(1 << index)
        tree.anneal(moves, _TEMPERATURE, random)
