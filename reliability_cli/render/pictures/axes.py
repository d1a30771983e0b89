"""A chart's axes: a fitting scale, and numbers written as in the tables."""

from collections.abc import Sequence
from typing import Any

from reliability_cli.render.charts.series import Lines
from reliability_cli.render.text import tick_labels


def fit_values(axes: Any, lines: Lines) -> None:
    if lines.has_logarithmic_values:
        axes.set_yscale("log")
    elif not lines.is_nearly_level:
        axes.set_ylim(bottom=min([0, *lines.values]))


def label_ticks(axis: Any) -> None:
    """Label ticks in full: matplotlib's factor or offset in a corner is easily missed."""
    from matplotlib.ticker import Formatter, NullFormatter

    class Labels(Formatter):
        def __call__(self, x: float, pos: int | None = None) -> str:
            return self.format_ticks([x])[0]

        def format_ticks(self, values: Sequence[float]) -> list[str]:
            return tick_labels([float(value) for value in values])

    axis.set_major_formatter(Labels())
    axis.set_minor_formatter(NullFormatter())
