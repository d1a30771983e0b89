"""The statistics of a set of samples, which may be floats of any width, or decimals."""

import math
from typing import Any

import numpy as np

from reliability_cli.numerics.precision import Array, decimals
from reliability_cli.quantification.conversion import plain
from reliability_cli.results.result import Histogram

PERCENTILES = {"p05": 5, "p50": 50, "p95": 95}
_BINS = 30  # At two characters each, they fill a terminal.
_SKEWED = 10  # A histogram whose ends are further apart than this factor gets even ratios.
_TAIL_SHOWN = 2000  # The outer samples, one in this many, join the end bins to save room.
_ROUNDING = 1e-13  # A smaller relative spread is no spread.


class Spread:
    """The moments are taken over the largest sample, so that no square underflows."""

    def __init__(self, samples: Array) -> None:
        self._samples = samples
        self._largest = abs(samples).max() or 1
        with np.errstate(all="ignore"):
            self._scaled = (samples / self._largest).astype(float, copy=False)
        self.varies = bool(np.ptp(self._scaled) > _ROUNDING)
        self._deviation = float(self._scaled.std(ddof=1)) if self.varies else 0.0

    def summary(self) -> dict[str, Any]:
        count = len(self._samples)
        return {
            "mean": self._unscaled(self._scaled.mean()),
            "sd": self._unscaled(self._deviation),
            **dict(zip(PERCENTILES, plain(percentiles(self._samples)))),
            "standard_error": self._unscaled(self._deviation / math.sqrt(count)),
            "samples": count,
        }

    def scores(self) -> Array:
        """Return the samples with mean 0 and variance 1."""
        return (self._scaled - self._scaled.mean()) / self._deviation

    def variance_error(self) -> float:
        """Return the relative standard error of the variance: √((kurtosis − 1) / n)."""
        return float((self.scores() ** 2).std()) / math.sqrt(len(self._samples))

    def histogram(self, quantity: str) -> Histogram | None:
        """Return None if there is no spread, or if floats cannot hold it."""
        ordered = np.sort(self._samples.astype(float))
        outer = len(ordered) // _TAIL_SHOWN
        low, high = ordered[outer], ordered[-1 - outer]
        if high < 1e-290 or high - low <= high * _ROUNDING * _BINS:
            return None
        is_logarithmic = bool(low > 0 and high > low * _SKEWED)
        edges = (np.geomspace if is_logarithmic else np.linspace)(low, high, _BINS + 1)
        counts = np.diff([0, *ordered.searchsorted(edges[1:-1]), len(ordered)])
        return Histogram(quantity, edges.tolist(), counts.tolist(), is_logarithmic)

    def _unscaled(self, value: float) -> Any:
        is_decimal = self._samples.dtype == object
        return plain((decimals(1).number(value) if is_decimal else value) * self._largest)


def percentiles(samples: Array) -> Array:
    """Return [percentile, …] over the last axis. Sample k of n stands at (k − ½) / n."""
    ordered, count, values = np.sort(samples), samples.shape[-1], []
    for percent in PERCENTILES.values():
        whole, part = divmod(min(max(percent * count - 50, 0), 100 * (count - 1)), 100)
        low, high = ordered[..., whole], ordered[..., whole + bool(part)]
        with np.errstate(invalid="ignore"):  # Both may be infinite.
            values.append(np.where(low == high, low, low + (high - low) * part / 100))
    return np.array(values)
