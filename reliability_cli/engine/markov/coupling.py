"""Find the sets of elements that depend on one another, and what the static logic needs of each."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reliability_cli.engine.markov.graph import Graph
from reliability_cli.engine.markov.process import DYNAMIC, Element, beneath, of_kind
from reliability_cli.errors import InputError, quoted

_CONSTANT, _STATIC = -1, -2  # An element that is in no set depends on no event, or on free ones.


class Part(NamedTuple):
    """This is one coupled set, by the positions of its elements in the graph."""

    elements: list[int]
    outputs: list[int]


def dynamic_elements(graph: Graph, roots: Iterable[int]) -> list[int]:
    """Return the elements that couple all that is under them, or that only a chain can solve."""
    elements = graph.elements
    controllers = of_kind(elements, "spare", "standby", "fdep", "seq", "mutex")
    dynamic = []
    for position in beneath(elements, [*roots, *controllers]):
        operation, _, _, event, *_ = elements[position]
        if operation in DYNAMIC or (event and event.is_coin):
            dynamic.append(position)
    for position, element in enumerate(elements):
        if element.event and (element.arguments or element.woken_by or element.stopped_by):
            dynamic.append(position)
    return dynamic


def coupled_groups(elements: Sequence[Element], tops: Sequence[int]) -> dict[int, int]:
    """Join each top with all that is under it. Return a number for the group of each element."""
    reached = beneath(elements, tops)
    neighbours: dict[int, list[int]] = {}
    for position in sorted(reached):
        element = elements[position]
        linked = [argument for argument in element.arguments if argument in neighbours]
        if linked or element.operation in DYNAMIC or not _is_plain_gate(element):
            neighbours[position] = linked
            for argument in linked:
                neighbours[argument].append(position)
        elif element.operation == "and" and len(element.arguments) == 1:
            neighbours[position] = []  # It is a constant spare, for which gates may compete.
    for position in list(neighbours):
        for gate, _ in (*elements[position].stopped_by, *elements[position].woken_by):
            neighbours[position].append(gate)
            neighbours[gate].append(position)
    group_of: dict[int, int] = {}
    for first in neighbours:
        waiting = [first]
        while waiting:
            position = waiting.pop()
            if position not in group_of:
                group_of[position] = first
                waiting += neighbours[position]
    return group_of


def _is_plain_gate(element: Element) -> bool:
    return bool(element.arguments and not element.event) or element.operation == "constant"


def split(graph: Graph, roots: Sequence[int], absorbed: Sequence[int]) -> list[Part]:
    """Return the coupled sets. Their outputs are the largest gates that depend on one alone.

    The `absorbed` gates go into chains as if they were dynamic. A static gate with several
    arguments from one set is rewritten, in the graph, to take fewer.
    """
    elements = graph.elements
    dynamic = [*dynamic_elements(graph, roots), *absorbed]
    _refuse_timers_within(graph, dynamic)
    owner = coupled_groups(elements, dynamic)
    outputs: set[int] = set()
    for position in sorted(beneath(elements, roots)):
        if position in owner:
            continue
        element = elements[position]
        owners = {_owner_above(elements, owner, argument) for argument in element.arguments}
        owners.discard(_CONSTANT)
        if element.event or len(owners) > 1 or _STATIC in owners:
            owner[position] = _STATIC
            _gather_arguments(graph, position, owner)
            outputs.update(elements[position].arguments)
        else:
            owner[position] = owners.pop() if owners else _CONSTANT
    outputs.update(roots)
    parts: dict[int, Part] = {}
    for position in sorted(owner):
        if owner[position] >= 0:
            part = parts.setdefault(owner[position], Part([], []))
            part.elements.append(position)
            if position in outputs:
                part.outputs.append(position)
    return list(parts.values())


def enclosing_gates(elements: Sequence[Element], roots: Sequence[int], part: Part) -> list[int]:
    """Return the gates through which the part reaches the lowest gate that has all of it."""
    members = set(part.elements)
    reaches: dict[int, frozenset[int]] = {}  # Each gate depends on these members directly.
    for position in sorted(beneath(elements, roots) - members):
        arguments = elements[position].arguments
        lower = [reaches[argument] for argument in arguments if argument in reaches]
        if reached := frozenset(members.intersection(arguments)).union(*lower):
            reaches[position] = reached
    whole = frozenset[int]().union(*reaches.values())
    for position, reached in reaches.items():
        if reached == whole:
            return [argument for argument in elements[position].arguments if argument in reaches]
    return []


def _owner_above(elements: Sequence[Element], owner: dict[int, int], position: int) -> int:
    """No state of a chain says whether a ride-through has run out, so all above it is static."""
    return _STATIC if elements[position].operation == "ride_through" else owner[position]


def _gather_arguments(graph: Graph, position: int, owner: dict[int, int]) -> None:
    """Hide from a symmetric gate which of its arguments from one set has which value."""
    operation, arguments, least, *_ = graph.elements[position]
    if operation not in ("and", "or", "+", "*", "atleast"):
        return
    by_owner: dict[int, list[int]] = {}
    for argument in arguments:
        by_owner.setdefault(_owner_above(graph.elements, owner, argument), []).append(argument)
    gathered, count = [], len(arguments)
    for group, members in by_owner.items():
        if group < 0 or len(members) == 1:
            gathered += members
            continue
        stand_ins = [Element(operation, tuple(members))]
        if operation == "atleast":  # It needs only the j-th largest of them, for some j.
            lowest = max(int(least) - (count - len(members)), 1)
            ranks = range(lowest, min(int(least), len(members)) + 1)
            stand_ins = [Element("atleast", tuple(members), rank) for rank in ranks]
            least -= lowest - 1
            count += len(stand_ins) - len(members)
        for element in stand_ins:
            gathered.append(graph.append(element))
            owner[gathered[-1]] = group
    # The new arguments come later in the graph than the gate, which no static gate minds.
    graph.elements[position] = Element(operation, tuple(gathered), least)


def _refuse_timers_within(graph: Graph, dynamic: Sequence[int]) -> None:
    elements = graph.elements
    inner = [argument for position in dynamic for argument in elements[position].arguments]
    for position in sorted(beneath(elements, inner)):
        if elements[position].operation == "ride_through":
            cause = (
                f"{quoted(graph.names[position])} has a `ride_through` and lies within a standby "
                "group or a dynamic gate, which has no exact answer"
            )
            raise InputError(cause, "simulate it with `estimate=True`")
