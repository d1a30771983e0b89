"""Read a variable order that the user gives: one component a line, the diagram's top first."""

from collections.abc import Mapping

from reliability_cli.errors import InputError, Problems, listed, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.structures import Structure
from reliability_cli.model.system import unknown_component


def read(
    text: str, path: str, components: Mapping[str, Component], structure: Structure
) -> tuple[str, ...]:
    problems = Problems(path)
    order: dict[str, None] = {}
    for line, written in enumerate(text.split("\n"), 1):
        if written.strip() in components:  # A name may hold blanks, commas or a #.
            names = [written.strip()]
        else:
            names = written.partition("#")[0].replace(",", " ").split()
        for name in names:
            with problems.at(line):
                if name not in components:
                    raise unknown_component(name, components, structure)
                if name in order:
                    raise InputError(f"{quoted(name)} is listed twice", "keep one")
                order[name] = None
    if missing := [name for name in components if name not in order]:
        problems.add(f"the order lacks {listed(missing)}", "list every component")
    problems.check()
    return tuple(order)
