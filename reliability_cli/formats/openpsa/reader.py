"""Fault trees and event trees in the Open-PSA Model Exchange Format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from reliability_cli.errors import MOST_PROBLEMS, InputError, Place, Problem, Problems, quoted
from reliability_cli.formats.fault_trees.assembly import linked
from reliability_cli.formats.fault_trees.lint import about_undefined, inputs_of
from reliability_cli.formats.openpsa import dependence, event_trees, includes, lint, values
from reliability_cli.formats.openpsa.formulas import terms_of
from reliability_cli.formats.openpsa.scope import ROOTS, Definition, Scopes, label_of
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.linker import references
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import Component, limit_components
from reliability_cli.model.dependence import Alignment, CommonCause
from reliability_cli.model.dependencies import dependency_order
from reliability_cli.model.event_trees import EventTree
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression
from reliability_cli.model.values.value import Parameter, Value, parameters_in


@dataclass
class _Logic:
    """What a file defines, apart from its basic events and its event trees."""

    gates: dict[str, list[Term]] = field(default_factory=dict)  # house events are here too
    house_events: dict[str, bool] = field(default_factory=dict)
    parameters: dict[str, Parameter] = field(default_factory=dict)
    groups: list[CommonCause] = field(default_factory=list)
    member_probabilities: dict[str, Value] = field(default_factory=dict)
    substitutions: dict[str, list[Term]] = field(default_factory=dict)
    alignments: dict[str, Alignment] = field(default_factory=dict)


def read(text: str, path: str, reading: Reading) -> Model:
    roots = includes.roots(text, path, reading)
    for root in roots:
        if root.tag not in ROOTS:
            raise root.error(f"the root is <{root.tag}>, not <opsa-mef>", "give an Open-PSA model")
    problems = Problems(path)
    scopes = Scopes(roots, problems, reading)
    problems.check()  # references into a refused construct would only add noise

    logic = _Logic()
    _read_definitions(logic, scopes, problems, reading)
    _read_constructs(logic, scopes, problems, reading)
    problems.check()
    in_gates = inputs_of(logic.gates)
    layer = event_trees.read_layer(scopes, in_gates, logic.parameters, problems, reading)
    formulas = {**logic.gates, **logic.substitutions, **layer.formulas}
    undefined_gates = _undefined_gates(scopes, reading)
    for name in undefined_gates:
        formulas[name] = [Term("constant", value=1)]
        scopes.undefined_events.pop(name, None)

    tops = [gate.name for gate in scopes.of_kind("gate") if gate.name not in in_gates]
    used = {*layer.roots, *inputs_of(formulas)}
    if not (tops or layer.trees):  # this is a file of data, which `info` describes
        used.update(definition.name for definition in scopes.definitions)
    groups = [group for group in logic.groups if not used.isdisjoint(group.members)]
    used.update(member for group in groups for member in group.members)
    events = [event for event in scopes.of_kind("basic-event") if event.name in used]
    limit_components(len(events) + len(scopes.undefined_events))
    components = []
    for event in events:
        try:
            component = values.basic_event(event, scopes, reading)
            components.append(_as_member(component, logic.member_probabilities))
        except InputError as error:
            problems.record(error)
    problems.check()

    structure = _structure(formulas, list(dict.fromkeys([*tops, *layer.roots])), scopes)
    lint.about_definitions([*scopes.of_kind("gate", "house-event", "parameter"), *events], reading)
    frequencies = _frequency_parameters(layer.trees, components, logic.parameters)
    timed = [
        parameter for parameter in scopes.of_kind("parameter") if parameter.name not in frequencies
    ]
    time_unit = lint.about_units(timed + events, scopes, reading)
    undefined = [
        Component(name, place=event.element.place)
        for name, event in scopes.undefined_events.items()
    ]
    if undefined:
        with_data = [event.name for event in scopes.of_kind("basic-event") if event.body()]
        about_undefined(undefined, with_data, formulas, reading)
    labels = {gate.name: gate.label for gate in scopes.of_kind("gate", "house-event")}
    return Model(
        Path(path).stem,
        path,
        (*components, *undefined),
        structure,
        tuple(tops),
        title=roots[0].attributes.get("name", ""),
        description=label_of(roots[0]),
        parameters=logic.parameters,
        time_unit=time_unit,
        house_events=logic.house_events,
        descriptions={name: label for name, label in labels.items() if label},
        common_causes=tuple(groups),
        alignments=logic.alignments,
        substitutions=tuple(logic.substitutions),
        event_trees=layer.trees,
        undefined_gates=undefined_gates,
    )


def _read_definitions(logic: _Logic, scopes: Scopes, problems: Problems, reading: Reading) -> None:
    for definition in scopes.definitions:
        name = definition.name
        try:
            if definition.kind == "gate":
                logic.gates[name] = terms_of(definition, scopes, problems, reading)
            elif definition.kind == "house-event":
                logic.gates[name] = [Term("house", name=name)]
                logic.house_events[name] = _house_event(definition, reading)
            elif definition.kind == "parameter":
                logic.parameters[name] = values.parameter(definition, scopes, reading)
        except InputError as error:
            problems.record(error)


def _read_constructs(logic: _Logic, scopes: Scopes, problems: Problems, reading: Reading) -> None:
    for definition in scopes.constructs["CCF-group"].values():
        with problems.at(definition.element.line):
            group, probability = dependence.common_cause(
                definition, scopes, reading, logic.parameters
            )
            logic.groups.append(group)
            logic.member_probabilities |= dict.fromkeys(group.members, probability)
    for name, definition in scopes.constructs["substitution"].items():
        with problems.at(definition.element.line):
            terms = dependence.substitution(definition, scopes, problems, reading)
            logic.substitutions[f"substitution {name}"] = terms
    for name, definition in scopes.constructs["alignment"].items():
        with problems.at(definition.element.line):
            logic.alignments[name] = dependence.alignment(definition, scopes)


def _undefined_gates(scopes: Scopes, reading: Reading) -> dict[str, Problem]:
    """Warn of each undefined gate, and return the error for an answer that needs it."""
    errors: dict[str, Problem] = {}
    for name, gate in scopes.undefined_gates.items():
        cause = f"the gate {quoted(name)} is not defined"
        problem = Problem(cause, "define it", *gate.element.place)
        if len(errors) < MOST_PROBLEMS:  # a suggestion searches all the names
            (problem,) = scopes.not_defined(gate.element, "gate", name).problems
        errors[name] = problem
        cause += ", so nothing that depends on it has an answer"
        reading.warn(cause, problem.hint, problem.line, problem.path)
    return errors


def _frequency_parameters(
    trees: Mapping[str, EventTree],
    components: Sequence[Component],
    parameters: Mapping[str, Parameter],
) -> set[str]:
    """Return the parameters that serve as frequencies, whose units are converted."""

    def needed_by(roots: Iterable[Value]) -> set[str]:
        needed: set[str] = set()
        waiting = list(roots)
        while waiting:
            for name in set(parameters_in(waiting.pop().steps)) - needed:
                needed.add(name)
                waiting.append(parameters[name].value)
        return needed

    frequencies = [tree.frequency for tree in trees.values() if tree.frequency]
    if not frequencies:
        return set()
    others = [value for component in components for value in component.data.values()]
    for tree in trees.values():
        others += {factor for path in tree.paths for factor in path.factors}
    named = {frequency.steps[0].name for frequency in frequencies if len(frequency.steps) == 1}
    return named | (needed_by(frequencies) - needed_by(others))


def _as_member(event: Component, probabilities: Mapping[str, Value]) -> Component:
    if event.name not in probabilities:
        return event
    if event.has_data:
        cause = f"{quoted(event.name)} has a probability of its own, and one from its group"
        raise InputError(cause, "keep the group's", *event.place)
    return replace(event, data={"q": probabilities[event.name]})


def _house_event(definition: Definition, reading: Reading) -> bool:
    body = definition.body()
    if body is None:
        cause = f"the house event {quoted(definition.name)} has no value, so it is false"
        hint = 'add <constant value="false"/> or "true"'
        reading.warn(cause, hint, definition.element.line, definition.element.path)
    return body is not None and values.truth(body)


def _structure(formulas: Mapping[str, list[Term]], tops: list[str], scopes: Scopes) -> Expression:
    try:
        return linked(formulas, tops)
    except InputError:
        # A term knows its line but not its file, so the loop is found again, with both.
        inputs = {}
        for gate in scopes.of_kind("gate"):
            terms = references(formulas[gate.name])
            inputs[gate.name] = [(term.name, Place(gate.element.path, term.line)) for term in terms]
        dependency_order(inputs, iter, "gate")
        raise
