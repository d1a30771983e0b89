"""Random deviates: the distributions of uncertain parameters (Open-PSA, stochastic layer)."""

import itertools
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from reliability_cli.numerics import elementary
from reliability_cli.numerics.precision import Array


class Deviate:
    """Arguments are in Open-PSA's order. Outside an uncertainty analysis, the mean is used."""

    arities: Sequence[int] = (2,)

    def mean(self, *arguments: Array) -> Array:
        raise NotImplementedError

    def quantile(self, below: Array, *arguments: Array) -> Array:
        """Return the value that has the share `below` of the distribution under it, in doubles."""
        raise NotImplementedError

    def impossibility(self, *arguments: Decimal) -> str:
        """Return why no distribution has these arguments, or nothing if one has."""
        raise NotImplementedError


class Uniform(Deviate):
    def mean(self, *arguments: Array) -> Array:
        low, high = arguments
        return (low + high) / 2

    def quantile(self, below: Array, *arguments: Array) -> Array:
        low, high = arguments
        return low + (high - low) * below

    def impossibility(self, *arguments: Decimal) -> str:
        low, high = arguments
        return "its lower bound is above its upper bound" if low > high else ""


class Triangular(Deviate):
    """The arguments are the lower bound, the mode and the upper bound. Open-PSA lacks it."""

    arities = (3,)

    def mean(self, *arguments: Array) -> Array:
        low, mode, high = arguments
        return (low + mode + high) / 3

    def quantile(self, below: Array, *arguments: Array) -> Array:
        """Invert F(x) = (x − low)² / ((high − low)(mode − low)), or its mirror past the mode."""
        low, mode, high = arguments
        width = high - low
        rising = low + np.sqrt(below * width) * np.sqrt(mode - low)
        falling = high - np.sqrt((1 - below) * width) * np.sqrt(high - mode)
        return np.where(below * width < mode - low, rising, falling)

    def impossibility(self, *arguments: Decimal) -> str:
        low, mode, high = arguments
        if low > high:
            return "its lower bound is above its upper bound"
        return "" if low <= mode <= high else "its mode is not between its bounds"


class Loguniform(Deviate):
    """Its logarithm is uniform between those of the two bounds. Open-PSA lacks it."""

    def mean(self, *arguments: Array) -> Array:
        """Return (high − low) / ln(high / low), or the bound where the two are equal."""
        low, high = arguments
        is_certain = low == high
        ratio = np.where(is_certain, high / low + 1, high / low)
        return np.where(is_certain, low, (high - low) / elementary.log(ratio))

    def quantile(self, below: Array, *arguments: Array) -> Array:
        low, high = arguments
        return low * np.exp(below * (np.log(high) - np.log(low)))

    def impossibility(self, *arguments: Decimal) -> str:
        low, high = arguments
        if low <= 0:
            return "its lower bound is not positive"
        return "its lower bound is above its upper bound" if low > high else ""


class Normal(Deviate):
    def mean(self, *arguments: Array) -> Array:
        return arguments[0]

    def quantile(self, below: Array, *arguments: Array) -> Array:
        from scipy.special import ndtri

        mean, deviation = arguments
        return mean + deviation * ndtri(below)

    def impossibility(self, *arguments: Decimal) -> str:
        return "its standard deviation is negative" if arguments[1] < 0 else ""


class Lognormal(Deviate):
    """Three arguments are the mean, the error factor and its level; two are μ and σ."""

    arities = (2, 3)

    def mean(self, *arguments: Array) -> Array:
        if len(arguments) == 3:
            return arguments[0]
        mu, sigma = arguments
        return elementary.exp(mu + sigma * sigma / 2)

    def quantile(self, below: Array, *arguments: Array) -> Array:
        """The error factor is the level's quantile over the median: σ = ln(EF) / Φ⁻¹(level)."""
        from scipy.special import ndtri

        if len(arguments) == 2:
            mu, sigma = arguments
            return np.exp(mu + sigma * ndtri(below))
        mean, error_factor, level = arguments
        sigma = np.log(error_factor) / ndtri(level)
        return mean * np.exp(sigma * (ndtri(below) - sigma / 2))

    def impossibility(self, *arguments: Decimal) -> str:
        if len(arguments) == 2:
            return "its σ is negative" if arguments[1] < 0 else ""
        mean, error_factor, level = arguments
        if mean <= 0:
            return "its mean is not positive"
        if error_factor < 1:
            return "its error factor is below 1"
        return "" if 0 < level < 1 else "its confidence level is not between 0 and 1"


