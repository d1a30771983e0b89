from typing import Any

import click

from reliability_cli.cli import options


@options.analysis(
    "draw",
    options.choice(
        "--view",
        among=("structure", "diagram"),
        metavar="VIEW",
        help="structure, as the model is written, or the decision diagram.  "
        "[default: structure, where there is one]",
    ),
    click.option(
        "--measure",
        metavar="NAME|none",
        help="The importance measure that colours it; none computes nothing.  "
        "[default: share of the risk]",
    ),
    options.time,
    examples="""
        cooling.yaml -o tree.svg
        plant.xml --function loss_of_power -o event_tree.pdf
        service.yaml --view diagram -o diagram.png
        bridge.yaml --measure fvi > bridge.dot""",
)
def command(**values: Any) -> int:
    """A picture of the model, or of its decision diagram, coloured by importance.

    It is written as DOT, or as -o ends: .svg, .png or .pdf. Fault trees, event trees and block
    diagrams break into A4 sheets; the other pictures need Graphviz.
    """
    return options.run("draw", values)
