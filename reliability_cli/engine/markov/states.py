"""Many states of a process are one array [plane, element, state], with these planes:

- `DORMANT` is 1 for an open event or spare gate that does not run.
- `STATUS` is `OPEN` while the element can still change. After that it holds its last value, so
  that what lies beneath can be forgotten.
- `PROGRESS` is the stage of an Erlang event, or the input that a competing spare gate holds. For a
  repaired event it is 0 while that is sound, 1 under repair, and more in the queue of a crew.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from reliability_cli.numerics.precision import Array

DORMANT, STATUS, PROGRESS = range(3)
OPEN, FALSE, TRUE = range(3)
PENDING = -1  # This status of an event lasts for an instant: a draw will say whether it fails.


def indices(positions: Sequence[int] | Sequence[Sequence[int]]) -> Array:
    return np.array(positions, np.intp)


def count(holds: Array) -> Array:
    """Count along the first axis, in the smallest type that is safe."""
    return holds.sum(axis=0, dtype=np.int8 if len(holds) < 127 else np.int32)


class AnyOf:
    """It tells for each of its `targets` whether any of that target's sources holds."""

    def __init__(self, sources: Mapping[int, Sequence[int]]) -> None:
        by_length: dict[int, list[int]] = {}
        for target, rows in sources.items():
            by_length.setdefault(len(rows), []).append(target)
        self.targets = indices([target for targets in by_length.values() for target in targets])
        self._tables = [
            indices([sources[target] for target in targets]).T for targets in by_length.values()
        ]

    def __bool__(self) -> bool:
        return bool(self._tables)

    def __call__(self, holds: Array) -> Array:
        """Return [target, state] from [source, state]."""
        return np.concatenate([holds[table].any(axis=0) for table in self._tables])
