"""What every analysis returns."""

from copy import copy
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from reliability_cli.errors import Problem
from reliability_cli.results.presentation import Histogram, Presentation
from reliability_cli.results.rows import SHORT_LISTING, Row, Rows, listing
from reliability_cli.results.sheet import Sheet

if TYPE_CHECKING:
    import pandas

__all__ = [
    "COMPLEMENTS",
    "SHORT_LISTING",
    "Histogram",
    "Result",
    "Results",
    "Row",
    "Rows",
    "Verdict",
    "listing",
]

# Each pair is computed apart, so that one has the digits when the other rounds to 1.
COMPLEMENTS = {
    "availability": "unavailability",
    "unavailability": "availability",
    "reliability": "unreliability",
    "unreliability": "reliability",
    "long_run_availability": "long_run_unavailability",
}
Value = TypeVar("Value")


class Verdict(NamedTuple):
    """A verdict says whether a result meets one requirement."""

    condition: str
    value: Any  # This is the first value that misses; if none does, the only value, or else None.
    miss: str | None  # This says in words how the condition is missed, or is None if it is met.
    finding: str = ""  # Of a miss, this says only what was found, as in 'order is 1'.


class _ReleasedHint(Generic[Value]):
    """Make `result.NAME` read and set `result.presentation.NAME`."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: "Result | None", owner: type) -> Value:
        if result is None:
            return getattr(Presentation(), self._name)
        return getattr(result.presentation, self._name)

    def __set__(self, result: "Result", value: Value) -> None:
        hints: dict[str, Any] = {self._name: value}
        result.presentation = replace(result.presentation, **hints)


@dataclass
class Result:
    """The answer for one function of one model.

    Numbers are `int` and `float`; `None` is undefined. A value beyond the range of a float, such
    as 1e-400, is a `Decimal`. `rows` is a list or, past 10,000 rows, a sequence that makes its
    rows as they are read. Each warning has `cause`, `hint`, `path` and `line`, and `str()` gives
    its whole message.
    """

    model: str
    path: str
    function: str
    summary: dict[str, Any] = field(default_factory=dict)
    columns: tuple[str, ...] = ()
    rows: Rows = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    text: str = ""  # This is a formula, a picture or a page.
    description: str = ""  # This describes the function, if it is a gate or a block.
    warnings: list[Problem] = field(default_factory=list)
    stopped_by: Problem | None = None  # If a limit stopped the work, this is the best so far.

    # Requirements read these, to know what the numbers mean.
    kind: str = ""  # The function may be an initiating event, a sequence or an end state.
    time_unit: str = "h"
    figures: tuple[str, ...] = ()  # These were asked for. A statistic is of the first.
    varied: tuple[str, ...] = ()  # A sweep sets these columns.
    units: dict[str, str] = field(default_factory=dict)  # Those columns have these units.
    totals: tuple[str, ...] = ()  # These names are taken from the summary, not from the rows.
    # A report lists here what it shows, by analysis. The first with a figure answers for it.
    parts: list[list["Result"]] = field(default_factory=list, repr=False)
    verdicts: list[Verdict] = field(default_factory=list)

    presentation: Presentation = field(default_factory=Presentation, repr=False)

    # Earlier releases had the hints on the result itself. Our own code reads `presentation`.
    title = _ReleasedHint[str]()
    is_fault_tree = _ReleasedHint[bool]()
    lead = _ReleasedHint[str]()
    share = _ReleasedHint[str]()
    what_if = _ReleasedHint[str]()
    is_sorted = _ReleasedHint[bool]()
    sheets = _ReleasedHint[list[Sheet]]()
    caption = _ReleasedHint[str]()
    when = _ReleasedHint[str]()
    is_mean = _ReleasedHint[bool]()
    phase = _ReleasedHint[str]()
    unreached_levels = _ReleasedHint[frozenset[int | float]]()
    chart_rows = _ReleasedHint[list[Row]]()
    histogram = _ReleasedHint[Histogram | None]()
    compared_with = _ReleasedHint[str]()

    def __post_init__(self) -> None:
        # Without this, a result made by `dataclasses.replace` would share its original's hints.
        self.presentation = copy(self.presentation)

    def with_presentation(self, **hints: Any) -> "Result":
        """Return a copy that has these hints changed."""
        return replace(self, presentation=replace(self.presentation, **hints))

    def to_frame(self) -> "pandas.DataFrame":
        """Return the rows or, if there is no table, the summary as a pandas DataFrame."""
        if not self.columns:
            return _pandas().DataFrame([self.summary])
        return _pandas().DataFrame(list(self.rows), columns=list(self.columns))

    def _repr_html_(self) -> str:
        return Results([self])._repr_html_()


class Results(list[Result]):
    """An analysis returns this list, which has a result for each function."""

    def to_frame(self) -> "pandas.DataFrame":
        """Return one pandas DataFrame of all the results, led by `model` and `function`."""
        columns = dict.fromkeys(["model", "function"])
        records: list[Row] = []
        for result in self:
            labels = {"model": result.model, "function": result.function}
            columns |= dict.fromkeys(result.columns or result.summary)
            rows = result.rows if result.columns else [result.summary]
            records += (labels | row for row in rows)
        return _pandas().DataFrame(records, columns=list(columns))

    def _repr_html_(self) -> str:
        from reliability_cli.results import notebook

        return notebook.as_html(self)


def _pandas() -> ModuleType:
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame() needs pandas: pip install pandas") from None
    return pandas
