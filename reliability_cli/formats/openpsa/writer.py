"""The writer of a model in the Open-PSA Model Exchange Format."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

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
    KEEP_YAML,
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
REFUSED: Mapping[str, str] = {
    "upgrades": UPGRADES_APART,
    "undefined_gates": "define them",
    "crews": KEEP_YAML,
    "dynamic_values": KEEP_YAML,
}
_MODELS = {"beta": "beta-factor", "mgl": "MGL", "alpha": "alpha-factor", "phi": "phi-factor"}


class _Side(NamedTuple):
    """The hypothesis or the target of a substitution."""

    position: int
    is_negated: bool = False


def keeps_copies(_model: Model) -> bool:
    return False


def write(model: Model, notes: list[str]) -> str:
    """Return the text of a model that has no scenario and no copies."""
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
    paths = (path for event_tree in model.event_trees.values() for path in event_tree.paths)
    collected = dict.fromkeys(formula.root for path in paths for formula in path.formulas)
    outside = [side.position for sides in implications.values() for side in sides]
    outside += [tree.roots[root] for root in collected]
    tops = replace(tree, roots={name: tree.roots[name] for name in model.functions})
    gates = GateWriter(tops, outside, events, model)
    notes += gates.notes
    formulas = {root: gates.formulas[tree.roots[root]] for root in collected}
    trees = EventTreeWriter(model.event_trees, formulas, events, values, notes)
    members = {name for group in model.common_causes for name in group.members}
    _note_unused(model, tree, named, gates.written | members, notes)

    groups = Names([group.name for group in model.common_causes], identifier)
    components = {component.name: component for component in model.components}
    title = identifier(model.title or model.name)
    content = [*label(model.description), *trees.definitions()]
    if gates.gates or model.title:
        content.append(tag("define-fault-tree", *label(model.title), *gates.gates, name=title))
    for group in model.common_causes:
        content.append(_group(group, groups, events, components, values, notes))
    content += _substitutions(implications, gates.formulas)
    content += _alignments(model, events, values, notes)
    content.append(tag("model-data", *_data(model, members, events, values)))
    notes += note_on_names(TARGET, [events, parameters, groups])
    return serialised(tag("opsa-mef", *content, name=title if model.title else ""))


def _check(model: Model, notes: list[str]) -> None:
    if isinstance(model.structure, Network):
        raise refusal(TARGET, "a network", "write YAML")
    if isinstance(model.structure, Circuit):
        raise refusal(TARGET, "a circuit whose gates fail, as its inputs are random", "write YAML")
    for component in model.components:
        if component.states > 2:
            what = f"the multi-state component {quoted(component.name)}"
            raise refusal(TARGET, what, "write YAML", component.place)
    if len(model.level_names) > 2:
        raise refusal(TARGET, "a multi-state system's `levels`", "write YAML")
    owners = [component.name for component in model.components if component.state_names]
    if model.level_names:
        owners.insert(0, "the system")
    if owners:
        notes.append(f"an event has no named states, so those of {listed(owners)} are left out")


def _note_unused(
    model: Model, tree: Expression, named: Mapping[str, Node], used: set[str], notes: list[str]
) -> None:
    gates = (name for name, node in named.items() if not is_house_event(tree.nodes, node))
    if idle := [name for name in gates if name not in used]:
        notes.append(f"nothing uses {listed(idle)}, which is left out, as it would be a top event")
    idle = [name for name in model.names if name not in used]
    if tree.roots and idle:
        notes.append(f"no gate uses {listed(idle)}, so analyses of the file will not list it")


def _with_groups_expanded(
    model: Model, tree: Expression, values: Values, notes: list[str]
) -> tuple[Model, Expression]:
    """Open-PSA shares out one probability. A group that shares out a rate becomes its events."""
    components = {component.name: component for component in model.components}

    def shares_one_probability(group: CommonCause) -> bool:
        members = [components[name] for name in group.members]
        for member in members:
            if not (member.data.keys() & {"p", "q"} or member.state_probabilities):
                return False
        first, *others = map(values.probability, members)
        return all(probability == first for probability in others)

    expanded = [group.name for group in model.common_causes if not shares_one_probability(group)]
    if not expanded:
        return model, tree
    notes.append(
        f"a group in {TARGET} shares out one probability, so the common causes of "
        f"{listed(expanded)} are written as basic events"
    )
    system = resolve_data(model)
    causes: dict[str, list[str]] = {}  # by member, with its independent failure first
    for name in expanded:
        for event, members in system.groups[name].events.items():
            for member in members:
                causes.setdefault(member, [member]).append(event)
    for events in causes.values():
        for event in events:
            components[event] = system.variables[system.index(event)].written
    kept = tuple(group for group in model.common_causes if group.name not in expanded)
    model = replace(model, components=tuple(components.values()), common_causes=kept)
    return model, _with_causes(tree, causes)


def _with_causes(tree: Expression, causes: Mapping[str, Sequence[str]]) -> Expression:
    gates = Gates()
    placed: list[int] = []
    for node in tree.nodes:
        if node.operation == "component" and node.name in causes:
            events = [gates.append(node._replace(name=name)) for name in causes[node.name]]
            placed.append(gates.joined("or", events))
        else:
            placed.append(gates.gate(node, [placed[argument] for argument in node.arguments]))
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
    content = label(groups.description(group.name, group.description))
    attributes = []
    for member in members:
        if text := events.description(member.name, member.description):
            attributes.append(tag("attribute", name=events[member.name], value=text))
    if attributes:
        content.append(tag("attributes", *attributes))
    if any(member.description for member in members):
        notes.append(
            f"the members of {quoted(group.name)} have their descriptions as its attributes"
        )
    references = (tag("basic-event", name=events[name]) for name in group.members)
    probability = values.probability(members[0])
    assert probability is not None
    first_level = {"beta": len(members), "mgl": 2}.get(group.model, 1)
    factors = (
        tag("factor", values.expression(factor), level=str(level))
        for level, factor in enumerate(group.factors, first_level)
    )
    content += [
        tag("members", *references),
        tag("distribution", probability),
        tag("factors", *factors),
    ]
    return tag("define-CCF-group", *content, name=groups[group.name], model=_MODELS[group.model])


def _implication(tree: Expression, substitution: Node) -> tuple[_Side, _Side]:
    """Return the hypothesis and the target of 'not hypothesis, or target'."""
    body = substitution.arguments[0]
    is_pair = tree.nodes[body].operation == "or" and len(tree.nodes[body].arguments) == 2
    denial, target = tree.nodes[body].arguments if is_pair else (body, body)
    if tree.nodes[denial].operation == "not":
        return _Side(tree.nodes[denial].arguments[0]), _Side(target)
    return _Side(denial, is_negated=True), _Side(target)


def _substitutions(
    implications: Mapping[str, tuple[_Side, _Side]], formulas: Mapping[int, Tag]
) -> Iterator[Tag]:
    def formula(side: _Side) -> Tag:
        return tag("not", formulas[side.position]) if side.is_negated else formulas[side.position]

    originals = [name.removeprefix("substitution ") for name in implications]
    names = Names(originals, identifier)
    for original, (hypothesis, target) in zip(originals, implications.values()):
        body = tag("hypothesis", formula(hypothesis)), tag("target", formula(target))
        yield definition("substitution", names[original], original, "", *body)


def _alignments(model: Model, events: Names, values: Values, notes: list[str]) -> Iterator[Tag]:
    for owner, alignment in model.alignments.items():
        names, phases = Names(alignment, identifier), []
        for name, (fraction, settings, description) in alignment.items():
            if any(step.operation == "parameter" for step in fraction.steps):
                notes.append(f"the fraction of the phase {quoted(name)} is written as its number")
            share = number(values.constants.number(fraction.steps)).attributes["value"]
            body = (
                tag("set-house-event", truth(is_on), name=events[house_event])
                for house_event, is_on in settings.items()
            )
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
    for event in model.components:
        if event.name in members:
            continue
        probability = values.probability(event)
        body = [] if probability is None else [probability]
        yield definition("basic-event", events[event.name], event.name, event.description, *body)
