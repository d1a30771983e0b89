"""The panel of a plot that shows a histogram."""

from typing import Any

from reliability_cli.render.pictures.axes import label_ticks
from reliability_cli.render.text import aligned
from reliability_cli.render.wording import words
from reliability_cli.results.result import Result

_MARKS = {
    "p05": ("5th percentile", ":", "black"),
    "p50": ("Median", "--", "black"),
    "p95": ("95th percentile", ":", "black"),
    "mean": ("Mean", "-", "#c0392b"),
    "point": ("Point value", "-", "#e69f00"),
}


def draw(axes: Any, result: Result) -> None:
    assert result.presentation.histogram
    quantity, edges, counts, is_logarithmic = result.presentation.histogram
    axes.stairs(counts, edges, fill=True, color="#8fb4d6")
    for name, (title, style, colour) in _MARKS.items():
        value = result.summary[name]
        label = f"{title} {aligned(value)}"
        axes.axvline(float(value), linestyle=style, color=colour, linewidth=1.2, label=label)
    if is_logarithmic:
        axes.set_xscale("log")
    label_ticks(axes.xaxis)
    axes.set_xlabel(words.with_unit(result, "point", quantity[0].upper() + quantity[1:]))
    axes.set_ylabel("Samples")
    axes.legend(frameon=False, fontsize=8)
