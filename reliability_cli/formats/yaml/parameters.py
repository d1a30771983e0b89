"""The `parameters` and the `time_unit` of a YAML model."""

from collections.abc import Callable, Mapping

from reliability_cli.errors import InputError, Place, Problems, quoted
from reliability_cli.formats.parsing import arithmetic, numbers
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.yaml import distributions
from reliability_cli.formats.yaml.components import description_in
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.units import time_unit_named
from reliability_cli.model.values.value import Parameter

KEYS = ("value", "description", *distributions.KEYS)


def read_vocabulary(document: Mapping[str, Item], problems: Problems) -> Vocabulary:
    names: Mapping[str, Item] = {}
    time_unit = "h"
    if section := document.get("parameters"):
        with problems.at(section.line):
            names = section.entries("`parameters`", "life: 250000 h")
    if item := document.get("time_unit"):
        with problems.at(item.line):
            time_unit = time_unit_named(item.text("`time_unit`"))
    return Vocabulary(frozenset(names), time_unit)


def read_parameters(
    document: Mapping[str, Item],
    vocabulary: Vocabulary,
    place: Callable[[int], Place],
    problems: Problems,
) -> dict[str, Parameter]:
    if not vocabulary.parameters:
        return {}
    parameters = {}
    for name, item in document["parameters"].entries("").items():
        what = f"the parameter {quoted(name)}"
        with problems.at(item.line):
            if numbers.is_number(name):
                raise InputError(
                    f"{what} would be read as a number", "begin its name with a letter"
                )
            items = {"value": item}
            if isinstance(item.value, dict):
                items = item.fields(what, KEYS, problems, "value: 8 h")
            if items.keys() & distributions.KEYS:
                value = distributions.deviate(items, what, vocabulary, place(item.line))
            elif "value" in items:
                text = items["value"].text(what)
                value = arithmetic.parse(text, what, vocabulary, place(item.line))
            else:
                raise InputError(f"{what} lacks `value`", "add it, or a `distribution`")
            parameters[name] = Parameter(value, description=description_in(items))
    return parameters
