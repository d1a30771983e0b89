"""A YAML model: its top-level keys, and the `table` and `pla` sections."""

from collections.abc import Callable
from dataclasses import replace
from math import prod
from pathlib import Path

from reliability_cli import limits
from reliability_cli.errors import InputError, Problems, quoted, suggestion
from reliability_cli.formats.parsing import lint, numbers
from reliability_cli.formats.parsing.fields import state_names
from reliability_cli.formats.parsing.source import Reading, referenced_file
from reliability_cli.formats.yaml import expressions, tree
from reliability_cli.formats.yaml.assemblies import read_assemblies
from reliability_cli.formats.yaml.components import Catalogue, description_in
from reliability_cli.formats.yaml.context import Context, Described
from reliability_cli.formats.yaml.dependence import (
    read_common_causes,
    read_house_events,
    read_phases,
)
from reliability_cli.formats.yaml.event_trees import read_event_trees
from reliability_cli.formats.yaml.files import LINES_A_FILE, Files
from reliability_cli.formats.yaml.network import read_network
from reliability_cli.formats.yaml.parameters import read_parameters, read_vocabulary
from reliability_cli.formats.yaml.standby import read_crews
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.formats.yaml.upgrades import with_upgrades
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, Table
from reliability_cli.transform.functions import narrowed, select_functions


def _read_table(context: Context, section: Item) -> Described:
    if context.catalogue.listed is None:
        raise InputError("a `table` needs `components`", "list them, in the table's order")
    components = context.catalogue.components({})
    values = []
    for item in section.items("`table`"):
        if isinstance(item.value, str) and item.value in ("0", "1"):
            values.append(int(item.value))
            continue
        with context.problems.at(item.line):
            values.append(numbers.whole(item.text("a table entry"), "a table entry"))
    context.problems.check()
    vectors = prod(component.states for component in components)
    if len(values) != vectors:
        shown = f"{vectors:,}" if vectors < 10**18 else "too many"
        raise InputError(
            f"the table has {len(values):,} entries, but there are {shown} state vectors",
            "give φ for each, the last component changing fastest",
        )
    limits.enforce(max(values) + 1, limits.LEVELS, "levels", "scale them down", line=section.line)
    return Described(components, Table(tuple(values)))


def _read_pla(context: Context, section: Item) -> Described:
    from reliability_cli.formats.pla import reader as pla

    fields = {"file": section}
    if not isinstance(section.value, str):
        fields = context.fields(section, "`pla`", ("file",), ("function", "fault"))
    with fields["file"].blamed():
        path = referenced_file(context.problems.path, fields["file"].text("`file`"))
    reading = replace(context.reading, fault=context.fault(fields))
    model = pla.read(reading.text(path), path, reading)
    if "function" in fields:
        with fields["function"].blamed():
            model = select_functions(model, [fields["function"].text("`function`")])
            narrowed(model.structure, model.functions)  # checks the name while its line is known
    for name in context.catalogue.listed or ():
        if name not in model.names:
            cause = f"{Path(path).name} has no component {quoted(name)}"
            context.problems.add(cause, suggestion(name, model.names), section.key_line)
    components = [context.catalogue.completed(component) for component in model.components]
    return Described(components, model.structure, model.functions)


SECTIONS: dict[str, Callable[[Context, Item], Described]] = {
    "structure": expressions.read_structure,
    "table": _read_table,
    "paths": expressions.read_paths,
    "cuts": expressions.read_cuts,
    "fault_tree": expressions.read_fault_tree,
    "network": read_network,
    "circuit": expressions.read_circuit,
    "pla": _read_pla,
}
KEYS = (
    "name", "description", "time_unit", "parameters", "assemblies", "components", "defaults",
    "blocks", "levels", "fault", "common_causes", "house_events", "phases", "event_trees",
    "standby", "crews", "upgrades", *SECTIONS,
)  # fmt: skip
_ONLY_WITH = {
    "blocks": ("structure", "paths", "cuts"),
    "assemblies": ("structure", "paths", "cuts", "fault_tree"),
    "house_events": ("structure", "paths", "cuts", "fault_tree"),
    "standby": ("structure", "paths", "cuts", "fault_tree"),
    "crews": ("structure", "paths", "cuts", "fault_tree"),
    "fault": ("circuit", "pla"),
    "event_trees": ("fault_tree",),
}


def read(text: str, path: str, reading: Reading) -> Model:
    problems = Problems(path)
    try:
        root = tree.parse(text, problems)
    except InputError as error:
        problems.record(error)
        problems.check()
        raise
    return read_tree(root, path, reading, problems)


