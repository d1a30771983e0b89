"""Run one slice of a plan as matrix products: forward for Pr{root}, and back for its derivatives.

Pr{root} is linear in each leaf's two probabilities, so its derivative by one of them is Pr{root}
given that state (Darwiche, 2003, "A differential approach to inference in Bayesian networks").
Nothing is subtracted either way. The first axis of every array runs over the columns.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from reliability_cli import progress
from reliability_cli.engine.elimination import sharing
from reliability_cli.engine.elimination.buffers import Buffers
from reliability_cli.engine.elimination.factors import Factor, members
from reliability_cli.engine.elimination.layouts import Layout, Product, products_of
from reliability_cli.engine.elimination.trees import Tree
from reliability_cli.engine.preprocess.logic import LEAF
from reliability_cli.numerics.precision import Array

ELIMINATING = "eliminating variables"
BYTES_A_CELL = 12  # A double has 8, and buffers of some sizes lie idle.


class Arithmetic:
    """This is the arithmetic of the table's own numbers."""

    def one(self, columns: int) -> Array:
        return np.ones(columns, int)

    def product(self, left: Array, right: Array, buffers: Buffers) -> Array:
        """Multiply two stacks of matrices."""
        shape = (max(len(left), len(right)), *left.shape[1:3], right.shape[3])
        product = buffers.empty(shape, left.dtype)
        if left.shape[3] == 1:
            return np.multiply(left, right, out=product)
        return np.matmul(left, right, out=product)


class WholeNumbers(Arithmetic):
    """Doubles hold whole numbers exactly while their sums are short, so a long sum is cut up."""

    terms: ClassVar[int]

    def product(self, left: Array, right: Array, buffers: Buffers) -> Array:
        step = self.terms
        total = self.short_product(left[..., :step], right[..., :step, :], buffers)
        for start in range(step, left.shape[3], step):
            run = slice(start, start + step)
            total += self.short_product(left[..., run], right[..., run, :], buffers)
        return total if left.shape[3] <= step else self.reduced(total, buffers)

    def short_product(self, left: Array, right: Array, buffers: Buffers) -> Array:
        return self.reduced(super().product(left, right, buffers), buffers)

    def reduced(self, sums: Array, buffers: Buffers) -> Array:
        """Make the numbers short again."""
        raise NotImplementedError


class _Source(NamedTuple):
    """A factor is a leaf's probabilities, or a gate's table."""

    leaf: int  # This is its position among the variables, if it has no table.
    table: Array | None
    bits: tuple[int | None, ...]  # By axis, this bit of the slice's number fixes it.

    def selection(self, number: int) -> tuple[int | slice, ...]:
        return tuple(slice(None) if bit is None else number >> bit & 1 for bit in self.bits)


class Plan:
    """It holds all that a slice needs, and nothing of the probabilities."""

    def __init__(self, factors: Sequence[Factor], tree: Tree, is_inverted: bool) -> None:
        bits = {index: bit for bit, index in enumerate(members(tree.sliced))}
        self.slices, self.cost, self.cells = 1 << len(bits), tree.cost(), tree.cells()
        self.peak_cells = tree.peak_cells()
        self.is_inverted = is_inverted
        self.sources = []
        for factor in factors:
            table = None if factor.kind == LEAF else factor.table()
            fixed_by = tuple(bits.get(index) for index in factor.indices)
            self.sources.append(_Source(factor.number, table, fixed_by))
        self.products = products_of(tree)
        self.root = tree.root
        # A node varies if it has a leaf below it. Only those are visited on the way back.
        self.varying = {node for node, factor in enumerate(factors) if factor.kind == LEAF}
        for product in self.products:
            if product.left in self.varying or product.right in self.varying:
                self.varying.add(product.node)


