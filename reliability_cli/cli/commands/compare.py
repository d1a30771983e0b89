from typing import Any

import click

from reliability_cli.cli import options
from reliability_cli.cli.parameters import completing
from reliability_cli.results.measures import MEASURES


@options.analysis(
    "compare",
    options.time,
    options.level,
    options.figure("The first takes the place of the unavailability, as old, new and ratio."),
    options.end,
    click.option(
        "--measure",
        metavar="NAME",
        shell_complete=completing(*MEASURES),
        help="Rank the components by this measure of importance.  [default: ci]",
    ),
    click.option(
        "--top",
        type=click.IntRange(0),
        default=10,
        metavar="N",
        help="List the N most probable cut sets that are new, and gone.  [default: 10]",
    ),
    click.option("--skip-cut-sets", is_flag=True, help="Do not compare the cut sets."),
    click.option(
        "--old-data",
        metavar="FILE",
        type=click.Path(readable=False),
        help="The old model's parts list, in place of --data.",
    ),
    options.summary,
    examples="""
        old.yaml new.yaml
        tree.xml tree.yaml --require 'same_structure==true'
        - model.yaml --require 'ratio<=1.1' -o comment.md < old.yaml""",
)
def command(**values: Any) -> int:
    """What a change does: U before and after, the logic, the data, the cut sets and the ranks.

    The two models may be in different formats. Components are matched by name, and the options
    apply to both.
    """
    return options.run("compare", values)


command.params[0].metavar = "OLD NEW"
command.epilog = str(command.epilog).replace(
    options.MODEL_HELP, "OLD and NEW are files; one may be - for standard input."
)
command.params = [parameter for parameter in command.params if parameter.name != "merge"]
