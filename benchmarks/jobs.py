"""two jobs beside one, on both corpora without nus9601 and das9701"""

from pathlib import Path

from benchmarks.measuring import RELIABILITY, command, table, target


def run(corpus: Path) -> None:
    trees = [
        file
        for file in sorted(corpus.glob("aralia/*.xml"))
        if file.stem not in ("nus9601", "das9701")
    ]
    arguments = ["importance", corpus / "pla", *trees, "--p", "0.9", "--format", "csv"]
    rounds = [
        [command(RELIABILITY, *arguments, "--jobs", jobs, repeats=1) for jobs in (1, 2)]
        for _ in range(3)
    ]
    one, two = (min(seconds) for seconds in zip(*rounds))
    if one.out != two.out:
        raise SystemExit("the outputs differ")
    table(["one job, s", "two jobs, s"], [[one.seconds, two.seconds]])
    target("speed-up", one.seconds / two.seconds, at_least=1.6)
