"""the prime implicants of every PLA output, counted for success and for failure"""

import json
from pathlib import Path

from benchmarks.measuring import RELIABILITY, command, same, table, target

_KNOWN_COUNTS = {("9sym", "pathsets"): 1680, ("9sym", "cutsets"): 72}  # 9!/(3!·3!·3!), 2·C(9, 2)
_TIMEOUT = 60


def run(corpus: Path) -> None:
    files = sorted((corpus / "pla").glob("*.pla"))
    options = ["--prime", "--count", "--format", "json", "--jobs", 1, "--timeout", _TIMEOUT]
    rows, unfinished = [], 0
    for name in ("pathsets", "cutsets"):
        measured = command(RELIABILITY, name, *files, *options, repeats=1, may_fail=True)
        answer = json.loads(measured.out)
        counts = [(result["summary"]["count"], result["model"]) for result in answer["results"]]
        for count, model in counts:
            same(count, _KNOWN_COUNTS.get((model, name), count), relative=0)
        unfinished += len(answer["errors"])
        most, model = max(counts)
        largest = f"{most:,} in {model}"
        rows.append([name, len(counts), largest, measured.cpu_seconds, measured.megabytes])
    table(["--prime --count", "outputs", "most primes", "CPU s", "MB"], rows)
    target(f"runs over the {len(files)} files that are not counted", unfinished, at_most=0)
