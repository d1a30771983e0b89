"""bi of every link of a grid, beside Graphillion, and of the backbone Kdl; start-up included"""

import json
import random
import sys
from pathlib import Path

from benchmarks.measuring import RELIABILITY, Run, command, same, scratch, table, target

_SECONDS = 60
_KDL_AVAILABILITY = 0.9283087617805054  # A separate program gave this for q = 0.001.
_CONDITIONED_LINKS = 4


def _links(size: int) -> list[tuple[int, int]]:
    links = [(at, at + 1) for at in range(size * size) if (at + 1) % size]
    links += [(at, at + size) for at in range(size * (size - 1))]
    random.Random(0).shuffle(links)
    return links


def _ours(size: int, terminals: str) -> Run:
    ends = "all" if terminals == "all" else f"[n0, n{size * size - 1}]"
    links = "".join(
        f"    e{at}: [n{one}, n{other}]\n" for at, (one, other) in enumerate(_links(size))
    )
    with scratch():
        Path("grid.yaml").write_text(f"network:\n  terminals: {ends}\n  links:\n{links}")
        options = ["--p", "0.9", "--measures", "bi", "--timeout", _SECONDS, "--format", "json"]
        return command(RELIABILITY, "importance", "grid.yaml", *options, may_fail=True)


def _graphillion(size: int, terminals: str) -> list[float]:
    from graphillion import GraphSet

    links = _links(size)
    # Its own default order does not finish on shuffled links, so it is given a good one.
    GraphSet.set_universe(sorted(links), traversal="bfs")
    connected = (
        GraphSet.graphs(vertex_groups=[list(range(size * size))]) if terminals == "all" else None
    )

    def given(link: tuple[int, int], chance: float) -> float:
        chances = dict.fromkeys(links, 0.9) | {link: chance}
        if connected is None:
            return GraphSet.reliability(chances, [0, size * size - 1])
        return connected.probability(chances)

    return [given(link, 1.0) - given(link, 0.0) for link in links]


def _backbone(path: Path) -> Run:
    """Time bi of every link, and check some of them by conditioning, which needs no pass back."""
    model = [path, "--terminals", "all", "--q", "0.001", "--format", "json"]

    def availability(*options: str) -> float:
        done = command(RELIABILITY, "availability", *model, *options, repeats=1)
        return json.loads(done.out)["results"][0]["summary"]["availability"]

    ours = command(RELIABILITY, "importance", *model, "--measures", "bi")
    result = json.loads(ours.out)["results"][0]
    same(result["summary"]["availability"], _KDL_AVAILABILITY)
    for row in random.Random(0).sample(result["rows"], _CONDITIONED_LINKS):
        link = row["component"]
        gain = availability("--working", link) - availability("--failed", link)
        same(row["bi"], gain, absolute=1e-13)
    return ours


def run(corpus: Path) -> None:
    rows = []
    for terminals in ("corners", "all"):
        ours = _ours(8, terminals)
        theirs = command(sys.executable, "-m", __name__, 8, terminals)
        for row, expected in zip(
            json.loads(ours.out)["results"][0]["rows"], json.loads(theirs.out)
        ):
            same(row["bi"], expected, absolute=1e-13)
        rows.append([f"8×8, {terminals}", *ours[:2], *theirs[:2]])
    table(["grid", "ours, s", "MB", "Graphillion, s", "MB"], rows)
    target("time over Graphillion's, at worst", max(row[1] / row[3] for row in rows), at_most=1)
    target("peak MB", max(row[2] for row in rows), at_most=2048)
    backbone = _backbone(corpus / "networks" / "Kdl.gml")
    print(f"- Kdl, all terminals: {backbone.seconds:.1f} s, {backbone.megabytes:,.0f} MB")
    target(
        "its time over the faster grid's",
        backbone.seconds / min(row[1] for row in rows),
        at_most=20,
    )
    for terminals in ("corners", "all"):
        size, largest = 9, "none past 8×8"
        while not (done := _ours(size, terminals)).status:
            largest = f"{size}×{size}, in {done.seconds:.0f} s and {done.megabytes:,.0f} MB"
            size += 1
        print(f"- largest grid within {_SECONDS} s, {terminals}: {largest}", flush=True)


if __name__ == "__main__":
    print(json.dumps(_graphillion(int(sys.argv[1]), sys.argv[2])))
