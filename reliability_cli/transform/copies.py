"""Makes the copies that `count` and `use` ask for, and applies the scenario's data to them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, Problems, quoted, suggestion
from reliability_cli.model.components import Component, check_keys, limit_components, updated
from reliability_cli.model.dependencies import dependency_order
from reliability_cli.model.model import Assembly, Model, Override
from reliability_cli.model.system import unknown_component
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.patterns import matching, reached_by
from reliability_cli.transform.point_numbers import number_of

_INDEX = re.compile(r"\[\d+\]")
_OF_THE_WHOLE = ("count", "use")  # these keys act before there are copies, and the others after


def with_stars(name: str) -> str:
    """Return train[*].pump[*] for train[1].pump[2]."""
    return _INDEX.sub("[*]", name)


def without_indices(name: str) -> str:
    """Return train.pump for train[1].pump[2]."""
    return _INDEX.sub("", name)


class Copies:
    """It has a model's components in full: train[1].pump, train[1].valve, and so on."""

    def __init__(self, model: Model, constants: Constants) -> None:
        self.components: dict[str, Component] = {}
        self.instances: dict[str, str] = {}  # train[1] → its assembly's name
        self.counted: dict[str, list[str]] = {}  # train → train[1], train[2]
        self.singles: set[str] = set()  # a parts list counts one of each, so they have no index
        self.descriptions: dict[str, str] = {}  # of the instances and their blocks
        self._model, self._constants = model, constants
        self._assembly_parts: dict[str, list[str]] = {}  # by 'assembly.part'
        self._recounts = [
            override
            for override in model.scenario.overrides
            if override.fields.keys() & _OF_THE_WHOLE
        ]
        self._recounted: set[str] = set()
        self._positions: dict[str, list[int]] = {}  # in `_recounts`, by name; * for all patterns
        for position, recount in enumerate(self._recounts):
            self._positions.setdefault("*" if "*" in recount.name else recount.name, []).append(
                position
            )
        dependency_order(model.assemblies, _assemblies_in, "assembly")
        self._add(model.components, "", "", 0)
        self._apply(model.scenario.overrides)

    def copies_of(self, pattern: str) -> list[str]:
        """Return the names that train[*].pump stands for, or none if there are no such copies."""
        first, *rests = pattern.split("[*]")
        names = [first]
        for rest in rests:
            names = [copy + rest for name in names for copy in self.counted.get(name, ())]
        return names

    def named(self, patterns: Iterable[str]) -> list[list[str]]:
        """Return the components and instances that each name or pattern reaches."""
        aliases = self._aliases()
        return [reached_by(pattern, aliases) for pattern in patterns]

    def aliases_in(self, instance: str, name: str) -> set[str]:
        """Return the names of something in an instance: t[1].pair, t.pair, train.pair and pair."""
        full_name = f"{instance}.{name}"
        return {full_name, without_indices(full_name), f"{self.instances[instance]}.{name}", name}

    def _add(self, listed: Iterable[Component], prefix: str, assembly: str, depth: int) -> None:
        limits.enforce(depth, limits.DOCUMENT_DEPTH, "nested assemblies", "flatten them")
        for written in listed:
            whole = prefix + written.name
            component = self._with_count(written, whole, assembly) if self._recounts else written
            names = [whole]
            if component.count is not None:
                count = number_of(component, "count", component.count, self._constants)
                self._limit(int(count), component.count.place)
                names = self.counted[whole] = [f"{whole}[{n + 1}]" for n in range(int(count))]
            for name in names:
                if name in self.components or name in self.instances:
                    cause = f"{quoted(name)} is both a copy and a component of its own"
                    raise InputError(cause, "rename one", *component.place)
                if component.use:
                    self._instantiate(name, component, depth)
                elif name == component.name:
                    self.components[name] = component
                else:
                    self.components[name] = replace(component, name=name, count=None)
            if assembly:
                self._assembly_parts.setdefault(f"{assembly}.{component.name}", []).extend(names)

    def _instantiate(self, name: str, component: Component, depth: int) -> None:
        assemblies = self._model.assemblies
        if component.use not in assemblies:
            hint = suggestion(component.use, assemblies, "define it under `assemblies`")
            raise InputError(
                f"there is no assembly {quoted(component.use)}", hint, *component.place
            )
        assembly = assemblies[component.use]
        self._limit(len(assembly.components), component.place)
        self.instances[name] = component.use
        if description := component.description or assembly.description:
            self.descriptions[name] = description
        self.descriptions |= {
            f"{name}.{block}": text for block, text in assembly.descriptions.items()
        }
        self._add(assembly.components, f"{name}.", component.use, depth + 1)

    def _limit(self, more: int, place: Place) -> None:
        hint = "make fewer copies, or analyse the subsystems apart"
        limits.enforce(len(self.components) + more, limits.COMPONENTS, "components", hint, *place)
        limits.enforce(len(self.instances), limits.COMPONENTS, "copies of assemblies", hint, *place)

    def _with_count(self, component: Component, whole: str, assembly: str) -> Component:
        names = {whole, without_indices(whole)}
        if assembly:
            names.add(f"{assembly}.{component.name}")
            names |= {component.name} - set(self._model.names)
        positions: list[int] = []
        for name in {*names, "*"}:
            positions += self._positions.get(name, ())
        for position in sorted(positions):
            pattern, fields, _ = self._recounts[position]
            if not matching(pattern, names):
                continue
            self._recounted.add(pattern)
            # A parts list gives a quantity of 1 to parts that nobody thinks of as copies.
            is_single = (
                component.count is None and "count" in fields and fields["count"].literal == 1
            )
            if is_single:
                self.singles.add(whole)
            keys = ["use"] if is_single else _OF_THE_WHOLE
            component = updated(component, {key: fields[key] for key in keys if key in fields})
        return component

    def _apply(self, overrides: Sequence[Override]) -> None:
        problems = Problems(self._model.path)
        aliases = self._aliases() if overrides else {}
        for override in overrides:
            try:
                self._override(override, aliases)
            except InputError as error:
                error.locate(*override.place)
                problems.record(error)
        problems.check()
        limit_components(len(self.components))

    def _override(self, override: Override, aliases: Mapping[str, list[str]]) -> None:
        pattern, fields, place = override
        names = dict.fromkeys(reached_by(pattern, aliases))
        if not names:
            raise unknown_component(pattern, aliases, self._model.structure)
        if fields.keys() & _OF_THE_WHOLE and pattern not in self._recounted:
            cause = f"{quoted(pattern)} is one copy, and has no `count` or `use` of its own"
            raise InputError(cause, "name the component without its index")
        fields = {key: value for key, value in fields.items() if key not in _OF_THE_WHOLE}
        if not fields:
            return
        refusals = []
        for name in names:
            try:
                self._update(
                    name, Override(pattern, fields, place), is_checked=pattern not in aliases
                )
            except InputError as error:
                refusals.append(error)
        # A pattern passes over the components that a key does not fit, as mttr does not fit a q.
        if refusals and (pattern in aliases or len(refusals) == len(names)):
            raise refusals[0]

    def _update(self, name: str, override: Override, is_checked: bool) -> None:
        if name in self.instances:
            if keys := override.fields.keys() - {"description"}:
                cause = f"{quoted(name)} is an assembly, and has no `{min(keys)}` of its own"
                raise InputError(cause, f"name a part of it, as in {name}.NAME")
            self.descriptions[name] = override.fields["description"]
            return
        before = self.components[name]
        after = updated(before, override.fields)
        if after.states != before.states:
            cause = f"{quoted(name)} has {before.states} states, not {after.states}"
            raise InputError(cause, "change the number of states in the model")
        if is_checked:
            check_keys(after)
            self._check_fit(before, after)
        if override.place.path:
            after = replace(after, place=override.place)
        self.components[name] = after

    def _check_fit(self, before: Component, after: Component) -> None:
        """Keep a pattern from changing what kind of thing a component is."""
        name = quoted(before.name)
        if "frequency" in before.data and "frequency" not in after.data:
            raise InputError(f"{name} is an initiator", "name it in full to give it other data")
        if "frequency" in after.data and "frequency" not in before.data:
            raise InputError(f"{name} is no initiator", "name it in full to make it one")
        if after.common_cause and not (before.common_cause or before.name.endswith("]")):
            raise InputError(f"{name} has no copies to share a `common_cause`", "give it a `count`")

    def _aliases(self) -> dict[str, list[str]]:
        """Return what each name stands for.

        A thing's full name comes first; then its name without indices, as in train.pump; then its
        assembly's name for it; then its bare name, if that is unique.
        """
        everything = [*self.components, *self.instances]
        unindexed: dict[str, list[str]] = {}
        if self.counted:
            for name in everything:
                unindexed.setdefault(without_indices(name), []).append(name)
        bare: dict[str, list[list[str]]] = {}
        for key, parts in self._assembly_parts.items():
            bare.setdefault(key.rpartition(".")[2], []).append(parts)
        unique = {name: meanings[0] for name, meanings in bare.items() if len(meanings) == 1}
        full = {name: [name] for name in everything}
        return full | unique | self._assembly_parts | unindexed | self.counted | full


def _assemblies_in(assembly: Assembly) -> list[tuple[str, Place]]:
    return [(part.use, part.place) for part in assembly.components if part.use]
