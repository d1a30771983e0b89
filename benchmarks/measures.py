"""the dearest measures, beside another version if RELIABILITY_BASELINE names its command"""

import json
import os
from pathlib import Path

from benchmarks.measuring import RELIABILITY, command, same, table, target

_CASES = {"bi": "cea9601", "fvi": "edfpa14b"}


def run(corpus: Path) -> None:
    baseline, rows = os.environ.get("RELIABILITY_BASELINE"), []
    for measure, name in _CASES.items():
        tree = corpus / "aralia" / f"{name}.xml"
        arguments = ["importance", tree, "--measures", measure, "--format", "json"]
        runs = [command(RELIABILITY, *arguments, repeats=1)]
        if baseline:
            runs.append(command("env", "-u", "PYTHONPATH", baseline, *arguments, repeats=1))
            tables = (json.loads(finished.out)["results"][0]["rows"] for finished in runs)
            for one, other in zip(*tables, strict=True):
                same(one[measure], other[measure])
        figures = (
            figure for finished in runs for figure in (finished.cpu_seconds, finished.megabytes)
        )
        rows.append([f"{measure} of {name}", *figures])
    table(["run", "CPU s", "MB", *["baseline, CPU s", "MB"] * bool(baseline)], rows)
    for name, seconds, _, before, _ in rows if baseline else ():
        target(f"{name}, over the baseline", seconds / before, at_most=1 / 3)
