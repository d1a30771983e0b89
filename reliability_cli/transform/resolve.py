"""The one step from a model to a system."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from reliability_cli.errors import InputError, Problems, ReliabilityError, collated, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.dynamics import Dynamics
from reliability_cli.model.event_trees import EventTree, sequence_functions
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Circuit, Cover, Expression, Structure
from reliability_cli.model.system import Group, System, Variable
from reliability_cli.model.values.value import Parameter
from reliability_cli.transform import lint_data, lint_structure, lint_values
from reliability_cli.transform.common_causes import CommonCauses
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.dynamics.layout import Layout, layout_of
from reliability_cli.transform.dynamics.lint import about_standby
from reliability_cli.transform.dynamics.values import quantities_of
from reliability_cli.transform.event_trees import Logic, as_top_event, flags_among, settled_trees
from reliability_cli.transform.flights import about_checks, flown
from reliability_cli.transform.initiators import initiators_among, initiators_under
from reliability_cli.transform.logic import Additions
from reliability_cli.transform.phases import phases_of
from reliability_cli.transform.structure import structure_function, with_sequences, written_out
from reliability_cli.transform.undefined_gates import refuse_needed
from reliability_cli.transform.variables import variables_of
from reliability_cli.transform.what_if import about_members, what_if


class Resolution(NamedTuple):
    """This is a system, with what it takes to give it other functions."""

    system: System
    written: Structure  # No sequence has a root in it yet.
    additions: Additions
    flags: Mapping[str, bool]  # Sequences fold these, even where the system does not.
    layout: Layout | None


_resolved: WeakKeyDictionary[Model, Resolution] = WeakKeyDictionary()


def resolve(model: Model) -> System:
    """Make the copies, evaluate the data and apply the scenario, once for each model."""
    system = resolve_data(model)
    if system.functions != model.functions or not system.functions:
        error = _no_function(model, system)
        error.locate(model.path)
        raise error
    refuse_needed(model.undefined_gates, system.structure_function)
    return system


def resolve_data(model: Model) -> System:
    """Resolve a model, but allow its system to have no function."""
    if not isinstance(model, Model):
        raise TypeError("an analysis takes a model, as in availability(load(path))")
    if model not in _resolved:
        try:
            _resolved[model] = _resolve(model)
        except ReliabilityError as error:
            error.locate(model.path)
            raise
    return _resolved[model].system


def resolution(model: Model) -> Resolution:
    resolve_data(model)
    return _resolved[model]


def dynamics_in(
    layout: Layout | None,
    structure: Structure,
    additions: Additions,
    variables: Sequence[Variable],
    constants: Constants,
) -> Dynamics | None:
    """Return None for an ordinary model, which starts sooner without the import."""
    if layout is None:
        return None
    from reliability_cli.transform.dynamics.build import dynamics_of

    return dynamics_of(layout, structure, additions, variables, constants)


def _no_function(model: Model, system: System) -> InputError:
    missing = [name for name in model.functions if name not in system.functions]
    if missing:
        name = missing[0]
        if name not in model.event_trees:
            return InputError(f"no path leads to {quoted(name)}", "check the conditions")
        sequence = next(iter(model.event_trees[name].sequences))
        cause = f"{quoted(name)} is an initiating event, and no top event"
        return InputError(cause, f"name a sequence, as in `function={name}.{sequence}`")
    if model.event_trees:
        hint = "use `sequences()`, or name a sequence with `function=`"
        return InputError("the model has event trees, but no gate", hint)
    if model.is_fault_tree:
        hint = "name the file that holds the fault tree too, with `merge=True`"
        return InputError("the file defines no gate", hint)
    hint = "add one of structure, table, paths, cuts, fault_tree, network, circuit, pla"
    return InputError("the file describes no system", hint)


def copies_in(model: Model) -> Copies:
    """Make the copies, with the scenario's data but for its default."""
    return Copies(model, Constants(_parameters(model), model.time_unit))


def components_of(model: Model) -> dict[str, Component]:
    return copies_in(model).components


def takes_default(component: Component) -> bool:
    return component.states == 2 and not component.has_data


