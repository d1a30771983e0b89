"""When a system is looked at: at a time, on average over a time, or in the long run."""

from typing import NamedTuple

from reliability_cli.errors import InputError
from reliability_cli.model.system import System
from reliability_cli.model.units import duration

Time = float | str  # in the model's unit of time, or with its own, as in "1 y"


class Average(NamedTuple):
    """The mean from 0 to `end`."""

    end: float


When = float | Average | None  # None is the long run


def chosen_time(system: System, time: Time | None, average: Time | None = None) -> When:
    if average is None:
        return None if time is None else duration(time, system.time_unit)
    if time is not None:
        raise InputError("`time=` and `average=` exclude each other", "give one")
    if not (end := duration(average, system.time_unit)):
        raise InputError("there is no mean over no time", "give `average=` a time above 0")
    return Average(end)


def gives_means(system: System, when: When) -> bool:
    """Whether its probabilities are means, over a time or over the phases."""
    return isinstance(when, Average) or system.averages_phases


def in_words(system: System, when: When) -> str:
    """Such as 'the mean over 8760 h'."""
    if isinstance(when, Average):
        return f"the mean over {when.end:.10g} {system.time_unit}"
    return "" if when is None else f"time {when:g}"
