"""si, bi and bi_repair of every PLA output, beside ABC just building the diagrams"""

import json
import re
from pathlib import Path

from benchmarks.berkeley_abc import P, availabilities, collapse
from benchmarks.measuring import RELIABILITY, cheapest, command, same, scratch, table, target

_ROUNDS = 5
_JOBS = {
    "importance": ["importance", "--measures", "si,bi,bi_repair"],
    "availability": ["availability"],
}


def _with_whole_rows(file: Path) -> Path:
    """ABC cannot read a row that runs over several lines, so both sides get a copy without any."""
    text = file.read_text()
    inputs, outputs = (int(re.search(rf"^\.{key}\s+(\d+)", text, re.M)[1]) for key in "io")
    lines = re.findall(r"^[01~| \t-]*[01~-][ \t]*$", text, re.M)
    pieces = [re.sub(r"[| \t]", "", line) for line in lines]
    if all(len(piece) == inputs + outputs for piece in pieces):
        return file
    rows = re.findall(f"(.{{{inputs}}})(.{{{outputs}}})", "".join(pieces))
    body = "".join(f"{cube} {marks}\n" for cube, marks in rows)
    copy = Path(file.name).resolve()
    copy.write_text(f".i {inputs}\n.o {outputs}\n{body}.e\n")
    return copy


def _check(files: list[Path]) -> int:
    """The number of outputs. ABC gives no importance, so availabilities are compared."""
    answer = command(RELIABILITY, "importance", *files, "--p", P, "--format", "json", repeats=1)
    ours = [result["summary"]["availability"] for result in json.loads(answer.out)["results"]]
    theirs = [value for outputs in availabilities(files).values() for value in outputs.values()]
    for one, other in zip(ours, theirs, strict=True):
        same(one, other)
    return len(ours)


def run(corpus: Path) -> None:
    options = ["--p", P, "--format", "csv", "--jobs", 1]
    with scratch():
        files = [_with_whole_rows(file) for file in sorted((corpus / "pla").glob("*.pla"))]
        print(f"- {len(files)} files, whose {_check(files)} outputs agree\n")
        rounds = [
            [
                collapse(files),
                *(
                    command(RELIABILITY, *job, *files, *options, repeats=1)
                    for job in _JOBS.values()
                ),
            ]
            for _ in range(_ROUNDS)
        ]
    theirs, *ours = map(cheapest, zip(*rounds))
    rows = [
        [name, finished.cpu_seconds, finished.megabytes, finished.cpu_seconds / theirs.cpu_seconds]
        for name, finished in zip(["ABC", *_JOBS], [theirs, *ours])
    ]
    table(["run", "CPU s", "MB", "over ABC"], rows)
    target("importance, over ABC's time", rows[1][-1], at_most=1)
    target("peak MB", ours[0].megabytes, at_most=300)
