from typing import Any

import click

from reliability_cli.cli import options


@options.analysis(
    "info",
    click.option(
        "--timings", is_flag=True, help="Put each stage's time in the summary, not just in a note."
    ),
    options.summary,
    examples="""
        service.yaml
        models/ --summary
        tree.xml --order force --timings""",
)
def command(**given: Any) -> int:
    """Check a model: its components and data, its diagram, and whether it is monotone."""
    return options.run("info", given)
