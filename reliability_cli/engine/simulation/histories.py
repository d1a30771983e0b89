"""The state that many histories have reached. The last axis of each array is the history."""

from dataclasses import dataclass

import numpy as np

from reliability_cli.numerics.precision import Array


@dataclass
class Histories:
    now: Array
    is_down: Array
    # These have a row for each clock, and then one for the timer of each ride-through.
    remaining: Array  # The clock changes once it has run for this long.
    failed: Array
    idle: Array  # It is dormant.
    starting: Array  # A failure has just set it running, and it may yet fail to start.
    waiting: Array  # It is failed, and its crew is busy.
    blocked: Array  # A restriction keeps it from failing, until another event fails.
    # These have a row for each part of their kind.
    levels: Array  # A variable with a fixed probability started in this state.
    places: Array  # A failed member has this place in its crew's queue, from 1; any other has 0.
    memory: Array  # A gate of order is 1 once it is out of order; a spare gate has its input.
    dormant_gates: Array
    triggered: Array
    pending: Array  # A dependency has yet to fail this dependent.
    deferred: Array  # It is still due, but a restriction blocks it until another event fails.
    restricted: Array  # This input of a restriction is failed.

    def __len__(self) -> int:
        return len(self.now)

    def take(self, columns: Array) -> "Histories":
        """Return a copy of some of the histories."""
        return Histories(*(np.take(array, columns, axis=-1) for array in vars(self).values()))

    def put(self, columns: Array, others: "Histories") -> None:
        for array, replacement in zip(vars(self).values(), vars(others).values()):
            array[..., columns] = replacement
