"""elimination: nus9601 beside SCRAM on das9701, on one core and on two, and unreliable gates"""

import json
import os
import time
from pathlib import Path

import reliability_cli as reliability
from benchmarks.measuring import RELIABILITY, Run, command, same, scratch, table, target
from reliability_cli.engine.conditions import LogicCondition, levels_of
from reliability_cli.engine.elimination import sharing
from reliability_cli.engine.elimination.contexts import reduced
from reliability_cli.engine.elimination.planner import Planner
from reliability_cli.engine.preprocess.cone import whole_cone
from reliability_cli.transform.resolve import resolve

_SCRAM = ["--bdd", "--probability", "true", "--importance", "true", "-l", "1", "-o", "report.xml"]
_ONE_CORE = ["--jobs", 1, "--max-memory", "4G", "--timeout", 900, "--format", "json"]
_NUS9601 = 9.9445332105e-6
_FLIP = ["--fault", "flip", "--q", "1e-3"]


def _ours(*arguments: object) -> tuple[dict, Run]:
    done = command(RELIABILITY, *arguments, *_ONE_CORE, repeats=1)
    return json.loads(done.out)["results"][0], done


def _fault_tree(corpus: Path) -> None:
    hard, peer = (corpus / "aralia" / f"{name}.xml" for name in ("nus9601", "das9701"))
    with scratch():
        scram = command("scram", *_SCRAM, peer, repeats=1).cpu_seconds
    top, alone = _ours("availability", hard)
    ranking, ranked = _ours("importance", hard)
    for result in (top, ranking):
        same(result["summary"]["unavailability"], _NUS9601)
    rows = [["availability", alone], ["importance", ranked]]
    table(
        ["nus9601", "CPU, s", "MB"], [[name, run.cpu_seconds, run.megabytes] for name, run in rows]
    )
    target(f"U over SCRAM's {scram:.1f} s on das9701", alone.cpu_seconds / scram, at_most=2)
    target("its memory, MB", alone.megabytes, at_most=2048)
    target("importance over U", ranked.cpu_seconds / alone.cpu_seconds, at_most=4)
    undefined = sum(row["mif"] is None for row in ranking["rows"])
    print(f"- mif is undefined for {undefined} of {len(ranking['rows'])} events", flush=True)


def _two_cores(corpus: Path) -> None:
    if len(os.sched_getaffinity(0)) < 2:
        print("- two cores: this machine has one")
        return
    model = reliability.load(corpus / "aralia" / "nus9601.xml", solver="elimination")
    first, seconds = reliability.availability(model)[0].rows, []  # This makes the plan.
    for cores in (1, 2):
        with sharing.using(sharing.Resources(cores)):
            started = time.perf_counter()
            rows = reliability.availability(model)[0].rows
            seconds.append(time.perf_counter() - started)
        if rows != first:
            raise SystemExit(f"the answers differ: {rows} and {first}")
    target("the contraction on two cores, times as fast", seconds[0] / seconds[1], at_least=1.6)
    print()


def _multiplications(file: Path) -> float:
    """Return the cost of a circuit's plan, without running it."""
    source = resolve(reliability.load(file, fault="flip", q=1e-3)).structure_function
    condition = next(levels_of(source)).at_least(1)
    assert isinstance(condition, LogicCondition)
    logic, root = reduced(condition.logic, condition.root)
    return Planner(whole_cone(logic, [root])).plan().cost


def _circuits(corpus: Path) -> None:
    rows = []
    for name in ("C432", "C880", "C499", "C1355"):
        file = corpus / "blif" / f"{name}.blif"
        row: list[object] = [name, f"{_multiplications(file):.1e}", "not run", "", ""]
        if name in ("C432", "C880"):
            result, done = _ours("availability", file, *_FLIP)
            value = result["summary"]["unavailability"]
            estimate, _ = _ours("availability", file, *_FLIP, "--estimate")
            same(value, estimate["summary"]["unavailability_estimate"], 0.03)
            row[2:] = f"{value:.10g}", done.cpu_seconds, done.megabytes
        rows.append(row)
    table(["circuit", "multiplications in a pass", "U", "CPU, s", "MB"], rows)


def run(corpus: Path) -> None:
    _fault_tree(corpus)
    _two_cores(corpus)
    _circuits(corpus)
