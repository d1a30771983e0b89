"""How the probabilities of a family's elements vary over a mean, and the means of their products.

Each curve is taken as a share of its peak. Elements that vary alike have one curve.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from reliability_cli.model.failure.base import FailureModel
from reliability_cli.numerics.precision import EXTENDED, Array
from reliability_cli.quantification.flights import flight_ends, schedule_of
from reliability_cli.quantification.times import Flights

_FLIGHTS_AT_ONCE = 16_384
_REMEMBERED_PRODUCTS = 200_000  # A long listing must not grow in memory.


class Curves(ABC):
    def __init__(self, peaks: Sequence[Any]) -> None:
        self.peaks = peaks
        self._means: dict[tuple[int, ...], Any] = {}

    def mean_of_product(self, curves: tuple[int, ...]) -> Any:
        """Return the mean of the product of these sorted curves, over the product of the peaks."""
        if not curves:
            return 1.0
        if curves not in self._means:
            if len(self._means) >= _REMEMBERED_PRODUCTS:
                self._means.clear()
            with EXTENDED.in_use():
                runs = self._runs(curves)
                self._means[curves] = sum(shares.prod(axis=0) @ weights for shares, weights in runs)
        return self._means[curves]

    def mean_logarithm(self, curve: int) -> float:
        """Return the mean of the logarithm of a curve's share of its peak."""
        with EXTENDED.in_use():
            runs = self._runs((curve,))
            mean = sum(np.log(shares[0]) @ weights for shares, weights in runs)
        return -np.inf if np.isnan(mean) else float(mean)

    @abstractmethod
    def _runs(self, curves: tuple[int, ...]) -> Iterator[tuple[Array, Array]]:
        """Yield their shares as [curve, time], with the weights of those times, run by run."""


class CurvesOverTime(Curves):
    """It holds every curve at the times of one rule."""

    def __init__(self, values: Array, weights: Array) -> None:
        """`values` is [curve, time]."""
        peaks = values.max(axis=1)
        super().__init__(list(peaks))
        self._shares = EXTENDED.cast(values / np.where(peaks > 0, peaks, 1)[:, None])
        self._weights = EXTENDED.cast(weights)

    def _runs(self, curves: tuple[int, ...]) -> Iterator[tuple[Array, Array]]:
        yield self._shares[list(curves)], self._weights


class CurvesOverFlights(Curves):
    """It holds no curve. A product is averaged until the checks of its own factors repeat."""

    def __init__(self, states: Sequence[tuple[FailureModel, int]], flights: Flights) -> None:
        """Each curve is the probability of one state under one failure model."""
        self._states, self._flights = states, flights
        peaks = []
        for curve in range(len(states)):
            peaks.append(max(values.max() for values, _ in self._values((curve,))))
        super().__init__(peaks)

    def _runs(self, curves: tuple[int, ...]) -> Iterator[tuple[Array, Array]]:
        divisors = np.array([self.peaks[curve] or 1 for curve in curves], EXTENDED.dtype)
        for values, weights in self._values(curves):
            yield values / divisors[:, None], weights

    def _values(self, curves: tuple[int, ...]) -> Iterator[tuple[Array, Array]]:
        states, flights = [self._states[curve] for curve in curves], self._flights
        schedule = schedule_of(flights, [model for model, _ in states])
        for _, times, weights in flight_ends(
            [schedule], flights.length, _FLIGHTS_AT_ONCE, EXTENDED
        ):
            values = [model.probabilities(times, EXTENDED)[state] for model, state in states]
            yield np.array(values), weights
