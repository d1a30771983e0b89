"""R(t) point by point (the paper's basic approach), through the formula, and by the diagram"""

import json
import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

import reliability_cli as reliability
from benchmarks.measuring import RELIABILITY, command, same, scratch, table, target, timed
from benchmarks.shapes import series_parallel, written
from reliability_cli.commands import symbolic
from reliability_cli.quantification.evaluator import evaluate_over_time
from reliability_cli.quantification.snapshot import availability
from reliability_cli.quantification.target import targets_of
from reliability_cli.transform.resolve import resolve

PAPER_CIRCUITS = ("con1", "xor5", "rd53", "squar5", "sqrt8")
_POINTS = (10, 100, 1_000, 10_000)
_STORAGE = Path(__file__).parent.parent / "configs" / "storage.yaml"


def point_by_point(diagram, working: Callable[[float], list[float]], times) -> list[float]:
    """A bare loop over the nodes for each time. It sums R alone, where the diagram sums F too."""
    variables = diagram.variables[diagram.layer_of[2:]].tolist()
    nodes = list(zip(variables, *diagram.children[:, 2:].tolist()))
    root, answers = int(diagram.roots[0]), []
    for time in times.tolist():
        probabilities, values = working(time), [0.0, 1.0]
        for variable, low, high in nodes:
            p = probabilities[variable]
            values.append(p * values[high] + (1 - p) * values[low])
        answers.append(values[root])
    return answers


def working_at(model) -> Callable[[float], list[float]]:
    system = resolve(model)
    rates = [component.failure_model.rate for component in system.components.values()]
    inputs = [0.5] * len(system.structure_function.inputs)
    return lambda time: [math.exp(-rate * time) for rate in rates] + inputs


def by_diagram(function, times) -> np.ndarray:
    arrays = evaluate_over_time(
        function, times, lambda evaluator: {"R": evaluator.mean(availability)}
    )
    return arrays["R"][0]


def _compared(name: str, model, end: float) -> list[list]:
    (function,) = targets_of(model)
    rows = []
    for points in _POINTS:
        times = np.linspace(0, end, points)
        basic, expected = timed(
            point_by_point, function.compiled.unfolded, working_at(model), times
        )
        by_formula, second = timed(symbolic.over_time, function, 1, times)
        by_passes, third = timed(by_diagram, function, times)
        for values in (second, third):
            same(float(values[points // 2]), expected[points // 2])

        rows.append([name, points, *(1000 * seconds for seconds in (basic, by_formula, by_passes))])
    return rows


def _large_diagram() -> None:
    names = ", ".join(f"x{at}" for at in range(640))
    with scratch():
        Path("vote.yaml").write_text(f"defaults: {{rate: 0.001}}\nstructure: atleast(320, {names})")
        info = command(RELIABILITY, "info", "vote.yaml", "--format", "json", repeats=1)
        curve = command(RELIABILITY, "curve", "vote.yaml", "--times", "300:1300:10000", repeats=1)
    nodes = json.loads(info.out)["results"][0]["summary"]["nodes"]
    print(
        f"- `curve` at 10,000 points on {nodes:,} nodes, with density and MTTF: "
        f"{curve.seconds:.0f} s"
    )
    target("its peak MB", curve.megabytes, at_most=1024)


def run(corpus: Path) -> None:
    _large_diagram()
    rows = _compared("storage", reliability.load(_STORAGE), 1e5)
    for count in (10, 20, 30, 40):
        text = f"structure: {written(series_parallel(count, count))}".encode()
        rows += _compared(
            f"series-parallel, {count}", reliability.load("m.yaml", content=text, rate=1e-3), 2e3
        )
    for name in PAPER_CIRCUITS:
        model = reliability.load(corpus / "pla" / f"{name}.pla", fault="stuck-at-0", rate=1e-3)
        rows += _compared(name, model, 2e3)
    print()
    table(["system", "points", "bare loop, ms", "symbolic, ms", "diagram, ms"], rows)
    ratios = [row[2] / row[-1] for row in rows if row[1] == _POINTS[-1]]
    print(f"- at 10,000 points, {min(ratios):.0f} to {max(ratios):.0f} times the bare loop's speed")
