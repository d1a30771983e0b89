"""The functions 'a and not b' for many pairs of a diagram's nodes, in one shared diagram.

A node's two children are such a pair, so this serves the derivatives by all variables at once.
"""

from collections.abc import Iterator

import numpy as np

from reliability_cli import limits
from reliability_cli.engine.diagram import Array, Diagram, starts_of, terminals


def differences(diagram: Diagram, holding: Array, failing: Array) -> Diagram:
    """A root for each pair. It is not reduced, and its variables are layers of `diagram`."""
    roots = _keys(diagram, holding, failing)
    layers, keys, children, total = [], [], [], 0
    for layer, here, below in _expansion(diagram, roots):
        layers.append(layer)
        keys.append(here)
        children.append(below)
        total += len(here)
        mend = "ask for mif, raw, rrw and dif, which need none"
        limits.enforce(total, limits.PAIR_NODES, "nodes for the logic derivatives", mend)
    ascending = np.concatenate([[0, 1], *keys[::-1]])
    used = np.array(layers[::-1], np.intp)
    return Diagram(
        np.searchsorted(ascending, np.hstack([terminals(len(diagram.children)), *children[::-1]])),
        starts_of([len(here) for here in keys[::-1]]),
        used,
        diagram.arities[used],
        np.zeros(len(used), bool),
        np.searchsorted(ascending, roots),
    )


def widths(diagram: Diagram) -> Iterator[int]:
    """By layer, the pairs that 'first root and not second root' has to visit."""
    roots = _keys(diagram, diagram.roots[:1], diagram.roots[1:])
    return (len(here) for _, here, _ in _expansion(diagram, roots))


def _keys(diagram: Diagram, holding: Array, failing: Array) -> Array:
    """A number for each pair that grows with its layer; 0 and 1 where the result is constant."""
    higher, lower = np.maximum(holding, failing), np.minimum(holding, failing)
    keys = (higher * diagram.size + lower) * 2 + (holding < failing)
    keys[higher == 1] = 1
    keys[(holding == 0) | (failing == 1) | (holding == failing)] = 0
    return keys


def _expansion(diagram: Diagram, roots: Array) -> Iterator[tuple[int, Array, Array]]:
    """From the top: each layer that has pairs, their keys, and the keys of their children."""
    stride = 2 * diagram.size
    entering = np.sort(roots)
    bounds = np.searchsorted(entering, diagram.starts * stride).tolist()
    pending = entering[:0]
    for layer in reversed(range(diagram.depth)):
        if not len(pending) and bounds[layer] == bounds[layer + 1]:
            continue
        start = diagram.spans[layer][0]
        is_due = pending >= start * stride
        here = np.concatenate([pending[is_due], entering[bounds[layer] : bounds[layer + 1]]])
        if not len(here):
            continue
        here.sort()
        here = here[np.concatenate([[True], here[1:] != here[:-1]])]
        higher, lower = np.divmod(here >> 1, diagram.size)
        first = diagram.children[:, higher]
        second = np.where(lower >= start, diagram.children[:, lower], lower)
        swapped = (here & 1).astype(bool)
        below = _keys(diagram, np.where(swapped, second, first), np.where(swapped, first, second))
        pending = np.concatenate([pending[~is_due], below[below > 1]])
        yield layer, here, below
