"""The one step from a model to a system."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from reliability_cli.errors import InputError, Problems, ReliabilityError, collated, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.event_trees import EventTree, sequence_functions
from reliability_cli.model.failure.base import FailureModel, Fixed
from reliability_cli.model.model import Model
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.structures import Circuit, Cover, Expression, Structure
from reliability_cli.model.system import Group, System, Variable
from reliability_cli.model.values.value import Parameter
from reliability_cli.transform import lint_data, lint_structure, lint_values
from reliability_cli.transform.common_causes import CommonCauses
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.event_trees import Logic, as_top_event, flags_among, settled_trees
from reliability_cli.transform.failure_data import failure_model
from reliability_cli.transform.initiators import initiators_among, initiators_under
from reliability_cli.transform.logic import Additions
from reliability_cli.transform.phases import phases_of
from reliability_cli.transform.structure import structure_function, with_sequences, written_out
from reliability_cli.transform.undefined_gates import refuse_needed
from reliability_cli.transform.what_if import about_members, what_if


class _Resolved(NamedTuple):
    system: System
    written: Structure  # before any sequence has a root
    additions: Additions
    flags: Mapping[str, bool]  # for sequences to fold


_resolved: WeakKeyDictionary[Model, _Resolved] = WeakKeyDictionary()


def resolve(model: Model) -> System:
    """Make the copies, evaluate the data and apply the scenario; done once for each model."""
    system = resolve_data(model)
    if system.functions != model.functions or not system.functions:
        error = _no_function(model, system)
        error.locate(model.path)
        raise error
    refuse_needed(model.undefined_gates, system.structure_function)
    return system


def resolve_data(model: Model) -> System:
    """As `resolve`, but the system need have no function."""
    if not isinstance(model, Model):
        raise TypeError("an analysis takes a model, as in availability(load(path))")
    if model not in _resolved:
        try:
            _resolved[model] = _resolve(model)
        except ReliabilityError as error:
            error.locate(model.path)
            raise
    return _resolved[model].system


def resolve_sequences(model: Model, roots: Mapping[str, Logic]) -> System:
    """The system whose functions are these sets of event-tree paths, all in one diagram."""
    system = resolve_data(model)
    _, written, additions, flags = _resolved[model]
    structure = with_sequences(written, roots, shared=True)
    additions = additions._replace(flags=tuple(flags.items()))
    function = structure_function(model, structure, tuple(roots), system.variables, additions)
    refuse_needed(model.undefined_gates, function)
    return replace(
        system,
        structure=structure,
        structure_function=function,
        may_be_constant=True,
        flags=frozenset(flags),
        initiators={},
        initiated={},
    )


def resolve_initiated(model: Model, groups: Sequence[Mapping[str, Logic]]) -> list[System]:
    """Return a system for each group of roots, in which the roots share one diagram.

    The roots set every initiator under them, so the initiators are no variables of these systems.
    """
    system = resolve_data(model)
    _, written, additions, flags = _resolved[model]
    roots = {name: logic for group in groups for name, logic in group.items()}
    structure = with_sequences(written, roots, shared=True)
    additions = additions._replace(flags=tuple(flags.items()))
    variables = tuple(
        variable for variable in system.variables if variable.name not in system.initiators
    )
    forced = dict(system.forced)
    for variable in system.variables:
        if variable.name in system.initiators and variable.pinned is not None:
            forced[variable.name] = "working"
    system = replace(
        system,
        variables=variables,
        structure=structure,
        may_be_constant=True,
        forced=forced,
        flags=frozenset(flags),
        initiated={},
    )
    functions = (
        structure_function(model, structure, tuple(group), variables, additions) for group in groups
    )
    return [replace(system, structure_function=function) for function in functions]


def resolve_probabilities(model: Model) -> System | None:
    """Return the system of the functions that have a probability, or None if none has.

    A top event with initiators under it has only a frequency, unless `System.has_probabilities`.
    """
    system = resolve(model)
    if system.has_probabilities:
        return system
    functions = tuple(name for name in system.functions if name not in system.initiated)
    if not functions:
        return None
    additions = _resolved[model].additions
    function = structure_function(model, system.structure, functions, system.variables, additions)
    return replace(system, structure_function=function, initiated={}, has_probabilities=True)


def resolve_nodes(model: Model, positions: Sequence[int]) -> System:
    """The system whose functions are these nodes of its fault tree, with no substitutions."""
    system = resolve_data(model)
    _, _, additions, flags = _resolved[model]
    assert isinstance(system.structure, Expression)
    roots = {f"node {at}": at for at in positions}
    structure = replace(system.structure, roots=roots, shared=False)
    additions = additions._replace(flags=tuple(flags.items()), substitutions=())
    function = structure_function(model, structure, tuple(roots), system.variables, additions)
    refuse_needed(model.undefined_gates, function)
    return replace(system, structure=structure, structure_function=function, may_be_constant=True)


def _no_function(model: Model, system: System) -> InputError:
    if others := [name for name in model.functions if name not in system.functions]:
        if others[0] not in model.event_trees:
            return InputError(f"no path leads to {quoted(others[0])}", "check the conditions")
        first = next(iter(model.event_trees[others[0]].sequences))
        cause = f"{quoted(others[0])} is an initiating event, and no top event"
        return InputError(cause, f"name a sequence, as in `function={others[0]}.{first}`")
    if model.event_trees:
        hint = "use `sequences()`, or name a sequence with `function=`"
        return InputError("the model has event trees, but no gate", hint)
    if model.is_fault_tree:
        hint = "name the file that holds the fault tree too, with `merge=True`"
        return InputError("the file defines no gate", hint)
    hint = "add one of structure, table, paths, cuts, fault_tree, network, circuit, pla"
    return InputError("the file describes no system", hint)


def components_of(model: Model) -> dict[str, Component]:
    """With the copies made, and with the scenario's data but for its default."""
    return Copies(model, Constants(_parameters(model), model.time_unit)).components


