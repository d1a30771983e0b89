"""the three dpld methods on the PLA corpus: each file's first output, by each input it has"""

from collections import Counter
from pathlib import Path

import reliability_cli as reliability
from benchmarks.measuring import same, table, timed
from reliability_cli.model.choices import DERIVATIVE_METHODS


def run(corpus: Path) -> None:
    seconds, calls, fewer = Counter(), Counter(), Counter()
    refused = []
    for file in sorted((corpus / "pla").glob("*.pla")):
        model = reliability.load(file, function=reliability.load(file).functions[0])
        names = [row["component"] for row in reliability.info(model)[0].rows if row["relevant"]]

        def by_each(method: str, model=model, names=names) -> list[dict]:
            return [
                reliability.dpld(model, name, method=method, count=True)[0].summary
                for name in names
            ]

        try:
            runs = {method: timed(by_each, method, repeats=1) for method in DERIVATIVE_METHODS}
        except reliability.LimitError:
            refused.append(file.stem)
            continue
        own = {
            method: sum(summary.get("calls", 0) for summary in runs[method][1]) for method in runs
        }
        for method, (taken, summaries) in runs.items():
            seconds[method] += taken
            calls[method] += own[method]
            for one, other in zip(summaries, runs["apply"][1]):
                same(one["count"], other["count"], relative=0)
        if own["one-tree"] != own["two-trees"]:
            fewer[min(("one-tree", "two-trees"), key=own.get)] += 1
    rows = [
        [method, calls[method] or "", seconds[method], fewer[method] or ""]
        for method in DERIVATIVE_METHODS
    ]
    table(["method", "calls", "s", "files with fewer calls"], rows)
    print(f"- left out, as past the limit on calls: {', '.join(refused) or 'none'}")
