"""What the readers of a YAML model's sections share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from reliability_cli.errors import InputError, Place, Problems, quoted, suggestion
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.yaml.components import Catalogue
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.choices import FAULTS
from reliability_cli.model.components import Component
from reliability_cli.model.standby import ListedCrew
from reliability_cli.model.structures import Structure
from reliability_cli.model.values.value import Value


class Described(NamedTuple):
    components: Sequence[Component]
    structure: Structure
    functions: tuple[str, ...] = ("system",)


@dataclass
class Context:
    document: Mapping[str, Item]
    catalogue: Catalogue
    reading: Reading
    problems: Problems
    vocabulary: Vocabulary
    place: Callable[[int], Place]
    outer: Catalogue | None = None  # inside an assembly: the components of the whole model
    descriptions: dict[str, str] = field(default_factory=dict)  # of the blocks and gates
    house_events: dict[str, bool] = field(default_factory=dict)
    headings: dict[str, Item] = field(default_factory=dict)  # of the event trees
    shared: set[str] = field(default_factory=set)  # names that assemblies take from the whole model
    state_names: set[str] = field(default_factory=set)  # of the components inside assemblies
    crews: tuple[ListedCrew, ...] = ()
    dynamic_values: dict[tuple[str, str], Value] = field(default_factory=dict)

    def is_group(self, name: str) -> bool:
        """Say whether a block is a standby group, which acts even where nothing names it."""
        return (name, "need") in self.dynamic_values

    def fields(
        self, section: Item, what: str, required: Sequence[str], optional: Sequence[str]
    ) -> dict[str, Item]:
        keys = [*required, *optional]
        fields = section.fields(what, keys, self.problems, f"{keys[0]}: …")
        if missing := [f"`{key}`" for key in required if key not in fields]:
            raise InputError(f"{what} lacks {' and '.join(missing)}", "add it")
        return fields

    def fault(self, fields: Mapping[str, Item]) -> str | None:
        """Return the option's fault model, or else the file's."""
        item = fields.get("fault") or self.document.get("fault")
        if item is None:
            return self.reading.fault
        fault = item.text("`fault`").lower().replace("_", "-").replace(" ", "-")
        if fault not in FAULTS:
            cause = f"there is no fault model {quoted(fault)}"
            raise InputError(cause, suggestion(fault, FAULTS), line=item.line)
        return self.reading.fault or fault

    def is_one_name(self, text: str) -> bool:
        """Say whether pump-1 is a name or a difference. Refuse it where it could be either."""
        if "[" in text or ("." in text and self.catalogue.owner(text) not in (None, text)):
            owner = self.catalogue.owner(text) or ""
            return "-" in owner or not any(map(self.catalogue.owner, text.split("-")[1:]))
        pieces = [piece for piece in text.split("-") if not piece.isdigit()]
        could_subtract = all(piece in self._declared for piece in pieces)
        if (text in self._declared) != could_subtract:
            return text in self._declared
        if text not in self._declared:
            if text.partition("-")[0].isdigit():
                return False
            if self.catalogue.listed is not None:
                return True  # and is reported as unknown
            if self.catalogue.default.states > 2:
                self.reading.warn(f"{text} is read as a difference", "a name needs double quotes")
                return False
        hint = (
            f'write "{text}" in double quotes for a name, or {text.replace("-", " - ")} to subtract'
        )
        raise InputError(f"{quoted(text)} may be a name or a difference", hint)

    @cached_property
    def _declared(self) -> set[str]:
        """Return the components, blocks, gates and inputs that are named outside expressions."""
        keys = ("blocks", "standby", "house_events")
        holders = [self.document[key] for key in keys if key in self.document]
        for key in ("fault_tree", "circuit"):
            section = self.document.get(key)
            if section and isinstance(section.value, dict):
                for inner_key, item in section.value.items():
                    if inner_key.lower() in ("gates", "inputs"):
                        holders.append(item)
        names = set(self.catalogue.listed or ())
        for holder in holders:
            if isinstance(holder.value, dict):
                names.update(holder.value)
            elif isinstance(holder.value, list):
                names.update(str(item.value) for item in holder.value)
        return names

    def require_binary(self, components: Sequence[Component], what: str) -> None:
        for component in components:
            if component.states > 2:
                raise InputError(
                    f"{quoted(component.name)} has {component.states} states, "
                    f"but the components of {what} have two",
                    "give it p or q, or describe the system by a `structure`",
                )
