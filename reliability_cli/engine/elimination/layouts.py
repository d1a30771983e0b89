"""Lay out the operands of each node of a tree, so that their product is a stack of matrix products.

An index of both operands is summed, or else kept as one of the stack; the other indices are the
rows and the columns. Moving numbers takes more time than multiplying them, so few are moved, and
in long runs.
"""

from typing import NamedTuple

from reliability_cli.engine.elimination.buffers import Buffers
from reliability_cli.engine.elimination.factors import members
from reliability_cli.engine.elimination.moves import Move
from reliability_cli.engine.elimination.trees import Tree
from reliability_cli.numerics.precision import Array


class Layout(NamedTuple):
    there: Move | None
    back: Move | None
    shape: tuple[int, int, int, int]  # It is the table's columns, the stack, and the two sides.
    is_transposed: bool  # BLAS reads a transposed matrix in place.

    def matrices(self, values: Array, buffers: Buffers) -> Array:
        values = (self.there(values, buffers) if self.there else values).reshape(self.shape)
        return values.mT if self.is_transposed else values


class Product(NamedTuple):
    node: int
    left: int
    right: int
    left_layout: Layout
    right_layout: Layout


def products_of(tree: Tree) -> list[Product]:
    """Return the products in the order in which they are taken."""
    legs, products = tree.legs, []
    orders = {
        leaf: [index for index in scope if legs[leaf] >> index & 1]
        for leaf, scope in enumerate(tree.scopes)
    }
    next_uses = _next_uses(tree)
    for node in tree.bottom_up():
        # The larger operand gives the columns, which vary fastest, so its runs stay long.
        left, right = sorted(tree.children[node], key=lambda child: legs[child].bit_count())
        of_left, of_right = orders.pop(left), orders.pop(right)
        shared, next_use = legs[left] & legs[right], next_uses[node]
        stack = _among(of_right, shared & legs[node])
        summed = _among(of_right, shared & ~legs[node])
        rows, columns = _among(of_left, ~shared), _among(of_right, ~shared)
        if of_right not in (stack + summed + columns, stack + columns + summed):
            columns = _for_later(columns, next_use)
        if of_left not in (stack + rows + summed, stack + summed + rows):
            rows = _for_later(rows, next_use)
        orders[node] = stack + rows + columns
        layouts = _layout(of_left, stack, rows, summed), _layout(of_right, stack, summed, columns)
        products.append(Product(node, left, right, *layouts))
    return products


def _next_uses(tree: Tree) -> dict[int, dict[int, int]]:
    """Return, by node and leg, the depth of the next product in which both operands have it."""
    uses, depths = {tree.root: {tree.output: 0}}, {tree.root: 0}
    for node in reversed(tree.bottom_up()):
        left, right = tree.children[node]
        shared = tree.legs[left] & tree.legs[right]
        for child in (left, right):
            depths[child] = depths[node] + 1
            uses[child] = {
                index: depths[child] if shared >> index & 1 else uses[node][index]
                for index in members(tree.legs[child])
            }
    return uses


def _for_later(indices: list[int], next_use: dict[int, int]) -> list[int]:
    """Put first the indices that will be moved soonest, so that the last ones can stay."""
    return sorted(indices, key=lambda index: -next_use[index])


def _among(indices: list[int], mask: int) -> list[int]:
    return [index for index in indices if mask >> index & 1]


def _layout(order: list[int], stack: list[int], rows: list[int], columns: list[int]) -> Layout:
    is_transposed = bool(order) and order[-1] in rows and bool(columns)
    if is_transposed:
        rows, columns = columns, rows
    wanted = stack + rows + columns
    shape = (-1, 1 << len(stack), 1 << len(rows), 1 << len(columns))
    if order == wanted:
        return Layout(None, None, shape, is_transposed)
    return Layout(Move(order, wanted), Move(wanted, order), shape, is_transposed)