class Gamma(Deviate):
    def mean(self, *arguments: Array) -> Array:
        shape, scale = arguments
        return shape * scale

    def quantile(self, below: Array, *arguments: Array) -> Array:
        from scipy.special import gammaincinv

        shape, scale = arguments
        return scale * gammaincinv(shape, below)

    def impossibility(self, *arguments: Decimal) -> str:
        return "its shape and its scale must be positive" if min(arguments) <= 0 else ""


class Beta(Deviate):
    def mean(self, *arguments: Array) -> Array:
        alpha, beta = arguments
        return alpha / (alpha + beta)

    def quantile(self, below: Array, *arguments: Array) -> Array:
        from scipy.special import betaincinv

        return betaincinv(*arguments, below)

    def impossibility(self, *arguments: Decimal) -> str:
        return "both its shapes must be positive" if min(arguments) <= 0 else ""


class Histogram(Deviate):
    """It takes the lower bound, then each bin's upper bound and weight, as SCRAM does."""

    arities = range(3, 1 << 30, 2)

    def mean(self, *arguments: Array) -> Array:
        bounds, weights = [arguments[0], *arguments[1::2]], arguments[2::2]
        middles = [(low + high) / 2 for low, high in itertools.pairwise(bounds)]
        terms = [middle * weight for middle, weight in zip(middles, weights)]
        return sum(terms[1:], terms[0]) / sum(weights)

    def quantile(self, below: Array, *arguments: Array) -> Array:
        """A bin is chosen by its weight, and the value is uniform within it."""
        bounds, weights = [arguments[0], *arguments[1::2]], arguments[2::2]
        left, value = below * sum(weights), bounds[0]
        for (low, high), weight in zip(itertools.pairwise(bounds), weights):
            inside = low + (high - low) * np.minimum(left / weight, 1)
            value, left = np.where((left > 0) & (weight > 0), inside, value), left - weight
        return value

    def impossibility(self, *arguments: Decimal) -> str:
        weights = arguments[2::2]
        if min(weights) < 0:
            return "a bin's weight is negative"
        return _unordered_bins(arguments) if any(weights) else "all its weights are 0"


class ValueHistogram(Deviate):
    """It takes the lower bound, then each bin's upper bound and value, as in the standard."""

    arities = Histogram.arities

    def mean(self, *arguments: Array) -> Array:
        """Return Σ (xᵢ − xᵢ₋₁)·Eᵢ / (xₙ − x₀) (Open-PSA, stochastic layer, "Histograms")."""
        bounds, values = [arguments[0], *arguments[1::2]], arguments[2::2]
        widths = [high - low for low, high in itertools.pairwise(bounds)]
        terms = [width * value for width, value in zip(widths, values)]
        return sum(terms[1:], terms[0]) / (bounds[-1] - bounds[0])

    def quantile(self, below: Array, *arguments: Array) -> Array:
        """A bin is chosen by its width. They keep their order, so this need not rise."""
        bounds, values = [arguments[0], *arguments[1::2]], arguments[2::2]
        place, value = bounds[0] + (bounds[-1] - bounds[0]) * below, values[0]
        for low, bin_value in zip(bounds, values):
            value = np.where(place > low, bin_value, value)
        return value

    def impossibility(self, *arguments: Decimal) -> str:
        return _unordered_bins(arguments)


def _unordered_bins(arguments: Sequence[Decimal]) -> str:
    bins = itertools.pairwise([arguments[0], *arguments[1::2]])
    return "the bounds of its bins do not rise" if any(low >= high for low, high in bins) else ""


DEVIATES: dict[str, Deviate] = {
    "uniform-deviate": Uniform(),
    "triangular-deviate": Triangular(),
    "loguniform-deviate": Loguniform(),
    "normal-deviate": Normal(),
    "lognormal-deviate": Lognormal(),
    "gamma-deviate": Gamma(),
    "beta-deviate": Beta(),
    "histogram": Histogram(),
    "value-histogram": ValueHistogram(),  # no tag: a file writes both kinds as <histogram>
}
