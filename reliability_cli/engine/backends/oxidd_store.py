"""Let an OxiDD manager grow.

OxiDD fixes the room for nodes and the size of the cache when a manager is made, and a large one is
slow to make. So a store starts small, and copies its nodes to a larger manager when they fill it.
Callers hold `Handle`s, which are then pointed at the copies.
"""

import operator
import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar
from weakref import ref

from oxidd.util import DDMemoryError

from reliability_cli import thresholds
from reliability_cli.engine.backends import deep_stack, oxidd_transfer


class _Size(NamedTuple):
    nodes: int  # 16 bytes each, touched only when used
    cache_entries: int  # 20 bytes each, all written at the start and at each garbage collection
    grow_above: int  # live nodes


# Garbage is collected at this many times `grow_above` nodes, live or dead, so growth comes in time.
_COLLECT_ABOVE = 4
_FULL_SHARE = 7 / 8  # we collect before OxiDD's own thread does, at 95%, in mid-operation
# Each manager has a thread that stays idle here, and by default reserves 1 GB for its stack.
_STACK_VARIABLE, _IDLE_STACK_BYTES = "OXIDD_STACK_SIZE", 2**21
_Answer = TypeVar("_Answer")


def new_manager(manager_type: Any, variables: int, nodes: int, cache_entries: int) -> Any:
    is_set = _STACK_VARIABLE in os.environ
    os.environ.setdefault(_STACK_VARIABLE, str(_IDLE_STACK_BYTES))
    try:
        manager = manager_type(nodes, cache_entries, 1)  # a second thread gains nothing
    finally:
        if not is_set:
            os.environ.pop(_STACK_VARIABLE, None)
    manager.add_vars(variables)
    return manager


class Handle:
    """A handle holds a function or a family. It has no hash, as growth changes its node."""

    __slots__ = ("__weakref__", "node", "store")
    node: Any
    store: "Store"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Handle) and self.node == other.node

    def __invert__(self) -> "Handle":
        return self.store.handle(~self.node)

    def __and__(self, other: "Handle") -> "Handle":
        return self.store.apply(operator.and_, self, other)

    def __or__(self, other: "Handle") -> "Handle":
        return self.store.apply(operator.or_, self, other)


class Store:
    def __init__(self, manager_type: Any, variables: int) -> None:
        self._manager_type, self._variables = manager_type, variables
        self.is_deep = (
            variables > thresholds.OXIDD_DEEP_STACK_ABOVE_VARIABLES and not deep_stack.is_current()
        )
        self._handles: list[ref[Handle]] = []
        self._prune_above = thresholds.OXIDD_SPARE_REFERENCES
        sizes = [_Size(*size) for size in thresholds.OXIDD_SIZES]
        # The first is the present size, and the store grows through the rest.
        self._sizes = [size for size in sizes if variables <= size.grow_above]
        self._adopt(self._new_manager())

    def handle(self, node: Any) -> Handle:
        handle = Handle()
        handle.node, handle.store = node, self
        self._handles.append(ref(handle))
        if len(self._handles) > self._prune_above:
            self.handles()
        if self._stored_nodes() > self._collect_above:
            self._make_room()
        return handle

    def handles(self) -> list[Handle]:
        """Return the handles that are still held, oldest first, and forget the rest."""
        targets = [reference() for reference in self._handles]
        held = [handle for handle in targets if handle is not None]
        self._handles = list(map(ref, held))
        self._prune_above = thresholds.OXIDD_SPARE_REFERENCES + 4 * len(held)
        return held

    def apply(self, operation: Callable[[Any, Any], Any], left: Handle, right: Handle) -> Handle:
        """Do as `make` does for an operation on two handles, with less overhead."""
        if self.is_deep:
            return self.make(lambda: operation(left.node, right.node))
        try:
            node = operation(left.node, right.node)
        except DDMemoryError:
            self._grow()
            return self.apply(operation, left, right)
        return self.handle(node)

    def ite(self, condition: Handle, high: Handle, low: Handle) -> Handle:
        if self.is_deep:
            return self.make(lambda: condition.node.ite(high.node, low.node))
        try:
            node = condition.node.ite(high.node, low.node)
        except DDMemoryError:
            self._grow()
            return self.ite(condition, high, low)
        return self.handle(node)

    def make(self, operation: Callable[[], Any]) -> Handle:
        """Run an operation that gives a node, and grow the store if it runs out of room.

        The operation may run again in a larger manager, so it must keep no node of this one.
        """
        while True:
            try:
                node = self.run(operation)
            except DDMemoryError:
                self._grow()
            else:
                return self.handle(node)

    def run(self, work: Callable[..., _Answer], *arguments: Any) -> _Answer:
        """Run work in which OxiDD recurses, on a deep stack if it may need one."""
        return deep_stack.call(work, *arguments) if self.is_deep else work(*arguments)

    def live_nodes(self) -> int:
        # `gc` does nothing while OxiDD's own thread collects. An exclusive lock waits for that.
        wait = partial(self.manager.add_vars, 0)
        wait()
        self.manager.gc()
        wait()
        return self.manager.num_inner_nodes()

    def order(self) -> list[int]:
        """Return the variables, top first."""
        return list(map(self.manager.level_to_var, range(self._variables)))

    def move(
        self,
        order: Sequence[int],
        held: Sequence[Handle],
        nodes: Sequence[Any],
        variables: Sequence[int] | None = None,
    ) -> None:
        """Go on in a new manager of this order, with all the handles at copies of these nodes.

        The nodes may be in another manager, whose variable v is `variables[v]` here.
        """
        manager = self._new_manager()
        manager.set_var_order(order)
        try:
            copies = self.run(oxidd_transfer.copied, nodes, manager, variables or range(len(order)))
        except MemoryError:
            self._next_size()
            self.move(order, held, nodes, variables)
            return
        for handle, node in zip(held, copies):
            handle.node = node
        self._adopt(manager)

    def _make_room(self) -> None:
        if self.live_nodes() > self._sizes[0].grow_above:
            self._grow()

    def _next_size(self) -> None:
        if len(self._sizes) == 1:
            raise MemoryError("OxiDD has no larger manager")
        del self._sizes[0]

    def _grow(self) -> None:
        self._next_size()
        held = self.handles()
        self.move(self.order(), held, [handle.node for handle in held])

    def _new_manager(self) -> Any:
        size = self._sizes[0]
        return new_manager(self._manager_type, self._variables, size.nodes, size.cache_entries)

    def _adopt(self, manager: Any) -> None:
        self.manager, self._stored_nodes = manager, manager.approx_num_inner_nodes
        size = self._sizes[0]
        self._collect_above = min(_COLLECT_ABOVE * size.grow_above, int(_FULL_SHARE * size.nodes))
