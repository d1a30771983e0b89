from typing import Any

from reliability_cli.cli import options


@options.analysis(
    "importance",
    options.measures,
    options.sort,
    options.top,
    options.time,
    options.level,
    options.plot,
    options.summary,
    examples="""
        service.yaml
        tree.xml --measures fvi,raw --top 10
        rd84.pla --p 0.9 --format csv
        adder.bench --fault flip --q 1e-6 --plot gates.svg""",
)
def command(**given: Any) -> int:
    """Which components matter most, by the measures that you name or by the usual ones."""
    return options.run("importance", given, ranks_rows=True)
