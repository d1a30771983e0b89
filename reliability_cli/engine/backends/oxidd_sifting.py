"""Add sifting to OxiDD: each variable in turn is moved to where the diagram is smallest.

OxiDD can set an order. Each such call clears the whole cache and visits every level, so the work
is done in a manager of its own, which has no cache and only the variables that matter.
"""

from typing import Any

import numpy as np
from oxidd.bcdd import BCDDManager

from reliability_cli.engine.backends import oxidd_transfer
from reliability_cli.engine.backends.oxidd_store import Store, new_manager

_MAX_GROWTH = 1.2  # a variable goes no further once the diagram has grown so, as in CUDD
# A small diagram does not repay so wide a search: on netlists, this halves the whole time.
_SMALL_NODES, _MAX_GROWTH_IF_SMALL = 50_000, 1.02
# A call has a high fixed cost, so it moves this many levels. Those around the best are then tried.
_STRIDE = 4
# OxiDD ends the process if room runs out in a swap. A variable that sinks by k levels leaves fewer
# than 2ᵏ⁺¹ nodes for each of its own; the last swap also holds those that it replaces.
_ROOM_PER_NODE = 2 ** (_STRIDE + 2)
_SPARE_ROOM = 2**18  # OxiDD hands out room in large pieces
_MAX_ROOM = 2**31 - 2


def sift(store: Store) -> None:
    held = store.handles()
    functions = [handle for handle in held if not _is_literal(handle.node)]
    if not functions:
        return
    nodes = [handle.node for handle in functions]
    widths = np.bincount(oxidd_transfer.node_table(nodes).bit[1:]).tolist()
    order = store.order()
    support = [bit for bit in order if bit < len(widths) and widths[bit]]
    room = _ROOM_PER_NODE * sum(widths) + _SPARE_ROOM
    if room > _MAX_ROOM:
        return
    manager = new_manager(BCDDManager, len(support), room, 1)
    nodes = oxidd_transfer.copied(
        nodes, manager, {bit: variable for variable, bit in enumerate(support)}
    )
    manager.gc()
    max_growth = _MAX_GROWTH if sum(widths) > _SMALL_NODES else _MAX_GROWTH_IF_SMALL
    for variable in sorted(range(len(support)), key=lambda variable: -widths[support[variable]]):
        _sift_variable(manager, variable, len(support), max_growth)

    # The other variables keep their levels, and their literals join the functions for the copy.
    sifted = (support[manager.level_to_var(level)] for level in range(len(support)))
    moved = set(support)
    new_order = [next(sifted) if bit in moved else bit for bit in order]
    literals = [handle for handle in held if _is_literal(handle.node)]
    signs = [(handle.node.node_var(), _is_positive(handle.node)) for handle in literals]
    store.move(new_order, functions, nodes, support)
    for handle, (bit, is_positive) in zip(literals, signs):
        node = store.manager.true() if bit is None else store.manager.var(bit)
        handle.node = node if is_positive else ~node


def _is_literal(node: Any) -> bool:
    """Return whether the node is a literal or a constant."""
    return all(child.node_var() is None for child in node.cofactors() or ())


def _is_positive(literal: Any) -> bool:
    """Return whether it is a plain variable or the constant 1."""
    cofactors = literal.cofactors()
    if cofactors is None:
        return literal.valid()
    high, _ = cofactors
    return high.valid()


def _sift_variable(manager: Any, variable: int, levels: int, max_growth: float) -> None:
    start = best = level = manager.var_to_level(variable)
    sizes = {start: manager.num_inner_nodes()}

    def move_to(target: int) -> None:
        nonlocal level, best
        while level != target:
            step = max(-_STRIDE, min(_STRIDE, target - level))
            top, bottom = sorted((level, level + step))
            passed = list(map(manager.level_to_var, range(top, bottom + 1)))
            manager.set_var_order([*passed[1:], variable] if step > 0 else [variable, *passed[:-1]])
            level += step
        sizes[level] = manager.num_inner_nodes()
        if sizes[level] < sizes[best]:
            best = level

    for end in sorted((0, levels - 1), key=lambda end: abs(end - start)):
        move_to(start)
        while level != end and sizes[level] <= max_growth * sizes[best]:
            move_to(level + max(-_STRIDE, min(_STRIDE, end - level)))
    near = range(max(0, best - _STRIDE + 1), min(levels, best + _STRIDE))
    if level >= best:
        near = near[::-1]
    for target in near:
        if target not in sizes:
            move_to(target)
    move_to(best)
