"""Compute the minimal negative function (MNF) as a relational product."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliability_cli import progress, thresholds
from reliability_cli.engine import operations
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.backends.protocol import Function
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.numerics.precision import Array


class MnfBatch(NamedTuple):
    diagram: Diagram  # a root for each MNF
    places: tuple[Array, ...]  # for each root: the derivative's step, variable and function


class _MnfManager:
    """This loads a diagram over variables y into a manager that has a copy x above each y."""

    def __init__(self, diagram: Diagram, reverse: bool = False) -> None:
        """With `reverse`, the order of the states is reversed: y ≥ x becomes y ≤ x."""
        arities = diagram.top_down_arities()
        self._shift = shift = max(arities, default=0) + 1  # x is the variable y + shift
        interleaved = {}
        for y, arity in arities.items():
            interleaved[y + shift] = arity
            interleaved[y] = arity
        self.manager = manager = Manager(interleaved)
        self.functions = manager.load(diagram)
        self._y_bits: list[int] = []
        for y in arities:
            self._y_bits += manager.bits[y]
        self._relation = manager.true  # y ≥ x in every variable
        for y, arity in reversed(arities.items()):
            lesser, greater = (y, y + shift) if reverse else (y + shift, y)
            ordered = manager.true
            for state in range(1, arity):
                ordered &= ~manager.at_least(lesser, state) | manager.at_least(greater, state)
            self._relation = ordered & self._relation

    def mnf(self, function: Function) -> Function:
        """Return MNF(f)(x) = ∃y: f(y) ∧ y ≥ x (Kvassay et al., eqs. 12 and 13)."""
        return self.manager.and_exists(function, self._relation, self._y_bits)

    def flatten(self, functions: Sequence[Function]) -> Diagram:
        """Return functions of x as a diagram over the original variables."""
        diagram = self.manager.flatten(functions)
        return replace(diagram, variables=diagram.variables - self._shift)


def monotone_equivalent(diagram: Diagram, outcome: int) -> Diagram:
    """Return the monotone function with the same minimal cut (outcome 0) or path vectors (1)."""
    mnfs = _MnfManager(diagram, reverse=bool(outcome))
    (function,) = mnfs.functions
    return mnfs.flatten([mnfs.mnf(function) if outcome else ~mnfs.mnf(~function)])


def derivative_mnfs(diagram: Diagram) -> Iterator[MnfBatch]:
    """Yield each nonzero MNF(∂φ(0→1)/∂xᵢ(s→s+1)), over monotone roots φ, variables and steps."""
    if _is_worth_sifting(diagram):
        diagram = operations.sifted(diagram)
    mnfs = _MnfManager(diagram)
    manager = mnfs.manager
    places: list[tuple[int, int, int]] = []
    batch: list[Function] = []
    nodes = 0
    layers = zip(diagram.variables.tolist(), diagram.arities.tolist())
    for done, (variable, arity) in enumerate(layers):
        progress.report("finding boundary states", done / diagram.depth)
        for root, function in enumerate(mnfs.functions):
            # The best state needs no cofactor: the MNF takes the best state of every y anyway.
            cofactors = [
                manager.restrict(function, {variable: state}) for state in range(arity - 1)
            ]
            cofactors.append(function)
            for step, (before, after) in enumerate(itertools.pairwise(cofactors)):
                if before != after:
                    places.append((step, variable, root))
                    batch.append(mnfs.mnf(after & ~before))
                    nodes += manager.node_count(batch[-1])
        if batch and (nodes > thresholds.MNF_BATCH_NODES or done == diagram.depth - 1):
            yield MnfBatch(mnfs.flatten(batch), tuple(np.array(places).T))
            places, batch, nodes = [], [], 0


def _is_worth_sifting(diagram: Diagram) -> bool:
    return (
        diagram.size * diagram.depth > thresholds.MNF_SIFT_ABOVE_WORK
        and thresholds.MNF_SIFT_ABOVE_WIDTH * diagram.depth**2
        < diagram.size
        <= thresholds.MNF_SIFT_UP_TO_NODES
        and not (diagram.arities > 2).any()
    )
