from typing import Any

import click

from reliability_cli.cli import options
from reliability_cli.errors import InputError
from reliability_cli.model.choices import DERIVATIVE_METHODS, DERIVATIVE_TYPES


@options.analysis(
    "dpld",
    click.option(
        "-c",
        "--component",
        metavar="NAME",
        multiple=True,
        help="The component that changes; repeat it for several at once.",
    ),
    click.option(
        "--change",
        metavar="S:R",
        multiple=True,
        help="Its states before and after; once, or once for each.  [default: 1:0]",
    ),
    click.option(
        "--system", metavar="J:K", help="The system's levels before and after.  [default: 1:0]"
    ),
    options.choice(
        "--type",
        among=DERIVATIVE_TYPES,
        help="An integrated derivative: I leaves --level, II changes at all, III crosses --level.",
    ),
    options.level,
    click.option(
        "--expand", is_flag=True, help="List every state vector, with no - for any state."
    ),
    options.count,
    options.limit,
    options.choice(
        "--method",
        among=DERIVATIVE_METHODS,
        metavar="METHOD",
        default="apply",
        help="apply, or the path-tree algorithms two-trees and one-tree.",
    ),
    options.sort,
    options.top,
    options.time,
    options.summary,
    examples="""
        service.yaml
        service.yaml --component x1 --expand
        service.yaml --component x2 --component x3
        plant.yaml --component pump_a --change 2:1 --type III --level 2""",
)
def command(**values: Any) -> int:
    """The states of the other components in which a component's change changes the system.

    This is the direct partial logic derivative. In a vector, * is the component and - any state.
    With no --component, there is a row of figures for each.
    """
    if values["component"] and (values["sort"] or values["top"]):
        hint = "leave them out, or leave out --component for a row on each component"
        raise InputError("--sort and --top rank components, not vectors", hint)
    return options.run("dpld", values, ranks_rows=True)
