"""the example models that Debian's scram installs: each agrees, or is refused by name"""

import json
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from benchmarks.measuring import RELIABILITY, command, same, scratch, table

EXAMPLES = Path("/usr/share/scram/input")
_MISSION_HOURS = 8760  # SCRAM's default
_SCRAM = ("scram", "--bdd", "--probability", "true", "--ccf", "true", "-l", "1")
_SIX_DIGITS = 1e-5  # what SCRAM prints


def _ours(analysis: str, files: list[Path], phase: str | None = None) -> dict[str, Any]:
    options = ["--time", _MISSION_HOURS, "--format", "json", *["--merge"] * (len(files) > 1)]
    options += ["--phase", phase] if phase else []
    done = command(RELIABILITY, analysis, *files, *options, repeats=1, may_fail=True)
    answer: dict[str, Any] = json.loads(done.out)
    return answer


def _probability(files: list[Path], theirs: dict[str, str]) -> float:
    """Ours, for the top event or the sequence of one of SCRAM's results."""
    name, phase = theirs["name"], theirs.get("phase")
    if initiator := theirs.get("initiating-event"):
        results = _ours("sequences", files, phase)["results"]
        rows = next(result["rows"] for result in results if result["function"] == initiator)
        return float(next(row["probability"] for row in rows if row["sequence"] == name))
    results = _ours("availability", files, phase)["results"]
    own = next(
        result for result in results if result["function"].split(".")[-1] == name.split(".")[-1]
    )
    return float(own["rows"][0]["unavailability"])


def _verdict(file: Path) -> str:
    events = file.with_name(f"{file.stem}-basic-events.xml")
    files = [file, events] if events.exists() else [file]
    has_initiator = "<define-initiating-event" in file.read_text()
    answer = _ours("sequences" if has_initiator else "availability", files)
    if answer["errors"]:
        message: str = answer["errors"][0]["message"]
        return "refused: " + message.split("\n")[0].split(": ", 1)[1].split(". ")[0]
    if not {"unavailability", "probability"} & answer["results"][0]["summary"].keys():
        return "read; it has no probabilities"
    command(*_SCRAM, "-o", "report.xml", *files, repeats=1)
    theirs = [
        products.attrib for products in ElementTree.parse("report.xml").iter("sum-of-products")
    ]
    for attributes in theirs:
        same(
            _probability(files, attributes), float(attributes["probability"]), relative=_SIX_DIGITS
        )
    return "agrees" if theirs else "read; SCRAM gives no products to compare"


def run(_corpus: Path) -> None:
    files = [file for file in sorted(EXAMPLES.rglob("*.xml")) if "basic-events" not in file.name]
    verdicts: dict[str, list[str]] = {}
    with scratch():
        for file in files:
            verdicts.setdefault(_verdict(file), []).append(file.stem)
    table(
        ["verdict", "files"], [[verdict, ", ".join(names)] for verdict, names in verdicts.items()]
    )