def read_tree(root: Item, path: str, reading: Reading, problems: Problems) -> Model:
    files = Files(path)
    try:
        try:
            for other in reading.merged:
                files.merge(root, reading.text(other), other)
            model = _model(root, files, reading, problems)
            if section := root.fields("a model", KEYS, problems).get("upgrades"):
                model = with_upgrades(model, section, files.place, reading, problems)
        except InputError as error:
            problems.record(error)
        problems.check()
    except InputError as error:
        error.problems = list(map(files.located, error.problems))
        raise
    reading.warnings[:] = map(files.located, reading.warnings)
    return _with_own_lines(model) if reading.merged else model


def _with_own_lines(model: Model) -> Model:
    """An expression's nodes keep a line and no file, so each gets the line in its own."""

    def renumbered(expression: Expression) -> Expression:
        nodes = (node._replace(line=node.line % LINES_A_FILE) for node in expression.nodes)
        return replace(expression, nodes=tuple(nodes))

    structure = model.structure
    return replace(
        model,
        structure=renumbered(structure) if isinstance(structure, Expression) else structure,
        assemblies={
            name: assembly._replace(structure=renumbered(assembly.structure))
            for name, assembly in model.assemblies.items()
        },
    )


def _model(root: Item, files: Files, reading: Reading, problems: Problems) -> Model:
    document = root.fields("a model", KEYS, problems, "structure: a & b")
    vocabulary = read_vocabulary(document, problems)
    parameters = read_parameters(document, vocabulary, files.place, problems)
    catalogue = Catalogue(document, vocabulary, files.place, problems)
    context = Context(document, catalogue, reading, problems, vocabulary, files.place)
    title = document["name"].text("`name`") if "name" in document else ""
    level_names: tuple[str, ...] = ()
    if levels := document.get("levels"):
        with problems.at(levels.line):
            names = [item.text("a name in `levels`") for item in levels.items("`levels`")]
            level_names = state_names(names, "`levels`")
            lint.about_order_of_states({"the system": level_names}, reading, levels.line)
    if "event_trees" in document and SECTIONS.keys().isdisjoint(document):
        document["fault_tree"] = tree.of_python({})  # the headings are events, or expressions
    key = _section(document, problems)
    event_trees = read_event_trees(context)
    if "event_trees" in document:
        problems.check()  # a heading that is lost would leave gates unused
    context.house_events = read_house_events(context)
    context.crews = read_crews(context)
    assemblies = read_assemblies(context)
    try:
        described = SECTIONS[key](context, document[key]) if key else _only_data(context)
    except InputError as error:
        error.locate(problems.path, document.get(key, root).key_line)
        raise
    components, structure, functions = described
    catalogue.warn_of_defaults(reading)
    parts = list(components)
    for assembly in assemblies.values():
        parts += assembly.components
    line = document.get("components", root).line
    lint.about_order_of_states({part.name: part.state_names for part in parts}, reading, line)
    return Model(
        Path(problems.path).stem,
        problems.path,
        tuple(components),
        structure,
        functions,
        title,
        description_in(document),
        level_names,
        parameters,
        assemblies,
        vocabulary.time_unit,
        is_typed=key != "pla",
        house_events=context.house_events,
        descriptions=context.descriptions,
        common_causes=read_common_causes(context),
        alignments=read_phases(context),
        event_trees=event_trees,
        crews=context.crews,
        dynamic_values=context.dynamic_values,
    )


def _only_data(context: Context) -> Described:
    """`info` describes such a file, and the other commands refuse it."""
    return Described(context.catalogue.components({}), Expression((), {}), ())


def _section(document: dict[str, Item], problems: Problems) -> str:
    """Return the key of the section that describes the system, or nothing if none does."""
    present = [key for key in document if key in SECTIONS]
    if not present and "components" in document:
        return ""
    if not present:
        raise InputError("the file describes no system", f"add one of {', '.join(SECTIONS)}")
    if len(present) > 1:
        cause = f"the system is described twice, by `{present[0]}` and by `{present[1]}`"
        raise InputError(cause, "keep one", line=document[present[1]].key_line)
    for key, partners in _ONLY_WITH.items():
        if key in document and present[0] not in partners:
            cause = f"`{key}` goes with {' or '.join(partners)}, not with {present[0]}"
            problems.add(cause, "remove it", document[key].key_line)
    return present[0]
