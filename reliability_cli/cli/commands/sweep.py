from typing import Any

import click

from reliability_cli.cli import options
from reliability_cli.errors import InputError, quoted


@options.analysis(
    "sweep",
    click.option(
        "--vary",
        metavar="NAME=VALUES",
        multiple=True,
        required=True,
        help="Anything that --set names, with 1,2,5 or LOW:HIGH:COUNT[:log]. Repeat it for a grid.",
    ),
    options.end,
    options.time,
    options.level,
    options.figure(),
    options.plot,
    examples="""
        safety_function.yaml --average 10y --vary interval=3mo:2y:8
        data_centre.yaml --vary '*.mttr=4h,8h,1d' --vary ups.count=2,3
        tree.xml --vary pump.q=1e-6:1e-2:41:log --plot sweep.svg""",
)
def command(**values: Any) -> int:
    """The figures for each value of a parameter, a house event or a component's key."""
    vary: dict[str, str] = {}
    for text in values["vary"]:
        name, _, settings = (part.strip() for part in text.rpartition("="))
        if not name:
            raise InputError(f"--vary {quoted(text)} lacks NAME=", "write it like pump.mttr=4,8,24")
        if name in vary:
            raise InputError(f"--vary is given twice for {quoted(name)}", "list its values once")
        vary[name] = settings
    return options.run("sweep", values | {"vary": vary})
