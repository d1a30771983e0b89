"""Let the gates of a process settle, in many states at once.

States are an array [plane, element, state] with these planes:

- `DORMANT` is 1 for an open event or spare gate that does not run.
- `STATUS` is `OPEN` while the element can still change. After that it holds its last value, so
  that what lies beneath can be forgotten.
- `PROGRESS` is the stage of an Erlang event, or the input that a competing spare gate holds. For a
  repaired event it is 0 while that is sound, 1 under repair, and more in the queue of a crew.
"""

import math
import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from reliability_cli.engine.markov.process import CREWS, RESTRICTIONS, Element, Process, Slot
from reliability_cli.model.structures import Number
from reliability_cli.numerics.precision import Array

DORMANT, STATUS, PROGRESS = range(3)
OPEN, FALSE, TRUE = range(3)
PENDING = -1  # This status of an event lasts for an instant: a draw will say whether it fails.

_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class _Sleepers(NamedTuple):
    """Each of these elements has the slots from its start in `slots` up to the next one's."""

    elements: Array
    starts: Array
    slots: Array

    @staticmethod
    def of(slots_of: dict[int, tuple[Slot, ...]], numbers: dict[Slot, int]) -> "_Sleepers":
        counts = [len(slots) for slots in slots_of.values()]
        flat = [numbers[slot] for slots in slots_of.values() for slot in slots]
        return _Sleepers(indices(list(slots_of)), np.cumsum([0, *counts[:-1]]), indices(flat))

    def in_any(self, holds: Array) -> Array:
        """Return [element, state] from [slot, state]."""
        if len(self.slots) == len(self.elements):
            return holds[self.slots]
        return np.logical_or.reduceat(holds[self.slots], self.starts)


def indices(positions: Sequence[int]) -> Array:
    return np.array(positions, np.intp)


class Settler:
    def __init__(self, process: Process) -> None:
        self.process, elements = process, process.elements
        self.failed_status = TRUE if process.fault_tree else FALSE
        # In a process in which everything is repaired, no status ever changes.
        self.has_ends = bool(process.of_kind("lasting")) or not all(
            event.is_repaired for event in process.events.values()
        )
        self._events = indices(list(process.events))
        self._is_repaired = np.array([event.is_repaired for event in process.events.values()], bool)
        self._arguments = [indices(element.arguments) for element in elements]
        valueless = ("event", "fdep", *CREWS, *RESTRICTIONS)
        self._gates = [
            position
            for position, element in enumerate(elements)
            if element.operation not in valueless
        ]
        self._dtype = _dtype_of_values(elements)
        self._groups, self._spare_gates = process.of_kind("standby"), process.of_kind("spare")
        self._stopped = self._sleepers(self._groups, "stopped_by")
        self._woken = self._sleepers(self._spare_gates, "woken_by")
        self._priority_crews = [
            (indices(members), elements[crew].value)
            for crew, members in process.crews.items()
            if elements[crew].operation == "priority crew"
        ]

    def _sleepers(self, gates: Sequence[int], field: str) -> _Sleepers:
        elements = self.process.elements
        numbers: dict[Slot, int] = {}
        for gate in gates:
            for member in elements[gate].arguments:
                numbers[Slot(gate, member)] = len(numbers)
        slots_of = {position: getattr(element, field) for position, element in enumerate(elements)}
        return _Sleepers.of({key: slots for key, slots in slots_of.items() if slots}, numbers)

    def settle(self, states: Array, instant_is_over: bool = True) -> Array:
        """Bring the states up to date with their events. Return the values, as [element, state].

        Until the instant is over, more failures may come that are ties for a gate of order.
        """
        values = self.evaluate(states, instant_is_over)
        if len(self._stopped.elements):
            idle = np.concatenate([self._idle_members(group, values) for group in self._groups])
            states[DORMANT, self._stopped.elements] = self._stopped.in_any(idle)
        if len(self._woken.elements):
            self._wake(states, values)
        for members, size in self._priority_crews:
            is_failed = states[PROGRESS, members] > 0
            states[PROGRESS, members] = is_failed * (1 + (is_failed.cumsum(axis=0) > size))
        return values

    def evaluate(self, states: Array, instant_is_over: bool = True) -> Array:
        """Return the values, let the spare gates claim, and mark the gates that have ended."""
        status = states[STATUS]
        values = np.zeros(status.shape, self._dtype)
        is_failed = (states[PROGRESS, self._events] > 0) & self._is_repaired[:, None]
        if self.has_ends:
            is_failed |= status[self._events] == self.failed_status
        values[self._events] = is_failed if self.process.fault_tree else ~is_failed
        for gate in self._gates:
            element, arguments = self.process.elements[gate], self._arguments[gate]
            if element.operation == "spare":
                value = self._claim(gate, states, values)
            else:
                value = _value(element, values[arguments], self.process.is_boolean[gate])
            if self.has_ends:
                ends = self._ends(gate, status[arguments], value, instant_is_over)
                is_open = status[gate] == OPEN
                if self.process.is_boolean[gate]:
                    np.copyto(status[gate], FALSE + (value != 0), "unsafe", is_open & ends)
                    value = np.where(is_open, value, status[gate] == TRUE)
                else:  # A number is not kept, but computed again from its arguments.
                    status[gate, ends] = FALSE
            values[gate] = value
        return values

    def _ends(self, gate: int, inputs: Array, value: Array, instant_is_over: bool) -> Array:
        """Tell in which states the gate keeps its value for ever, given its inputs' statuses."""
        operation, arguments, least, *_ = self.process.elements[gate]
        if operation == "spare":
            return value
        is_true, is_false = inputs == TRUE, inputs == FALSE
        if self.process.is_boolean[gate] and operation in ("and", "or", "atleast", "standby"):
            least = {"and": len(arguments), "or": 1}.get(operation, least)
            return (_count(is_true) >= least) | (_count(is_false) > len(arguments) - least)
        ends = (is_true | is_false).all(axis=0)
        if operation == "lasting":
            return ends | (value == self.process.fault_tree)
        if operation == "pand" and instant_is_over:
            return ends | (is_true[1:] & ~is_true[:-1]).any(axis=0) | is_false.any(axis=0)
        if operation == "por":
            return (inputs != OPEN)[0] | (is_true.any(axis=0) & instant_is_over)
        return ends

    def _claim(self, gate: int, states: Array, values: Array) -> Array:
        """Move the gate on to an input that it can use. Tell where there is none."""
        process = self.process
        is_free = values[self._arguments[gate]] == 0
        if gate in process.competing_gates:
            held = states[PROGRESS, gate]
            for place, spare in enumerate(process.elements[gate].arguments):
                is_free[place] &= held <= place
                for rival in process.claimants.get(spare, ()):
                    if rival != gate:
                        holds = states[PROGRESS, rival] == self._place(rival, spare)
                        is_free[place] &= (held == place) | ~holds | (states[STATUS, rival] != OPEN)
            states[PROGRESS, gate] = is_free.argmax(axis=0)
        return ~is_free.any(axis=0)

    def _place(self, gate: int, spare: int) -> int:
        return self.process.elements[gate].arguments.index(spare)

    def _idle_members(self, group: int, values: Array) -> Array:
        is_sound = (values[self._arguments[group]] != 0) != self.process.fault_tree
        need = self.process.elements[group].value
        if self.process.fault_tree:
            need = len(is_sound) - need + 1
        return ~is_sound | (is_sound.cumsum(axis=0, dtype=np.int32) > need)

    def _wake(self, states: Array, values: Array) -> None:
        in_use, gates = [], []
        for gate in self._spare_gates:
            inputs = self._arguments[gate]
            held = states[PROGRESS, gate]
            if gate not in self.process.competing_gates:
                held = (values[inputs] == 0).argmax(axis=0)
            is_held = held == np.arange(len(inputs))[:, None]
            in_use.append(is_held & (states[STATUS, gate] == OPEN))
            gates += [gate] * len(inputs)
        is_used, sleepers = np.concatenate(in_use), self._woken.elements
        while True:  # A gate that wakes may wake others.
            is_dormant = states[DORMANT, sleepers] == 1
            wakes = is_dormant & self._woken.in_any(is_used & (states[DORMANT, gates] == 0))
            if not wakes.any():
                return
            states[DORMANT, sleepers] = is_dormant & ~wakes


