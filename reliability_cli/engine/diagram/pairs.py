"""The functions 'a and not b' for many pairs of a diagram's nodes, in one shared diagram.

A node's two children are such a pair, so this serves the derivatives by all variables at once.
"""

from collections.abc import Iterator

import numpy as np

from reliability_cli import limits, thresholds
from reliability_cli.engine.diagram.arrays import Diagram, starts_of, terminals
from reliability_cli.numerics.precision import Array


def is_narrow(diagram: Diagram) -> bool:
    return diagram.size <= thresholds.NARROW_LAYER_NODES * diagram.depth


def and_not(diagram: Diagram, left: Array, right: Array) -> Diagram:
    """A root left[k] ∧ ¬right[k] for each k.

    The result is not reduced, and its variables are layer numbers of `diagram`.
    """
    roots = _keys(diagram, left, right)
    runs, total = [], 0
    for run in (_keys_one_by_one if is_narrow(diagram) else keys_by_layer)(diagram, roots):
        runs.append(run)
        total += len(run[0])
        hint = "ask for mif, raw, rrw and dif, which need none"
        limits.enforce(total, limits.PAIR_NODES, "nodes for the logic derivatives", hint)
    keys = np.concatenate([[0, 1], *(here for here, _ in reversed(runs))])
    below = np.hstack([terminals(len(diagram.children)), *(each for _, each in reversed(runs))])
    counts = np.diff(np.searchsorted(keys, diagram.starts * 2 * diagram.size))
    used = np.flatnonzero(counts)
    return Diagram(
        np.searchsorted(keys, below),
        starts_of(counts[used]),
        used,
        diagram.arities[used],
        np.zeros(len(used), bool),
        np.searchsorted(keys, roots),
    )


def widths(diagram: Diagram) -> Iterator[int]:
    """For each layer, top first, how many pairs 'first root and not second root' visits."""
    roots = _keys(diagram, diagram.roots[:1], diagram.roots[1:])
    return (len(here) for here, _ in keys_by_layer(diagram, roots))


def _keys(diagram: Diagram, left: Array, right: Array) -> Array:
    """A number for each pair that grows with its layer; 0 and 1 where the result is constant."""
    higher, lower = np.maximum(left, right), np.minimum(left, right)
    keys = (higher * diagram.size + lower) * 2 + (left < right)
    keys[higher == 1] = 1
    keys[(left == 0) | (right == 1) | (left == right)] = 0
    return keys


def _child_keys(diagram: Diagram, keys: Array) -> Array:
    """[state, pair]: the keys of the children."""
    higher, lower = np.divmod(keys >> 1, diagram.size)
    first = diagram.children[:, higher]
    is_same_layer = diagram.layer_of[lower] == diagram.layer_of[higher]
    second = np.where(is_same_layer, diagram.children[:, lower], lower)
    swapped = (keys & 1).astype(bool)
    return _keys(diagram, np.where(swapped, second, first), np.where(swapped, first, second))


def keys_by_layer(diagram: Diagram, roots: Array) -> Iterator[tuple[Array, Array]]:
    """From the top: each layer's ascending keys, and those of their children."""
    stride = 2 * diagram.size
    entering = np.sort(roots)
    bounds = np.searchsorted(entering, diagram.starts * stride).tolist()
    pending = entering[:0]
    for layer in reversed(range(diagram.depth)):
        if not len(pending) and bounds[layer] == bounds[layer + 1]:
            continue
        is_due = pending >= diagram.spans[layer][0] * stride
        here = np.concatenate([pending[is_due], entering[bounds[layer] : bounds[layer + 1]]])
        if not len(here):
            continue
        here.sort()
        here = here[np.concatenate([[True], here[1:] != here[:-1]])]
        below = _child_keys(diagram, here)
        pending = np.concatenate([pending[~is_due], below[below > 1]])
        yield here, below


def _keys_one_by_one(diagram: Diagram, roots: Array) -> Iterator[tuple[Array, Array]]:
    """As `keys_by_layer`, in plain Python and with all layers in one item."""
    children, layers = diagram.children.T.tolist(), diagram.layer_of.tolist()
    ends = [
        divmod(key >> 1, diagram.size)[:: -1 if key & 1 else 1] for key in roots.tolist() if key > 1
    ]
    found, states = set(ends), len(diagram.children)
    while ends:
        left, right = ends.pop()
        lefts = children[left] if layers[left] >= layers[right] else [left] * states
        rights = children[right] if layers[right] >= layers[left] else [right] * states
        for pair in zip(lefts, rights):
            if (
                pair not in found
                and pair[0] not in (0, pair[1])
                and pair[1] != 1
                and pair != (1, 0)
            ):
                found.add(pair)
                ends.append(pair)
        if len(found) > thresholds.NARROW_LAYER_PAIRS * diagram.depth:
            yield from keys_by_layer(diagram, roots)
            return
    keys = np.sort(_keys(diagram, *np.array(list(found), np.intp).reshape(-1, 2).T))
    yield keys, _child_keys(diagram, keys)
