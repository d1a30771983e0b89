"""Build the functions 'a and not b' for many pairs of a diagram's nodes, in one shared diagram.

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
    """Return a diagram with a root left[k] ∧ ¬right[k] for each k.

    The result is not reduced, and its variables are layer numbers of `diagram`.
    """
    roots = _keys(diagram, left, right)
    runs, total = [], 0
    find_keys = _keys_one_by_one if is_narrow(diagram) else keys_by_layer
    for run in find_keys(diagram, roots):
        runs.append(run)
        total += len(run[0])
        hint = "ask for mif, raw, rrw and dif, which need none"
        limits.enforce(total, limits.PAIR_NODES, "nodes for the logic derivatives", hint)
    keys = np.concatenate([[0, 1], *(layer_keys for layer_keys, _ in reversed(runs))])
    below = np.hstack(
        [terminals(len(diagram.children)), *(child_keys for _, child_keys in reversed(runs))]
    )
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
    """Yield for each layer, top first, how many pairs 'first root and not second root' visits."""
    roots = _keys(diagram, diagram.roots[:1], diagram.roots[1:])
    return (len(layer_keys) for layer_keys, _ in keys_by_layer(diagram, roots))


def _keys(diagram: Diagram, left: Array, right: Array) -> Array:
    """Return a number for each pair that grows with its layer, or 0 or 1 for a constant result."""
    higher, lower = np.maximum(left, right), np.minimum(left, right)
    keys = (higher * diagram.size + lower) * 2 + (left < right)
    keys[higher == 1] = 1
    keys[(left == 0) | (right == 1) | (left == right)] = 0
    return keys


def _child_keys(diagram: Diagram, keys: Array) -> Array:
    """Return [state, pair]: the keys of the children."""
    higher, lower = np.divmod(keys >> 1, diagram.size)
    first = diagram.children[:, higher]
    is_same_layer = diagram.layer_of[lower] == diagram.layer_of[higher]
    second = np.where(is_same_layer, diagram.children[:, lower], lower)
    swapped = (keys & 1).astype(bool)
    return _keys(diagram, np.where(swapped, second, first), np.where(swapped, first, second))


def keys_by_layer(diagram: Diagram, roots: Array) -> Iterator[tuple[Array, Array]]:
    """Yield each layer's ascending keys, and those of their children, from the top."""
    stride = 2 * diagram.size
    entering = np.sort(roots)
    bounds = np.searchsorted(entering, diagram.starts * stride).tolist()
    pending = entering[:0]
    for layer in reversed(range(diagram.depth)):
        if not len(pending) and bounds[layer] == bounds[layer + 1]:
            continue
        is_due = pending >= diagram.spans[layer][0] * stride
        layer_keys = np.concatenate([pending[is_due], entering[bounds[layer] : bounds[layer + 1]]])
        if not len(layer_keys):
            continue
        layer_keys.sort()
        layer_keys = layer_keys[np.concatenate([[True], layer_keys[1:] != layer_keys[:-1]])]
        below = _child_keys(diagram, layer_keys)
        pending = np.concatenate([pending[~is_due], below[below > 1]])
        yield layer_keys, below


def _keys_one_by_one(diagram: Diagram, roots: Array) -> Iterator[tuple[Array, Array]]:
    """Do as `keys_by_layer` does, but in plain Python and with all layers in one item."""
    children, layers = diagram.children.T.tolist(), diagram.layer_of.tolist()
    size, states = diagram.size, len(diagram.children)
    max_pairs = thresholds.NARROW_LAYER_PAIRS * diagram.depth
    waiting = []
    for key in roots.tolist():
        if key > 1:
            higher, lower = divmod(key >> 1, size)
            waiting.append((lower, higher) if key & 1 else (higher, lower))
    seen = set(waiting)
    while waiting:
        left, right = waiting.pop()
        lefts = children[left] if layers[left] >= layers[right] else [left] * states
        rights = children[right] if layers[right] >= layers[left] else [right] * states
        for pair in zip(lefts, rights):
            if pair in seen:
                continue
            is_constant = pair[0] in (0, pair[1]) or pair[1] == 1 or pair == (1, 0)
            if not is_constant:
                seen.add(pair)
                waiting.append(pair)
        if len(seen) > max_pairs:
            yield from keys_by_layer(diagram, roots)
            return
    left_nodes, right_nodes = np.array(list(seen), np.intp).reshape(-1, 2).T
    keys = np.sort(_keys(diagram, left_nodes, right_nodes))
    yield keys, _child_keys(diagram, keys)
