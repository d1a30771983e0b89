"""The distribution of a sum of independent lifetimes, with the digits of both its tails.

Each convolution is split at half its time, so that only one of the two parts can be near its start,
where a density may be infinite. The integral is then taken in the logarithm of that part.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.polynomial import chebyshev

from reliability_cli.model.failure.base import FailureModel
from reliability_cli.numerics.integration import Panels, integrals, out_of_reach
from reliability_cli.numerics.precision import DOUBLE, Array

_WIDEST_LOG = 690  # Times lie within a double's range.
_TOLERANCE = 1e-8  # This bounds the error of a coarser rule; that of the one used is far smaller.
_COLUMNS_AT_ONCE = 20_000
_TIMES_AT_ONCE = 200
_BELOW_HALF = np.array([0, 0.5, 1.5, 4, 8, 16, 32, 64, 256, 1400])  # These cuts are in logarithms.
# A table holds the logarithm of each value plus this, so smaller values lose their digits.
_FLOOR = 1e-120
_FLOOR_NOISE = 1e-8  # A value within this share of the floor counts as 0.
_DEGREE = 16
_TABLE_ERROR = 1e-9  # The last coefficients of each piece of a table are below this.
_MOST_HALVINGS = 24


class Distribution(Protocol):
    @property
    def marks(self) -> Array:
        """Return ascending logarithms of times that span it, from one far tail to the other."""

    def at(self, times: Array) -> Array:
        """Return [t · f(t), F(t) or S(t), time], for finite times above 0."""


class OfModel:
    """This is the lifetime of a failure model."""

    def __init__(self, model: FailureModel) -> None:
        self._model = model
        self.marks = np.unique(model.landmarks().astype(float).clip(-_WIDEST_LOG, _WIDEST_LOG))

    def at(self, times: Array) -> Array:
        density = self._model.frequencies(times, DOUBLE)[:1]
        return np.vstack([times * density, self._model.probabilities(times, DOUBLE)])


class Sum:
    """It integrates at each time that it is asked for, until it has been made into a `table`."""

    def __init__(self, first: Distribution, second: Distribution) -> None:
        self._first, self._second = first, second
        # Equal shares of the two sets of marks lie about equally far out in the tails.
        count = max(len(first.marks), len(second.marks))
        resampled = [
            np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(part.marks)), part.marks)
            for part in (first, second)
        ]
        self.marks = np.unique(np.logaddexp(*resampled).clip(max=_WIDEST_LOG))

    @cached_property
    def table(self) -> "Table":
        return Table(self._integrated, self.marks)

    def at(self, times: Array) -> Array:
        return self.table.at(times) if "table" in vars(self) else self._integrated(times)

    def _integrated(self, times: Array) -> Array:
        runs = (times[at : at + _TIMES_AT_ONCE] for at in range(0, len(times), _TIMES_AT_ONCE))
        return np.hstack([self._at_few(run) for run in runs])

    def _at_few(self, times: Array) -> Array:
        first, second = self._first, self._second
        sums = _early_part(first, second, times)
        sums += sums if first is second else _early_part(second, first, times)
        # Both may have failed by half the time, which the two parts count twice, or neither has.
        _, both, neither = first.at(times / 2) * second.at(times / 2)
        failed, working = sums[1] - both, sums[2] + neither
        is_late = working < failed
        return np.array(
            [
                sums[0],
                np.where(is_late, 1 - working, failed),
                np.where(is_late, working, 1 - failed),
            ]
        )


def _early_part(early: Distribution, late: Distribution, times: Array) -> Array:
    """Return ∫ f_early(u) · g(t − u) du from 0 to t/2, for g = t · f_late, F_late and S_late."""
    halves = np.log(times / 2)[:, None]
    # The late part ends at one of its own marks if the early one takes the rest of the time.
    rests = np.log(np.maximum(times[:, None] - np.exp(late.marks), 0))
    own = np.broadcast_to(early.marks, (len(times), len(early.marks)))
    cuts = np.sort(
        np.hstack([halves - _BELOW_HALF, own, rests]).clip(halves - _BELOW_HALF[-1], halves)
    )
    cuts = cuts.clip(min=-_WIDEST_LOG - _BELOW_HALF[6])
    is_kept = np.diff(cuts) > 0
    is_kept[:, -1] = True  # Each time needs a panel.
    cases, places = np.nonzero(is_kept)
    starts, ones = cuts[cases, places], np.ones(len(cases))
    panels = Panels(cases, starts, cuts[cases, places + 1] - starts, ones, ones > 0)

    def integrand(cases: Array, spent: Array) -> Array:
        rests = times[cases] - spent
        values = late.at(np.maximum(rests, times[cases] / 2))
        values[0] *= times[cases] / rests
        return values * (early.at(spent)[0] / spent) + _FLOOR * _FLOOR_NOISE**2 / spent

    values = integrals(integrand, panels, DOUBLE, _COLUMNS_AT_ONCE, _TOLERANCE).values
    return np.where(values > _FLOOR * _FLOOR_NOISE, values, 0)


class Table:
    """It interpolates a distribution by Chebyshev polynomials, in the logarithms of all values."""

    def __init__(self, at: Callable[[Array], Array], marks: Array) -> None:
        self.marks = marks
        nodes = chebyshev.chebpts2(_DEGREE + 1)
        fit = np.linalg.inv(chebyshev.chebvander(nodes, _DEGREE)).T
        cuts = np.unique(np.concatenate([[-_WIDEST_LOG], marks[::2], marks[-1:], [_WIDEST_LOG]]))
        starts, widths = cuts[:-1], np.diff(cuts)
        pieces = []
        for _ in range(_MOST_HALVINGS):
            logs = starts[:, None] + widths[:, None] * (nodes + 1) / 2
            values = np.log(at(np.exp(logs.ravel())) + _FLOOR).reshape(3, *logs.shape)
            coefficients = values @ fit
            # Near the floor, a value need have no digits.
            slack = 1 + _FLOOR / _TABLE_ERROR**2 / np.exp(values.max(axis=2))
            is_smooth = (abs(coefficients[..., -2:]).max(axis=2) < _TABLE_ERROR * slack).all(axis=0)
            pieces.append((starts[is_smooth], widths[is_smooth], coefficients[:, is_smooth]))
            widths = widths[~is_smooth] / 2
            starts = np.concatenate([starts[~is_smooth], starts[~is_smooth] + widths])
            widths = np.tile(widths, 2)
            if not len(starts):
                break
        else:
            raise out_of_reach()
        starts, widths, coefficients = zip(*pieces)  # type: ignore[assignment]
        order = np.argsort(np.concatenate(starts))
        self._starts, self._widths = np.concatenate(starts)[order], np.concatenate(widths)[order]
        self._coefficients = (
            np.concatenate(coefficients, axis=1)[:, order].transpose(2, 0, 1).copy()
        )

    def at(self, times: Array) -> Array:
        logs = np.log(times).clip(-_WIDEST_LOG, _WIDEST_LOG)
        pieces = (np.searchsorted(self._starts, logs, "right") - 1).clip(min=0)
        within = 2 * (logs - self._starts[pieces]) / self._widths[pieces] - 1
        values = chebyshev.chebval(within, self._coefficients[:, :, pieces], tensor=False)
        return np.where(values > math.log(_FLOOR / _TABLE_ERROR), np.exp(values), 0)
