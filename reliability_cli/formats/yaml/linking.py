"""Settles what each name in a YAML model's expressions is, and joins them into one graph."""

from collections.abc import Collection, Mapping, Sequence

from reliability_cli.errors import listed, quoted
from reliability_cli.formats.parsing import lint
from reliability_cli.formats.parsing.infix import ALL_COPIES, Term
from reliability_cli.formats.parsing.linker import Definitions, Linker, references
from reliability_cli.formats.yaml.context import Context, Described
from reliability_cli.model.components import Component
from reliability_cli.model.structures import Expression, Node


def linked(
    context: Context, roots: Definitions, parts: Definitions, is_fault_tree: bool = False
) -> Described:
    """Join the expressions `roots` and their named parts into one graph."""
    kind, catalogue = "gate" if is_fault_tree else "block", context.catalogue
    if clashes := parts.keys() & context.house_events.keys():
        context.problems.add(
            f"{quoted(min(clashes))} is both a house event and a {kind}", "rename one"
        )
    parts = {**{name: [Term("house", name=name)] for name in context.house_events}, **parts}
    bodies = [*roots.values(), *parts.values()]
    terms = sorted((term for body in bodies for term in body), key=lambda term: term.line)
    used: dict[str, int] = {}
    for term in references(terms):
        if term.name not in parts:
            used.setdefault(term.name, term.line)
    states = _states_among(used, context)
    unshared = {
        name: line
        for name, line in used.items()
        if name not in states and not _is_shared(name, context)
    }
    if catalogue.listed is None:
        unshared = _without_indices(unshared, terms)
    components = catalogue.components(unshared, parts)
    _check_constants(context, terms, parts, components, kind)
    if is_fault_tree:
        context.require_binary(components, "a fault tree")
    context.problems.check()
    _warn(context, terms, parts, unshared, kind)

    def leaf(term: Term) -> Node:
        operation = "copies" if term.value == ALL_COPIES else "component"
        if term.name in states:
            operation = "state"
        return Node(operation, name=term.name, line=term.line)

    linker = Linker(leaf)
    linker.define(parts, kind)
    placed = {name: linker.add(body) for name, body in roots.items()}
    return Described(
        components, Expression(tuple(linker.nodes), placed, is_fault_tree), tuple(roots)
    )


def _states_among(used: Collection[str], context: Context) -> set[str]:
    """Where the components are not listed, every name is one."""
    catalogue = context.catalogue
    if catalogue.listed is None:
        return set()
    known = context.state_names.union(
        *(component.state_names for component in catalogue.listed.values())
    )
    return {name for name in used if name in known and not catalogue.owner(name)}


def _is_shared(name: str, context: Context) -> bool:
    """An assembly that lists its parts may also name a component of the whole model."""
    is_foreign = context.catalogue.listed is not None and not context.catalogue.owner(name)
    return bool(is_foreign and context.outer and context.outer.owner(name))


def _without_indices(used: Mapping[str, int], terms: Sequence[Term]) -> dict[str, int]:
    """fan[*] and fan[1] mean the one component fan, whose `count` a parts list then gives."""
    counted = {
        term.name.partition("[")[0] for term in references(terms) if term.value == ALL_COPIES
    }
    lines: dict[str, int] = {}
    for name, line in used.items():
        whole = name.partition("[")[0]
        lines.setdefault(whole if whole in counted else name, line)
    return lines


def _check_constants(
    context: Context,
    terms: Sequence[Term],
    parts: Definitions,
    components: Sequence[Component],
    kind: str,
) -> None:
    problems, names = context.problems, {component.name for component in components}
    for name, body in parts.items():
        if name in names:
            line = body[0].line if body else 0
            what = "standby group" if context.is_group(name) else kind
            problems.add(f"{quoted(name)} is both a component and a {what}", "rename one", line)
    numbers = [term for term in terms if term.operation == "constant" and term.name]
    may_have_capacities = any(part.state_values or part.use for part in components)
    for term in numbers:
        if term.name in names or term.name in parts:
            cause = f"{term.name} is read as a constant, but it is also a name"
            problems.add(cause, f'write "{term.name}" in double quotes, or rename it', term.line)
        elif not isinstance(term.value, int) and not may_have_capacities:
            hint = "give the components a `capacity`, or put a name in double quotes"
            problems.add(f"{quoted(term.name)} is not an integer", hint, term.line)
    if not components and len(numbers) > 1:
        cause = "numbers are read as constants, so the system has no components"
        problems.add(cause, 'name them x1, x2… or, in double quotes, "1"', numbers[0].line)


def _warn(
    context: Context, terms: Sequence[Term], parts: Definitions, used: Mapping[str, int], kind: str
) -> None:
    """With no list of components, a misspelt name passes for a new one: point at the signs."""
    catalogue, reading = context.catalogue, context.reading
    lines = {name: body[0].line for name, body in parts.items()}
    mentioned = {term.name for term in references(terms)}
    unused = [name for name in parts if name not in mentioned and not context.is_group(name)]
    if idle := [name for name in unused if name in context.house_events]:
        reading.warn(f"nothing uses the house event {listed(idle)}", "check for a misspelt name")
        unused = [name for name in unused if name not in idle]
    if catalogue.listed is not None:
        if unused:
            hint = "its failures do not count: use it, or remove it"
            reading.warn(f"nothing uses the {kind} {listed(unused)}", hint, lines[unused[0]])
        repaired = [member for crew in context.crews for member in crew.members]
        owners = {catalogue.owner(name) for name in [*used, *context.shared, *repaired]}
        if idle := [name for name in catalogue.listed if name not in owners]:
            hint = f"add it to the {'tree' if kind == 'gate' else 'structure'}, or remove it"
            reading.warn(
                f"nothing uses the component {listed(idle)}", hint, catalogue.lines[idle[0]]
            )
        return
    if unused:
        hint = "check for a misspelt name, which is taken as a new component"
        reading.warn(f"nothing uses the {kind} {listed(unused)}", hint, lines[unused[0]])
    lint.about_look_alikes({**lines, **used}, reading)
    lint.about_misspelt_parts(used, parts, kind, reading)
    for name, line in used.items():
        if name in catalogue.default.state_names:
            cause = f"{quoted(name)} is taken as a component, and not as the state of that name"
            reading.warn(cause, "list the components under `components`", line)
