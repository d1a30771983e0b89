"""Provide BDDs in pure Python, through `dd.autoref`."""

import sys
import weakref
from collections.abc import Sequence

from dd import autoref

from reliability_cli.engine.backends.dd_common import DdBdd
from reliability_cli.engine.backends.protocol import Function

# `dd` recurses for each bit on a path, and one recursive operation can call another.
_FRAMES_PER_BIT = 4
_CALLER_FRAMES = 1_000  # Python's default limit, left for the code that calls `dd`


class AutorefBdd(DdBdd):
    def __init__(self, bits: int) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_PER_BIT * bits + _CALLER_FRAMES))
        manager = autoref.BDD()
        # In a cycle of garbage, the node table could die before its nodes, and complain of them.
        # A finalizer holds its arguments, so this one keeps the table alive and does nothing.
        weakref.finalize(manager, id, manager._bdd).atexit = False
        super().__init__(manager, bits)

    def and_exists(self, left: Function, right: Function, bits: Sequence[int]) -> Function:
        return self._manager.exist([self._names[bit] for bit in bits], left & right)
