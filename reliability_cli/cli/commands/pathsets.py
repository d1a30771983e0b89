from typing import Any

from reliability_cli.cli import options


@options.minimal_sets("pathsets")
def command(**values: Any) -> int:
    """The minimal sets of components whose working, all others failed, makes the system work.

    For a multi-state system: the lowest state vectors at which it reaches --level.
    """
    return options.run("pathsets", values)