@dataclass(frozen=True, eq=False)
class Contraction:
    """It is a plan under one table, and can be sent to another machine."""

    plan: Plan
    table: Array  # This is [state, variable, column].
    outcome: int | None = None  # The derivatives of this outcome are wanted, if it is given.
    arithmetic: Arithmetic = field(default_factory=Arithmetic)
    buffers: Buffers = field(default_factory=Buffers)

    def total(self) -> Array:
        """Return the sum of all the slices' shares."""
        count = self.plan.slices
        shares: Iterator[Array] = map(self, range(count))
        if self.table.dtype != object:  # Decimals need their context, which this thread has.
            cells = self.plan.peak_cells if self.outcome is None else self.plan.cells
            slice_bytes = max(cells, 1) * BYTES_A_CELL * self.table.shape[2]
            shares = sharing.shares_of(self, count, slice_bytes)
        started, total = time.monotonic(), next(shares)
        lost = np.zeros_like(total)
        for number, share in enumerate(shares, 2):
            seconds_left = (time.monotonic() - started) * (count - number) / number
            progress.report(ELIMINATING, number / count, seconds_left)
            larger = total + (share - lost)  # By Kahan's sum, more slices add no more error.
            total, lost = larger, (larger - total) - (share - lost)
        return total

    def __call__(self, number: int) -> Array:
        """Return a slice's share of [outcome or state, row, column].

        Row 0 has Pr{root = outcome}. With an `outcome`, a row for each variable follows, which has
        Pr{root = outcome | state}.
        """
        with np.errstate(all="ignore"):  # The caller checks the sums for underflow.
            return self._share(number)

    def _share(self, number: int) -> Array:
        plan, table = self.plan, self.table
        values, operands = {}, []
        for node, source in enumerate(plan.sources):
            if source.table is None:
                values[node] = table[:, source.leaf][source.selection(number)].T
            else:
                values[node] = source.table[(None, *source.selection(number))].astype(table.dtype)
        for product in plan.products:
            left = product.left_layout.matrices(values.pop(product.left), self.buffers)
            right = product.right_layout.matrices(values.pop(product.right), self.buffers)
            values[product.node] = self.arithmetic.product(left, right, self.buffers)
            if self.outcome is not None:
                operands.append((product, left, right))
        rows = 1 if self.outcome is None else 1 + table.shape[1]
        shares = np.zeros((2, rows, table.shape[2]), table.dtype)
        outcomes = values[plan.root].reshape(-1, 2).T
        shares[:, 0] = outcomes[::-1] if plan.is_inverted else outcomes
        if self.outcome is not None:
            seed = np.zeros((table.shape[2], 2), table.dtype)
            seed[:, self.outcome ^ plan.is_inverted] = self.arithmetic.one(table.shape[2])
            for node, derivative in self._back(seed, operands).items():
                source = plan.sources[node]
                by_state = derivative.reshape(table.shape[2], -1).T
                shares[source.selection(number)[0], 1 + source.leaf] = by_state
        return shares

    def _back(self, seed: Array, operands: list[tuple[Product, Array, Array]]) -> dict[int, Array]:
        """Return the derivative by each leaf's factor. The operands are freed as they are used."""
        varying = self.plan.varying
        derivatives = {self.plan.root: seed} if self.plan.root in varying else {}
        while operands:
            product, left, right = operands.pop()
            if product.node not in varying:
                continue
            above = derivatives.pop(product.node).reshape(-1, *left.shape[1:3], right.shape[3])
            if product.left in varying:
                derivatives[product.left] = self._restored(product.left_layout, above, right.mT)
            if product.right in varying:
                derivatives[product.right] = self._restored(product.right_layout, left.mT, above)
        return derivatives

    def _restored(self, layout: Layout, left: Array, right: Array) -> Array:
        """Return a product that has the shape of an operand's matrices, in its own order."""
        if layout.is_transposed:
            left, right = right.mT, left.mT
        values = self.arithmetic.product(left, right, self.buffers)
        return layout.back(values, self.buffers) if layout.back else values
