"""A model with its scenario written into it, as if its file had said all that the options say."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.event_trees import EventTree, sequence_functions
from reliability_cli.model.model import Model, Scenario
from reliability_cli.model.structures import Circuit, Expression, Node, dependencies
from reliability_cli.model.values.value import Value
from reliability_cli.transform.assemblies import expanded
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.dynamics.layout import crews_of
from reliability_cli.transform.dynamics.values import values_of
from reliability_cli.transform.functions import narrowed
from reliability_cli.transform.groups import groups_of
from reliability_cli.transform.phases import phases_of
from reliability_cli.transform.regrouping import Regrouping
from reliability_cli.transform.resolve import resolve_data, takes_default
from reliability_cli.transform.what_if import Forced, what_if


def with_scenario(model: Model, keeps_copies: bool, notes: list[str]) -> Model:
    """Copies and assemblies stay if they may, and if the scenario treats all copies alike."""
    system, scenario = resolve_data(model), model.scenario
    _check_scenario(model, notes)
    copies = Copies(model, Constants.of(system))
    events = {variable.name: variable.written for variable in system.components.values()}
    pinned, forced = what_if(model, copies, events, system.groups, system.structure)
    for name, group in system.groups.items():
        if clashes := [event for event in (*group.members, *group.events) if event in pinned]:
            cause = f"a file cannot fix the state of {listed(clashes)} of the group {quoted(name)}"
            raise InputError(cause, "ask the what-if question of the converted file")
    if initiators := [name for name in system.initiators if name in pinned]:
        cause = f"a file cannot fix the state of the initiator {listed(initiators)}"
        raise InputError(cause, "ask the what-if question of the converted file")
    if system.dynamics is not None and (pinned or forced or scenario.functions):
        cause = "a file cannot hold a what-if or `function=` together with dependent components"
        raise InputError(cause, "give these options with the converted file")
    components = {
        name: _with_data(component, scenario.default, pinned.get(name))
        for name, component in copies.components.items()
    }
    structure = model.structure
    is_narrowed = isinstance(structure, Expression) and bool(scenario.functions)
    has_copies = bool(copies.counted or copies.instances)
    kept = None
    if keeps_copies and not (has_copies and (forced or is_narrowed)):
        kept = Regrouping(model, copies, components).model()
    if model.upgrades and (pinned or forced or is_narrowed or (has_copies and kept is None)):
        cause = "a file cannot hold the upgrades together with these options"
        hint = "give a what-if, `function=` and the data of single copies with the converted file"
        raise InputError(cause, hint)
    if kept is None:
        kept = _written_one_by_one(model, copies, components, notes)
    kept = _with_phases(replace(kept, parameters=system.parameters), notes)
    trees = {} if is_narrowed else _event_trees(model, system.event_trees, notes)
    kept = _with_forced(replace(kept, event_trees=trees), forced)
    if trees and not model.is_typed:
        kept = _with_bare_formulas(kept)
    return replace(_narrowed(kept) if is_narrowed else kept, scenario=Scenario())


def _written_one_by_one(
    model: Model, copies: Copies, components: Mapping[str, Component], notes: list[str]
) -> Model:
    """Return the model with each copy as a component, and with all its groups listed."""
    system, structure = resolve_data(model), model.structure
    if copies.counted or copies.instances:
        notes.append(f"the copies of {listed(_copied(model, copies))} are written one by one")
        if isinstance(structure, Expression):
            structure = expanded(model, structure, copies)
    if idle := [name for name in model.assemblies if name not in copies.instances.values()]:
        notes.append(f"nothing uses the assembly {listed(idle)}, so it is left out")
    groups = tuple(
        group._replace(members=system.groups[group.name].members, is_of_copies=False)
        for group in groups_of(model, copies)
    )
    return replace(
        model,
        components=tuple(replace(part, common_cause=None) for part in components.values()),
        structure=structure,
        assemblies={},
        descriptions=system.descriptions,
        common_causes=groups,
        crews=tuple(crews_of(model, copies)),
        dynamic_values=values_of(model, copies),
    )


def _check_scenario(model: Model, notes: list[str]) -> None:
    scenario = model.scenario
    if scenario.flight:
        notes.append("`flight=` is no part of a model, and is not written")
    if scenario.order != "auto":
        notes.append("`order=` is no part of a model, and is not written")
    if scenario.solver != "auto":
        notes.append("`solver=` is no part of a model, and is not written")
    of_trees = {*model.event_trees, *sequence_functions(model.event_trees)}
    if chosen := [name for name in scenario.functions if name in of_trees]:
        cause = f"a file cannot hold {listed(chosen)} without the rest of the event trees"
        raise InputError(cause, "give `function=` with the converted file")
    if scenario.functions and model.event_trees:
        notes.append("`function=` chooses gates, so the event trees are left out")
    if isinstance(model.structure, Circuit) and set(scenario.input_ones.values()) - {0.5}:
        cause = "a file cannot hold `inputs=` and `input_p=`"
        raise InputError(cause, "give them with the converted file")


def _event_trees(
    model: Model, settled: Mapping[str, EventTree], notes: list[str]
) -> dict[str, EventTree]:
    trees = {}
    for name, written in model.event_trees.items():
        if any(path.conditions for path in written.paths):
            notes.append(
                f"each <if> of {quoted(name)} is decided by the parameters as they are now"
            )
        trees[name] = settled[name]._replace(
            paths=tuple(path._replace(conditions=()) for path in settled[name].paths),
            frequency=model.scenario.frequencies.get(name, written.frequency),
        )
    return trees


def _with_bare_formulas(model: Model) -> Model:
    """Open-PSA's reader names each collected formula like a gate, which the file never had."""
    tree = model.structure
    assert isinstance(tree, Expression)
    nodes, inputs = (
        list(tree.nodes),
        {position for node in tree.nodes for position in node.arguments},
    )
    for name, position in tree.roots.items():
        is_gate = nodes[position].operation == "named" and name not in model.house_events
        if is_gate and name not in model.functions and position not in inputs:
            nodes[position] = Node("and", nodes[position].arguments)
    return replace(model, structure=replace(tree, nodes=tuple(nodes)))


