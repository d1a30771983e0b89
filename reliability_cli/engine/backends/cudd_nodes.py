"""Read CUDD's nodes where they lie in memory, ten times as fast as through a dump.

On a 64-bit machine, `DdNode` in CUDD's cuddInt.h is four words: the variable's index with a
reference count, a link, the high child and the low child. The lowest bit of a pointer marks a
complement. Nothing is written, and `is_readable` checks the layout before it is relied on.
"""

import sys
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from reliability_cli.engine.backends.protocol import NodeTable
from reliability_cli.engine.diagram.breadth_first import BreadthFirst
from reliability_cli.numerics.precision import Array

_NODE_SHIFT = 5  # a node takes 2⁵ bytes, and is aligned to as many
_ADDRESS_BITS = 57  # the most that a 64-bit processor has
_INDEX_MASK = 2**32 - 1


class Layout(NamedTuple):
    """A layout says which word of a node holds what, and how to get a function's pointer."""

    variable: int = 0
    high: int = 2
    low: int = 3
    int_offset: int = 2  # `int(function)` is the pointer plus this: `_ddref_to_int` in dd/cudd.pyx


_LAYOUT = Layout()


def is_readable(manager: Any, layout: Layout = _LAYOUT) -> bool:
    """Return whether a new manager's nodes, read from memory, are as `dd` describes them."""
    if sys.maxsize < 2**32 or sys.byteorder != "little":
        return False
    manager.declare("0", "1", "2")
    x, y, z = map(manager.var, "012")
    samples = [x, y, z, manager.ite(x, y, z), manager.ite(x, y, ~z), manager.ite(y, z, ~z)]
    pointers = _pointers(samples, layout)
    if (pointers % (1 << _NODE_SHIFT)).any():
        return False
    nodes = _nodes_at(pointers)
    variables = [int(sample.var) for sample in samples]
    highs = _pointers([sample.high for sample in samples], layout)
    lows = _pointers([sample.low for sample in samples], layout)
    return (
        np.array_equal(nodes[:, layout.variable] & _INDEX_MASK, variables)
        and np.array_equal(nodes[:, layout.high], highs)
        and np.array_equal(nodes[:, layout.low], lows)
    )


def read(roots: Sequence[Any], true: Any, bits: Sequence[int]) -> NodeTable:
    """Return a table without complement edges. `bits` are all the manager's, bottom first."""
    layer_of_bit = np.append(np.argsort(bits), -1)  # the constant's index is above all others
    false_pointer = (int(true) - _LAYOUT.int_offset) ^ 1
    search = BreadthFirst(len(bits))

    def add(pointers: Array) -> None:
        indices = _nodes_at(pointers)[:, _LAYOUT.variable] & _INDEX_MASK
        layers = layer_of_bit.take(indices, mode="clip")
        search.add(pointers ^ false_pointer, layers)  # so the terminals have the keys 0 and 1

    add(_pointers(roots, _LAYOUT))
    layer_bits, widths = [-1], [1]
    for layer, keys in search:
        pointers = keys ^ false_pointer
        add((_nodes_at(pointers)[:, _LAYOUT.high :] ^ (pointers & 1)[:, None]).ravel())
        layer_bits.append(bits[layer])
        widths.append(len(keys))
    edges = np.maximum(2 * search.targets() - 1, 0)
    high = np.append(1, edges[len(roots) :: 2])
    low = np.append(1, edges[len(roots) + 1 :: 2])
    return NodeTable(np.repeat(layer_bits, widths), low, high, edges[: len(roots)])


def _pointers(functions: Sequence[Any], layout: Layout) -> Array:
    return np.array([int(function) - layout.int_offset for function in functions], np.int64)


def _nodes_at(pointers: Array) -> Array:
    """Return [node, word]: the memory at these pointers."""
    return _MEMORY.take((pointers >> _NODE_SHIFT) - 1, axis=0)


class _Memory:
    """This hides an array whose rows are all addresses but 0, since printing it would crash."""

    def __init__(self) -> None:
        layout = {
            "version": 3,
            "typestr": "<i8",
            "shape": (min(1 << _ADDRESS_BITS, sys.maxsize) >> _NODE_SHIFT, 4),
            "data": (1 << _NODE_SHIFT, True),  # read-only
        }
        self.take = np.asarray(SimpleNamespace(__array_interface__=layout)).take


_MEMORY = _Memory()
