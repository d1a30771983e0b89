"""the example models that Debian's scram installs: each agrees, or is refused by name"""

import json
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.measuring import RELIABILITY, command, same, scratch, table

EXAMPLES = Path("/usr/share/scram/input")
_MISSION_HOURS = 8760  # SCRAM's default


def _verdict(file: Path) -> str:
    """SCRAM takes a tree and its basic events as two files; here one includes the other."""
    events = file.with_name(f"{file.stem}-basic-events.xml")
    files = [file, events] if events.exists() else [file]
    model = file
    if events.exists():
        for each in files:
            Path(each.name).write_bytes(each.read_bytes())
        model = Path("whole.xml")
        includes = "".join(f'<xi:include href="{each.name}"/>' for each in files)
        model.write_text(
            f'<opsa-mef xmlns:xi="http://www.w3.org/2001/XInclude">{includes}</opsa-mef>'
        )
    ours = command(
        RELIABILITY,
        "availability",
        model,
        "--time",
        _MISSION_HOURS,
        "--format",
        "json",
        repeats=1,
        may_fail=True,
    )
    answer = json.loads(ours.out)
    if ours.status:
        return (
            "refused: "
            + answer["errors"][0]["message"].split("\n")[0].split(": ", 1)[1].split(". ")[0]
        )
    if "unavailability" not in answer["results"][0]["rows"][0]:
        return "read; it has no probabilities"
    command(
        "scram", "--bdd", "--probability", "true", "-l", "1", "-o", "report.xml", *files, repeats=1
    )
    theirs = {
        each.get("name"): float(each.get("probability"))
        for each in ElementTree.parse("report.xml").iter("sum-of-products")
    }
    for result in answer["results"]:
        name = max(
            (
                each
                for each in theirs
                if result["function"].endswith(each) or each.endswith(result["function"])
            ),
            key=len,
        )
        same(
            result["rows"][0]["unavailability"], theirs[name], relative=1e-5
        )  # SCRAM prints six digits
    return "agrees"


def run(_corpus: Path) -> None:
    files = [file for file in sorted(EXAMPLES.rglob("*.xml")) if "basic-events" not in file.name]
    verdicts: dict[str, list[str]] = {}
    with scratch():
        for file in files:
            verdicts.setdefault(_verdict(file), []).append(file.stem)
    table(
        ["verdict", "files"], [[verdict, ", ".join(names)] for verdict, names in verdicts.items()]
    )
