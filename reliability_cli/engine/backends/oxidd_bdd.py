"""Provide BDDs with complement edges in OxiDD."""

import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial, reduce
from typing import Any

from oxidd.bcdd import BCDDManager
from oxidd.util import BooleanOperator

from reliability_cli.engine.backends import oxidd_sifting, oxidd_transfer
from reliability_cli.engine.backends.oxidd_store import Store
from reliability_cli.engine.backends.protocol import Function, NodeTable


class OxiddBdd:
    """Every function that it is given is one of its own `Handle`s."""

    def __init__(self, bits: int) -> None:
        self._bits = bits
        self._store = store = Store(BCDDManager, bits)
        self.true: Function = store.handle(store.manager.true())
        self.false: Function = store.handle(store.manager.false())
        self.ite: Callable[[Any, Any, Any], Function] = store.ite
        self.xor: Callable[[Any, Any], Function] = partial(store.apply, operator.xor)
        self.live_nodes = store.live_nodes

    def bit(self, bit: int) -> Function:
        try:
            node = self._store.manager.var(bit)
        except MemoryError:
            return self.cube([bit], "1")
        return self._store.handle(node)

    def cube(self, bits: Sequence[int], pattern: str) -> Function:
        literals = [(bit, mark == "1") for bit, mark in zip(bits, pattern) if mark != "-"]
        return self._store.make(lambda: self._product(literals))

    def restrict(self, function: Any, values: Mapping[int, bool]) -> Function:
        """OxiDD has no cofactor, but ∃x: f ∧ x is one."""
        return self._store.make(
            lambda: self._and_exists(function.node, self._product(values.items()), values)
        )

    def and_exists(self, left: Any, right: Any, bits: Sequence[int]) -> Function:
        return self._store.make(lambda: self._and_exists(left.node, right.node, bits))

    def node_count(self, function: Any) -> int:
        if self._store.is_deep:
            return self._store.run(function.node.node_count)
        return function.node.node_count()

    def keys(self, functions: Sequence[Any]) -> Sequence[Hashable]:
        """A handle has no hash, since its node changes when the store grows."""
        return [function.node for function in functions]

    def top_level(self, function: Any) -> int:
        level = function.node.node_level()
        return self._bits if level is None else level

    def level_of(self, bit: int) -> int:
        return self._store.manager.var_to_level(bit)

    def sift(self) -> None:
        self._store.run(oxidd_sifting.sift, self._store)

    def export(self, roots: Sequence[Any]) -> NodeTable:
        return self._store.run(oxidd_transfer.node_table, [root.node for root in roots])

    def _and_exists(self, left: Any, right: Any, bits: Iterable[int]) -> Any:
        quantified = self._product((bit, True) for bit in bits)
        return left.apply_exists(BooleanOperator.AND, right, quantified)

    def _product(self, literals: Iterable[tuple[int, bool]]) -> Any:
        """Join the literals from the bottom up, so that each adds one node."""
        manager = self._store.manager
        nodes = [manager.var(bit) if value else manager.not_var(bit) for bit, value in literals]
        nodes.sort(key=operator.methodcaller("node_level"), reverse=True)
        return reduce(operator.and_, nodes, manager.true())
