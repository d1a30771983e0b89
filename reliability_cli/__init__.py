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
    from reliability_cli.commands.availability import availability
    from reliability_cli.commands.compare.command import compare
    from reliability_cli.commands.curve.command import curve
    from reliability_cli.commands.cutsets.command import cutsets, pathsets
    from reliability_cli.commands.documents.convert import convert
    from reliability_cli.commands.documents.draw import draw
    from reliability_cli.commands.documents.formula import formula
    from reliability_cli.commands.documents.report import report
    from reliability_cli.commands.dpld.command import dpld
    from reliability_cli.commands.importance.command import importance
    from reliability_cli.commands.info import info
    from reliability_cli.commands.optimize.command import optimize
    from reliability_cli.commands.sequences import sequences
    from reliability_cli.commands.sweep.command import sweep
    from reliability_cli.commands.uncertainty.command import uncertainty
    from reliability_cli.loading import load
    from reliability_cli.model.model import Model
    from reliability_cli.results.result import Result, Results

__version__ = VERSION
__all__ = [
    "InputError",
    "LimitError",
    "Model",
    "ReliabilityError",
    "Result",
    "Results",
    "availability",
    "compare",
    "convert",
    "curve",
    "cutsets",
    "dpld",
    "draw",
    "formula",
    "importance",
    "info",
    "load",
    "optimize",
    "pathsets",
    "report",
    "sequences",
    "sweep",
    "uncertainty",
]
# These are imported at first use, so that the help loads neither numpy nor CUDD.
_HOMES = {
    "Model": "model.model",
    "Result": "results.result",
    "Results": "results.result",
    "availability": "commands.availability",
    "compare": "commands.compare.command",
    "convert": "commands.documents.convert",
    "curve": "commands.curve.command",
    "cutsets": "commands.cutsets.command",
    "dpld": "commands.dpld.command",
    "draw": "commands.documents.draw",
    "formula": "commands.documents.formula",
    "importance": "commands.importance.command",
    "info": "commands.info",
    "load": "loading",
    "optimize": "commands.optimize.command",
    "pathsets": "commands.cutsets.command",
    "report": "commands.documents.report",
    "sweep": "commands.sweep.command",
    "uncertainty": "commands.uncertainty.command",
    "sequences": "commands.sequences",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