def _copied(model: Model, copies: Copies) -> list[str]:
    return [name for name in model.names if name in copies.counted or name in copies.instances]


def _with_data(component: Component, default: Component | None, state: int | None) -> Component:
    if state is not None:
        certain = tuple(
            Value.of(Decimal(candidate == state)) for candidate in range(component.states)
        )
        if component.states == 2 and not component.state_values:
            return replace(
                component, data={"q": certain[0]}, distribution="", state_probabilities=()
            )
        return replace(component, data={}, distribution="", state_probabilities=certain)
    if default is not None and takes_default(component):
        return replace(component, data=default.data)
    return component


def _with_phases(model: Model, notes: list[str]) -> Model:
    """The user's house events win over a phase's. One phase alone needs no alignment."""
    settings = model.scenario.house_events
    if not model.alignments:
        return replace(model, house_events={**model.house_events, **settings})
    chosen = phases_of(model, Constants(model.parameters, model.time_unit))
    if not chosen.inputs:
        notes.append("one phase is written, as the values of the house events")
        return replace(model, house_events=chosen.house_events, alignments={})
    owner = model.scenario.phase or next(iter(model.alignments))
    if len(model.alignments) > 1:
        notes.append(f"only the alignment {quoted(owner)} is written")
    phases = {}
    for name, phase in model.alignments[owner].items():
        switches = {key: is_on for key, is_on in phase.house_events.items() if key not in settings}
        phases[name] = phase._replace(house_events=switches)
    return replace(
        model, house_events={**model.house_events, **settings}, alignments={owner: phases}
    )


def _with_forced(model: Model, forced: Mapping[str, Forced]) -> Model:
    """A block or gate of a what-if keeps its name, and becomes a constant."""
    structure = model.structure
    if not (forced and isinstance(structure, Expression)):
        return model
    house_events = {
        name: bool(forced[name].value) if name in forced else is_on
        for name, is_on in model.house_events.items()
    }
    if model.alignments and forced.keys() & house_events.keys():
        raise InputError("a file cannot force a house event in all phases", "give it with `set=`")
    names = [name for name in forced if name not in house_events]
    nodes = [Node("constant", value=forced[name].value) for name in names]
    constants = {name: (position,) for position, name in enumerate(names)}
    for node in structure.nodes:
        shifted = tuple(position + len(names) for position in node.arguments)
        is_forced = node.operation == "named" and node.name in constants
        nodes.append(node._replace(arguments=constants[node.name] if is_forced else shifted))
    roots = {name: position + len(names) for name, position in structure.roots.items()}
    structure = replace(structure, nodes=tuple(nodes), roots=roots)
    return replace(model, structure=structure, house_events=house_events)


def _narrowed(model: Model) -> Model:
    """Keep only the chosen functions, and the gates and components that they depend on."""
    whole = narrowed(model.structure, model.functions)
    assert isinstance(whole, Expression)
    roots = {name: whole.roots[name] for name in model.functions}
    conditions = [
        position
        for position, node in enumerate(whole.nodes)
        if node.operation == "named" and node.name in model.substitutions
    ]
    kept = {
        position: new
        for new, position in enumerate(dependencies(whole.nodes, [*roots.values(), *conditions]))
    }
    nodes = []
    for position in kept:
        node = whole.nodes[position]
        nodes.append(node._replace(arguments=tuple(kept[old] for old in node.arguments)))
    used = {node.name for node in nodes if node.operation == "component"}
    groups = [group for group in model.common_causes if not used.isdisjoint(group.members)]
    used.update(member for group in groups for member in group.members)
    return replace(
        model,
        structure=replace(
            whole,
            nodes=tuple(nodes),
            roots={name: kept[position] for name, position in roots.items()},
        ),
        components=tuple(part for part in model.components if part.name in used),
        common_causes=tuple(groups),
    )
