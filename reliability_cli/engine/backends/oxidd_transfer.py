"""Take nodes out of an OxiDD manager, into another or into a table.

Many nodes go through a DDDMP file, which is several times as fast as a walk from Python. Few are
walked, and so are all where no file can be written.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import Any, BinaryIO

import numpy as np
from oxidd.util import DDDMPFile
from oxidd.zbdd import ZBDDManager

from reliability_cli import thresholds
from reliability_cli.engine.backends import scratch
from reliability_cli.engine.backends.protocol import NodeTable
from reliability_cli.numerics.precision import Array

Walk = list[tuple[int, int, int]]  # each node's variable, low child and high child


def copied(
    roots: Sequence[Any], target: Any, variables: Sequence[int] | Mapping[int, int]
) -> list[Any]:
    """Copy the roots to `target`, with variable v as `variables[v]`, in an unchanged order."""
    if _are_many(roots):
        with suppress(OSError), scratch.file_name() as name:
            roots[0].manager.export_dddmp(name, roots)
            with DDDMPFile(name) as file:
                return target.import_dddmp(file, [variables[v] for v in file.support_var_order])
    is_zdd = isinstance(target, ZBDDManager)
    copies = _terminals(target)
    nodes, root_numbers = walked(roots)
    for variable, low, high in nodes:
        if is_zdd:
            copies.append(
                target.singleton(variables[variable]).make_node(copies[high], copies[low])
            )
        else:
            copies.append(target.var(variables[variable]).ite(copies[high], copies[low]))
    return [copies[number] for number in root_numbers]


def node_table(roots: Sequence[Any]) -> NodeTable:
    """Return a table of BDD nodes, in an order that depends on the functions alone."""
    if _are_many(roots):
        with suppress(OSError, ValueError), scratch.file_name() as name:
            roots[0].manager.export_dddmp(name, roots, ascii=True)
            with open(name, "rb") as file:
                return _read(file)
    nodes, root_numbers = walked(roots)
    bit, low, high = np.array([(-1, 1, 1), *nodes], np.intp).T
    low, high, edges = (
        np.maximum(2 * np.array(numbers, np.intp) - 1, 0) for numbers in (low, high, root_numbers)
    )
    return NodeTable(bit, low, high, edges)


def walked(roots: Sequence[Any]) -> tuple[Walk, list[int]]:
    """Return the nodes, children first and numbered from 2, and the numbers of the roots."""
    if not roots:
        return [], []
    numbers = {node: number for number, node in enumerate(_terminals(roots[0].manager))}
    nodes: Walk = []
    waiting = list(roots)
    while waiting:
        node = waiting.pop()
        if node in numbers:
            continue
        high, low = node.cofactors()
        low_number, high_number = numbers.get(low), numbers.get(high)
        if low_number is None or high_number is None:
            waiting += node, high, low
        else:
            numbers[node] = len(numbers)
            nodes.append((node.node_var(), low_number, high_number))
    return nodes, [numbers[root] for root in roots]


def _terminals(manager: Any) -> list[Any]:
    if isinstance(manager, ZBDDManager):
        return [manager.empty(), manager.base()]
    return [manager.false(), manager.true()]


def _are_many(roots: Sequence[Any]) -> bool:
    sizes = accumulate(root.node_count() for root in roots)
    return any(total > thresholds.OXIDD_FILE_ABOVE_NODES for total in sizes)


def _read(file: BinaryIO) -> NodeTable:
    """Read a DDDMP file. Raise ValueError if it is malformed, as when a full disk cut it short."""
    header = {}
    for line in file:
        key, *values = line.split()
        if key == b".nodes":
            break
        header[key] = values
    file.readline()  # the constant
    # A line has the node's number, its variable's rank in the support, and its high and low edges.
    lines, end, _ = file.read().rpartition(b".end")
    if not end:
        raise ValueError("the file is incomplete")
    table = np.fromstring(lines, np.intp, sep=" ").reshape(int(header[b".nnodes"][0]) - 1, 4)
    variables, levels, roots = (
        np.array(header[key]).astype(np.intp) for key in (b".ids", b".permids", b".rootids")
    )
    rank = np.append(len(variables), table[:, 1])
    if (np.diff(rank) > 0).any():
        raise ValueError("the levels do not come bottom first")
    high, low = (np.append(1, _edges(table[:, column])) for column in (2, 3))
    bit = np.append(variables[np.argsort(levels)], -1)[rank]
    return _sorted(NodeTable(bit, low, high, _edges(roots)))


def _edges(signed: Array) -> Array:
    """DDDMP numbers its nodes from 1, and marks a complement with a minus sign."""
    return 2 * np.abs(signed) - 1 - (signed < 0)


def _sorted(table: NodeTable) -> NodeTable:
    """Sort each level's nodes by their children. The levels must come bottom first.

    OxiDD's order follows its addresses, which its garbage collector's thread can change from run to
    run. The last digit of a sum would then change too.
    """
    bit, low, high, roots = table
    renamed = np.arange(2 * len(bit))
    starts = np.flatnonzero(np.diff(bit)) + 1
    for start, end in pairwise([*starts.tolist(), len(bit)]):
        lows, highs = renamed.take(low[start:end]), renamed.take(high[start:end])
        order = (lows * len(renamed) + highs).argsort()
        low[start:end], high[start:end] = lows.take(order), highs.take(order)
        old, new = 2 * (order + start), np.arange(2 * start, 2 * end, 2)
        renamed[old], renamed[old + 1] = new, new + 1
    return NodeTable(bit, low, high, renamed.take(roots))
