"""What the readers of a YAML model's sections share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reliability_cli.errors import InputError, Problems, quoted, suggestion
from reliability_cli.formats.source import Reading
from reliability_cli.formats.yaml_components import Catalogue
from reliability_cli.formats.yaml_tree import Item
from reliability_cli.model.choices import FAULTS
from reliability_cli.model.structures import Structure
from reliability_cli.model.system import Component


class Described(NamedTuple):
    components: Sequence[Component]
    structure: Structure
    functions: tuple[str, ...] = ("system",)


@dataclass(frozen=True)
class Context:
    document: Mapping[str, Item]
    catalogue: Catalogue
    reading: Reading
    problems: Problems

    def fields(
        self, section: Item, what: str, required: Sequence[str], optional: Sequence[str]
    ) -> dict[str, Item]:
        fields = section.fields(what, [*required, *optional], self.problems, f"{required[0]}: …")
        if missing := [f"`{key}`" for key in required if key not in fields]:
            raise InputError(f"{what} lacks {' and '.join(missing)}", "add it")
        return fields

    def fault(self, fields: Mapping[str, Item]) -> str | None:
        """The fault model: the option's, or else the file's."""
        item = fields.get("fault") or self.document.get("fault")
        if item is None:
            return self.reading.fault
        fault = item.text("`fault`").lower().replace("_", "-").replace(" ", "-")
        if fault not in FAULTS:
            cause = f"there is no fault model {quoted(fault)}"
            raise InputError(cause, suggestion(fault, FAULTS), line=item.line)
        return self.reading.fault or fault

    def require_binary(self, components: Sequence[Component], what: str) -> None:
        for component in components:
            if component.states > 2:
                raise InputError(
                    f"{quoted(component.name)} has {component.states} states, "
                    f"but the components of {what} have two",
                    "give it p or q, or describe the system by a `structure`",
                )
