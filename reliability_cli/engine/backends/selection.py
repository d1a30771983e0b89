"""Choose the back end: the one that RELIABILITY_ENGINE names, or else the first installed.

The command line imports this module as it starts, so numpy and the libraries are imported on use.
"""

import os
import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from reliability_cli import thresholds
from reliability_cli.errors import ReliabilityError, quoted

if TYPE_CHECKING:
    from reliability_cli.engine.backends.protocol import Bdd, Zdd

CUDD, OXIDD, AUTOREF = "cudd", "oxidd", "autoref"
_MODULES = {CUDD: "dd.cudd", OXIDD: "oxidd.bcdd", AUTOREF: "dd.autoref"}  # the preferred one first
_SOURCES = {
    CUDD: "dd has it for Linux x86-64 and Python 3.11 to 3.13",
    OXIDD: "`pip install oxidd` adds it",
    AUTOREF: "`pip install dd` adds it",
}


def engine() -> str:
    for name in (_wanted(), *_MODULES):
        if name in _MODULES and is_installed(name):
            return name
    raise ReliabilityError("no decision-diagram library is installed", "run `pip install oxidd`")


def note() -> str:
    """Return what a user should know of the engine: nothing, if it is native and as asked."""
    wanted, used = _wanted(), engine()
    parts = []
    if wanted and wanted not in _MODULES:
        names = ", ".join(_MODULES)
        parts.append(f"RELIABILITY_ENGINE is {quoted(wanted)}, not one of {names}, so {used} runs")
    elif wanted and wanted != used:
        parts.append(f"the engine {wanted} is not installed ({_SOURCES[wanted]}), so {used} runs")
    if used == AUTOREF:
        remedy = "RELIABILITY_ENGINE asks for it" if wanted == used else "try `pip install oxidd`"
        parts.append(f"the pure-Python engine gives the same answers, far more slowly ({remedy})")
    return "; ".join(parts)


def new_bdd(bits: int) -> "Bdd":
    name = engine()
    if name == CUDD:
        from reliability_cli.engine.backends.cudd import CuddBdd

        return CuddBdd(bits)
    if name == OXIDD:
        from reliability_cli.engine.backends.oxidd_bdd import OxiddBdd

        return OxiddBdd(bits)
    from reliability_cli.engine.backends.autoref import AutorefBdd

    return AutorefBdd(bits)


def new_zdd(elements: int, is_monotone: bool) -> "Zdd[Any]":
    """Return a store for a function's minimal sets. A native one needs a monotone function."""
    if is_monotone and engine() == CUDD and 0 < elements <= thresholds.CUDD_ZDD_MAX_ELEMENTS:
        from reliability_cli.engine.backends.cudd_zdd import CuddZdd

        return CuddZdd(elements)
    if is_monotone and engine() == OXIDD:
        from reliability_cli.engine.backends.oxidd_zdd import OxiddZdd

        return OxiddZdd(elements)
    from reliability_cli.engine.backends.python_zdd import PythonZdd

    return PythonZdd()


def description() -> str:
    name = engine()
    if name == OXIDD:
        return f"OxiDD {import_module('oxidd').__version__}"
    version = import_module("dd").__version__
    if name == CUDD:
        return f"CUDD {import_module('dd.cudd').__version__} through dd {version}"
    return f"dd.autoref {version}, pure Python"


def skip_networkx() -> None:
    """Import `dd` without networkx, which it only uses for export and which doubles start-up.

    Call this only in the command's own processes, since a user's program may need that export.
    """
    if "networkx" in sys.modules or "dd" in sys.modules or not find_spec("dd"):
        return
    if _wanted() != OXIDD:
        sys.modules["networkx"] = None  # type: ignore[assignment]
        try:
            import_module("dd")
        finally:
            del sys.modules["networkx"]


def _wanted() -> str:
    return os.environ.get("RELIABILITY_ENGINE", "").strip().lower()


@cache
def is_installed(name: str) -> bool:
    try:
        import_module(_MODULES[name])
    except ImportError:
        return False
    return True
