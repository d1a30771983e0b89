"""The figures, each a number about the whole system, and each declared once.

Every command, `require`, the help and the manual read this table. The function of the same name in
`quantification/figure_equations.py` computes each.
"""

import math
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from reliability_cli.errors import InputError, quoted, suggestion

DEFAULT = "default"  # Among the figures that are asked for, this stands for the command's own.


class Unit(Enum):
    """A figure is given in this unit, and so is a limit on it that has none of its own."""

    NONE = ""
    TIME = "the model's unit of time"
    RATE = "per unit of the model's time"
    PER_YEAR = "per year"
    PER_HOUR = "per hour"
    MINUTES = "minutes"


class Need(Enum):
    """A figure may need this of the model or of the question. `quantification/needs` checks it."""

    PROBABILITIES = "probabilities"
    INITIATORS = "initiators"
    LEVELS = "several levels"
    TRANSITIONS = "rates or lifetimes"
    REPAIR = "repair"
    DOWNTIME = "repair, or proof tests and a mean"
    FIRST_FAILURE = "a monotone function, no proof tests or ride-through"
    LIFETIMES = "lifetimes"
    INSTANT = "no mean"
    MISSION = "a time"
    MEAN = "a mean"
    LONG_RUN = "the long run"
    FLIGHTS = "flights"
    MONOTONE = "a monotone function"
    DEVICES = "safety devices"
    TRIPS = "safe failures"


class Figure(NamedTuple):
    title: str
    formula: str
    needs: tuple[Need, ...]
    default_with: tuple[Need, ...] | None = None  # With these, it is given without being asked for.
    unit: Unit = Unit.NONE
    low: float = 0
    high: float = math.inf
    is_whole_number: bool = False
    is_averaged: bool = False  # With `average`, it is a mean, and its title says so.
    is_column: bool = False  # As a default, it is in the rows of `availability` too.
    meaning: str = ""  # A legend says this, where the formula would tell little.
    is_per_level: bool = True  # A multi-state system has it at one `level`.


