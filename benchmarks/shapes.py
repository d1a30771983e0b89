"""Seeded random systems."""

import random

Tree = str | tuple[str, "Tree", "Tree"]


def series_parallel(count: int, seed: int = 0) -> Tree:
    """Each block splits at a random place, into a series or a parallel pair."""
    rng = random.Random(seed)

    def block(first: int, end: int) -> Tree:
        if end - first == 1:
            return f"x{first}"
        middle = rng.randrange(first + 1, end)
        return rng.choice("&|"), block(first, middle), block(middle, end)

    return block(0, count)


def written(tree: Tree) -> str:
    return tree if isinstance(tree, str) else f"({written(tree[1])} {tree[0]} {written(tree[2])})"
