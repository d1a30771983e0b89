from typing import Any

import click

from reliability_cli.cli import options


@options.analysis(
    "report",
    options.figure(),
    options.measures,
    click.option(
        "--top",
        type=click.IntRange(1),
        default=20,
        metavar="N",
        help="The number of cut sets shown.  [default: 20]",
    ),
    options.time,
    options.times,
    options.level,
    options.end,
    examples="""
        cooling.yaml --require 'unavailability<1e-2' -o report.html
        plant.xml --end damage -o report.html
        storage.yaml --time 8760 --measures bi,fvi,bp -o report.html""",
)
def command(**values: Any) -> int:
    """One self-contained HTML page for a design review, to read or to print.

    It opens with the answer, the verdict on each --require, the warnings and the leading
    contributors. Cut sets, importance, pictures and the input data follow.
    """
    return options.run("report", values)
