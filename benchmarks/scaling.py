"""the default importance measures on series-parallel systems, start-up included"""

from pathlib import Path

from benchmarks.measuring import RELIABILITY, command, scratch, table, target
from benchmarks.shapes import series_parallel, written


def _ladder(count: int) -> str:
    """As deeply nested as a system of this size can be."""
    return "(" * (count - 1) + "x0" + "".join(f" {'&|'[at % 2]} x{at})" for at in range(1, count))


def run(_corpus: Path) -> None:
    shapes = {"random": lambda count: written(series_parallel(count)), "nested": _ladder}
    for name, shape in shapes.items():
        runs = {}
        for count in (1_000, 10_000):
            with scratch():
                Path("model.yaml").write_text(f"structure: {shape(count)}")
                runs[count] = command(RELIABILITY, "importance", "model.yaml", "--p", "0.9")
        table([name, "s", "MB"], [[count, *finished[:2]] for count, finished in runs.items()])
        target("time for ten times the components", runs[10_000].seconds / runs[1_000].seconds, 15)
        target("memory likewise", runs[10_000].megabytes / runs[1_000].megabytes, 15)
        print()
