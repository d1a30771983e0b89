"""Provide BDDs in CUDD, through `dd.cudd`."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from dd import cudd

from reliability_cli import thresholds
from reliability_cli.engine.backends import cudd_nodes
from reliability_cli.engine.backends.dd_common import DdBdd
from reliability_cli.engine.backends.protocol import Function, NodeTable

# This is no cap, but past it CUDD collects garbage far more often. A new manager clears a table in
# proportion to it, and few bits cannot make many nodes, so they get a small one.
_MEMORY_ESTIMATE = 2**28
_SMALL_MEMORY_ESTIMATE = 2**24
_FEW_BITS = 20
_FIRST_CACHE_SLOTS = 2**10  # a manager is made for each module, and most modules are small
_MAX_CACHE_SLOTS = 2**23  # this bounds the memory of each manager in a race
_MIN_HIT_PERCENT = 5  # the cache grows at this hit rate: low, because it starts small
_DEEP_STACK_BYTES = 120 * 2**20  # below the 128 MB that Linux keeps free for the stack to grow in


def new_manager(manager_type: Any, bits: int) -> Any:
    """Return a BDD or ZDD manager of CUDD, with our settings."""
    estimate = _SMALL_MEMORY_ESTIMATE if bits <= _FEW_BITS else _MEMORY_ESTIMATE
    manager = manager_type(estimate, _FIRST_CACHE_SLOTS)
    # CUDD's own reordering starts at moments that depend on addresses, so results would vary.
    manager.configure(reordering=False, min_hit=_MIN_HIT_PERCENT, max_cache_hard=_MAX_CACHE_SLOTS)
    return manager


class CuddBdd(DdBdd):
    def __init__(self, bits: int) -> None:
        if bits > thresholds.CUDD_DEEP_STACK_ABOVE_BITS:
            _deepen_stack()
        super().__init__(new_manager(cudd.BDD, bits), bits)

    def and_exists(self, left: Function, right: Function, bits: Sequence[int]) -> Function:
        return cudd.and_exists(left, right, [self._names[bit] for bit in bits])

    def export(self, roots: Sequence[Function]) -> NodeTable:
        if not has_readable_nodes():
            return super().export(roots)
        bits = sorted(range(len(self._names)), key=self.level_of, reverse=True)
        return cudd_nodes.read(roots, self.true, bits)


@cache
def has_readable_nodes() -> bool:
    """Return whether this build of CUDD lays its nodes out as `cudd_nodes` expects."""
    return cudd_nodes.is_readable(new_manager(cudd.BDD, 0))


def _deepen_stack() -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
        if 0 < soft < _DEEP_STACK_BYTES:
            resource.setrlimit(resource.RLIMIT_STACK, (_DEEP_STACK_BYTES, hard))
