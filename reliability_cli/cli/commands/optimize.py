from typing import Any

import click

from reliability_cli import limits
from reliability_cli.cli import options
from reliability_cli.cli.parameters import Count

# The search has this share of --timeout. Reading and the answer's figures take the rest.
_SHARE_FOR_THE_SEARCH = 0.75


@options.analysis(
    "optimize",
    click.option("--budget", metavar="B", help="The lowest unavailability at this cost or less."),
    click.option("--target", metavar="U", help="The least cost for this unavailability or less."),
    click.option("--curve", is_flag=True, help="Give the best choice at each cost as the rows."),
    click.option(
        "--upgrades",
        metavar="FILE",
        type=click.Path(readable=False),
        help="A YAML file with `upgrades`, in place of the model's own; for any format.",
    ),
    click.option(
        "--limit",
        type=Count(1, 10**15),
        default=limits.SEARCH_NODES,
        metavar="N",
        help=f"Stop after evaluating N choices.  [default: {limits.SEARCH_NODES}]",
    ),
    options.time,
    options.level,
    options.figure(),
    options.end,
    options.plot,
    options.summary,
    examples="""
        pumping.yaml --budget 100
        pumping.yaml --target 1e-4
        pumping.yaml --curve --plot costs.svg
        tree.xml --upgrades offers.yaml --budget 500""",
)
def command(**values: Any) -> int:
    """The best of the model's upgrades for a budget, or the cheapest that meet a target.

    The choice is proven by branch and bound. If a limit stops the search, the answer is the best so
    far, `optimal` is false, and the exit status is 3. It is 1 if the target is not met.
    """
    values["chart"] = bool(values["plot"])
    if values["target"] is not None:
        values["require"] = (*values["require"], "target_met==true")
    if values["timeout"]:
        values["search_timeout"] = values["timeout"] * _SHARE_FOR_THE_SEARCH
    return options.run("optimize", values)
