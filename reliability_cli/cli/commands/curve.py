from typing import Any

import click

from reliability_cli.cli import options
from reliability_cli.cli.parameters import Number
from reliability_cli.model.choices import CURVE_METHODS

_POINTS_IN_A_PLOT = 101  # So many give a smooth line, at round times.


@options.analysis(
    "curve",
    options.times,
    options.measures,
    click.option(
        "--time-at",
        type=Number(),
        metavar="R",
        multiple=True,
        help="Also find the time at which the reliability falls to R.",
    ),
    options.level,
    options.choice(
        "--method",
        among=CURVE_METHODS,
        default="sweep",
        help="Evaluate the diagram, or its formula.",
    ),
    options.plot,
    options.summary,
    examples="""
        storage.yaml
        storage.yaml --times 0:50000:11 --measures bi
        storage.yaml --time-at 0.99 --summary
        storage.yaml --plot curve.svg""",
)
def command(**values: Any) -> int:
    """Reliability, density and hazard over time, with the MTTF and the B10 life.

    With repair it gives availability, and the long-run figures. With --measures it gives
    importance over time.
    """
    if values["plot"]:
        values["points"] = _POINTS_IN_A_PLOT
    return options.run("curve", values)