def takes_default(component: Component) -> bool:
    return component.states == 2 and not component.has_data


def _resolve(model: Model) -> _Resolved:
    parameters = _parameters(model)
    constants, problems = Constants(parameters, model.time_unit), Problems(model.path)
    for parameter in parameters.values():
        with problems.at():
            constants.check_domains(parameter.value)
    problems.check()
    copies, phases = Copies(model, constants), phases_of(model, constants)
    structure = written = written_out(model, copies, phases.house_events)
    components = _with_default(copies.components, model.scenario.default)
    causes = CommonCauses(model, copies, components, constants)
    pinned, forced = what_if(model, copies, causes.components, causes.groups, structure)
    trees = settled_trees(model, constants)
    functions, roots, events = _functions(model, written, trees, constants)
    initiators = initiators_among(model, causes.components, pinned, constants)
    initiated = initiators_under(written, functions, initiators)
    components = {**causes.components, **initiators.stand_ins}
    variables = (
        *variables_of(model, components, causes.groups, events, constants, pinned),
        *phases.inputs,
    )
    members = (name for group in causes.groups.values() for name in (*group.members, *group.events))
    kept = {*pinned, *members, *model.scenario.unfolded}
    flags = flags_among(causes.components, kept) if trees or initiators.frequencies else {}
    # Beside a sequence, a gate keeps its flags, and with them its measures.
    has_only_sequences = bool(roots) and len(roots) == len(functions)
    has_frequencies = bool(initiators.frequencies) and not initiators.are_probabilities
    folded = flags if has_only_sequences or has_frequencies else {}
    if roots:
        structure = with_sequences(written, roots, shared=False)
    additions = Additions(
        tuple((name, int(one)) for name, one in model.scenario.input_ones.items() if one in (0, 1)),
        tuple((name, each.value) for name, each in forced.items()),
        _events_by_member(causes.groups),
        tuple(phases.by_phase.items()),
        tuple(each.name for each in phases.inputs),
        model.substitutions,
        tuple(folded.items()),
    )
    warnings = [
        *causes.warnings,
        *about_members(pinned, causes.groups),
        *model.warnings,
        *lint_structure.about_structure(model, written, copies),
        *lint_data.about_data(model, variables, constants),
        *lint_data.about_frequencies(model, constants),
        *lint_values.about_values(model, parameters, constants),
    ]
    system = System(
        model.name,
        model.path,
        model.title,
        variables,
        structure,
        structure_function(model, structure, functions, variables, additions),
        model.level_names,
        {**model.descriptions, **copies.descriptions},
        collated(warnings, model.path),
        bool(forced or folded) or _may_be_constant(model),
        model.time_unit,
        parameters,
        {name: each.words for name, each in forced.items()},
        causes.groups,
        phases.words,
        trees,
        frozenset(folded),
        initiators.frequencies,
        initiated,
        initiators.are_probabilities or not initiated,
    )
    return _Resolved(system, written, additions, flags)


