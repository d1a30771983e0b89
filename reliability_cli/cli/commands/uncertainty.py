from typing import Any

import click

from reliability_cli.cli import options
from reliability_cli.cli.parameters import Count
from reliability_cli.model.choices import SAMPLES


@options.analysis(
    "uncertainty",
    click.option(
        "--samples",
        type=Count(2),
        default=SAMPLES,
        metavar="N",
        help=f"The number of samples.  [default: {SAMPLES}]",
    ),
    click.option(
        "--seed",
        type=click.IntRange(0),
        default=0,
        metavar="S",
        help="The same seed gives the same answer.  [default: 0]",
    ),
    options.measures,
    options.end,
    options.sort,
    options.top,
    options.time,
    options.level,
    options.figure("The first is sampled, in place of the unavailability."),
    options.plot,
    options.summary,
    examples="""
        uncertain.yaml --average 10y
        tree.xml --samples 100000 --summary --require 'p95<1e-4'
        tree.xml --measures ci,raw --top 10
        station.yaml --end damage --plot spread.svg""",
)
def command(**values: Any) -> int:
    """The spread of the unavailability, and each uncertain parameter's share of its variance.

    A parameter is uncertain if it has a distribution, such as {distribution: lognormal, mean:
    1e-3, error_factor: 3}. With --measures, the rows give the spread of importance measures.
    """
    return options.run("uncertainty", values, ranks_rows=True)
