"""The flights that a mean covers, each with its weight. They come in runs, to bound the memory."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reliability_cli import limits
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.failure.flights import Latent
from reliability_cli.numerics.precision import Array, Precision
from reliability_cli.quantification.binding import Binding
from reliability_cli.quantification.times import Flights


class Schedule(NamedTuple):
    """The mean is over `total` flights, after `skipped` ones. Only some need be evaluated."""

    skipped: int
    evaluated: int
    total: int
    unrepeated: int  # This many flights come before the checks begin to repeat.
    period: int


class FlightEnds(NamedTuple):
    """Each field has an entry for each column."""

    positions: Array  # These are positions among the cases, in rising order.
    times: Array
    weights: Array  # They sum to 1 over all the runs of a case.


def schedule_of(flights: Flights, models: Sequence[FailureModel]) -> Schedule:
    """Once the checks repeat together, one period of them stands for all the later ones."""
    latent = [model for model in models if isinstance(model, Latent)]
    period = math.lcm(*(int(model.every) for model in latent))
    staggered = [int(model.first) for model in latent if model.first != model.every]
    unrepeated = max(staggered, default=0)
    if flights.count is None:
        schedule = Schedule(unrepeated, period, period, unrepeated, period)
        hint = "the checks coincide only after that many; give the service life as `average=T`"
    else:
        evaluated = min(flights.count, unrepeated + period)
        schedule = Schedule(0, evaluated, flights.count, unrepeated, min(period, flights.count))
        hint = "give a shorter `average=`"
    limits.enforce(schedule.evaluated, limits.FLIGHTS, "flights", hint)
    return schedule


def schedules_by_case(binding: Binding, cases: Array, flights: Flights) -> list[Schedule]:
    steady = [model for model, _ in binding.steady]
    varied = [model for model, _ in binding.varied if isinstance(model, Latent)]
    if not any(np.ndim(model.every) or np.ndim(model.first) for model in varied):
        return [schedule_of(flights, [*steady, *varied])] * len(cases)
    return [
        schedule_of(flights, [*steady, *(model.in_case(case) for model in varied)])
        for case in cases.tolist()
    ]


def flight_ends(
    schedules: Sequence[Schedule], length: float, columns_at_once: int, precision: Precision
) -> Iterator[FlightEnds]:
    """Yield the ends of the flights of all the cases, which have a schedule each."""
    skipped, evaluated, total, unrepeated, period = np.array(schedules, np.int64).T
    ends = evaluated.cumsum()
    for first in range(0, int(ends[-1]), columns_at_once):
        columns = np.arange(first, min(first + columns_at_once, int(ends[-1])))
        positions = ends.searchsorted(columns, "right")
        counted = columns - (ends - evaluated)[positions] + 1
        numbers = skipped[positions] + counted
        later_periods = (total[positions] - counted) // period[positions]
        repeats = np.where(numbers > unrepeated[positions], later_periods + 1, 1)
        times = precision.cast(numbers) * precision.number(length)
        yield FlightEnds(
            positions, times, precision.cast(repeats) / precision.cast(total[positions])
        )


def flight_rule(
    flights: Flights, models: Sequence[FailureModel], precision: Precision
) -> tuple[Array, Array]:
    """Return the times and the weights of one case, all at once."""
    schedule = schedule_of(flights, models)
    (ends,) = flight_ends([schedule], flights.length, schedule.evaluated, precision)
    return ends.times, ends.weights
