"""Turn exported BDD nodes into a `Diagram`, whose nodes test variables and not bits."""

import numpy as np

from reliability_cli.engine.backends.protocol import NodeTable
from reliability_cli.engine.diagram.arrays import Diagram, starts_of, terminals
from reliability_cli.numerics.precision import Array


def flattened(table: NodeTable, variables: Array, first_bits: Array, arities: Array) -> Diagram:
    """Return the table's diagram. The arrays describe the manager's variables, bottom first."""
    bit, low, high, roots = _without_complements(table)
    layer_of_bit = np.full(int((arities - 1).sum()) + 1, -1)  # the last entry serves bit −1
    layer_of_bit[first_bits] = np.arange(len(variables))

    # A function that depends on a variable depends on its first bit, so these are the nodes.
    layer = layer_of_bit.astype(np.min_scalar_type(-len(variables) - 1)).take(bit)
    nodes = np.argsort(layer, kind="stable")  # short keys get a radix sort
    layer = layer.take(nodes)
    bounds = layer.searchsorted(np.arange(len(variables) + 1, dtype=layer.dtype))
    nodes, layer, widths = nodes[bounds[0] :], layer[bounds[0] :], np.diff(bounds)
    used = widths > 0
    children = [low.take(nodes)]
    cursor = high.take(nodes)
    for state in range(1, arities[used].max(initial=2) - 1):
        tested = (bit[cursor] == first_bits[layer] + state) & (state < arities[layer] - 1)
        children.append(np.where(tested, low[cursor], cursor))
        cursor = np.where(tested, high[cursor], cursor)
    children.append(cursor)

    renumbered = np.zeros(len(bit), np.intp)
    renumbered[1] = 1
    renumbered[nodes] = np.arange(2, len(nodes) + 2)
    table_of_children = np.empty((len(children), len(nodes) + 2), np.intp)
    table_of_children[:, :2] = terminals(len(children))
    for row, state_children in zip(table_of_children, children):
        row[2:] = renumbered.take(state_children)
    return Diagram(
        table_of_children,
        starts_of(widths[used]),
        variables[used],
        arities[used],
        np.zeros(used.sum(), bool),
        renumbered[roots],
    )


def _without_complements(table: NodeTable) -> tuple[Array, Array, Array, Array]:
    """Return each node's bit and two children, and the roots. An unreached node has bit −1."""
    if _is_plain(table):
        low, high = (np.append(0, (edge + 1) >> 1) for edge in (table.low, table.high))
        return np.append(-1, table.bit), low, high, (table.roots + 1) >> 1
    low, high = (np.stack([edge ^ 1, edge], axis=1).ravel() for edge in (table.low, table.high))
    reached = np.zeros(len(low), bool)
    reached[:2] = True
    position = np.zeros(len(low), np.intp)
    frontier = table.roots
    while len(frontier):
        frontier = frontier[~reached[frontier]]
        position[frontier] = np.arange(len(frontier))
        frontier = frontier[position[frontier] == np.arange(len(frontier))]  # drop duplicates
        reached[frontier] = True
        frontier = np.concatenate([low[frontier], high[frontier]])
    return np.where(reached, np.repeat(table.bit, 2), -1), low, high, table.roots


def _is_plain(table: NodeTable) -> bool:
    """Return whether all nodes are reached, and only the constant by a complement edge."""
    is_target = np.zeros(2 * len(table.bit), bool)
    is_target[table.roots] = is_target[table.low] = is_target[table.high] = True
    return bool(is_target[3::2].all() and not is_target[2::2].any())
