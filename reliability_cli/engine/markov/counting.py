"""Count the members that are alike: sort their states, and let one move for all that are equal."""

import numpy as np

from reliability_cli.engine.markov.process import Process
from reliability_cli.engine.markov.symmetry import alike_blocks
from reliability_cli.numerics.precision import Array


class Counter:
    def __init__(self, process: Process, is_kept: Array) -> None:
        """`is_kept` is [plane, element], and true for all in which two states can differ."""
        size = len(process.elements)
        self._classes: list[tuple[Array, Array]] = []
        for blocks in alike_blocks(process):
            elements = np.array(blocks).T
            # The plane of dormancy comes first, so sorting keeps the members that run in front.
            planes, places = np.nonzero(is_kept[:, elements[:, 0]])
            if len(planes):
                self._classes.append((elements, planes[:, None] * size + elements[places]))

    def __bool__(self) -> bool:
        return bool(self._classes)

    def sort(self, states: Array) -> None:
        cells = _cells(states)
        for _, rows in self._classes:
            keys = cells[rows]  # [cell of a block, block, state]
            if len(rows) == 1:
                cells[rows] = np.sort(keys, axis=1, kind="stable")
            else:
                cells[rows] = np.take_along_axis(keys, np.lexsort(keys[::-1], axis=0)[None], axis=1)

    def weights(self, states: Array) -> Array:
        """Return [element, state]: for how many equal ones it stands, or 0 if another does."""
        cells, weights = _cells(states), np.ones(states.shape[1:], np.int32)
        for elements, rows in self._classes:
            keys, count = cells[rows], rows.shape[1]
            is_first = np.ones((count + 1, states.shape[-1]), bool)
            is_first[1:-1] = (keys[:, 1:] != keys[:, :-1]).any(axis=0)
            places = np.arange(count + 1, dtype=np.int32)[:, None]
            next_first = np.minimum.accumulate(np.where(is_first, places, count)[::-1])[::-1]
            weights[elements] *= (next_first[1:] - places[:-1]) * is_first[:-1]
        return weights


def _cells(states: Array) -> Array:
    """Return a view of the states as [plane and element, state]."""
    assert states.flags.c_contiguous
    return states.reshape(states.shape[0] * states.shape[1], states.shape[2])