def _count(holds: Array) -> Array:
    return holds.sum(axis=0, dtype=np.int8 if len(holds) < 127 else np.int32)


def _value(element: Element, inputs: Array, is_boolean: bool) -> Any:
    """Return the value of a gate that has not ended, from those of its inputs."""
    match element.operation:
        case "constant":
            return np.full(inputs.shape[1], element.value, inputs.dtype)
        case "and" | "pand":
            return inputs.min(axis=0)
        case "or":
            return inputs.max(axis=0)
        case "atleast" | "standby" if is_boolean:
            return _count(inputs) >= element.value
        case "atleast" | "standby":
            return np.sort(inputs, axis=0)[-int(element.value)]
        case "por" | "lasting" | "ride_through":
            return inputs[0]
        case "scale":
            state = np.logical_and.accumulate(inputs != 0).sum(axis=0)
            return np.array(element.levels, inputs.dtype)[state]
        case "not":
            return inputs[0] == 0
        case "xor":
            return _count(inputs != 0) % 2
        case "if":
            return np.where(inputs[0] != 0, inputs[1], inputs[2])
        case "+":
            return inputs.sum(axis=0)
        case "*":
            return inputs.prod(axis=0)
        case "negate":
            return -inputs[0]
        case "between":
            return (inputs[1] <= inputs[0]) & (inputs[0] <= inputs[2])
    return _COMPARE[element.operation](*inputs)


def _dtype_of_values(elements: Sequence[Element]) -> Any:
    """Return the smallest type that holds every value exactly."""
    bounds: list[Number] = []
    for operation, arguments, value, _, levels, *_ in elements:
        numbers = [value] if operation == "constant" else levels
        if any(number % 1 for number in numbers):
            return object
        inputs = [bounds[argument] for argument in arguments]
        if operation in ("+", "*"):
            inputs = [sum(inputs) if operation == "+" else math.prod(inputs)]
        bounds.append(max([1, *inputs, *(abs(number) for number in numbers)]))
    return np.min_scalar_type(-int(max(bounds)) - 1)
