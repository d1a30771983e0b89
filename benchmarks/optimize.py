"""The best of 40 upgrades on baobab1, proven, beside one `importance`"""

import json
import random
import re
from itertools import product
from pathlib import Path

import reliability_cli as reliability
from benchmarks.measuring import RELIABILITY, command, same, scratch, table, target

_UPGRADES = 40
_SEEDS = (0, 1, 2)
_SHARES = (0.1, 0.35, 0.5, 0.75)  # of the cost of all the upgrades
_MODELS = [*product(("mixed", "tenfold", "alike"), _SEEDS), ("symmetric", 0)]


def _upgrades_of(tree: Path, kind: str, seed: int) -> dict[str, dict]:
    """Mixed: any gain at any cost. Tenfold: one gain. Alike: one gain and one cost, so many tie.

    Symmetric, the hardest found: alike, on the last events, which form groups of equal importance.
    """
    rng = random.Random(seed)
    events = re.findall(r'basic-event name="(\w+)">\s*<float value="(.*?)"', tree.read_text())
    by_number = sorted(events, key=lambda event: int(event[0][1:]))
    chosen = by_number[-_UPGRADES:] if kind == "symmetric" else rng.sample(events, _UPGRADES)
    return {
        f"better_{name}": {
            "cost": 10 if kind in ("alike", "symmetric") else rng.randint(10, 60),
            "set": {f"{name}.q": float(q) / (rng.randint(2, 20) if kind == "mixed" else 10)},
        }
        for name, q in chosen
    }


def _checked(tree: Path, upgrades: dict[str, dict], budget: int, answer: dict) -> None:
    """By `availability`: the choice has the U that is claimed, and no one exchange betters it."""
    model, summary = reliability.load(tree), answer["summary"]
    chosen = {row["upgrade"] for row in answer["rows"]}

    def unavailability(names: set[str]) -> float:
        settings = {key: q for name in names for key, q in upgrades[name]["set"].items()}
        variant = reliability.load(model, set=settings)
        return reliability.availability(variant)[0].summary["unavailability"]

    same(summary["unavailability"], unavailability(chosen))
    exchanges = (chosen - {out} | {new} for out in chosen for new in upgrades.keys() - chosen)
    affordable = (
        choice for choice in exchanges if sum(upgrades[n]["cost"] for n in choice) <= budget
    )
    best = min(map(unavailability, affordable), default=1)
    if not summary["optimal"] or best < summary["unavailability"] * (1 - 1e-9):
        raise SystemExit("the choice is not the best")


def run(corpus: Path) -> None:
    tree = corpus / "aralia" / "baobab1.xml"
    unit = command(RELIABILITY, "importance", tree).seconds
    rows, ratios = [], []
    with scratch():
        for kind, seed in _MODELS:
            upgrades = _upgrades_of(tree, kind, seed)
            Path("upgrades.yaml").write_text(json.dumps({"upgrades": upgrades}))
            total, cells = sum(upgrade["cost"] for upgrade in upgrades.values()), []
            for budget in (int(total * share) for share in _SHARES):
                options = ("--upgrades", "upgrades.yaml", "--budget", budget, "--format", "json")
                done = command(RELIABILITY, "optimize", tree, *options, repeats=1)
                _checked(tree, upgrades, budget, json.loads(done.out)["results"][0])
                cells.append(done.seconds / unit)
            rows.append([kind, seed, *cells])
            ratios += cells
    print(f"- one `importance`: {unit:.2f} s; the table is in multiples of that\n")
    table(["upgrades", "seed", *(f"{share:.0%} of all costs" for share in _SHARES)], rows)
    target("the slowest, in runs of `importance`", max(ratios), at_most=100)
