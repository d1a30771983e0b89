from typing import Any

from reliability_cli.cli import options


@options.minimal_sets("cutsets", options.end, options.cutoff)
def command(**values: Any) -> int:
    """The minimal sets of components whose failure, all others working, fails the system.

    For a multi-state system: the highest state vectors at which it is below --level.
    """
    return options.run("cutsets", values)
