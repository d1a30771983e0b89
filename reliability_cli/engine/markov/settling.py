"""Let the gates of a process settle, and find what runs, in many states at once."""

from collections.abc import Mapping, Sequence

import numpy as np

from reliability_cli.engine.markov.gates import Layer, dtype_of_values, has_ended, layers, value_of
from reliability_cli.engine.markov.process import RESTRICTIONS, Process, Slot, beneath
from reliability_cli.engine.markov.states import (
    DORMANT,
    FALSE,
    OPEN,
    PROGRESS,
    STATUS,
    TRUE,
    AnyOf,
    indices,
)
from reliability_cli.numerics.precision import Array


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
        self._dtype = dtype_of_values(elements)
        self._layers = layers(process, range(len(elements)))
        self._groups = [layer for layer in self._layers if layer.kind.operation == "standby"]
        self._spare_gates = [layer for layer in self._layers if layer.kind.operation == "spare"]
        stopped_by = {position: element.stopped_by for position, element in enumerate(elements)}
        woken_by = {position: element.woken_by for position, element in enumerate(elements)}
        self._is_stopped = _in_any_slot(self._groups, stopped_by)
        self._is_woken = _in_any_slot(self._spare_gates, woken_by)
        self.restricted = beneath(elements, process.of_kind(*RESTRICTIONS))
        self._restricted_layers = self._layers  # What a gate can claim depends on its rivals.
        if self.restricted.isdisjoint(process.competing_gates):
            self._restricted_layers = layers(process, self.restricted)
        self._priority_crews = [
            (indices(members), elements[crew].value)
            for crew, members in process.crews.items()
            if elements[crew].operation == "priority crew"
        ]

    def settle(self, states: Array, instant_is_over: bool = True) -> Array:
        """Bring the states up to date with their events. Return the values, as [element, state].

        Until the instant is over, more failures may come that are ties for a gate of order.
        """
        values = self._evaluate(self._layers, states, instant_is_over)
        if self._is_stopped:
            idle = [self._idle_members(layer, values) for layer in self._groups]
            states[DORMANT, self._is_stopped.targets] = self._is_stopped(_by_slot(idle))
        if self._is_woken:
            self._wake(states, values)
        for members, size in self._priority_crews:
            is_failed = states[PROGRESS, members] > 0
            waits = is_failed & (is_failed.cumsum(axis=0, dtype=states.dtype) > size)
            states[PROGRESS, members] = is_failed.astype(states.dtype) + waits
        return values

    def values(self, states: Array, only_restricted: bool = False) -> Array:
        """Return [element, state], and leave the states as they are."""
        wanted = self._restricted_layers if only_restricted else self._layers
        return self._evaluate(wanted, states.copy(), instant_is_over=True)

    def _evaluate(self, wanted: Sequence[Layer], states: Array, instant_is_over: bool) -> Array:
        """Return the values, let the spare gates claim, and mark the gates that have ended."""
        status, fault_tree = states[STATUS], self.process.fault_tree
        values = np.zeros(status.shape, self._dtype)
        is_failed = (states[PROGRESS, self._events] > 0) & self._is_repaired[:, None]
        if self.has_ends:
            is_failed |= status[self._events] == self.failed_status
        values[self._events] = is_failed if fault_tree else ~is_failed
        for layer in wanted:
            if layer.gates[0] in self.process.competing_gates:
                value = self._claim(layer.gates[0], states, values)[None]
            else:
                value = value_of(layer.kind, values[layer.arguments], layer.is_boolean)
            if self.has_ends:
                is_true, before = value != 0, status[layer.gates]
                inputs = status[layer.arguments]
                ends = has_ended(layer, inputs, is_true == fault_tree, instant_is_over)
                is_open = before == OPEN
                ends = ends & is_open
                if layer.is_boolean:
                    status[layer.gates] = before + ends + (ends & is_true)  # FALSE + 1 is TRUE.
                    value = (is_open & is_true) | (before == TRUE)
                else:  # A number is not kept, but computed again from its arguments.
                    status[layer.gates] = np.where(ends, FALSE, before)
            values[layer.gates] = value
        return values

    def _claim(self, gate: int, states: Array, values: Array) -> Array:
        """Move the gate on to an input that it can use. Tell where there is none."""
        elements, held = self.process.elements, states[PROGRESS, gate]
        passed = np.zeros_like(held)
        has_none = np.ones(len(held), bool)
        for place, spare in enumerate(elements[gate].arguments):
            is_free = (values[spare] == 0) & (held <= place)
            for rival in self.process.claimants.get(spare, ()):
                if rival != gate:
                    holds = states[PROGRESS, rival] == elements[rival].arguments.index(spare)
                    is_free &= (held == place) | ~holds | (states[STATUS, rival] != OPEN)
            has_none &= ~is_free
            passed += has_none
        states[PROGRESS, gate] = passed
        return has_none

    def _idle_members(self, groups: Layer, values: Array) -> Array:
        is_sound = (values[groups.arguments] != 0) != self.process.fault_tree
        need = self.process.need(groups.kind)
        return ~is_sound | (is_sound.cumsum(axis=0, dtype=np.int32) > need)

    def _wake(self, states: Array, values: Array) -> None:
        in_use = []
        for _, _, gates, inputs in self._spare_gates:
            held = states[PROGRESS, gates]
            if gates[0] not in self.process.competing_gates:
                held = (values[inputs] == 0).argmax(axis=0)
            is_held = held == np.arange(len(inputs))[:, None, None]
            in_use.append(is_held & (states[STATUS, gates] == OPEN))
        sleepers = self._is_woken.targets
        while True:  # A gate that wakes may wake others.
            by_active_gates = [
                is_used & (states[DORMANT, layer.gates] == 0)
                for layer, is_used in zip(self._spare_gates, in_use)
            ]
            is_dormant = states[DORMANT, sleepers] == 1
            wakes = is_dormant & self._is_woken(_by_slot(by_active_gates))
            if not wakes.any():
                return
            states[DORMANT, sleepers] = is_dormant & ~wakes


def _in_any_slot(gates: Sequence[Layer], slots_of: Mapping[int, Sequence[Slot]]) -> AnyOf:
    """Number the slots of these gates as `_by_slot` orders them."""
    numbers: dict[Slot, int] = {}
    for layer in gates:
        for members in layer.arguments.tolist():
            for gate, member in zip(layer.gates.tolist(), members):
                numbers[Slot(gate, member)] = len(numbers)
    return AnyOf(
        {sleeper: [numbers[slot] for slot in slots] for sleeper, slots in slots_of.items() if slots}
    )


def _by_slot(arrays: Sequence[Array]) -> Array:
    """Return [slot, state] from an array [place, gate, state] for each layer."""
    flat = [array.reshape(array.shape[0] * array.shape[1], array.shape[2]) for array in arrays]
    return np.concatenate(flat)
