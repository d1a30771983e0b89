"""Writes a model in the Open-PSA Model Exchange Format."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from reliability_cli.errors import listed, quoted
from reliability_cli.formats.openpsa.writer_event_trees import EventTreeWriter
from reliability_cli.formats.openpsa.writer_gates import GateWriter
from reliability_cli.formats.openpsa.writer_values import Values, number
from reliability_cli.formats.openpsa.writer_xml import (
    TARGET,
    Tag,
    definition,
    identifier,
    label,
    serialised,
    tag,
    truth,
)
from reliability_cli.formats.parsing.fault_tree import Gates, as_fault_tree, boolean_form
from reliability_cli.formats.parsing.writing import (
    UPGRADES_APART,
    Names,
    is_house_event,
    note_on_names,
    refusal,
)
from reliability_cli.model.components import Component
from reliability_cli.model.dependence import CommonCause
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Circuit, Expression, Network, Node
from reliability_cli.transform.resolve import resolve_data

FIELDS = (
    "components", "structure", "functions", "title", "description", "level_names", "parameters",
    "assemblies", "time_unit", "house_events", "descriptions", "common_causes", "alignments",
    "substitutions", "event_trees",
)  # fmt: skip
REFUSED: Mapping[str, str] = {"upgrades": UPGRADES_APART, "undefined_gates": "define them"}
_MODELS = {"beta": "beta-factor", "mgl": "MGL", "alpha": "alpha-factor", "phi": "phi-factor"}


def keeps_copies(_model: Model) -> bool:
    return False


def write(model: Model, notes: list[str]) -> str:
    """`model` has no scenario and no copies."""
    _check(model, notes)
    tree = boolean_form(model, notes)
    if tree.roots and not tree.fault_tree:
        notes.append("the structure is negated: each event and gate means that it has failed")
    parameters = Names(model.parameters, identifier)
    values = Values(model, parameters, notes)
    model, tree = _with_groups_expanded(model, as_fault_tree(tree), values, notes)
    named = {node.name: node for node in tree.nodes if node.operation == "named"}
    implications = {name: _implication(tree, named.pop(name)) for name in model.substitutions}
    events = Names([*model.names, *model.house_events, *named, *model.functions], identifier)
    outside = [at for pair in implications.values() for at, _ in pair]
    paths = (path for each in model.event_trees.values() for path in each.paths)
    collected = {each.root: tree.roots[each.root] for path in paths for each in path.formulas}
    tops = replace(tree, roots={name: tree.roots[name] for name in model.functions})
    gates = GateWriter(tops, [*outside, *collected.values()], events, model)
    notes += gates.notes
    formulas = {root: gates.formulas[at] for root, at in collected.items()}
    trees = EventTreeWriter(model.event_trees, formulas, events, values, notes)
    members = {name for group in model.common_causes for name in group.members}
    _note_unused(model, tree, named, gates.written | members, notes)

    groups = Names([group.name for group in model.common_causes], identifier)
    components = {each.name: each for each in model.components}
    title = model.title or model.name
    fault_tree = tag("define-fault-tree", *label(model.title), *gates.gates, name=identifier(title))
    root = tag(
        "opsa-mef",
        *label(model.description),
        *trees.definitions(),
        *[fault_tree] * bool(gates.gates or model.title),
        *(_group(each, groups, events, components, values, notes) for each in model.common_causes),
        *_substitutions(implications, gates.formulas),
        *_alignments(model, events, values, notes),
        tag("model-data", *_data(model, members, events, values)),
        name=identifier(title) * bool(model.title),
    )
    notes += note_on_names(TARGET, [events, parameters, groups])
    return serialised(root)


def _check(model: Model, notes: list[str]) -> None:
    if isinstance(model.structure, Network):
        raise refusal(TARGET, "a network", "write YAML")
    if isinstance(model.structure, Circuit):
        raise refusal(TARGET, "a circuit whose gates fail, as its inputs are random", "write YAML")
    for each in model.components:
        if each.states > 2:
            what = f"the multi-state component {quoted(each.name)}"
            raise refusal(TARGET, what, "write YAML", each.place)
    if len(model.level_names) > 2:
        raise refusal(TARGET, "a multi-state system's `levels`", "write YAML")
    named = [each.name for each in model.components if each.state_names]
    if named := ["the system"] * bool(model.level_names) + named:
        notes.append(f"an event has no named states, so those of {listed(named)} are left out")


def _note_unused(
    model: Model, tree: Expression, named: Mapping[str, Node], used: set[str], notes: list[str]
) -> None:
    gates = (name for name, node in named.items() if not is_house_event(tree.nodes, node))
    if idle := [name for name in gates if name not in used]:
        notes.append(f"nothing uses {listed(idle)}, which is left out, as it would be a top event")
    if tree.roots and (idle := [name for name in model.names if name not in used]):
        notes.append(f"no gate uses {listed(idle)}, so analyses of the file will not list it")


def _with_groups_expanded(
    model: Model, tree: Expression, values: Values, notes: list[str]
) -> tuple[Model, Expression]:
    """Open-PSA shares out one probability. A group that shares out a rate becomes its events."""
    components = {each.name: each for each in model.components}

    def fits(group: CommonCause) -> bool:
        members = [components[name] for name in group.members]
        if not all(each.data.keys() & {"p", "q"} or each.state_probabilities for each in members):
            return False
        first, *others = map(values.probability, members)
        return all(each == first for each in others)

    expanded = [group.name for group in model.common_causes if not fits(group)]
    if not expanded:
        return model, tree
    notes.append(
        f"a group in {TARGET} shares out one probability, so the common causes of "
        f"{listed(expanded)} are written as basic events"
    )
    system, causes = resolve_data(model), dict[str, list[str]]()
    for group in (system.groups[name] for name in expanded):
        for event, members in group.events.items():
            for member in members:
                causes.setdefault(member, [member]).append(event)
    for name in (name for own in causes.values() for name in own):
        components[name] = system.variables[system.index(name)].written
    kept = tuple(group for group in model.common_causes if group.name not in expanded)
    model = replace(model, components=tuple(components.values()), common_causes=kept)
    return model, _with_causes(tree, causes)


def _with_causes(tree: Expression, causes: Mapping[str, Sequence[str]]) -> Expression:
    gates, placed = Gates(), list[int]()
    for node in tree.nodes:
        if node.operation == "component" and node.name in causes:
            events = [gates.append(node._replace(name=name)) for name in causes[node.name]]
            placed.append(gates.joined("or", events))
        else:
            placed.append(gates.gate(node, [placed[at] for at in node.arguments]))
    roots = {name: placed[root] for name, root in tree.roots.items()}
    return replace(tree, nodes=tuple(gates.nodes), roots=roots)


def _group(
    group: CommonCause,
    groups: Names,
    events: Names,
    components: Mapping[str, Component],
    values: Values,
    notes: list[str],
) -> Tag:
    """The group defines its members, so their descriptions can only be its attributes."""
    members = [components[name] for name in group.members]
    first_level = {"beta": len(members), "mgl": 2}.get(group.model, 1)
    factors = (
        tag("factor", values.expression(factor), level=str(level))
        for level, factor in enumerate(group.factors, first_level)
    )
    attributes = [
        tag("attribute", name=events[each.name], value=text)
        for each in members
        if (text := each.description or each.name * (each.name != events[each.name]))
    ]
    if any(each.description for each in members):
        notes.append(
            f"the members of {quoted(group.name)} have their descriptions as its attributes"
        )
    name, probability = groups[group.name], values.probability(members[0])
    assert probability is not None
    return tag(
        "define-CCF-group",
        *label(group.description or group.name * (group.name != name)),
        *[tag("attributes", *attributes)] * bool(attributes),
        tag("members", *(tag("basic-event", name=events[each.name]) for each in members)),
        tag("distribution", probability),
        tag("factors", *factors),
        name=name,
        model=_MODELS[group.model],
    )


def _implication(tree: Expression, substitution: Node) -> tuple[tuple[int, bool], ...]:
    """The hypothesis and the target of 'not hypothesis, or target', and whether to negate each."""
    body = substitution.arguments[0]
    is_pair = tree.nodes[body].operation == "or" and len(tree.nodes[body].arguments) == 2
    denial, target = tree.nodes[body].arguments if is_pair else (body, body)
    if tree.nodes[denial].operation == "not":
        return (tree.nodes[denial].arguments[0], False), (target, False)
    return (denial, True), (target, False)


def _substitutions(
    implications: Mapping[str, tuple[tuple[int, bool], ...]], formulas: Mapping[int, Tag]
) -> Iterator[Tag]:
    own = {name: name.removeprefix("substitution ") for name in implications}
    names = Names(own.values(), identifier)
    for name, pair in implications.items():
        hypothesis, target = (
            tag("not", formulas[at]) if flip else formulas[at] for at, flip in pair
        )
        body = tag("hypothesis", hypothesis), tag("target", target)
        yield definition("substitution", names[own[name]], own[name], "", *body)


def _alignments(model: Model, events: Names, values: Values, notes: list[str]) -> Iterator[Tag]:
    for owner, alignment in model.alignments.items():
        names, phases = Names(alignment, identifier), []
        for name, (fraction, settings, description) in alignment.items():
            if any(step.operation == "parameter" for step in fraction.steps):
                notes.append(f"the fraction of the phase {quoted(name)} is written as its number")
            share = number(values.constants.number(fraction.steps)).attributes["value"]
            body = (tag("set-house-event", truth(v), name=events[n]) for n, v in settings.items())
            phases.append(
                definition("phase", names[name], name, description, *body, time_fraction=share)
            )
        notes += note_on_names(TARGET, [names])
        yield definition("alignment", identifier(owner), owner, "", *phases)


def _data(model: Model, members: set[str], events: Names, values: Values) -> Iterator[Tag]:
    yield from values.parameters()
    for name, is_on in model.house_events.items():
        description = model.descriptions.get(name, "")
        yield definition("house-event", events[name], name, description, truth(is_on))
    for each in (each for each in model.components if each.name not in members):
        body = filter(None, [values.probability(each)])
        yield definition("basic-event", events[each.name], each.name, each.description, *body)
