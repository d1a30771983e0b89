"""200 safety devices from one sheet over 20 years, beside the same with plain proof tests"""

import random
from pathlib import Path

from benchmarks.measuring import RELIABILITY, cheapest, command, scratch, table, target

_DEVICES = 200
_PLAIN = ("Tag", "λDU (FIT)", "TI (months)", "MTTR (h)")
_FURTHER = (
    "λDD (FIT)",
    "λS (FIT)",
    "PTC (%)",
    "Overhaul interval (years)",
    "PST interval (months)",
    "PST coverage (%)",
)


def write_files() -> None:
    """Write pairs of devices in series. No two devices have the same data."""
    generator = random.Random(1)
    rows = [(*_PLAIN, *_FURTHER)]
    for number in range(_DEVICES):
        undetected, detected, safe = (generator.randint(50, 3000) for _ in range(3))
        tests = generator.choice((12, 24, 48)), generator.choice((8, 24, 72))
        coverage = generator.randint(70, 99), generator.choice((8, 12, 20))
        partial = generator.choice((3, 6)), generator.randint(30, 65)
        rows.append((f"d{number}", undetected, *tests, detected, safe, *coverage, *partial))
    for name, width in (("plain", len(_PLAIN)), ("devices", len(rows[0]))):
        lines = [",".join(map(str, row[:width])) for row in rows]
        Path(f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")
    pairs = (f"(d{number} | d{number + 1})" for number in range(0, _DEVICES, 2))
    Path("loops.yaml").write_text(f"structure: {' & '.join(pairs)}\n")


def run(corpus: Path) -> None:
    rows = []
    with scratch():
        write_files()
        for analysis in ("availability", "importance"):
            seconds = []
            for sheet in ("plain.csv", "devices.csv"):
                arguments = analysis, "loops.yaml", "--data", sheet, "--average", "20y"
                runs = (command(RELIABILITY, *arguments, repeats=1) for _ in range(3))
                seconds.append(cheapest(runs).cpu_seconds)
            rows.append([analysis, *seconds, seconds[1] / seconds[0]])
    table(["command", "plain tests, CPU s", "devices, CPU s", "ratio"], rows)
    for analysis, _, _, ratio in rows:
        target(f"{analysis}, devices over plain tests", ratio, at_most=3)
