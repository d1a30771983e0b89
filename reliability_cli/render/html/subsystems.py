"""A report's table of subsystems, as the template `subsystems.html` takes it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reliability_cli.render.text import aligned, inert

_MOST_ROWS = 12


class Subsystem(NamedTuple):
    name: str
    description: str
    figures: Mapping[str, Any]  # These are of one copy. A figure that it cannot give is None.
    copies: int = 1


class Breakdown(NamedTuple):
    function: str
    time_unit: str
    is_safety_function: bool
    subsystems: Sequence[Subsystem]  # These are in series.


def section(breakdown: Breakdown) -> dict[str, Any]:
    """Put the largest first, and the smallest in one last row if there are too many."""
    titles = {
        "unavailability": "PFDavg" if breakdown.is_safety_function else "Probability",
        "downtime_minutes_per_year": "Downtime, minutes a year",
        "pfh": "PFH, /h",
        "spurious_trip_rate": f"Spurious trips, /{breakdown.time_unit}",
    }
    parts = sorted(breakdown.subsystems, key=_probability, reverse=True)
    names = list(parts[0].figures)
    if len(parts) > _MOST_ROWS:
        parts[_MOST_ROWS - 1 :] = [_together(parts[_MOST_ROWS - 1 :], names)]
    total, largest = sum(map(_probability, parts)), max(map(_probability, parts))
    rows = []
    for part in parts:
        values = [part.figures[name] for name in names]
        rows.append(
            {
                "name": inert(part.name if part.copies == 1 else f"{part.copies} × {part.name}"),
                "description": inert(part.description),
                "cells": ["–" if value is None else aligned(value) for value in values],
                "share": _percentage(_probability(part) / total) if total else "–",
                "bar": round(100 * _probability(part) / largest, 1) if total else 0,
            }
        )
    return {
        "function": inert(breakdown.function),
        "titles": [titles[name] for name in names],
        "rows": rows,
        "has_copies": any(part.copies > 1 for part in parts),
    }


def _sum(part: Subsystem, name: str) -> float:
    return part.copies * float(part.figures[name] or 0)


def _probability(part: Subsystem) -> float:
    return _sum(part, "unavailability")


def _percentage(share: float) -> str:
    return f"{100 * share:#.3g}".rstrip(".") + "%" if share >= 1e-5 else "0%"


def _together(parts: Sequence[Subsystem], names: Sequence[str]) -> Subsystem:
    sums = {name: sum(_sum(part, name) for part in parts) for name in names}
    return Subsystem(f"{sum(part.copies for part in parts):,} others, summed", "", sums)