def _resolve(model: Model) -> Resolution:
    parameters = _parameters(model)
    constants = _checked_constants(model, parameters)
    copies, phases = Copies(model, constants), phases_of(model, constants)
    quantities = quantities_of(model, copies, constants)
    written = written_out(model, copies, phases.house_events, quantities)
    components = _with_default(copies.components, model.scenario.default)
    causes = CommonCauses(model, copies, components, constants)
    pinned, forced = what_if(model, copies, causes.components, causes.groups, written)
    trees = settled_trees(model, constants)
    functions, sequence_roots, path_events = _top_events(model, written, trees, constants)
    initiators = initiators_among(model, causes.components, pinned, constants)
    initiated = initiators_under(written, functions, initiators)

    events = {**causes.components, **initiators.stand_ins, **path_events}
    derived = {*path_events, *(name for group in causes.groups.values() for name in group.events)}
    variables = (*variables_of(model, events, derived, pinned, constants), *phases.inputs)

    layout = layout_of(model, written, copies, quantities)
    if layout is not None:
        from reliability_cli.transform.dynamics import checks

        checks.check(layout, components, constants, model)

    flags: dict[str, bool] = {}
    if trees or initiators.frequencies:
        members = (name for group in causes.groups.values() for name in group.members)
        kept = {*pinned, *members, *derived, *model.scenario.unfolded}
        flags = flags_among(causes.components, kept)
    # Beside a sequence, a gate keeps its flags, and with them its measures.
    has_only_sequences = bool(sequence_roots) and len(sequence_roots) == len(functions)
    has_frequencies = bool(initiators.frequencies) and not initiators.are_probabilities
    folded = flags if has_only_sequences or has_frequencies else {}

    structure = written
    if sequence_roots:
        structure = with_sequences(written, sequence_roots, shared=False)
    input_ones = model.scenario.input_ones
    additions = Additions(
        fixed_inputs=tuple((name, int(p)) for name, p in input_ones.items() if p in (0, 1)),
        forced=tuple((name, block.value) for name, block in forced.items()),
        common_causes=_events_by_member(causes.groups),
        capacities=frozenset(name for name, part in components.items() if part.state_values),
        by_phase=tuple(phases.by_phase.items()),
        phase_inputs=tuple(variable.name for variable in phases.inputs),
        substitutions=model.substitutions,
        flags=tuple(folded.items()),
    )
    warnings = [
        *causes.warnings,
        *about_members(pinned, causes.groups),
        *model.warnings,
        *lint_structure.about_structure(model, written, copies),
        *about_standby(layout, components, model.time_unit),
        *lint_data.about_data(model, variables, constants),
        *lint_data.about_frequencies(model, constants),
        *lint_values.about_values(model, parameters, constants),
    ]
    if flight := model.scenario.flight:
        warnings += about_checks(variables, flight)
        variables = flown(variables, flight)
    system = System(
        name=model.name,
        path=model.path,
        title=model.title,
        variables=variables,
        structure=structure,
        structure_function=structure_function(model, structure, functions, variables, additions),
        level_names=model.level_names,
        descriptions={**model.descriptions, **copies.descriptions},
        warnings=collated(warnings, model.path),
        may_be_constant=bool(forced or folded) or _may_be_constant(model),
        time_unit=model.time_unit,
        parameters=parameters,
        forced={name: block.words for name, block in forced.items()},
        groups=causes.groups,
        phase=phases.words,
        flight=flight,
        event_trees=trees,
        flags=frozenset(folded),
        initiators=initiators.frequencies,
        initiated=initiated,
        has_probabilities=initiators.are_probabilities or not initiated,
        dynamics=dynamics_in(layout, structure, additions, variables, constants),
    )
    return Resolution(system, written, additions, flags, layout)


def _parameters(model: Model) -> dict[str, Parameter]:
    parameters = dict(model.parameters)
    for name, value in model.scenario.parameters.items():
        if name in parameters:
            parameters[name] = parameters[name]._replace(value=value)
    return parameters


def _checked_constants(model: Model, parameters: Mapping[str, Parameter]) -> Constants:
    constants, problems = Constants(parameters, model.time_unit), Problems(model.path)
    for parameter in parameters.values():
        with problems.at():
            constants.check_domains(parameter.value)
    problems.check()
    return constants


class _TopEvents(NamedTuple):
    functions: tuple[str, ...]  # An initiating event, or a sequence with no path, is left out.
    sequence_roots: dict[str, Logic]
    path_events: dict[str, Component]  # They stand for the factors that the paths collect.


def _top_events(
    model: Model, written: Structure, trees: Mapping[str, EventTree], constants: Constants
) -> _TopEvents:
    if not (trees and isinstance(written, Expression)):
        return _TopEvents(model.functions, {}, {})
    sequences = sequence_functions(trees)
    roots: dict[str, Logic] = {}
    path_events: dict[str, Component] = {}
    for function in model.scenario.functions:
        if function not in sequences:
            continue
        if function in written.roots:
            raise InputError(f"{quoted(function)} is both a gate and a sequence", "rename one")
        initiator, sequence = sequences[function]
        paths = [path for path in trees[initiator].paths if path.sequence == sequence]
        roots[function], events = as_top_event(function, paths, constants)
        path_events |= {event.name: event for event in events}
    functions = tuple(name for name in model.functions if name in written.roots or name in roots)
    return _TopEvents(functions, roots, path_events)


def _with_default(
    components: dict[str, Component], default: Component | None
) -> dict[str, Component]:
    if default is None:
        return components
    return {
        name: replace(component, data=default.data) if takes_default(component) else component
        for name, component in components.items()
    }


def _events_by_member(groups: Mapping[str, Group]) -> tuple[tuple[str, tuple[str, ...]], ...]:
    by_member: dict[str, list[str]] = {}
    for group in groups.values():
        for event, members in group.events.items():
            for member in members:
                by_member.setdefault(member, []).append(event)
    return tuple((member, tuple(events)) for member, events in by_member.items())


def _may_be_constant(model: Model) -> bool:
    """Published logic has constant outputs, and a house event may switch a tree off."""
    structure = model.structure
    if isinstance(structure, Expression):
        return structure.shared or bool(model.house_events)
    return isinstance(structure, Cover | Circuit)
