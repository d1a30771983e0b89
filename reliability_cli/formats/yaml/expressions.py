"""The YAML sections made of expressions: structure, paths, cuts, fault_tree and circuit."""

import re
from collections.abc import Collection
from dataclasses import replace

from reliability_cli import limits
from reliability_cli.errors import InputError, listed, quoted, suggestion
from reliability_cli.formats.parsing import infix, netlist
from reliability_cli.formats.parsing.infix import ALL_COPIES, Term
from reliability_cli.formats.parsing.linker import references
from reliability_cli.formats.yaml.components import description_in
from reliability_cli.formats.yaml.context import Context, Described
from reliability_cli.formats.yaml.linking import linked
from reliability_cli.formats.yaml.standby import read_groups, read_value
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.structures import ORDER_GATES

_SYSTEM = "system"


def read_structure(context: Context, section: Item) -> Described:
    return linked(context, {_SYSTEM: _terms(section, "`structure`", context)}, _blocks(context))


def read_paths(context: Context, section: Item) -> Described:
    return linked(
        context, {_SYSTEM: _sets(context, section, "paths", "and", "or")}, _blocks(context)
    )


def read_cuts(context: Context, section: Item) -> Described:
    return linked(
        context, {_SYSTEM: _sets(context, section, "cuts", "or", "and")}, _blocks(context)
    )


def read_fault_tree(context: Context, section: Item) -> Described:
    """With event trees, `top` may be left out: each gate that no other uses is then one."""
    if context.headings:
        fields = context.fields(section, "`fault_tree`", (), ("top", "gates"))
    else:
        fields = context.fields(section, "`fault_tree`", ("top",), ("gates",))
    gates = _with_groups(_definitions(fields.get("gates"), "gate", context), "gate", context)
    inputs = {term.name for terms in gates.values() for term in references(terms)}
    tops = {
        name: terms[0].line if terms else 0
        for name, terms in gates.items()
        if name not in inputs and not context.is_group(name)
    }
    if "top" in fields:
        tops = _named_tops(context, fields["top"], gates)
    roots = {top: [Term("name", name=top, line=line)] for top, line in tops.items()}
    for text, item in context.headings.items():
        is_name = text in gates or text in (context.catalogue.listed or {})
        name = [Term("name", name=text, line=item.line)]
        roots[text] = name if is_name else _terms(item, f"the heading {quoted(text)}", context)
        if [term.operation for term in roots[text]] == ["constant"]:
            cause = f"the heading {quoted(text)} is a number, where an event belongs"
            context.problems.add(cause, "name an event that has it as its q", item.line)
    if idle := [name for name in tops if name not in context.headings and "top" not in fields]:
        cause = f"no heading and no other gate uses the gate {listed(idle)}"
        context.reading.warn(cause, "check for a misspelt name, or name it as `top`", tops[idle[0]])
    return linked(context, roots, gates, is_fault_tree=True)._replace(functions=tuple(tops))


def _named_tops(context: Context, item: Item, gates: Collection[str]) -> dict[str, int]:
    """Return the one top event, or those in a list, each with its line."""
    items = item.value if isinstance(item.value, list) and item.value else [item]
    if len(items) > 1 and context.outer:
        raise InputError("an assembly has one top event", "keep one", line=item.line)
    limits.enforce(len(items), limits.FUNCTIONS, "top gates", "split the model", line=item.line)
    tops = {entry.text("`top`"): entry.line for entry in items}
    for top, line in tops.items():
        if gates and top not in gates and top not in (context.catalogue.listed or {}):
            cause = f"the top event {quoted(top)} is not among the gates"
            raise InputError(cause, suggestion(top, gates), line=line)
    return tops


def read_circuit(context: Context, section: Item) -> Described:
    fields = context.fields(section, "`circuit`", ("inputs", "gates", "outputs"), ("fault",))
    inputs, outputs = (
        [(item.text("a name"), item.line) for item in fields[key].items(f"`{key}`")]
        for key in ("inputs", "outputs")
    )
    gates = _definitions(fields["gates"], "gate", context)
    lines = {name: item.key_line for name, item in fields["gates"].entries("`gates`").items()}
    components = context.catalogue.components(lines)
    context.require_binary(components, "a circuit")
    names = [component.name for component in components]
    for name in names:
        if name not in gates:
            hint = suggestion(name, gates, "remove it")
            context.problems.add(f"the component {quoted(name)} is no gate", hint, section.key_line)
    components = [
        replace(gate, description=gate.description or context.descriptions.pop(gate.name, ""))
        for gate in components
    ]
    fault = context.fault(fields)
    structure = netlist.assemble(inputs, gates, outputs, fault, context.problems)
    return Described(components, structure, ("circuit",))


def _terms(item: Item, what: str, context: Context) -> list[Term]:
    with context.problems.at(item.line):
        text = item.text(what)
        if "fault_tree" in context.document and re.search(r"(?i)\b(series|parallel)\s*\(", text):
            cause = "in a fault tree, series() is AND and parallel() is OR of failures"
            hint = "write all() or & where all must fail, and any() or | where one is enough"
            context.reading.warn(cause, hint, item.line)
        terms = infix.parse(text, item.line, context.is_one_name)
        for term in terms:
            if term.operation in ORDER_GATES and "fault_tree" not in context.document:
                cause = f"{term.operation}() is about the order of failures"
                raise InputError(cause, "use it in a `fault_tree`", line=term.line)
        return terms
    return []


def _definitions(section: Item | None, kind: str, context: Context) -> dict[str, list[Term]]:
    entries = section.entries(f"`{kind}s`", "pumps: a | b") if section else {}
    definitions = {}
    for name, item in entries.items():
        what = f"the {kind} {quoted(name)}"
        if isinstance(item.value, dict):
            optional = () if "circuit" in context.document else ("ride_through",)
            fields = context.fields(item, what, ("structure",), ("description", *optional))
            read_value(context, name, "ride_through", fields, item.key_line)
            item = fields["structure"]
            if description := description_in(fields):
                context.descriptions[name] = description
        definitions[name] = _terms(item, what, context)
    return definitions


def _blocks(context: Context) -> dict[str, list[Term]]:
    blocks = _definitions(context.document.get("blocks"), "block", context)
    return _with_groups(blocks, "block", context)


def _with_groups(
    parts: dict[str, list[Term]], kind: str, context: Context
) -> dict[str, list[Term]]:
    groups = read_groups(context)
    for name in sorted(groups.keys() & parts.keys()):
        cause = f"{quoted(name)} is both a standby group and a {kind}"
        context.problems.add(cause, "rename one", groups[name][-1].line)
    return parts | groups


def _sets(context: Context, section: Item, key: str, within: str, between: str) -> list[Term]:
    terms: list[Term] = []
    sets = section.items(f"`{key}`")
    for members in sets:
        names = members.items(f"each set in `{key}`")
        terms += [_member(context, name) for name in names]
        terms.append(_joined(within, len(names), members.line))
    return [*terms, _joined(between, len(sets), section.line)]


def _member(context: Context, item: Item) -> Term:
    name = item.text("a name")
    is_list = "[*]" in name and context.catalogue.owner(name) not in (None, name)
    if "[*]" in name and context.catalogue.listed is None:
        cause = f"{quoted(name)} is taken as one component"
        context.reading.warn(cause, "list it under `components`, with a `count`", item.line)
    return Term("name", 0, ALL_COPIES if is_list else 0, name, item.line)


def _joined(operation: str, count: int, line: int) -> Term:
    if not count:
        return Term("constant", value=int(operation == "and"))
    return Term(operation, count, line=line)
