"""Give a 95% interval for the mean of independent values that are not negative.

The ends are quantiles of the values' mean under uniformly random weights, with one more value at 0
for the lower end, and one at the ceiling for the upper: Gaffke (2005), and Learned-Miller and
Thomas (2019). Each quantile is that of the beta law with the same mean and variance, as Fay and
Feuer (1997) do with the gamma law. For values that are 0 or 1 this is exactly the interval of
Clopper and Pearson, and for many values it is the normal one. It never has a width of 0.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from reliability_cli.numerics.precision import Array

_TAIL = 0.025


@dataclass
class Sums:
    count: int = 0
    positive: int = 0
    total: float = 0.0
    squares: float = 0.0
    largest: float = 0.0

    def add(self, values: Array) -> None:
        self.count += len(values)
        self.positive += int(np.count_nonzero(values))
        self.total += float(values.sum())
        self.squares += float((values * values).sum())
        self.largest = max(self.largest, float(values.max()))

    @property
    def mean(self) -> float:
        return self.total / self.count

    def interval(self, ceiling: float) -> tuple[float, float]:
        lower = self._quantile(0, ceiling, _TAIL)
        upper = self._quantile(1, ceiling, 1 - _TAIL)
        return min(lower, self.mean), max(upper, self.mean)

    def count_for(self, error: float) -> float:
        """Return about how many values make the interval this share of the mean on each side."""
        if not 0 < self.total < math.inf:
            return math.inf
        relative_variance = self.count * (self.squares / self.total) / self.total - 1
        return max(relative_variance, 0) * (1.96 / error) ** 2

    def _quantile(self, extra: int, ceiling: float, level: float) -> float:
        weights = self.count + 1
        mean = (self.total / ceiling + extra) / weights
        variance = ((self.squares / ceiling / ceiling + extra) / weights - mean**2) / (weights + 1)
        if variance <= 0 or not 0 < mean < 1:
            return mean * ceiling
        size = mean * (1 - mean) / variance - 1
        return float(betaincinv(mean * size, (1 - mean) * size, level)) * ceiling
