"""Every sequence of the plant model, beside merely parsing its files, and beside SCRAM"""

import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.measuring import RELIABILITY, command, same, scratch, table, target, timed

_SCRAM_SECONDS = 10
_SCRAM_DIGITS = 1e-5  # it prints six


def run(corpus: Path) -> None:
    folder = corpus / "plant"
    files = sorted(folder.glob("*.xml"))
    parsing, _ = timed(lambda: [len(ElementTree.parse(file).getroot()) for file in files])
    options = ("--format", "json", "--jobs", 1)
    sequences = command(RELIABILITY, "sequences", folder, *options)
    importance = command(RELIABILITY, "importance", folder, "--end", "all", *options)
    results = json.loads(sequences.out)["results"]
    totals = {
        result["model"]: result["summary"] for result in json.loads(importance.out)["results"]
    }
    for result in results:
        same(result["summary"]["probability"], totals[result["model"]]["frequency"])
    count = sum(len(result["rows"]) for result in results)
    table(
        ["files", "sequences", "parsing, s", "sequences, s", "importance, s", "peak MB"],
        [[len(files), count, parsing, sequences.seconds, importance.seconds, sequences.megabytes]],
    )
    target("sequences over parsing", sequences.seconds / parsing, at_most=25)
    target("importance over sequences", importance.seconds / sequences.seconds, at_most=2)
    target("peak MB", max(sequences.megabytes, importance.megabytes), at_most=1000)
    ours = {result["model"]: result["rows"] for result in results}
    finished = sum(_scram_finishes(file, ours[file.stem]) for file in files)
    print(f"- SCRAM finishes {finished} of {len(files)} files in {_SCRAM_SECONDS} s each")


def _scram_finishes(file: Path, rows: list[dict[str, float]]) -> bool:
    """At its best: by decision diagram, and with no time spent on long cut sets."""
    arguments = ["scram", "--bdd", "--probability", "true", "--limit-order", "1", "-o", "out.xml"]
    with scratch():
        try:
            done = subprocess.run([*arguments, file], capture_output=True, timeout=_SCRAM_SECONDS)
        except subprocess.TimeoutExpired:
            return False
        if done.returncode:
            return False
        found = ElementTree.parse("out.xml").iterfind("results/initiating-event/sequence")
        theirs = {sequence.attrib["name"]: float(sequence.attrib["value"]) for sequence in found}
    for row in rows:
        same(row["probability"], theirs[str(row["sequence"])], _SCRAM_DIGITS, absolute=1e-15)
    return True
