"""Components that are not repaired: p(t) = Pr{T > t} and q(t) = Pr{T ≤ t} for a lifetime T.

Mrena and Kvassay (2024), eqs. 10 and 11.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from reliability_cli.errors import InputError
from reliability_cli.model.failure.base import (
    POSITIVE_TIME,
    RATE,
    TIME,
    FailureModel,
    Fixed,
    Key,
    Notation,
    datum,
)
from reliability_cli.model.values.operations import POSITIVE
from reliability_cli.numerics import elementary
from reliability_cli.numerics.integration import short_integrals
from reliability_cli.numerics.precision import EXTENDED, Array, Precision, as_decimal

# These are distances from a distribution's centre in the logarithm of time, in units of its spread.
# They widen outwards, where the probability is small; exp(−72) is far below any promised error.
_TAIL_STEPS = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 72], np.longdouble)
_BOTH_TAILS = np.concatenate([-_TAIL_STEPS[::-1], [0], _TAIL_STEPS])
# exp(−exp(x)) falls so fast that its upper tail is over at x = 6.
_EXPONENTIAL_TAILS = _BOTH_TAILS[_BOTH_TAILS <= 6]
_BELOW_A_DOUBLE = 1e-290  # SciPy works in doubles, which lose digits soon after this.
_CANCELS_WITHIN = 1e12  # A difference of fewer rounding errors has under 12 sure digits.
_LEAST_SURVIVAL = 1e-200  # SciPy's doubles must have room below this for the rest of a life.
_SLIGHT_AGEING = 1000  # If the hazard adds under one part in this many, a difference would cancel.
_SHAPE = Key(0, POSITIVE)


class Lifetime(FailureModel):
    """A subclass describes a new part. Here that is conditioned on having lasted for `age`."""

    is_lifetime = True
    optional_keys: ClassVar[tuple[str, ...]] = ("age",)
    age: float = 0.0

    def tails(self, times: Array, precision: Precision) -> tuple[Array, Array]:
        """Return q(t) and p(t) of a new part."""
        raise NotImplementedError

    def density(self, times: Array, precision: Precision) -> Array:
        """Return f(t) = dq/dt of a new part."""
        raise NotImplementedError

    def landmarks_when_new(self) -> Array:
        raise NotImplementedError

    def formulas_when_new(self, notation: Notation) -> tuple[str, ...] | None:
        return None

    @property
    def has_formulas(self) -> bool:
        has_own = type(self).formulas_when_new is not Lifetime.formulas_when_new
        return has_own and not self.age

    @property
    def has_schedule(self) -> bool:
        return False

    def simplified(self) -> FailureModel:
        if self.age:
            with EXTENDED.in_use():
                self._survival(EXTENDED.full((1,)), EXTENDED)
        return self

    def probabilities(self, times: Array, precision: Precision) -> Array:
        with precision.for_tails():
            if np.any(self.age):
                tails = self._aged_tails(times, precision)
            else:
                tails = self.tails(times, precision)
            table = precision.flushed(np.array(tails))
        # SciPy's tails sum to 1 only as doubles do, and a difference may rely on further digits.
        return np.where(table > table[::-1], 1 - table[::-1], table)

    def frequencies(self, times: Array, precision: Precision) -> Array:
        with precision.for_tails():
            if np.any(self.age):
                density = self.density(times + datum(self.age, precision), precision)
                density = density / self._survival(times, precision)
            else:
                density = self.density(times, precision)
            density = precision.flushed(density)
        # Where p counts as 0, so must f, or the hazard f / p would be infinite.
        is_tiny = (density > 0) & (density < _BELOW_A_DOUBLE)
        if is_tiny.any():
            density[is_tiny & (self.probabilities(times, precision)[1] == 0)] = precision.number(0)
        return np.array([density, precision.full(times.shape)])

    def landmarks(self) -> Array:
        marks = self.landmarks_when_new()
        if not self.age:
            return marks
        # The rest of a life has three scales: that of a new part, the age, and the hazard then.
        log_age = math.log(self.age)
        later = marks[marks > log_age]
        parts = [later + np.log(-np.expm1(log_age - later)), _EXPONENTIAL_TAILS + log_age]
        with EXTENDED.in_use():
            hazard = self.frequencies(EXTENDED.full((1,)), EXTENDED)[0, 0]
        if 0 < hazard < math.inf:
            parts.append(_EXPONENTIAL_TAILS - np.log(hazard))
        return np.concatenate(parts)

    def formulas(self, notation: Notation) -> tuple[str, ...] | None:
        return None if self.age else self.formulas_when_new(notation)

    def _aged_tails(self, times: Array, precision: Precision) -> tuple[Array, Array]:
        """Return the tails of p(age + t) / p(age) = exp(−(H(age + t) − H(age)))."""
        ages = precision.full(times.shape) + datum(self.age, precision)
        before = self._cumulative_hazard(ages, precision)
        added = self._cumulative_hazard(ages + times, precision) - before
        failed, working = _from_cumulative_hazard(added)
        is_slight = added * _SLIGHT_AGEING < before
        if is_slight.any():
            widths = np.where(is_slight, times, precision.number(0))
            lost = short_integrals(lambda t: self.density(ages + t, precision), widths, precision)
            failed = np.where(is_slight, lost / self._survival(times, precision), failed)
        return failed, working

    def _cumulative_hazard(self, times: Array, precision: Precision) -> Array:
        """Return H = −ln p, from the tail that has the digits."""
        failed, working = self.tails(times, precision)
        return -np.where(failed < working, elementary.log1p(-failed), elementary.log(working))

    def _survival(self, times: Array, precision: Precision) -> Array:
        """Return p(age), once for each of these times."""
        working = self.tails(precision.full(times.shape) + datum(self.age, precision), precision)[1]
        if (working < _LEAST_SURVIVAL).any():
            cause = "`age` is so far beyond the life of the part that none would have lasted"
            raise InputError(cause, "check its unit")
        return working


@dataclass(frozen=True)
class Exponential(Lifetime):
    """It has p(t) = exp(−λt), at any age."""

    rate: float

    distribution = "exponential"
    keys: ClassVar[Mapping[str, Key]] = {"rate": RATE, "age": TIME}

    @classmethod
    def of_data(cls, data: Mapping[str, Any]) -> FailureModel:
        return cls(data["rate"])

    def simplified(self) -> FailureModel:
        return self if self.rate else Fixed.certain(1, 2)

    def tails(self, times: Array, precision: Precision) -> tuple[Array, Array]:
        return _from_cumulative_hazard(self._hazard_until(times, precision))

    def density(self, times: Array, precision: Precision) -> Array:
        return datum(self.rate, precision) * elementary.exp(-self._hazard_until(times, precision))

    def landmarks_when_new(self) -> Array:
        return _EXPONENTIAL_TAILS - math.log(self.rate or 1)

    def formulas_when_new(self, notation: Notation) -> tuple[str, str]:
        exponent = f"-{notation.number(self.rate)}{notation.times}t"
        return notation.one_minus_exp.format(exponent), notation.exp.format(exponent)

    def _hazard_until(self, times: Array, precision: Precision) -> Array:
        rate = datum(self.rate, precision)
        if np.all(self.rate):
            return rate * times
        return np.where(rate == 0, rate, rate * times)  # With a rate of 0 it lasts for ever.


@dataclass(frozen=True)
class Weibull(Lifetime):
    """It has p(t) = exp(−((t − location) / scale)^shape), and 1 before the location."""

    shape: float
    scale: float
    location: float = 0.0
    age: float = 0.0

    distribution = "weibull"
    keys: ClassVar[Mapping[str, Key]] = {
        "shape": _SHAPE,
        "scale": POSITIVE_TIME,
        "location": TIME,
        "age": TIME,
    }
    optional_keys = ("location", "age")

    @property
    def has_schedule(self) -> bool:
        return bool(np.any(self.location))

    def tails(self, times: Array, precision: Precision) -> tuple[Array, Array]:
        scaled = self._scaled(times, precision)
        return _from_cumulative_hazard(elementary.power(scaled, datum(self.shape, precision)))

    def density(self, times: Array, precision: Precision) -> Array:
        shape, scale = datum(self.shape, precision), datum(self.scale, precision)
        working = self.tails(times, precision)[1]
        hazard = shape / scale * elementary.power(self._scaled(times, precision), shape - 1)
        is_zero = (times < datum(self.location, precision)) | (working == 0)
        return np.where(is_zero, precision.number(0), hazard * working)

    def breakpoints(self, end: float) -> Array:
        return np.array([max(self.location - self.age, 0)])

    def onset(self) -> float:
        return min(self.shape, 1.0)

    def landmarks_when_new(self) -> Array:
        # A small shape puts much of the mean far out, so the last mark moves with 1/shape.
        log_hazards = np.append(_EXPONENTIAL_TAILS, math.log(1000 + 100 / self.shape))
        marks = math.log(self.scale) + log_hazards / self.shape
        if self.location:
            return np.logaddexp(marks, math.log(self.location))
        return marks

    def formulas_when_new(self, notation: Notation) -> tuple[str, str]:
        since = "t"
        if self.location:
            since = notation.positive.format(f"t - {notation.number(self.location)}")
        scaled = notation.ratio.format(since, notation.number(self.scale))
        exponent = "-" + notation.power.format(scaled, notation.number(self.shape))
        return notation.one_minus_exp.format(exponent), notation.exp.format(exponent)

    def _scaled(self, times: Array, precision: Precision) -> Array:
        since = times - datum(self.location, precision)
        if np.any(self.location) and not precision.digits:
            is_near = abs(since) < self.location * _CANCELS_WITHIN * precision.epsilon
            locations = np.broadcast_to(self.location, times.shape)
            for column in np.flatnonzero(is_near):
                exact = as_decimal(times[column]) - as_decimal(locations[column])
                since[column] = precision.number(exact)
        return elementary.maximum(since, precision.number(0)) / datum(self.scale, precision)


@dataclass(frozen=True)
class Gamma(Lifetime):
    """It has q(t) = P(shape, t / scale), the regularised lower incomplete gamma function."""

    shape: float
    scale: float
    age: float = 0.0

    distribution = "gamma"
    keys: ClassVar[Mapping[str, Key]] = {"shape": _SHAPE, "scale": POSITIVE_TIME, "age": TIME}

    def tails(self, times: Array, precision: Precision) -> tuple[Array, Array]:
        from scipy import special

        scaled = times / datum(self.scale, precision)
        failed = precision.cast(special.gammainc(self.shape, scaled.astype(float)))
        working = precision.cast(special.gammaincc(self.shape, scaled.astype(float)))
        # Below the range of a double, the first term of the series is the whole of it.
        first_term = elementary.exp(
            datum(self.shape, precision) * elementary.log(scaled)
            - datum(special.gammaln(self.shape + 1), precision)
        )
        is_tiny = scaled < _BELOW_A_DOUBLE
        return np.where(is_tiny, first_term, failed), np.where(is_tiny, 1 - first_term, working)

    def density(self, times: Array, precision: Precision) -> Array:
        from scipy import special

        shape, scale = datum(self.shape, precision), datum(self.scale, precision)
        zero, scaled = precision.number(0), times / scale
        log_power = np.where(shape == 1, zero, (shape - 1) * elementary.log(scaled))
        log_density = log_power - scaled - datum(special.gammaln(self.shape), precision)
        return np.where(times == np.inf, zero, elementary.exp(log_density) / scale)

    def onset(self) -> float:
        return min(self.shape, 1.0)

    def landmarks_when_new(self) -> Array:
        if self.shape > 1:  # It is then nearly lognormal, with σ = 1/√shape.
            return math.log(self.scale) + math.log(self.shape) + _BOTH_TAILS / math.sqrt(self.shape)
        marks = _EXPONENTIAL_TAILS
        return math.log(self.scale) + np.where(marks < 0, marks / self.shape, marks)

    def formulas_when_new(self, notation: Notation) -> tuple[str, ...]:
        scaled = notation.ratio.format("t", notation.number(self.scale))
        shape = notation.number(self.shape)
        return tuple(template.format(shape=shape, age=scaled) for template in notation.gammas)


@dataclass(frozen=True)
class Lognormal(Lifetime):
    """It has q(t) = Φ((ln t − μ) / σ)."""

    mu: float
    sigma: float
    age: float = 0.0

    distribution = "lognormal"
    keys: ClassVar[Mapping[str, Key]] = {"mu": Key(0, ""), "sigma": _SHAPE, "age": TIME}

    def tails(self, times: Array, precision: Precision) -> tuple[Array, Array]:
        from scipy import special

        score = self._score(times, precision).astype(float)
        log_failed = precision.cast(special.log_ndtr(score))
        log_working = precision.cast(special.log_ndtr(-score))
        return elementary.exp(log_failed), elementary.exp(log_working)

    def density(self, times: Array, precision: Precision) -> Array:
        score = self._score(times, precision)
        width = times * datum(self.sigma * math.sqrt(2 * math.pi), precision)
        return np.where(times > 0, elementary.exp(-score * score / 2) / width, precision.number(0))

    def landmarks_when_new(self) -> Array:
        # t · p(t), whose integral is the mean, peaks σ² above μ; the last mark lies well past that.
        return self.mu + self.sigma * np.append(_BOTH_TAILS, self.sigma + 80)

    def formulas_when_new(self, notation: Notation) -> tuple[str, ...]:
        mu, sigma = notation.number(self.mu), notation.number(self.sigma)
        return tuple(notation.normal.format(sign=sign, mu=mu, sigma=sigma) for sign in ("", "-"))

    def _score(self, times: Array, precision: Precision) -> Array:
        return (elementary.log(times) - datum(self.mu, precision)) / datum(self.sigma, precision)


def _from_cumulative_hazard(hazard: Array) -> tuple[Array, Array]:
    """Return q = 1 − exp(−H) and p = exp(−H)."""
    return -elementary.expm1(-hazard), elementary.exp(-hazard)
