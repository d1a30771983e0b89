"""The mean over a million flights, beside that over a thousand"""

import json
from pathlib import Path

from benchmarks.measuring import RELIABILITY, command, same, scratch, table, target

_RATE, _LATENT_RATE = 1e-9, 1e-12  # So small that the first-order formula is good to 1e-6.


def run(_corpus: Path) -> None:
    rows, megabytes = [], []
    with scratch():
        for flights in (1_000, 1_000_000):
            Path("m.yaml").write_text(
                f"components:\n  pump: {{rate: {_RATE}}}\n"
                f"  backup: {{rate: {_LATENT_RATE}, test_interval: {flights}}}\n"
                "structure: pump | backup\n"
            )
            done = command(RELIABILITY, "importance", "m.yaml", "--flight", 1, "--format", "json")
            mean = json.loads(done.out)["results"][0]["summary"]["unavailability"]
            same(mean, _RATE * _LATENT_RATE * (flights + 1) / 2, relative=1e-6)
            rows.append([flights, done.seconds, done.megabytes])
            megabytes.append(done.megabytes)
    table(["flights between checks", "importance, s", "peak MB"], rows)
    # A tenth is allowed for the one batch of flights that is held at a time.
    target("a million flights over a thousand, in memory", megabytes[1] / megabytes[0], at_most=1.1)
