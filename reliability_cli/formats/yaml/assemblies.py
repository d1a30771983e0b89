"""The `assemblies` of a YAML model. Each is read like a small model of its own."""

from dataclasses import replace

from reliability_cli.errors import InputError, quoted
from reliability_cli.formats.yaml import expressions
from reliability_cli.formats.yaml.components import Catalogue, description_in
from reliability_cli.formats.yaml.context import Context
from reliability_cli.formats.yaml.dependence import read_common_causes
from reliability_cli.formats.yaml.standby import read_crews
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.model import Assembly
from reliability_cli.model.structures import Expression

_SECTIONS = {
    "structure": expressions.read_structure,
    "paths": expressions.read_paths,
    "cuts": expressions.read_cuts,
    "fault_tree": expressions.read_fault_tree,
}
KEYS = (
    "description", "components", "defaults", "blocks", "common_causes", "standby", "crews",
    *_SECTIONS,
)  # fmt: skip


def read_assemblies(context: Context) -> dict[str, Assembly]:
    section, assemblies = context.document.get("assemblies"), {}
    entries = section.entries("`assemblies`", "train: {structure: pump & valve}") if section else {}
    for name, item in entries.items():
        with context.problems.at(item.key_line):
            assemblies[name] = _assembly(context, f"the assembly {quoted(name)}", item)
    return assemblies


def _assembly(outer: Context, what: str, item: Item) -> Assembly:
    document = item.fields(what, KEYS, outer.problems, "structure: pump & valve")
    present = [key for key in document if key in _SECTIONS]
    if len(present) != 1:
        raise InputError(f"{what} needs one of {', '.join(_SECTIONS)}", "give exactly one")
    if "defaults" in outer.document:
        document.setdefault("defaults", outer.document["defaults"])
    catalogue = Catalogue(document, outer.vocabulary, outer.place, outer.problems)
    context = replace(
        outer,
        document=document,
        catalogue=catalogue,
        outer=outer.catalogue,
        descriptions={},
        house_events={},
        headings={},
        dynamic_values={},
    )
    context.crews = read_crews(context)
    components, structure, _ = _SECTIONS[present[0]](context, document[present[0]])
    assert isinstance(structure, Expression)
    catalogue.warn_of_defaults(outer.reading)
    outer.shared.update(
        node.name for node in structure.nodes if node.name and not catalogue.owner(node.name)
    )
    for component in components:
        outer.state_names.update(component.state_names)
    return Assembly(
        tuple(components),
        structure,
        description_in(document),
        context.descriptions,
        read_common_causes(context),
        context.crews,
        context.dynamic_values,
    )
