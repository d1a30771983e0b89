"""mif, raw, rrw and dif on the Aralia fault trees, beside SCRAM and relibmss"""

import json
import sys
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.measuring import RELIABILITY, command, same, scratch, table, target

_OURS = ["--measures", "mif,raw,rrw,dif", "--jobs", "1", "--format", "json"]
_SCRAM = ["--bdd", "--probability", "true", "--importance", "true", "-l", "1", "-o", "report.xml"]
_PEER_SECONDS = 15


def run(corpus: Path) -> None:
    trees = [file for file in sorted((corpus / "aralia").glob("*.xml")) if file.stem != "nus9601"]
    peer = Path(__file__).with_name("relibmss_tree.py")
    rows, slowest = [], 0.0
    with scratch():
        Path("one.yaml").write_text("defaults: {q: 0.1}\nfault_tree: {top: a}")
        start_up = command(RELIABILITY, "importance", "one.yaml", *_OURS, repeats=7).seconds
        for tree in trees:
            ours, scram = (
                command(RELIABILITY, "importance", tree, *_OURS, repeats=5),
                command("scram", *_SCRAM, tree, repeats=5),
            )
            third = command(
                "timeout", _PEER_SECONDS, sys.executable, peer, tree, repeats=1, may_fail=True
            )
            top = json.loads(ours.out)["results"][0]["summary"]["unavailability"]
            report = ElementTree.parse("report.xml").find(".//sum-of-products")
            same(top, float(report.get("probability")), relative=1e-5)
            if not third.status:
                same(top, float(third.out))
            slowest = max(slowest, ours.seconds / (2 * scram.seconds + start_up))
            unfinished = f"> {_PEER_SECONDS}" if third.status == 124 else "failed"
            rows.append(
                [
                    tree.stem,
                    *ours[:2],
                    *scram[:2],
                    *([unfinished, ""] if third.status else third[:2]),
                ]
            )
        together = command(RELIABILITY, "importance", *trees, *_OURS)
    table(["tree", "ours, s", "MB", "SCRAM, s", "MB", "relibmss, s", "MB"], rows)
    total = sum(row[3] for row in rows)
    print(
        f"- one run over all: {together.seconds:.1f} s; SCRAM: {total:.1f} s; "
        f"our start-up: {start_up:.2f} s"
    )
    target("our run over SCRAM's total", together.seconds / total, at_most=0.75)
    target("worst tree, over twice SCRAM's time plus our start-up", slowest, at_most=1)
    target(
        "our peak memory over SCRAM's", together.megabytes / max(row[4] for row in rows), at_most=2
    )
