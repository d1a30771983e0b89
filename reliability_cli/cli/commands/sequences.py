from typing import Any

from reliability_cli.cli import options


@options.analysis(
    "sequences",
    options.end,
    options.sort,
    options.top,
    options.time,
    options.summary,
    examples="""
        station.yaml
        station.yaml --end damage --require 'frequency<1e-4'
        plant.xml --sort probability --top 10""",
)
def command(**values: Any) -> int:
    """How likely each sequence of an event tree is, and how often it happens in a year.

    The probabilities are exact: success branches and shared events are part of them.
    """
    return options.run("sequences", values, ranks_rows=True)
