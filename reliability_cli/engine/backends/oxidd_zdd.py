"""Provide ZDDs in OxiDD, for the minimal sets of monotone functions."""

import operator
import sys
from collections.abc import Callable
from functools import partial

from oxidd.zbdd import ZBDDManager

from reliability_cli.engine.backends import oxidd_transfer
from reliability_cli.engine.backends.oxidd_store import Handle, Store
from reliability_cli.engine.backends.protocol import BASE, EMPTY, ZddNode


class OxiddZdd:
    def __init__(self, elements: int) -> None:
        self._store = store = Store(ZBDDManager, elements)
        self.empty = store.handle(store.manager.empty())
        self.base = store.handle(store.manager.base())
        # In a monotone function the only supersets met are equal sets, so the difference serves.
        self.without_supersets: Callable[[Handle, Handle], Handle]
        self.without_supersets = partial(store.apply, operator.sub)

    def node(self, element: int, without: Handle, within: Handle) -> Handle:
        store = self._store
        return store.apply(
            lambda high, low: store.manager.singleton(element).make_node(high, low), within, without
        )

    def export(self, root: Handle) -> tuple[list[ZddNode], int]:
        nodes, (number,) = oxidd_transfer.walked([root.node])
        return [(sys.maxsize, EMPTY, EMPTY), (sys.maxsize, BASE, EMPTY), *nodes], number
