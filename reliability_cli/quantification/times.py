"""When a system is looked at: at a time, on average over a time or flights, or in the long run."""

import math
import re
from dataclasses import dataclass

from reliability_cli.errors import InputError
from reliability_cli.model.failure.flights import whole_flights
from reliability_cli.model.system import System
from reliability_cli.model.units import duration

Time = float | str  # A number is in the model's unit of time; a text may have its own, as in "1 y".


class TypedTime(float):
    """This time is in the model's unit, and remembers how it was typed, as in '10 y'."""

    words = ""


@dataclass(frozen=True)
class Average:
    """This is the mean from 0 to `end`."""

    end: float


@dataclass(frozen=True)
class Flights(Average):
    """This is the mean of the values at the ends of flights."""

    length: float
    count: int | None  # With none, it is over all the flights until the checks coincide.


_WITH_A_UNIT = re.compile(r"(.*[\d.])\s*([a-zA-Z]+)")
When = float | Average | None  # None is the long run.


def chosen_time(system: System, time: Time | None, average: Time | None = None) -> When:
    if time is not None and (average is not None or system.flight):
        other = "`flight=`" if system.flight else "`average=`"
        raise InputError(f"`time=` and {other} exclude each other", "give one")
    end = None if average is None else _typed(average, system)
    if end is not None and not end:
        raise InputError("there is no mean over no time", "give `average=` a time above 0")
    if system.flight:
        return _flights(system, system.flight, end)
    if end is not None:
        return Average(end)
    return None if time is None else _typed(time, system)


def gives_means(system: System, when: When) -> bool:
    """Tell whether its probabilities are means, over a time or over the phases."""
    return isinstance(when, Average) or system.averages_phases


def in_words(system: System, when: When) -> str:
    """Return such words as 'the mean over 10 y', or 'at 500 h'."""
    if isinstance(when, Flights):
        count = "" if when.count is None else f"{when.count:,} "
        return f"the mean over {count}flights of {when.length:.10g} {system.time_unit}"
    if isinstance(when, Average):
        return f"the mean over {_with_unit(when.end, system)}"
    return "" if when is None else f"at {_with_unit(when, system)}"


def _typed(time: Time, system: System) -> TypedTime:
    typed = TypedTime(duration(time, system.time_unit))
    if match := _WITH_A_UNIT.fullmatch(str(time).strip()):
        typed.words = f"{match[1]} {match[2]}"
    return typed


def _with_unit(time: float, system: System) -> str:
    if isinstance(time, TypedTime) and time.words:
        return time.words
    return f"{time:,.10g} {system.time_unit}"


def _flights(system: System, length: float, end: float | None) -> Flights:
    if end is None:
        intervals = (model.test_interval for model in system.by_failure_model if model)
        period = math.lcm(*(round(interval / length) for interval in intervals if interval))
        return Flights(min(period, 10**18) * length, length, None)
    count = int(whole_flights(end, length))
    if not count:
        raise InputError(
            "`average=` is shorter than one flight", "give the service life, as in 20y"
        )
    return Flights(count * length, length, count)
