from typing import Any

from reliability_cli.cli import options
from reliability_cli.errors import InputError
from reliability_cli.formats.registry import target_of
from reliability_cli.model.choices import TARGETS


@options.analysis(
    "convert",
    options.choice("--to", among=TARGETS, help="The format.  [default: by the suffix of -o]"),
    examples="""
        cooling.yaml -o cooling.xml
        tree.xml events.xml --merge -o plant.yaml
        ring.graphml --terminals A,B --q 0.01 -o ring.yaml""",
)
def command(**values: Any) -> int:
    """Write a model as YAML or Open-PSA, with its descriptions and parameters.

    The options for data and for the model are written into it. What the format cannot hold is
    refused by name.
    """
    path = None if values["output"] == "-" else values["output"]
    prints_json = values["format_"] == "json" and not path
    if values["require"] or (values["format_"] and not prints_json):
        raise InputError("convert writes a model, and no table", "leave out --format and --require")
    values["to"] = target_of(path, values["to"])
    return options.run("convert", values | {"format_": values["format_"] or "table"})