FIGURES = {
    "availability": Figure(
        "Availability",
        "A = Pr{φ = 1}",
        (Need.PROBABILITIES,),
        default_with=(Need.PROBABILITIES,),
        high=1,
        is_averaged=True,
        is_column=True,
    ),
    "unavailability": Figure(
        "Unavailability",
        "U = Pr{φ = 0}",
        (Need.PROBABILITIES,),
        default_with=(Need.PROBABILITIES,),
        high=1,
        is_averaged=True,
        is_column=True,
    ),
    "state_frequency": Figure(
        "State frequency",
        "the share of all state vectors with φ = 1",
        (),
        default_with=(),
        high=1,
        is_column=True,
    ),
    "failure_frequency": Figure(
        "Failure frequency",
        "w = Σ (biᵢ · wᵢ + bi_repairᵢ · vᵢ), the rate of passing from working to failed",
        (Need.TRANSITIONS, Need.PROBABILITIES),
        meaning="how often the system passes from working to failed",
        default_with=(Need.PROBABILITIES, Need.REPAIR),
        unit=Unit.RATE,
        is_averaged=True,
        is_column=True,
    ),
    "mean_up_time": Figure(
        "Mean up time",
        "A / w",
        (Need.REPAIR, Need.LONG_RUN, Need.PROBABILITIES),
        meaning="how long the system works between two outages",
        default_with=(Need.REPAIR, Need.LONG_RUN, Need.PROBABILITIES),
        unit=Unit.TIME,
        is_column=True,
    ),
    "mean_down_time": Figure(
        "Mean down time",
        "U / w",
        (Need.REPAIR, Need.LONG_RUN, Need.PROBABILITIES),
        meaning="how long an outage lasts",
        default_with=(Need.REPAIR, Need.LONG_RUN, Need.PROBABILITIES),
        unit=Unit.TIME,
        is_column=True,
    ),
    "expected_level": Figure(
        "Expected level",
        "the mean of φ",
        (Need.PROBABILITIES,),
        default_with=(Need.LEVELS, Need.PROBABILITIES),
        low=-math.inf,
        is_averaged=True,
        is_per_level=False,
    ),
    "nines": Figure(
        "Nines",
        "−log₁₀ U",
        (Need.PROBABILITIES,),
        default_with=(Need.PROBABILITIES,),
    ),
    "downtime_minutes_per_year": Figure(
        "Downtime, minutes a year",
        "525,600 · U",
        (Need.PROBABILITIES,),
        default_with=(Need.DOWNTIME, Need.PROBABILITIES),
        unit=Unit.MINUTES,
        high=525_600,
    ),
    "sil": Figure(
        "SIL band, by PFDavg alone",
        "4 for a mean U below 1e-4, 3 below 1e-3, 2 below 1e-2, 1 below 1e-1, else 0",
        (Need.MEAN, Need.PROBABILITIES),
        default_with=(Need.MEAN, Need.PROBABILITIES),
        high=4,
        is_whole_number=True,
    ),
    "frequency": Figure(
        "Frequency, a year",
        "F = Σ an initiator's frequency · the probability that it leads there",
        (Need.INITIATORS,),
        default_with=(Need.INITIATORS,),
        unit=Unit.PER_YEAR,
        is_averaged=True,
        is_column=True,
    ),
    "per_flight_hour": Figure(
        "Probability per flight hour",
        "the mean U at the end of a flight, over its length in hours (AC 25.1309)",
        (Need.FLIGHTS, Need.PROBABILITIES),
        default_with=(Need.FLIGHTS, Need.PROBABILITIES),
        unit=Unit.PER_HOUR,
        is_column=True,
    ),
    "reliability": Figure(
        "Reliability",
        "R = the probability of no failure up to the time",
        (Need.FIRST_FAILURE, Need.INSTANT, Need.PROBABILITIES),
        high=1,
    ),
    "unreliability": Figure(
        "Unreliability",
        "the probability of a failure up to the time",
        (Need.FIRST_FAILURE, Need.INSTANT, Need.PROBABILITIES),
        high=1,
    ),
    "mttf": Figure(
        "MTTF",
        "∫ R dt, the mean time to the first failure",
        (Need.FIRST_FAILURE, Need.LIFETIMES),
        unit=Unit.TIME,
    ),
    "expected_failures": Figure(
        "Expected failures",
        "∫ w dt from 0 to the time",
        (Need.TRANSITIONS, Need.MISSION, Need.PROBABILITIES),
        meaning="how many times the system fails in the mission, on average",
    ),
    "rrf": Figure(
        "Risk reduction factor",
        "1 / the mean U",
        (Need.MEAN, Need.PROBABILITIES),
        default_with=(Need.MEAN, Need.DEVICES, Need.PROBABILITIES),
        low=1,
    ),
    "pfh": Figure(
        "PFH, an hour",
        "the mean of Σ biᵢ · λDUᵢ · pᵢ / A, the frequency of dangerous undetected failure",
        (Need.MEAN, Need.TRANSITIONS, Need.MONOTONE, Need.PROBABILITIES),
        unit=Unit.PER_HOUR,
    ),
    "sil_high_demand": Figure(
        "SIL band, by PFH alone",
        "4 for a PFH below 1e-8, 3 below 1e-7, 2 below 1e-6, 1 below 1e-5, else 0",
        (Need.MEAN, Need.TRANSITIONS, Need.MONOTONE, Need.PROBABILITIES),
        high=4,
        is_whole_number=True,
    ),
    "spurious_trip_rate": Figure(
        "Spurious trip rate",
        "the long-run frequency of trips from safe failures",
        (Need.TRIPS,),
        unit=Unit.RATE,
        is_per_level=False,
    ),
}
_PFD_HINT = "it is the unavailability, with `average=T` for the mean"
_HINTS = {
    "pfd": _PFD_HINT,
    "pfdavg": _PFD_HINT,
    "mtbf": (
        "ask for mean_up_time, the mean time that a repaired system works between two outages, "
        "or for mttf, the mean time from new to its first failure"
    ),
}


def parse_figures(figures: str | Sequence[str]) -> list[str]:
    """Return the names in 'mttf,nines' or in a list, checked, each once."""
    names = []
    for text in [figures] if isinstance(figures, str) else figures:
        names += text.lower().replace(",", " ").split()
    for name in names:
        if name in _HINTS:
            raise InputError(f"there is no figure {quoted(name)}", _HINTS[name])
        if name not in FIGURES and name != DEFAULT:
            every = f"choose from {', '.join(FIGURES)}"
            raise InputError(f"there is no figure {quoted(name)}", suggestion(name, FIGURES, every))
    return list(dict.fromkeys(names))
