"""A process is all that a chain depends on: a graph of events and gates, with no names or numbers.

Equal processes have the same chain, so it is generated once.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from reliability_cli.model.structures import COMPARISONS, Number

# An element of these kinds makes everything under it depend on the past, or on one another.
DYNAMIC = ("pand", "por", "spare", "standby", "fdep", "seq", "mutex", "ride_through", "lasting")
CREWS = ("crew", "priority crew")
RESTRICTIONS = ("seq", "mutex")
_ALWAYS_BOOLEAN = ("event", "not", "xor", "between", "pand", "por", "spare", "lasting")
_AS_ARGUMENTS = ("and", "or", "atleast", "standby", "*", "ride_through")


class Event(NamedTuple):
    """This is how a component behaves. Its numbers are those of its `owner`."""

    owner: int
    stages: int = 0  # It fails after this many exponential steps; with 0, time does not fail it.
    is_repaired: bool = False
    is_drawn: bool = False  # It may be failed at time 0.
    pinned: int | None = None  # It is failed for ever with 0, and sound for ever with 1.
    state: int = 0  # A component of n states is n − 1 events, each with this `Factor.state`.
    is_coin: bool = False  # It is the draw of a `pdep`, and its failure passes the trigger on.
    when_dormant: str = "hot"  # It is `cold` with a dormancy of 0, `hot` with 1, and else `warm`.
    can_fail_to_start: bool = False
    rank: int = 0  # This is its place in the list of its crew.


class Slot(NamedTuple):
    """This is a member of a standby group, or an input of a spare gate."""

    gate: int
    member: int


class Element(NamedTuple):
    """This is a node of the graph. Its arguments are earlier elements, with the model's polarity.

    Beside the operations of `Dynamics.logic`, there are these:

    - An `event` has its crew, if it has one, as its argument. A crew's `value` is its size.
    - `scale` is a component that is not just 0 or 1. Its arguments are events, and it has the value
      `levels[n]` while the first n of them are sound.
    - `standby` is an `atleast` that also stops the members that it does not need.
    - `fdep` has a trigger and then the dependents. `seq` and `mutex` have their inputs.
    - `lasting` follows its argument until that fails, and then stays failed.
    """

    operation: str
    arguments: tuple[int, ...] = ()
    value: Number = 0
    event: Event | None = None
    levels: tuple[Number, ...] = ()
    stopped_by: tuple[Slot, ...] = ()  # It is dormant while any of these members is idle.
    woken_by: tuple[Slot, ...] = ()  # It is dormant until an active gate uses any of these inputs.

    def renumbered(self, number: Callable[[int], int]) -> "Element":
        def slots(old: tuple[Slot, ...]) -> tuple[Slot, ...]:
            return tuple(Slot(number(gate), number(member)) for gate, member in old)

        return self._replace(
            arguments=tuple(map(number, self.arguments)),
            stopped_by=slots(self.stopped_by),
            woken_by=slots(self.woken_by),
        )


@dataclass(frozen=True)
class Process:
    elements: tuple[Element, ...]
    outputs: tuple[int, ...]
    fault_tree: bool

    def of_kind(self, *operations: str) -> list[int]:
        return of_kind(self.elements, *operations)

    def need(self, group: Element) -> int:
        """Return how many members of a standby group, or inputs of a spare gate, run at once."""
        if group.operation == "spare":
            return 1
        return int(len(group.arguments) - group.value + 1 if self.fault_tree else group.value)

    @cached_property
    def events(self) -> dict[int, Event]:
        pairs = enumerate(self.elements)
        return {position: element.event for position, element in pairs if element.event}

    @cached_property
    def is_boolean(self) -> list[bool]:
        return boolean_elements(self.elements)

    @cached_property
    def crews(self) -> dict[int, list[int]]:
        """Return the members of each crew, in their listed order."""
        crews: dict[int, list[int]] = {}
        for position in sorted(self.events, key=lambda position: self.events[position].rank):
            for crew in self.elements[position].arguments:
                crews.setdefault(crew, []).append(position)
        return crews

    @cached_property
    def claimants(self) -> dict[int, list[int]]:
        return claimants(self.elements)

    @cached_property
    def competing_gates(self) -> set[int]:
        """Return the spare gates that share an input, and so must remember what they hold."""
        return set().union(*self.claimants.values())


def of_kind(elements: Sequence[Element], *operations: str) -> list[int]:
    pairs = enumerate(elements)
    return [position for position, element in pairs if element.operation in operations]


def claimants(elements: Sequence[Element]) -> dict[int, list[int]]:
    """Return each input that several spare gates share, with those gates."""
    gates: dict[int, list[int]] = {}
    for gate in of_kind(elements, "spare"):
        for spare in elements[gate].arguments:
            gates.setdefault(spare, []).append(gate)
    return {spare: rivals for spare, rivals in gates.items() if len(rivals) > 1}


def beneath(elements: Sequence[Element], tops: Iterable[int]) -> set[int]:
    """Return these elements and all that are under them."""
    reached = set(tops)
    waiting = list(reached)
    while waiting:
        for argument in elements[waiting.pop()].arguments:
            if argument not in reached:
                reached.add(argument)
                waiting.append(argument)
    return reached


def boolean_elements(elements: Sequence[Element]) -> list[bool]:
    """Tell for each element whether it is always 0 or 1. One that has no value counts as such."""
    is_boolean: list[bool] = []
    for operation, arguments, value, *_ in elements:
        if operation == "constant":
            is_boolean.append(value in (0, 1))
        elif operation in _AS_ARGUMENTS:
            is_boolean.append(all(is_boolean[argument] for argument in arguments))
        elif operation == "if":
            is_boolean.append(is_boolean[arguments[1]] and is_boolean[arguments[2]])
        else:
            valueless = (*CREWS, *RESTRICTIONS, "fdep")
            is_boolean.append(operation in (*_ALWAYS_BOOLEAN, *COMPARISONS, *valueless))
    return is_boolean
