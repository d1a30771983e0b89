"""Samples of edf9204 beside SCRAM's, their memory, and a sweep beside one `availability`"""

import json
import math
import re
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.measuring import RELIABILITY, Run, command, same, scratch, table, target

_SAMPLES = 10_000
_VALUES = 1_000
_LOGNORMAL = r'<lognormal-deviate>\g<0><float value="3"/><float value="0.95"/></lognormal-deviate>'
# Cut sets of order 1 only: SCRAM's probabilities come from its BDD, and it need list no more.
_SCRAM = ["--bdd", "--uncertainty", "true", "--num-trials", _SAMPLES, "-l", "1", "-o", "report.xml"]
_KEPT_BYTES = 8  # of one sample


def _ours(name: str, *arguments: object, repeats: int = 3) -> tuple[Run, dict]:
    done = command(RELIABILITY, name, *arguments, "--format", "json", repeats=repeats)
    return done, json.loads(done.out)["results"][0]


def _check_against_scram(summary: dict) -> None:
    """Each figure of two independent samples, within five of its standard errors."""
    measure = ElementTree.parse("report.xml").find(".//measure")
    error = math.sqrt(2) * summary["standard_error"]
    same(summary["mean"], float(measure.find("mean").get("value")), absolute=5 * error)
    same(summary["sd"], float(measure.find("standard-deviation").get("value")), absolute=5 * error)
    ends = {
        quantile.get("value"): float(quantile.get("upper-bound"))
        for quantile in measure.iter("quantile")
    }
    for ours, theirs in (("p05", "0.05"), ("p50", "0.5"), ("p95", "0.95")):
        same(summary[ours], ends[theirs], absolute=10 * error)  # a tail's error is twice the mean's


def run(corpus: Path) -> None:
    tree = corpus / "aralia" / "edf9204.xml"
    with scratch():
        Path("tree.xml").write_text(re.sub(r"<float [^>]*/>", _LOGNORMAL, tree.read_text()))
        ours, result = _ours("uncertainty", "tree.xml", "--samples", _SAMPLES)
        scram = command("scram", *_SCRAM, "tree.xml")
        _check_against_scram(result["summary"])
        more, result = _ours("uncertainty", "tree.xml", "--samples", 10 * _SAMPLES, repeats=1)
        # With a draw of its own for each event, the mean of U is U at the means.
        summary = result["summary"]
        same(summary["mean"], summary["point"], absolute=summary["standard_error"])
    swept, result = _ours("sweep", tree, "--vary", f"*.q=1e-5:1e-2:{_VALUES}")
    once, answer = _ours("availability", tree)
    same(result["rows"][-1]["unavailability"], answer["summary"]["unavailability"])
    runs = {
        f"`uncertainty`, {_SAMPLES:,} samples": ours,
        f"SCRAM, {_SAMPLES:,} trials": scram,
        f"`uncertainty`, {10 * _SAMPLES:,} samples": more,
        f"`sweep`, {_VALUES:,} values for every event": swept,
        "`availability`": once,
    }
    table(["run", "s", "MB"], ([name, *finished[:2]] for name, finished in runs.items()))
    target("our time over SCRAM's", ours.seconds / scram.seconds, at_most=0.5)
    kept = 9 * _SAMPLES * _KEPT_BYTES / 2**20
    growth = (more.megabytes - kept) / ours.megabytes
    target("peak memory at ten times the samples, less those kept", growth, at_most=1.05)
    target("the sweep over one `availability`", swept.seconds / once.seconds, at_most=3)