def _functions(
    model: Model, written: Structure, trees: Mapping[str, EventTree], constants: Constants
) -> tuple[tuple[str, ...], dict[str, Logic], list[Component]]:
    """Those that are top events; the logic of the sequences among them, and of their factors."""
    if not (trees and isinstance(written, Expression)):
        return model.functions, {}, []
    sequences, roots, events = sequence_functions(trees), {}, []
    for function in filter(sequences.__contains__, model.scenario.functions):
        if function in written.roots:
            raise InputError(f"{quoted(function)} is both a gate and a sequence", "rename one")
        initiator, name = sequences[function]
        paths = [path for path in trees[initiator].paths if path.sequence == name]
        roots[function], own = as_top_event(function, paths, constants)
        events += own
    return (
        tuple(name for name in model.functions if name in written.roots or name in roots),
        roots,
        events,
    )


def _with_default(
    components: dict[str, Component], default: Component | None
) -> dict[str, Component]:
    if default is None:
        return components
    return {
        n: replace(c, data=default.data) if takes_default(c) else c for n, c in components.items()
    }


def _events_by_member(groups: Mapping[str, Group]) -> tuple[tuple[str, tuple[str, ...]], ...]:
    found: dict[str, list[str]] = {}
    for event, members in (pair for group in groups.values() for pair in group.events.items()):
        for member in members:
            found.setdefault(member, []).append(event)
    return tuple((member, tuple(events)) for member, events in found.items())


def _parameters(model: Model) -> dict[str, Parameter]:
    given = model.scenario.parameters
    return {
        name: each._replace(value=given[name]) if name in given else each
        for name, each in model.parameters.items()
    }


def _may_be_constant(model: Model) -> bool:
    """Published logic has constant outputs, and a house event may switch a tree off."""
    structure = model.structure
    if isinstance(structure, Expression):
        return structure.shared or bool(model.house_events)
    return isinstance(structure, Cover | Circuit)


def variables_of(
    model: Model,
    components: Mapping[str, Component],
    groups: Mapping[str, Group],
    events: Sequence[Component],
    constants: Constants,
    pinned: Mapping[str, int],
) -> tuple[Variable, ...]:
    problems, variables = Problems(model.path), []
    derived = {name for group in groups.values() for name in group.events}
    of_paths = {each.name: each for each in events}
    derived.update(of_paths)
    shared: dict[Hashable, FailureModel | None] = {}  # copies, and defaults, are evaluated once
    for name, component in {**components, **of_paths}.items():
        key = (
            *component.data.items(),
            component.distribution,
            component.state_probabilities,
            component.states,
        )
        if "frequency" in component.data:  # an initiator has no probability
            shared[key] = None
        elif key not in shared:
            try:
                shared[key] = failure_model(component, constants)
            except InputError as error:
                shared[key] = None
                error.locate(*component.place)
                problems.record(error)
        state = pinned.get(name)
        own = shared[key] if state is None else Fixed.certain(state, component.states)
        kind = Kind.DERIVED if name in derived else Kind.COMPONENT
        variables.append(Variable(name, kind, component, own, state))
    problems.check()
    return (*variables, *_inputs(model))


def _inputs(model: Model) -> list[Variable]:
    names = model.structure.inputs if isinstance(model.structure, Circuit) else ()
    ones = [model.scenario.input_ones.get(name, 0.5) for name in names]
    return [
        Variable(name, Kind.INPUT, Component(name), Fixed((1 - one, one)))
        for name, one in zip(names, ones)
    ]
