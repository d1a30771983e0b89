"""Exact system reliability and component importance, from decision diagrams.

    >>> import reliability_cli as reliability
    >>> model = reliability.load("pair.yaml", content=b"structure: a | b", p=0.9)
    >>> list(reliability.availability(model)[0].rows)
    [{'availability': 0.99, 'unavailability': 0.01, 'state_frequency': 0.75}]

The names in `__all__` are the public interface; everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reliability_cli.errors import InputError, LimitError, ReliabilityError
from reliability_cli.version import VERSION

if TYPE_CHECKING:
    from reliability_cli.analysis.availability import availability
    from reliability_cli.analysis.boundary import cutsets, pathsets
    from reliability_cli.analysis.curve import curve
    from reliability_cli.analysis.derivatives import dpld
    from reliability_cli.analysis.importance import importance
    from reliability_cli.analysis.info import info
    from reliability_cli.analysis.result import Result
    from reliability_cli.formats.load import load
    from reliability_cli.model.system import Model
    from reliability_cli.render.drawing import draw
    from reliability_cli.render.formulas import formula
    from reliability_cli.render.report import report

__version__ = VERSION
__all__ = [
    "InputError",
    "LimitError",
    "Model",
    "ReliabilityError",
    "Result",
    "availability",
    "curve",
    "cutsets",
    "dpld",
    "draw",
    "formula",
    "importance",
    "info",
    "load",
    "pathsets",
    "report",
]
# Imported at first use, so that `--help` loads neither numpy nor CUDD.
_HOMES = {
    "Model": "model.system",
    "Result": "analysis.result",
    "availability": "analysis.availability",
    "curve": "analysis.curve",
    "cutsets": "analysis.boundary",
    "dpld": "analysis.derivatives",
    "draw": "render.drawing",
    "formula": "render.formulas",
    "importance": "analysis.importance",
    "info": "analysis.info",
    "load": "formats.load",
    "pathsets": "analysis.boundary",
    "report": "render.report",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
