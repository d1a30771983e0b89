"""A report's section on a safety function, as the template `safety.html` takes it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from reliability_cli.render.text import aligned, inert


class Subsystem(NamedTuple):
    name: str
    description: str
    figures: Mapping[str, Any]  # A figure that it cannot give is None.


class SafetyFunction(NamedTuple):
    name: str
    time_unit: str
    subsystems: Sequence[Subsystem]  # These are in series.
    assumptions: Sequence[str]


def section(function: SafetyFunction) -> dict[str, Any]:
    """Give each subsystem its figures, each with its share of their sum."""
    titles = {
        "unavailability": "PFDavg",
        "pfh": "PFH, /h",
        "spurious_trip_rate": f"Spurious trips, /{function.time_unit}",
    }
    subsystems = function.subsystems
    names = list(subsystems[0].figures) if subsystems else []
    sums = {name: sum(float(part.figures[name] or 0) for part in subsystems) for name in names}
    rows = []
    for part in subsystems:
        cells: list[str] = []
        for name in names:
            cells += _value_and_share(part.figures[name], sums[name])
        rows.append((inert(part.name), inert(part.description), cells))
    return {
        "name": inert(function.name),
        "titles": [titles[name] for name in names],
        "rows": rows,
        "assumptions": [inert(assumption) for assumption in function.assumptions],
    }


def _value_and_share(value: Any, total: float) -> tuple[str, str]:
    if value is None:
        return "–", "–"
    return aligned(value), f"{float(value) / total:.1%}" if total else "–"
