"""si, bi and bi_repair of every PLA output, beside ABC just building the diagrams"""

from pathlib import Path

from benchmarks.measuring import RELIABILITY, command, table, target


def run(corpus: Path) -> None:
    options = ["--p", "0.9", "--format", "csv", "--measures", "si,bi,bi_repair", "--jobs", "1"]
    ours = command(RELIABILITY, "importance", corpus / "pla", *options)
    files = sorted((corpus / "pla").glob("*.pla"))
    scripts = (f"read_pla {file}; strash; collapse" for file in files)
    theirs = sum(command("berkeley-abc", "-c", script, may_fail=True).seconds for script in scripts)
    rows = ours.out.count("\n") - 1
    table(["files", "rows", "ours, s", "ABC, s"], [[len(files), rows, ours.seconds, theirs]])
    target("time over ABC's", ours.seconds / theirs, at_most=1)
    target("peak MB", ours.megabytes, at_most=300)
