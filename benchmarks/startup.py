"""`--help` beside importing CUDD"""

import sys
from pathlib import Path

from benchmarks.measuring import RELIABILITY, command, table, target


def run(_corpus: Path) -> None:
    ours = command(RELIABILITY, "--help", repeats=15).seconds
    theirs = command(sys.executable, "-c", "import dd.cudd", repeats=15).seconds
    table(["--help, s", "import dd.cudd, s"], [[ours, theirs]])
    target("ratio", ours / theirs, at_most=0.5)
