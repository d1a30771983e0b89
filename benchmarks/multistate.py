"""level probabilities and bi of every component, beside relibmss; imports left out"""

from functools import reduce
from operator import add
from pathlib import Path

import relibmss

import reliability_cli as reliability
from benchmarks.measuring import same, table, target, timed
from benchmarks.shapes import Tree, series_parallel, written

_CHANCES = {3: [0.1, 0.2, 0.7], 4: [0.1, 0.2, 0.3, 0.4]}


def _ours(structure: str, states: int) -> list[float]:
    text = f"defaults: {{states: {_CHANCES[states]}}}\nstructure: {structure}"
    model = reliability.load("model.yaml", content=text.encode())
    reliability.importance(model, "bi")
    return [row["probability"] for row in reliability.availability(model)[0].rows]


def _theirs(tree: Tree | None, count: int, states: int, levels: int) -> list[float]:
    system = relibmss.MSS()
    variables = {f"x{at}": system.defvar(f"x{at}", states) for at in range(count)}

    def block(part: Tree) -> object:
        if isinstance(part, str):
            return variables[part]
        return (system.Min if part[0] == "&" else system.Max)([block(part[1]), block(part[2])])

    diagram = system.getmdd(block(tree) if tree else reduce(add, variables.values()))
    chances = dict.fromkeys(variables, _CHANCES[states])
    for level in range(1, levels):
        diagram.bmeas(chances, list(range(level, levels)))
    return [diagram.prob(chances, [level]) for level in range(levels)]


def run(_corpus: Path) -> None:
    cases = [
        (f"series-parallel, {count:,}", series_parallel(count), count, 4) for count in (100, 1000)
    ]
    rows = []
    for name, tree, count, states in [*cases, ("sum of 100", None, 100, 3)]:
        structure = written(tree) if tree else " + ".join(f"x{at}" for at in range(count))
        ours, levels = timed(_ours, structure, states, repeats=5)
        theirs, expected = timed(_theirs, tree, count, states, len(levels), repeats=5)
        for one, other in zip(levels, expected):
            same(one, other)
        rows.append([name, ours, theirs, ours / theirs])
    table(["system", "ours, s", "relibmss, s", "ratio"], rows)
    for name, _, _, ratio in rows[1:]:
        target(f"{name}, over relibmss", ratio, at_most=1)
    target("time for ten times the components", rows[1][1] / rows[0][1], at_most=15)
