"""means over many proof tests, and models made by copies"""

import json
import re
from pathlib import Path

from benchmarks.measuring import RELIABILITY, command, same, scratch, table, target
from benchmarks.shapes import series_parallel, written

_TESTED = 200


def _staggered(extra: str, components: int = _TESTED, groups: int = 12) -> str:
    """Each component has its own rate, and is tested yearly with one of the groups."""
    structure = written(series_parallel(components, components))
    names = dict.fromkeys(re.findall(r"x\d+", structure))
    rows = (
        f"  {name}: {{fit: {500 + 7 * number}, test_interval: 1 y, "
        f"first_test: {(number % groups + 1) * 8760 / groups} h{extra}}}\n"
        for number, name in enumerate(names)
    )
    return f"components:\n{''.join(rows)}structure: {structure}\n"


def _copies(racks: int) -> str:
    return f"""
assemblies:
  rack:
    components:
      server: {{mtbf: 9 y, mttr: 4 h, count: 8}}
      supply: {{fit: 900, mttr: 1 d, count: 2}}
    structure: atleast(6, server[*]) & any(supply[*])
components: {{rack: {{use: rack, count: {racks}}}}}
structure: all(rack[*])
"""


def _summary(run) -> dict:
    return json.loads(run.out)["results"][0]["summary"]


def _each_with_its_own_test() -> None:
    rows = []
    with scratch():
        for components in (100, 200):
            seconds = []
            for groups in (12, components):
                Path("m.yaml").write_text(_staggered(", mttr: 8 h", components, groups))
                seconds.append(
                    command(RELIABILITY, "importance", "m.yaml", "--average", "10y").seconds
                )
            rows.append([components, *seconds, seconds[1] / seconds[0]])
    table(["importance over 10 years", "monthly groups, s", "each its own test, s", "ratio"], rows)


def run(_corpus: Path) -> None:
    _each_with_its_own_test()
    rows = []
    with scratch():
        for name, extra in (("repaired at once", ""), ("with an mttr", ", mttr: 8 h")):
            Path("m.yaml").write_text(_staggered(extra))
            curve = command(RELIABILITY, "curve", "m.yaml", "--times", "0:30y:1000")
            mean = command(RELIABILITY, "availability", "m.yaml", "--average", "30y")
            rows.append([name, curve.seconds, mean.seconds])
        sizes = []
        for racks in (200, 2_000):
            Path("m.yaml").write_text(_copies(racks))
            sizes.append(command(RELIABILITY, "importance", "m.yaml", "--format", "json"))
    table(["200 tested components", "curve of 1,000 points, s", "mean over 30 years, s"], rows)
    target("the mean over the curve", max(mean / curve for _, curve, mean in rows), at_most=20)
    small, large = sizes
    same(_summary(small)["availability"] ** 10, _summary(large)["availability"])
    print(
        f"- importance of 2,000 and 20,000 copies: {small.seconds:.2f} s and {large.seconds:.2f} s"
    )
    target("ten times the copies, in time", large.seconds / small.seconds, at_most=15)
    target("ten times the copies, in memory", large.megabytes / small.megabytes, at_most=15)
