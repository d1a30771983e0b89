"""ten times the components for dpld, and ten times the top events, start-up included"""

import csv
import io
from collections.abc import Callable
from pathlib import Path

from benchmarks.measuring import RELIABILITY, Run, command, scratch, table, target
from benchmarks.shapes import series_parallel, written

_SIZES = (1_000, 10_000)
_MOST_GROWTH = 15


def _system(data: str) -> Callable[[int], str]:
    return lambda count: f"defaults: {{{data}}}\nstructure: {written(series_parallel(count))}"


def _event(name: str, rate: float) -> str:
    law = f'<exponential><float value="{rate}"/><system-mission-time/></exponential>'
    return f'<define-basic-event name="{name}">{law}</define-basic-event>'


def _gate(name: str, kind: str, *inputs: str) -> str:
    references = "".join(f'<event name="{event}"/>' for event in inputs)
    return f'<define-gate name="{name}"><{kind}>{references}</{kind}></define-gate>'


def _tops(shared: Callable[[int], int]) -> Callable[[int], str]:
    """Each top is a pair of events of its own, or a gate that all share, of `shared` pairs."""

    def text(count: int) -> str:
        pairs = range(count + shared(count))
        parts = [_event(f"{side}{at}", 1e-5 + at * 1e-9) for at in pairs for side in "ab"]
        parts += [_gate(f"pair{at}", "and", f"a{at}", f"b{at}") for at in pairs]
        support = ["support"] * bool(shared(count))
        parts += [_gate(name, "or", *(f"pair{at}" for at in pairs[count:])) for name in support]
        parts += [_gate(f"top{at}", "or", f"pair{at}", *support) for at in range(count)]
        body = "\n".join(parts)
        return f'<opsa-mef><define-fault-tree name="t">{body}</define-fault-tree></opsa-mef>'

    return text


_BINARY, _THREE_STATES = _system("p: 0.9"), _system("states: [0.1, 0.2, 0.7]")
_ON_TOPS = (
    "availability --time 1000",
    "cutsets --time 1000",
    "pathsets --time 1000 --count",
    "curve --times 0:1000:3",
    "formula",
)
CASES = [
    ("binary", "yaml", _BINARY, "dpld"),
    ("binary", "yaml", _BINARY, "dpld --change 0:1 --type III"),
    ("binary", "yaml", _BINARY, "dpld --system 1:1"),
    ("three states", "yaml", _THREE_STATES, "dpld"),
    ("three states", "yaml", _THREE_STATES, "dpld --type I --level 2 --change 2:0"),
    ("three states", "yaml", _THREE_STATES, "dpld --type II --change 2:0"),
    ("three states", "yaml", _THREE_STATES, "dpld --type III --level 1"),
    *(("independent tops", "xml", _tops(lambda _: 0), analysis) for analysis in _ON_TOPS),
    *(("tops with a shared gate", "xml", _tops(lambda _: 3), analysis) for analysis in _ON_TOPS),
]


def _measured(suffix: str, shape: Callable[[int], str], arguments: str, size: int) -> Run:
    with scratch():
        Path(f"model.{suffix}").write_text(shape(size))
        done = command(RELIABILITY, *arguments.split(), f"model.{suffix}", repeats=2)
    if arguments == "formula":
        answered = done.out.count("# model: top")
    else:
        rows = csv.DictReader(io.StringIO(done.out), delimiter="\t")
        answered = len({(row["function"], row.get("component")) for row in rows})
    if answered != size:
        raise SystemExit(f"{arguments} gave {answered} answers for {size}")
    return done._replace(out="")


def run(_corpus: Path) -> None:
    growths = []

    def row(name: str, suffix: str, shape: Callable[[int], str], arguments: str) -> list[object]:
        small, large = (_measured(suffix, shape, arguments, size).seconds for size in _SIZES)
        growths.append(large / small)
        return [name, f"`{arguments}`", small, large, large / small]

    header = ["model", "command", *(f"{size:,}: s" for size in _SIZES), "ratio"]
    table(header, (row(*case) for case in CASES))
    target("the largest ratio", max(growths), _MOST_GROWTH)
