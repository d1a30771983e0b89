"""What renderers need to know about a result, beyond its answer."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from reliability_cli.results.sheet import Sheet


class Histogram(NamedTuple):
    quantity: str
    edges: list[float]  # There is one more edge than there are counts.
    counts: list[int]
    is_logarithmic: bool


class DataChange(NamedTuple):
    """A component's data in two models, in words for people."""

    old: str | None
    new: str | None
    time_unit: str = ""  # This is given if the words have rates or times with no unit.


@dataclass
class Presentation:
    """Hints on how to show a result to people. None of them changes a number."""

    # These say what the result is about.
    title: str = ""  # The model has this title.
    what_if: str = ""
    when: str = ""  # An example is 'the mean over 8760 h'.
    phase: str = ""  # An example is 'in the phase repair'.
    compared_with: str = ""  # In a comparison, this is the path of the old model.

    # These choose the words for its probabilities.
    is_fault_tree: bool = False
    has_initiators: bool = False  # The top event has a frequency, as an end state has.
    is_mean: bool = False  # The probabilities are means, over a time or over the phases.
    is_unrepaired: bool = False  # Parts fail in time and stay failed, so A is a reliability.

    # These shape its table.
    caption: str = ""
    lead: str = ""  # The table is ranked by this column.
    share: str = ""  # If no measure was named, people are shown the ranking by this column.
    is_sorted: bool = False
    unreached_levels: frozenset[int | float] = frozenset()  # People are not shown their rows.
    data_changes: dict[str, DataChange] = field(default_factory=dict)  # by component

    # These are its pictures.
    sheets: list[Sheet] = field(default_factory=list, repr=False)
    chart_rows: list[dict[str, Any]] = field(default_factory=list)  # A chart may need more times.
    histogram: Histogram | None = None
