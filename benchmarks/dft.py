"""dynamic fault trees beside Storm, 2,000 standby pairs, and a chain of a million states"""

import json
import os
import sys
from pathlib import Path

from benchmarks.measuring import RELIABILITY, Run, command, same, scratch, table, target

# stormpy may stand in an environment of its own, whose interpreter this variable then names.
_STORM_PYTHON = os.environ.get("STORM_PYTHON", sys.executable)
_STORM_SCRIPT = Path(__file__).with_name("storm_tree.py")
_SECONDS = 10
_TIMED_OUT = 124  # This is the status of `timeout`.
_REFUSED = 3
_MISSION_TIMES = {"ftpp": 1000, "hecs": 100, "vgs": 10000}  # The other families take 1.

_PAIRS = """
assemblies:
  stage:
    components: {{unit: {{mttf: 1000, mttr: 10, count: 2}}}}
    standby: {{pair: {{members: "unit[*]"}}}}
    structure: pair
components: {{stage: {{use: stage, count: {count}}}}}
structure: series(stage[*])
"""


def _availability(*arguments: object, repeats: int = 3) -> Run:
    options = [*arguments, "--format", "json"]
    return command(RELIABILITY, "availability", *options, repeats=repeats, may_fail=True)


def _summary(done: Run) -> dict[str, float]:
    if done.status:
        raise SystemExit(done.err)
    summary: dict[str, float] = json.loads(done.out)["results"][0]["summary"]
    return summary


def _mission_time(tree: Path) -> int:
    return _MISSION_TIMES.get(tree.name.partition(".")[0], 1)


def _storm(tree: Path) -> tuple[str, Run] | None:
    """Return its faster method and that run, or None if neither method answers."""
    best = None
    for method in ("modules", "whole"):
        seconds = _SECONDS if best is None else best[1].seconds
        peer = [_STORM_PYTHON, _STORM_SCRIPT, tree, _mission_time(tree), method]
        done = command("timeout", seconds, *peer, repeats=1, may_fail=True)
        if done.status not in (0, _TIMED_OUT):
            print(f"Storm failed on {tree.stem}: {done.err[-300:]}", file=sys.stderr)
        if not done.status and (best is None or done.seconds < best[1].seconds):
            best = method, done
    return best


def _tree_by_tree(corpus: Path) -> dict[Path, str]:
    """Compare a process for each tree. Return Storm's faster method on those that it answers."""
    methods, rows, times = {}, [], []
    for tree in sorted((corpus / "dft").glob("*.dft")):
        ours, best = _availability(tree, "--time", _mission_time(tree), repeats=1), _storm(tree)
        if best is None and ours.status == _REFUSED:
            rows.append([tree.stem, f"refused in {ours.seconds:.1f}", "no answer"])
            continue
        unreliability = _summary(ours)["unavailability"]
        if best is None:
            rows.append([tree.stem, ours.seconds, "no answer"])
            continue
        methods[tree], storm = best
        # Storm's solver stops at an absolute error, so its small values have few digits.
        same(unreliability, float(storm.out.split()[-1]), relative=1e-5, absolute=1e-9)
        rows.append([tree.stem, ours.seconds, storm.seconds])
        times.append((ours.seconds, storm.seconds))
    table(["tree", "ours, s", "Storm, s"], rows)
    our_total, their_total = map(sum, zip(*times))
    target(f"{len(times)} trees, a process for each, over Storm", our_total / their_total, 0.5)
    return methods


def _all_trees_at_once(methods: dict[Path, str]) -> None:
    """Storm has one process. We have one for each mission time, as a command takes only one."""
    arguments: list[object] = []
    by_time: dict[int, list[Path]] = {}
    for tree, method in methods.items():
        arguments += [tree, _mission_time(tree), method]
        by_time.setdefault(_mission_time(tree), []).append(tree)
    storm = command(_STORM_PYTHON, _STORM_SCRIPT, *arguments).seconds
    ours = 0.0
    for time, trees in by_time.items():
        ours += command(RELIABILITY, "availability", *trees, "--time", time, "--jobs", 1).seconds
    print(f"- in one run: ours {ours:.2f} s, Storm {storm:.2f} s")
    target(f"{len(methods)} trees in one run, over Storm", ours / storm, 0.5)


def _pairs() -> None:
    runs = []
    for count in (200, 2000):
        Path("pairs.yaml").write_text(_PAIRS.format(count=count))
        runs.append(_availability("pairs.yaml", "--time", 100, "--figure", "reliability"))
    few, many = runs
    same(_summary(few)["reliability"] ** 10, _summary(many)["reliability"], relative=1e-7)
    target("2,000 standby pairs over 200", many.seconds / few.seconds, 15)


def _data_centre() -> None:
    configs = Path(__file__).parent.parent / "configs"
    model = configs / "data_centre.yaml", "--data", configs / "data_centre_parts.csv"
    one = _availability(*model, "--set", "generator.mttr=1")
    values = "generator.mttr=1:100:1000"
    many = command(RELIABILITY, "sweep", *model, "--vary", values, "--format", "json")
    first = json.loads(many.out)["results"][0]["rows"][0]
    same(first["unavailability"], _summary(one)["unavailability"], relative=1e-7)
    target("1,000 values on the data centre over one", many.seconds / one.seconds, 20)


def _one_crew(count: int) -> Run:
    """Solve unlike machines that share a crew with priorities: there are 2 ** count states."""
    names = ", ".join(f"m{number}" for number in range(count))
    lines = ["components:"]
    for number in range(count):
        lines.append(f"  m{number}: {{mttf: {1000 + 50 * number}, mttr: {10 + number}}}")
    lines.append(f"crews: {{shop: {{members: [{names}], size: 2, priority: true}}}}")
    lines.append(f"structure: atleast({count - 3}, {names})")
    Path("crew.yaml").write_text("\n".join(lines))
    return _availability("crew.yaml", "--time", 100, repeats=1)


def _large_chains() -> None:
    million, too_many = _one_crew(20), _one_crew(30)
    _summary(million)
    if too_many.status != _REFUSED:
        raise SystemExit(f"a chain of 2³⁰ states was not refused: {too_many.err}")
    print(f"- a million states: {million.seconds:.1f} s; a refusal: {too_many.seconds:.1f} s")
    target("the memory for a million states, MB", million.megabytes, 2048)


def run(corpus: Path) -> None:
    command(_STORM_PYTHON, "-c", "import stormpy.dft", repeats=1)
    _all_trees_at_once(_tree_by_tree(corpus))
    with scratch():
        _pairs()
        _data_centre()
        _large_chains()
