"""The importance of all the copies of a part together: the gain if none of them ever failed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from reliability_cli import progress, thresholds
from reliability_cli.commands.importance import switches
from reliability_cli.commands.importance.effects import (
    Effect,
    Question,
    chosen_measures,
    measures_of,
    result_of,
)
from reliability_cli.commands.importance.switches import Part, logic_of
from reliability_cli.errors import InputError, quoted
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.structures import Expression, Number
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array, Precision, as_decimal
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.evaluator import Evaluator, evaluate
from reliability_cli.quantification.importance.event_sets import EventSets
from reliability_cli.quantification.snapshot import Snapshot
from reliability_cli.results.result import Result
from reliability_cli.transform.copies import with_stars

_LEAST_GAIN = 10**13  # A difference of this many rounding errors of U has all the promised digits.


class _CancellationError(Exception):
    """Even decimals cannot give a gain by subtraction."""


class _Type:
    def __init__(self, name: str) -> None:
        self.name = name
        self.copies: list[str] = []
        self.causes: list[str] = []  # These common causes fail nothing but its copies.
        self.shares_a_cause = False  # Another common cause must go on failing other parts.


def result(question: Question, asked: Sequence[str]) -> Result:
    names = chosen_measures(question, asked, ("ci", "rrw"), "a type of part")
    system = question.system
    types = _types(system)
    if not types:
        raise InputError("the model has no components", "leave out `by=`", system.path)
    effects = _effects(
        question, [part_type for part_type in types if system.flags.isdisjoint(part_type.copies)]
    )
    rows = []
    for part_type in types:
        measures = dict.fromkeys(names)
        if part_type.name in effects:
            measures = measures_of(effects[part_type.name], question.unavailability, names)
        rows.append({"component": part_type.name, **measures})
    answer = result_of(question, rows, names, "All the copies of each part together", [])
    if "description" in answer.columns:
        for row, part_type in zip(answer.rows, types):
            row["description"] = system.component_descriptions[part_type.copies[0]]
    return answer


def _types(system: System) -> list[_Type]:
    """Return the types. A part with no copies is a type of its own."""
    types: dict[str, _Type] = {}
    type_of: dict[str, _Type] = {}
    for variable in system.variables:
        if variable.kind is Kind.COMPONENT:
            name = with_stars(variable.name)
            type_of[variable.name] = types.setdefault(name, _Type(name))
            types[name].copies.append(variable.name)
    for group in system.groups.values():
        for event, members in group.events.items():
            struck = {type_of[member] for member in members}
            for part_type in struck:
                if len(struck) == 1:
                    part_type.causes.append(event)
                else:
                    part_type.shares_a_cause = True
    return list(types.values())


def _effects(question: Question, types: Sequence[_Type]) -> dict[str, Effect]:
    system = question.system
    can_switch = isinstance(system.structure, Expression)
    small: list[_Type] = []
    large: list[_Type] = []
    switched: list[_Type] = []
    others: list[_Type] = []
    for part_type in types:
        is_binary = all(
            system.variables[system.index(name)].states == 2 for name in part_type.copies
        )
        is_small = (
            len(part_type.copies) + len(part_type.causes) <= thresholds.SUMMED_GAIN_MAX_EVENTS
        )
        if question.is_dynamic:
            others.append(part_type)
        elif is_binary and not part_type.shares_a_cause:
            (small if is_small else large).append(part_type)
        elif can_switch:
            switched.append(part_type)
        else:
            others.append(part_type)
    effects = _of_event_sets(question, small, _summed_gain)
    try:
        effects |= _of_event_sets(question, large, _subtracted_gain)
    except _CancellationError:
        if can_switch:
            switched += large
        else:
            effects |= _of_event_sets(question, large, _summed_gain)
    effects |= switches.effects_in_batches(question, _parts(system, switched))
    for done, part_type in enumerate(others):
        progress.report("ranking the types", done / len(others))
        effects[part_type.name] = _by_what_if(question, part_type)
    return effects


def _summed_gain(event_sets: EventSets, _: Precision) -> Array:
    return event_sets.times_q(event_sets.marginal)[0, :, 0]


def _subtracted_gain(event_sets: EventSets, precision: Precision) -> Array:
    """Ask the evaluator for a higher precision where too many digits cancel."""
    unavailability = event_sets.unavailability[0]
    gain = unavailability - event_sets.if_working[0, :, 0]
    if (abs(gain) < unavailability * precision.epsilon * _LEAST_GAIN).any():
        raise _CancellationError if precision.digits else FloatingPointError
    return gain


def _of_event_sets(
    question: Question, types: Sequence[_Type], gain_of: Callable[[EventSets, Precision], Array]
) -> dict[str, Effect]:
    tested = set(question.target.tested_variables)
    effects, names, sets = {}, [], []
    for part_type in types:
        events = map(question.system.index, (*part_type.causes, *part_type.copies))
        if relevant := tuple(event for event in events if event in tested):
            names.append(part_type.name)
            sets.append(relevant)
        else:
            effects[part_type.name] = Effect(question.unavailability, Decimal(0))
    if not sets:
        return effects

    @lru_cache(1)  # The two quantities of one snapshot share their work.
    def event_sets(snapshot: Snapshot) -> EventSets:
        return EventSets(snapshot, sets)

    def if_working(snapshot: Snapshot) -> Array:
        return event_sets(snapshot).if_working[0, :, 0]

    def gain(snapshot: Snapshot) -> Array:
        return gain_of(event_sets(snapshot), snapshot.precision)

    def compute(evaluator: Evaluator) -> dict[str, Array]:
        return dict(zip(("if_working", "gain"), evaluator.means(if_working, gain)))

    arrays = evaluate(question.target, question.when, compute, all_components=True)
    for name, *values in zip(names, plain(arrays["if_working"][:, 0]), plain(arrays["gain"][:, 0])):
        effects[name] = Effect(*map(as_decimal, values))
    return effects


def _parts(system: System, types: Sequence[_Type]) -> list[Part]:
    if not types:
        return []
    positions, is_fault_tree = _positions(system), system.is_fault_tree
    parts = []
    for part_type in types:
        nodes: dict[int, tuple[Number, Number]] = {}
        for name in part_type.copies:
            component = system.variables[system.index(name)].written
            values = component.state_values or range(component.states)
            extremes = (1, 0) if is_fault_tree else (values[0], values[-1])
            nodes |= dict.fromkeys(positions.get(name, ()), extremes)
        parts.append(Part(part_type.name, nodes))
    return parts


def _positions(system: System) -> Mapping[str, list[int]]:
    """Return the nodes of each component. A member's is the gate that adds its common causes."""
    members: set[str] = set()
    for group in system.groups.values():
        members.update(group.members)
    nodes = logic_of(system).nodes
    positions: dict[str, list[int]] = {}
    for position, node in enumerate(nodes):
        if node.operation == "component" and node.name not in members:
            positions.setdefault(node.name, []).append(position)
        elif node.arguments:
            first = nodes[node.arguments[0]]
            if first.operation == "component" and first.name in members:
                positions.setdefault(first.name, []).append(position)
    return positions


def _by_what_if(question: Question, part_type: _Type) -> Effect:
    working = question.target_under(dict.fromkeys((*part_type.copies, *part_type.causes)))
    if part_type.shares_a_cause:
        function = working.system.structure_function
        if question.is_dynamic:
            cause = (
                f"{quoted(part_type.name)} shares a common cause with another type of part, "
                "and with standby or crews it cannot be spared alone"
            )
            raise InputError(cause, "use `by=member` or `by=block`", working.system.path)
        spared = set(map(working.system.index, part_type.copies))
        causes = {
            member: events
            for member, events in function.common_causes.items()
            if member not in spared
        }
        function = replace(function, common_causes=causes)
        working = replace(working, system=replace(working.system, structure_function=function))
    return question.effect_of(working)
