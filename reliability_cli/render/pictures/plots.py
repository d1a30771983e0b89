"""Charts as SVG, PNG or PDF."""

import io
import logging
import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from reliability_cli import limits
from reliability_cli.render.charts import series, sweeps
from reliability_cli.render.pictures import histogram
from reliability_cli.render.pictures.axes import fit_values, label_ticks
from reliability_cli.render.pictures.lettering import wrapped
from reliability_cli.render.selection import for_people
from reliability_cli.render.text import short
from reliability_cli.render.wording import words
from reliability_cli.results.measures import MEASURES
from reliability_cli.results.result import Result

_MOST_BARS = 25  # So many fit on a page with legible labels.
_LONGEST_LABEL = 44  # So many characters take about half of the width.
_WIDTH = 7.5  # This is a page less its margins, in inches.
_TITLE_WIDTH = 400  # Long labels leave so many points of the width.
_STYLE: Any = {
    "text.parse_math": False,  # A name with $ signs is no formula.
    "svg.fonttype": "none",
    "svg.hashsalt": "reliability",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "grid.color": "#e3e6ea",
}
_UNDATED: Any = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
}
_BLUE = "#2b6ca3"


class _Panel(NamedTuple):
    result: Result
    draw: Callable[[Any, Result], None]
    height: float


def plot(results: Sequence[Result], kind: str) -> bytes:
    """Draw lines for a curve or a sweep, bars for importance, and a histogram for samples."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib.style
    from matplotlib.figure import Figure

    limits.enforce(len(results), limits.PANELS, "panels in a plot", "choose some with `function=`")
    panels = [panel for result in results for panel in _panels(for_people(result))]
    heights = [panel.height for panel in panels]
    picture = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It would warn of glyphs that the font lacks.
        figure = Figure(figsize=(_WIDTH, sum(heights)), layout="constrained")
        column = figure.subplots(len(panels), squeeze=False, height_ratios=heights)[:, 0]
        for axes, (result, draw, _) in zip(column, panels):
            axes.set_title("\n".join(wrapped(words.heading(result), _TITLE_WIDTH, 11, 2)))
            draw(axes, result)
        figure.savefig(picture, format=kind, dpi=150, metadata=_UNDATED.get(kind))
    return picture.getvalue()


def _panels(result: Result) -> list[_Panel]:
    if "optimal" in result.summary:
        return [_Panel(result, _costs, 4.0)]
    is_curve = bool(sweeps.along(result)) if result.varied else "time" in result.columns
    if is_curve:
        return [_Panel(result, _curve, 4.0)]
    ranking = _Panel(result, _ranking, 1.2 + 0.27 * min(len(result.rows), _MOST_BARS))
    if result.presentation.histogram:
        return [_Panel(result, histogram.draw, 3.2), ranking]
    return [ranking]


def _curve(axes: Any, result: Result) -> None:
    lines = sweeps.lines(result) if result.varied else series.lines(result)
    drawn = [
        axes.plot(*zip(*points), marker="o" if len(points) < 16 else "", markersize=4)[0]
        for points in lines.points.values()
    ]
    if any(lines.points):
        title = f"{lines.left_out:,} lower lines not drawn" if lines.left_out else None
        axes.legend(drawn, [_clipped(name) for name in lines.points], frameon=False, title=title)
    if lines.is_logarithmic:
        axes.set_xscale("log")
    axes.set_xlabel(lines.along if result.varied else f"Time, {result.time_unit}")
    axes.set_ylabel(_axis_title(result, lines.quantity))
    fit_values(axes, lines)
    label_ticks(axes.xaxis)
    label_ticks(axes.yaxis)
    axes.margins(x=0.01)
    axes.grid()


def _costs(axes: Any, result: Result) -> None:
    steps = series.costs(result)
    costs, values = zip(*steps.points[""])
    axes.plot(costs, values, color=_BLUE)
    axes.plot(costs[::2], values[::2], "o", color=_BLUE, markersize=3)
    if 0 < 10 * min(values) < max(values):
        axes.set_yscale("log")
    else:
        axes.set_ylim(bottom=0)
    label_ticks(axes.yaxis)
    axes.set_xlabel("Cost" if result.summary["optimal"] else "Cost; not proven to be the least")
    axes.set_ylabel(words.title(result, steps.quantity))
    axes.grid()


def _ranking(axes: Any, result: Result) -> None:
    if result.varied:
        bars, quantity = sweeps.bars(result, _MOST_BARS), sweeps.quantity(result)
    else:
        bars, quantity = series.bars(result, _MOST_BARS), result.presentation.lead
    longest = max((value for _, value in bars if 0 < value < math.inf), default=1.0)
    lengths = [value if value < math.inf else 1.1 * longest for _, value in bars]
    drawn = axes.barh(range(len(bars)), lengths, color=_BLUE, height=0.7)
    axes.bar_label(drawn, [short(value) for _, value in bars], padding=3, fontsize=8)
    axes.set_yticks(range(len(bars)), [_clipped(name) for name, _ in bars])
    axes.set_ylim(max(len(bars), 1) - 0.4, -0.6)
    axes.margins(x=0.14)
    what = _what_is_ranked(result)
    if len(result.rows) > _MOST_BARS:
        what += f" (first {len(bars)} of {len(result.rows):,})"
    axes.set_ylabel(what)
    axes.set_xlabel(_axis_title(result, quantity))
    label_ticks(axes.xaxis)
    axes.grid(axis="x")


def _what_is_ranked(result: Result) -> str:
    if result.varied:
        return "Values"
    if "parameter" in result.columns:
        return "Parameter"
    return "Basic event" if result.presentation.is_fault_tree else "Component"


def _axis_title(result: Result, column: str) -> str:
    if column == "share":
        return "First-order share of the variance"
    if column in MEASURES:
        return f"{MEASURES[column].title} ({column})"
    return words.with_unit(result, column, words.title(result, column))


def _clipped(text: str, most: int = _LONGEST_LABEL) -> str:
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
