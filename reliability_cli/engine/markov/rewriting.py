"""Rewrite a graph before it is split: dependencies as OR gates, and failures that absorb."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from reliability_cli.engine.markov.coupling import coupled_groups, dynamic_elements
from reliability_cli.engine.markov.graph import Graph
from reliability_cli.engine.markov.process import (
    DYNAMIC,
    RESTRICTIONS,
    Element,
    beneath,
    boolean_elements,
    of_kind,
)
from reliability_cli.errors import InputError
from reliability_cli.model.structures import Number

_MONOTONE = ("and", "or", "atleast", "standby", "+", "*", "scale", "pand", "por", "spare")


def dependencies_as_gates(graph: Graph) -> frozenset[int]:
    """Replace each dependent that feeds only static logic by 'it or its trigger'.

    Return the variables of those dependents.
    """
    elements, dependencies = graph.elements, of_kind(graph.elements, "fdep")
    if not dependencies:
        return frozenset()
    triggers, order = _static_dependents(elements, dependencies)
    copies: dict[int, int] = {}
    for position in order:
        operation, arguments, value, *_ = elements[position]
        if position in triggers:
            causes = [copies.get(trigger, trigger) for trigger in triggers[position]]
            copies[position] = graph.gate("or", [position, *causes])
        elif any(argument in copies for argument in arguments):
            copied = [copies.get(argument, argument) for argument in arguments]
            copies[position] = graph.gate(operation, copied, value)
    graph.roots = {name: copies.get(root, root) for name, root in graph.roots.items()}
    for position in dependencies:
        trigger, *dependents = elements[position].arguments
        kept = [dependent for dependent in dependents if dependent not in triggers]
        elements[position] = Element("fdep", (trigger, *kept)) if kept else Element("constant")
    graph.failures |= {event: copies[event] for event in triggers}
    return frozenset(graph.variable_of[event] for event in triggers)


def _static_dependents(
    elements: Sequence[Element], dependencies: Sequence[int]
) -> tuple[dict[int, list[int]], list[int]]:
    """Return the triggers of each such dependent, and an order in which to copy the gates."""
    timed_tops = set(of_kind(elements, *DYNAMIC)) - set(dependencies)
    one_way = one_way_elements(elements)
    while True:
        timed = beneath(elements, timed_tops)
        triggers: dict[int, list[int]] = {}
        newly_timed = set()
        for position in dependencies:
            trigger, *dependents = elements[position].arguments
            for dependent in dependents:
                if dependent in timed:
                    newly_timed.add(trigger)
                elif not one_way[trigger]:
                    newly_timed.add(dependent)
                else:
                    triggers.setdefault(dependent, []).append(trigger)
        if newly_timed <= timed:
            needs = {
                position: triggers.get(position, element.arguments)
                for position, element in enumerate(elements)
                if position not in timed and element.operation != "fdep"
            }
            try:
                return triggers, list(TopologicalSorter(needs).static_order())
            except CycleError as error:  # Events that fail one another stay in a chain.
                newly_timed = set(error.args[1])
        timed_tops |= newly_timed


def one_way_elements(elements: Sequence[Element]) -> list[bool]:
    """Tell for each element whether it surely never improves as time passes."""
    one_way: list[bool] = []
    is_steady: list[bool] = []  # These keep the value that they have at time 0.
    dependents: set[int] = set()
    for position in of_kind(elements, "fdep"):
        dependents.update(elements[position].arguments[1:])
    for position, (operation, arguments, value, event, *_) in enumerate(elements):
        if event:
            can_fail = event.stages or event.can_fail_to_start or position in dependents
            is_steady.append(not can_fail)
            one_way.append(not event.is_repaired)
            continue
        is_steady.append(all(is_steady[argument] for argument in arguments))
        if operation in (">=", ">"):
            one_way.append(one_way[arguments[0]] and is_steady[arguments[1]])
        elif operation in ("<=", "<"):
            one_way.append(is_steady[arguments[0]] and one_way[arguments[1]])
        elif operation in _MONOTONE:
            one_way.append(all(one_way[argument] for argument in arguments))
        else:  # What may be negative would turn a product round.
            one_way.append(is_steady[-1] and operation != "negate" and value >= 0)
    return one_way


def refuse_recovering_inputs(graph: Graph, roots: Sequence[int]) -> None:
    """Refuse a gate of order over an input that can become false again: it has no one failure."""
    elements = graph.elements
    needed = beneath(elements, [*roots, *of_kind(elements, "standby", "spare", "fdep")])
    gates = [gate for gate in of_kind(elements, "pand", "por") if gate in needed]
    gates += of_kind(elements, "spare", *RESTRICTIONS)
    one_way = one_way_elements(elements) if gates else []
    for gate in gates:
        if not all(one_way[argument] for argument in elements[gate].arguments):
            cause = (
                f"an input of `{elements[gate].operation}` may become false again, so the order "
                "of failures is not defined"
            )
            hint = "move the negation or the comparison above that gate"
            raise InputError(cause, hint, line=graph.lines.get(gate, 0))


def lasting_root(graph: Graph, root: int, level: Number | None) -> int:
    """Return an element that is up only while the root has been at this level or above throughout.

    Each independent part in series gets a `lasting` of its own, unless it can never recover.
    """
    series = "or" if graph.fault_tree else "and"
    is_boolean = boolean_elements(graph.elements)
    parts = []
    for part in _in_series(graph.elements, root, series):
        if graph.fault_tree or (is_boolean[part] and level in (None, 1)):
            parts.append(part)
        elif level is None:
            parts.append(graph.gate(">", [part, graph.gate("constant")]))
        else:
            parts.append(graph.gate(">=", [part, graph.gate("constant", value=level)]))
    group_of = coupled_groups(graph.elements, [*dynamic_elements(graph, parts), *parts])
    by_group: dict[int, list[int]] = {}
    for part in parts:
        by_group.setdefault(group_of.get(part, part), []).append(part)
    one_way = one_way_elements(graph.elements)
    independent = []
    for members in by_group.values():
        if all(one_way[part] for part in members):
            independent += members
        else:
            independent.append(graph.append(Element("lasting", (graph.gate(series, members),))))
    return graph.gate(series, independent)


def _in_series(elements: Sequence[Element], root: int, series: str) -> list[int]:
    parts, seen, waiting = [], {root}, [root]
    while waiting:
        position = waiting.pop()
        operation, arguments, value, *_ = elements[position]
        all_needed = 1 if series == "or" else len(arguments)
        if operation == series or (operation == "atleast" and value == all_needed):
            unseen = [argument for argument in dict.fromkeys(arguments) if argument not in seen]
            seen.update(unseen)
            waiting += unseen
        else:
            parts.append(position)
    return sorted(parts)
