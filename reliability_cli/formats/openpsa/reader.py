"""Fault trees and event trees in the Open-PSA Model Exchange Format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from reliability_cli.errors import MOST_PROBLEMS, InputError, Place, Problem, Problems, quoted
from reliability_cli.formats.fault_trees.assembly import linked
from reliability_cli.formats.fault_trees.lint import about_undefined
from reliability_cli.formats.openpsa import dependence, event_trees, includes, lint, values
from reliability_cli.formats.openpsa.formulas import terms_of
from reliability_cli.formats.openpsa.scope import ROOTS, Definition, Scopes, label_of
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.formats.parsing.linker import references
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import Component, limit_components
from reliability_cli.model.dependencies import dependency_order
from reliability_cli.model.event_trees import EventTree
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression
from reliability_cli.model.values.value import Parameter, Value, parameters_in


def read(text: str, path: str, reading: Reading) -> Model:
    roots = includes.roots(text, path, reading)
    for root in roots:
        if root.tag not in ROOTS:
            raise root.error(f"the root is <{root.tag}>, not <opsa-mef>", "give an Open-PSA model")
    problems = Problems(path)
    scopes = Scopes(roots, problems, reading)
    problems.check()  # references into a refused construct would only add noise

    parts: dict[str, list[Term]] = {}
    house_events: dict[str, bool] = {}
    parameters: dict[str, Parameter] = {}
    for definition in scopes.definitions:
        try:
            if definition.kind == "gate":
                parts[definition.name] = terms_of(definition, scopes, problems, reading)
            elif definition.kind == "house-event":
                parts[definition.name] = [Term("house", name=definition.name)]
                house_events[definition.name] = _house_event(definition, reading)
            elif definition.kind == "parameter":
                parameters[definition.name] = values.parameter(definition, scopes, reading)
        except InputError as error:
            problems.record(error)
    in_gates = {term.name for terms in parts.values() for term in references(terms)}
    groups, alignments, substitutions = [], {}, []
    of_members: dict[str, Value] = {}
    kinds = (scopes.constructs[kind] for kind in ("CCF-group", "substitution", "alignment"))
    for definition in (each for kind in kinds for each in kind.values()):
        with problems.at(definition.element.line):
            if definition.kind == "CCF-group":
                group, probability = dependence.common_cause(
                    definition, scopes, reading, parameters
                )
                groups.append(group)
                of_members |= dict.fromkeys(group.members, probability)
            elif definition.kind == "alignment":
                alignments[definition.name] = dependence.alignment(definition, scopes)
            else:
                substitutions.append(f"substitution {definition.name}")
                parts[substitutions[-1]] = dependence.substitution(
                    definition, scopes, problems, reading
                )
    problems.check()
    layer = event_trees.read_layer(scopes, in_gates, parameters, problems, reading)
    parts |= layer.formulas
    undefined_gates = _undefined_gates(scopes, reading)
    for name in undefined_gates:
        parts[name] = [Term("constant", value=1)]
        scopes.undefined.pop(name, None)
    used = {*layer.roots, *(term.name for terms in parts.values() for term in references(terms))}
    tops = [d.name for d in scopes.definitions if d.kind == "gate" and d.name not in in_gates]
    if not (tops or layer.trees):  # a file of data, which `info` describes
        used.update(each.name for each in scopes.definitions)
    groups = [group for group in groups if not used.isdisjoint(group.members)]
    used.update(member for group in groups for member in group.members)
    events = [d for d in scopes.definitions if d.kind == "basic-event" and d.name in used]
    limit_components(len(events) + len(scopes.undefined))

    components = []
    for event in events:
        try:
            components.append(_as_member(values.basic_event(event, scopes, reading), of_members))
        except InputError as error:
            problems.record(error)
    problems.check()

    structure = _structure(parts, list(dict.fromkeys([*tops, *layer.roots])), scopes)
    lint.about_definitions([d for d in scopes.definitions if d.kind != "basic-event"], reading)
    lint.about_definitions(events, reading)
    frequencies = _frequency_parameters(layer.trees, components, parameters)
    timed = [d for d in scopes.definitions if d.kind == "parameter" and d.name not in frequencies]
    time_unit = lint.about_units(timed + events, scopes, reading)
    if undefined := [Component(n, place=d.element.place) for n, d in scopes.undefined.items()]:
        defined = [d for d in scopes.definitions if d.kind == "basic-event"]
        with_data = [each.name for each in defined if each.body() is not None]
        about_undefined(undefined, with_data, parts, reading)
    return Model(
        Path(path).stem,
        path,
        (*components, *undefined),
        structure,
        tuple(tops),
        roots[0].attributes.get("name", ""),
        label_of(roots[0]),
        parameters=parameters,
        time_unit=time_unit,
        house_events=house_events,
        descriptions={
            each.name: label
            for each in scopes.definitions
            if each.kind in ("gate", "house-event") and (label := each.label)
        },
        common_causes=tuple(groups),
        alignments=alignments,
        substitutions=tuple(substitutions),
        event_trees=layer.trees,
        undefined_gates=undefined_gates,
    )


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


def _as_member(event: Component, of_members: Mapping[str, Value]) -> Component:
    if event.name not in of_members:
        return event
    if event.has_data:
        cause = f"{quoted(event.name)} has a probability of its own, and one from its group"
        raise InputError(cause, "keep the group's", *event.place)
    return replace(event, data={"q": of_members[event.name]})


def _house_event(definition: Definition, reading: Reading) -> bool:
    body = definition.body()
    if body is None:
        cause = f"the house event {quoted(definition.name)} has no value, so it is false"
        hint = 'add <constant value="false"/> or "true"'
        reading.warn(cause, hint, definition.element.line, definition.element.path)
    return body is not None and values.truth(body)


def _structure(parts: Mapping[str, list[Term]], tops: list[str], scopes: Scopes) -> Expression:
    try:
        return linked(parts, tops)
    except InputError:
        # A term knows its line but not its file, so the loop is found again, with both.
        inputs = {
            d.name: [(t.name, Place(d.element.path, t.line)) for t in references(parts[d.name])]
            for d in scopes.definitions
            if d.kind == "gate"
        }
        dependency_order(inputs, iter, "gate")
        raise
