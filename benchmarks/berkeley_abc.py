"""ABC as a peer: it builds the diagrams of many files in one process."""

import math
import re
import sys
from itertools import product
from pathlib import Path

from benchmarks.measuring import Run, command, scratch

P = 0.9  # of every input


def collapse(files: list[Path], then: str = "") -> Run:
    """ABC exits with 0 after an error too, so each file must be seen to have collapsed."""
    script = "read_{kind} {file}; strash; collapse; print_stats;" + then
    lines = (script.format(kind=file.suffix[1:], file=file, stem=file.stem) for file in files)
    Path("script").write_text("\n".join(lines) + "\n")
    done = command("berkeley-abc", "-f", "script", repeats=1)
    if len(re.findall(r"bdd\s*=\s*\d+\s+lev\s*=\s*1\b", done.out)) != len(files):
        raise SystemExit(f"ABC did not collapse every file: {done.out[-300:]}")
    return done


def availabilities(files: list[Path]) -> dict[str, dict[str, float]]:
    """By each file's stem, Pr{1} of each of its outputs, in their order."""
    sys.setrecursionlimit(10_000)  # a few frames for each input
    with scratch():
        collapse(files, "muxes; write_blif {stem}.blif;")
        return {file.stem: _probabilities(Path(f"{file.stem}.blif").read_text()) for file in files}


def _probabilities(text: str) -> dict[str, float]:
    """Pr{1} of each output of ABC's diagrams, written as a multiplexer for each node.

    A multiplexer passes on one of its data, and neither depends on the input that selects it.
    So all its inputs can be weighted as if they were independent.
    """
    chances: dict[str, tuple[float, float]] = {}  # Pr{0} and Pr{1}, summed apart
    gates, outputs = {}, []
    for statement in text.replace("\\\n", " ").split("\n.")[1:]:
        heading, *rows = statement.strip().split("\n")
        keyword, *names = heading.split()
        if keyword == "inputs":
            chances |= dict.fromkeys(names, (1 - P, P))
        elif keyword == "outputs":
            outputs += names
        elif keyword == "names":
            gates[names[-1]] = names[:-1], [row.replace(" ", "") for row in rows]

    def chance(name: str) -> tuple[float, float]:
        if name not in chances:
            inputs, rows = gates[name]
            listed, sums = int(rows[0][-1]) if rows else 1, [0.0, 0.0]
            for state in product("01", repeat=len(inputs)):
                holds = any(all(s in ("-", x) for s, x in zip(row, state)) for row in rows)
                weights = (chance(signal)[int(x)] for signal, x in zip(inputs, state))
                sums[listed if holds else 1 - listed] += math.prod(weights)
            total = sum(sums)  # 1 but for rounding, which would double at each level
            chances[name] = sums[0] / total, sums[1] / total
        return chances[name]

    return {name: chance(name)[1] for name in outputs}
