"""The `upgrades` of a YAML model, or of a file of their own."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, Problems, quoted, suggestion
from reliability_cli.formats.parsing import arithmetic
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.settings import vocabulary_of, with_settings
from reliability_cli.formats.yaml import tree
from reliability_cli.formats.yaml.components import description_in
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.model import Model, Override, Scenario, Upgrade
from reliability_cli.model.values.value import Value

KEYS = ("cost", "set", "excludes", "description")
_EXAMPLE = "cost: 40, set: {pump.q: 1e-4}"


def read_file(source: str | Mapping[str, Any], model: Model, reading: Reading) -> Model:
    """Return the model with these upgrades in place of its own.

    A mapping holds what stands under `upgrades`.
    """
    path = source if isinstance(source, str) else model.path
    problems = Problems(path)
    with problems.at():
        if isinstance(source, str):
            root = tree.parse(reading.text(path), problems)
        else:
            root = tree.of_python({"upgrades": source})
        what = "a file of upgrades"
        section = root.fields(what, ("upgrades",), problems, "upgrades: …").get("upgrades")
        if section is None:
            raise InputError(f"{what} lacks `upgrades`", "list them under that key")
        model = with_upgrades(model, section, partial(Place, path), reading, problems)
    problems.check()
    return model


def with_upgrades(
    model: Model, section: Item, place: Callable[[int], Place], reading: Reading, problems: Problems
) -> Model:
    """Names of components are checked by `optimize`: a parts list may yet make copies."""
    entries = section.entries("`upgrades`", f"better_pump: {{{_EXAMPLE}}}")
    limits.enforce(
        len(entries), limits.UPGRADES, "upgrades", "keep the likely ones", *place(section.key_line)
    )
    upgrades = []
    for name, item in entries.items():
        with problems.at(item.key_line):
            what, here = f"the upgrade {quoted(name)}", place(item.key_line)
            items = item.fields(what, KEYS, problems, _EXAMPLE)
            if missing := [f"`{key}`" for key in ("cost", "set") if key not in items]:
                raise InputError(f"{what} lacks {' and '.join(missing)}", f"write {{{_EXAMPLE}}}")
            cost = arithmetic.parse(
                items["cost"].text(f"the cost of {quoted(name)}"),
                f"the cost of {quoted(name)}",
                vocabulary_of(model),
                place(items["cost"].line),
            )
            if (cost.literal or 0) < 0:
                raise InputError(f"the cost of {quoted(name)} is {cost.text}", "give 0 or more")
            excludes = _excludes(items.get("excludes"), what, entries)
            if name in excludes:
                reading.warn(f"{what} excludes itself", "name another", here.line, here.path)
            changes = _changes(model, items["set"], what, place, problems)
            others = tuple(other for other in excludes if other != name)
            upgrades.append(Upgrade(name, cost, changes, others, description_in(items), here))
    return replace(model, upgrades=tuple(upgrades))


def _excludes(item: Item | None, what: str, known: Collection[str]) -> list[str]:
    if item is None or item.is_empty:
        return []
    entries = item.one_or_more(f"`excludes` of {what}")
    names = [entry.text("a name in `excludes`") for entry in entries]
    for name in names:
        if name not in known:
            cause = f"{what} excludes {quoted(name)}, which is no upgrade"
            raise InputError(cause, suggestion(name, known), line=item.line)
    return names


def _changes(
    model: Model, section: Item, what: str, place: Callable[[int], Place], problems: Problems
) -> Scenario:
    settings = section.entries(f"`set` of {what}", "pump.q: 1e-4")
    if not settings:
        raise InputError(f"{what} sets nothing", "write it like set: {pump.q: 1e-4}")
    changes = Scenario()
    for name, item in settings.items():
        with problems.at(item.key_line):
            setting = {name: item.written(f"{quoted(name)} in {what}")}
            changes = with_settings(replace(model, scenario=changes), setting, what)
    here = place(section.key_line)

    def placed(values: Mapping[Any, Any]) -> dict[Any, Any]:
        return {
            key: value._replace(place=here) if isinstance(value, Value) else value
            for key, value in values.items()
        }

    overrides = tuple(
        Override(override.name, placed(override.fields), here) for override in changes.overrides
    )
    return replace(
        changes,
        parameters=placed(changes.parameters),
        betas=placed(changes.betas),
        dynamic_values=placed(changes.dynamic_values),
        overrides=overrides,
    )
