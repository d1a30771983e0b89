"""The `components` and `defaults` of a YAML model, or of one of its assemblies."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from reliability_cli.errors import InputError, Place, Problems, listed, quoted, suggestion
from reliability_cli.formats.parsing import fields, numbers
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.components import (
    KEYS,
    Component,
    check_complete,
    check_keys,
    limit_components,
    updated,
    without_synonyms,
)
from reliability_cli.model.failure.catalogue import RATE_KEYS

_DEFAULT_KEYS = tuple(key for key in KEYS if key not in ("count", "common_cause", "use"))
_NOT_MERGED = "defaults are taken whole, never merged with a component's own data"


class Catalogue:
    """It has the components that a file lists, and the data of those that have none."""

    def __init__(
        self,
        document: Mapping[str, Item],
        vocabulary: Vocabulary,
        place: Callable[[int], Place],
        problems: Problems,
    ) -> None:
        self._vocabulary, self._place, self._problems = vocabulary, place, problems
        self.default = self._read("defaults", document.get("defaults"))
        self.listed: dict[str, Component] | None = None
        self.lines: dict[str, int] = {}
        if "components" in document:
            self.listed = {}
            with problems.at(document["components"].line):
                self._read_list(document["components"], self.listed)
            with problems.at(document["defaults"].line if "defaults" in document else 0):
                # Defaults that lack a part can be completed by a parts list, but not by these.
                if any(
                    component.has_data and component.data is not self.default.data
                    for component in self.listed.values()
                ):
                    check_complete(self.default, f"add it; {_NOT_MERGED}")

    def owner(self, name: str) -> str | None:
        """Return the listed component that this is, or is a copy or a part of."""
        known = self.listed or {}
        if name in known:
            return name
        heads = (name[: match.start()] for match in re.finditer(r"[\[.]", name))
        return next((head for head in heads if head in known), None)

    def components(self, used: Mapping[str, int], others: Iterable[str] = ()) -> list[Component]:
        """Return all components in order.

        `used` has each name's first line. The names in `others` may be suggested.
        """
        if self.listed is None:
            limit_components(len(used))
            return [self.defaulted(name) for name in used]
        for name, line in used.items():
            if self.owner(name) is None:
                hint = suggestion(name, [*self.listed, *others], "add it to `components`")
                self._problems.add(f"{quoted(name)} is not among the components", hint, line)
        return list(self.listed.values())

    def defaulted(self, name: str) -> Component:
        return replace(self.default, name=name, description="")

    def completed(self, component: Component) -> Component:
        """Return a component that another file defines, with the data that this one has for it."""
        described = (self.listed or {}).get(component.name) or self.defaulted(component.name)
        if not described.has_data:
            return replace(
                component, description=described.description, common_cause=described.common_cause
            )
        if described.states != component.states:
            cause = (
                f"{quoted(component.name)} has {component.states} states, not {described.states}"
            )
            self._problems.add(cause, "give one probability for each")
        return replace(described, state_names=described.state_names or component.state_names)

    def warn_of_defaults(self, reading: Reading) -> None:
        for key in self.default.data.keys() & {"mttr", "test_interval", "coverage", "lambda_dd"}:
            lacking = [
                name
                for name, component in (self.listed or {}).items()
                if component.data.keys() & RATE_KEYS and key not in component.data
            ]
            if lacking:
                cause = f"{listed(lacking)} does not get the `{key}` of the defaults"
                reading.warn(cause, f"give it its own; {_NOT_MERGED}", self.lines[lacking[0]])

    def _read_list(self, section: Item, listed: dict[str, Component]) -> None:
        entries: list[tuple[str, Item | None, int]] = []
        items = section.value if isinstance(section.value, list) else [section]
        for item in items:
            if isinstance(item.value, str) and item is not section:
                entries.append((item.value, None, item.line))
            else:
                by_name = item.entries("`components`", "pump: {p: 0.9}")
                entries += [(name, data, data.key_line) for name, data in by_name.items()]
        limit_components(len(entries))
        for name, data, line in entries:
            if name in listed:
                self._problems.add(f"{quoted(name)} is listed twice", "keep one", line)
            listed[name] = self._with_defaults(self._read(name, data), data)
            self.lines[name] = line

    def _with_defaults(self, component: Component, data: Item | None) -> Component:
        if component.has_data or component.use:
            return component
        keys = data.value if data is not None and isinstance(data.value, dict) else {}
        counts_states = any(key.lower().startswith("state") for key in keys)
        if counts_states and component.states != self.default.states:
            return component
        return replace(
            self.default,
            name=component.name,
            state_names=component.state_names or self.default.state_names,
            description=component.description,
            count=component.count,
            common_cause=component.common_cause,
        )

    def _read(self, name: str, data: Item | None) -> Component:
        if data is not None:
            with self._problems.at(data.line):
                keys = _DEFAULT_KEYS if name == "defaults" else KEYS
                return self._component(
                    name, data.fields(quoted(name), keys, self._problems, "p: 0.9"), data.line
                )
        return Component(name)

    def _component(self, name: str, items: Mapping[str, Item], line: int) -> Component:
        values = {}
        for key, item in items.items():
            if key != "description":
                written, place = item.written(f"{key} of {quoted(name)}"), self._place(item.line)
                values[key] = fields.field(key, written, name, self._vocabulary, place)
        values = dict(without_synonyms(values, name))
        if "states" in values and "capacity" in values:
            raise InputError(f"{quoted(name)} has both `states` and `capacity`", "keep one")
        blank = Component(name, description=description_in(items), place=self._place(line))
        if list(values.keys() - {"count", "common_cause"}) == ["state_names"]:
            blank = replace(blank, states=len(values["state_names"]))
        component = updated(blank, values)
        check_keys(component)
        if "p" in values and "q" in values:
            numbers.check_literal_sum([values["p"], values["q"]], name)
        return component


def description_in(items: Mapping[str, Item]) -> str:
    """Anything but text describes nothing, and is passed over."""
    text = items["description"].value if "description" in items else ""
    return " ".join(text.split()) if isinstance(text, str) else ""
