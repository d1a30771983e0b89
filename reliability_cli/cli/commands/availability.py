from typing import Any

from reliability_cli.cli import options


@options.analysis(
    "availability",
    options.time,
    options.level,
    options.figure(),
    options.end,
    options.summary,
    options.bounds,
    options.sampling("The unavailability"),
    examples="""
        service.yaml
        service.yaml --failed x2
        storage.yaml --time 8760
        large.xml --bounds --gap 0.1%
        models/ --require 'unavailability<1e-4'""",
)
def command(**values: Any) -> int:
    """How likely the system is to work, and to fail.

    For a fault tree, the unavailability is the probability of the top event. A multi-state system
    has a row for each level. Repaired components are in their long run unless --time is given.
    """
    return options.run("availability", values)
