"""Adaptive integration of many quantities in many cases at once, each to its own relative error."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from reliability_cli.errors import LimitError
from reliability_cli.numerics import elementary
from reliability_cli.numerics.precision import DOUBLE, Array, Precision

TOLERANCE = 1e-11  # This holds for each panel, so that a thousand stay within the promised 1e-8.
RULE_TOLERANCE = 1e-14  # A rule that is used again for products of the quantities must be finer.
# A quantity may jump at a panel's end, so it is taken this far inside, relative to the time.
# Cuts must lie further apart, and it is further than a test's instant reaches.
INSIDE = 4e-13
_MOST_ROUNDS = 60  # A panel that is halved this often is narrower than the numbers can tell.
_MOST_ROUGH_PANELS = 20_000  # More than this at once means noise, which halving does not cure.
_UNDERFLOW_NOISE = 1e-300  # In doubles, a smaller error comes from underflow.
_ORDER = 16
# The rule's error is taken as this share of the last two Chebyshev coefficients. For a smooth
# quantity it is far smaller, and for a jump it is within ten times that.
_ERROR_SHARE = 0.1

# It takes a case and a time for each column, and gives [quantity, column].
Integrand = Callable[[Array, Array], Array]


class Panels(NamedTuple):
    """These are stretches of time, sorted by their case. Each field has an entry for each panel."""

    cases: Array
    starts: Array
    widths: Array
    factors: Array  # One period stands for many, and a mean divides by the whole time.
    is_logarithmic: Array  # The start and the width are then in the logarithm of time.

    @staticmethod
    def between(cuts: Array, factors: Array | float = 1, is_logarithmic: bool = False) -> "Panels":
        """Return the panels of one case, from each cut to the next."""
        count = len(cuts) - 1
        return Panels(
            np.zeros(count, np.intp),
            cuts[:-1],
            cuts[1:] - cuts[:-1],
            np.full(count, factors, np.longdouble),
            np.full(count, is_logarithmic),
        )

    @staticmethod
    def joined(parts: Sequence["Panels"]) -> "Panels":
        return Panels(*(np.concatenate(field) for field in zip(*parts)))

    def taken(self, chosen: Array | slice) -> "Panels":
        return Panels(*(field[chosen] for field in self))

    def of_case(self, case: int) -> "Panels":
        return self._replace(cases=np.full(len(self.cases), case))

    def halved(self) -> "Panels":
        twice = Panels(*(field.repeat(2) for field in self))
        twice.widths[:] /= 2
        twice.starts[1::2] += twice.widths[1::2]
        return twice

    def times(self, precision: Precision) -> Array:
        """Return the times of the rule's nodes, as [panel, node]."""
        starts, widths = self.starts[:, None], self.widths[:, None]
        ends = starts + widths
        margins = np.where(self.is_logarithmic[:, None], 0, np.minimum(ends * INSIDE, widths / 4))
        nodes = (starts + widths * _rule().nodes).clip(starts + margins, ends - margins)
        times = precision.cast(nodes)
        if self.is_logarithmic.any():
            times[self.is_logarithmic] = elementary.exp(times[self.is_logarithmic])
        return times


class Integrals(NamedTuple):
    values: Array  # These are [quantity, case].
    panels: Panels  # On each of these, all the quantities are smooth.

    def rule(self, precision: Precision) -> tuple[Array, Array]:
        """Return times and weights that integrate the quantities of a lone case."""
        panels = self.panels
        times = panels.times(precision)
        weights = precision.cast(np.outer(panels.widths * panels.factors, _rule().weights))
        weights[panels.is_logarithmic] *= times[panels.is_logarithmic]
        return times.ravel(), weights.ravel()


def integrals(
    integrand: Integrand,
    panels: Panels,
    precision: Precision,
    columns_at_once: int,
    tolerance: float = TOLERANCE,
) -> Integrals:
    """Halve each panel until a Clenshaw-Curtis rule of 17 points resolves the quantities on it.

    The cases are numbered from 0, and each has a panel. The rule includes a panel's ends, so that a
    sudden drop cannot hide beside a cut. An undefined quantity stays so.
    """
    panel_counts = np.bincount(panels.cases)
    case_count = len(panel_counts)
    most_rough = _MOST_ROUGH_PANELS + 2 * panel_counts.max()  # Each may have two steep ends.
    panels_at_once = max(columns_at_once // (_ORDER + 1), 1)
    noise = precision.number(_UNDERFLOW_NOISE if precision is DOUBLE else 0)
    totals = sizes = precision.number(0)
    smooth = []
    for _ in range(_MOST_ROUNDS):
        parts = []
        for first in range(0, len(panels.cases), panels_at_once):
            batch = panels.taken(slice(first, first + panels_at_once))
            parts.append(_sums_and_errors(integrand, batch, precision))
        sums, errors = np.concatenate(parts, axis=2)
        whole_sizes = sizes + _by_case(abs(sums), panels.cases, case_count, precision)
        allowed = whole_sizes * precision.number(tolerance) + noise
        is_rough = (errors > allowed[:, panels.cases]).any(axis=0)
        sums[:, is_rough] = precision.number(0)
        totals = totals + _by_case(sums, panels.cases, case_count, precision)
        sizes = sizes + _by_case(abs(sums), panels.cases, case_count, precision)
        smooth.append(panels.taken(~is_rough))
        if not is_rough.any():
            return Integrals(totals, Panels.joined(smooth))
        if np.bincount(panels.cases[is_rough]).max() > most_rough:
            break
        panels = panels.taken(is_rough).halved()
    raise out_of_reach()


def out_of_reach() -> LimitError:
    cause = "an integral over time cannot be brought to a relative error of 1e-8"
    return LimitError(cause, "check the distributions for an extreme shape or scale")


def _sums_and_errors(integrand: Integrand, panels: Panels, precision: Precision) -> Array:
    """Return [sum or error, quantity, panel]."""
    times = panels.times(precision)
    values = integrand(panels.cases.repeat(_ORDER + 1), times.ravel()).reshape(-1, *times.shape)
    if panels.is_logarithmic.any():  # There dt = t · d(ln t).
        values = values * np.where(panels.is_logarithmic[:, None], times, precision.number(1))
    # A matrix product would round differently for each size of batch.
    sums = (values * precision.cast(_rule().weights)).sum(axis=2)
    last, before_last = abs(values @ precision.cast(_rule().tail)).transpose(2, 0, 1)
    errors = last + before_last
    return np.array([sums, errors]) * precision.cast(panels.widths * panels.factors)


def _by_case(by_panel: Array, cases: Array, case_count: int, precision: Precision) -> Array:
    """Sum [quantity, panel] to [quantity, case]."""
    firsts = np.flatnonzero(np.diff(cases, prepend=-1))
    sums = precision.full((len(by_panel), case_count))
    sums[:, cases[firsts]] = np.add.reduceat(by_panel, firsts, axis=1)
    return sums


class _Rule(NamedTuple):
    """This is the Clenshaw-Curtis rule for the interval from 0 to 1."""

    nodes: Array
    weights: Array
    tail: Array  # This is [node, 2], and gives the two terms of the error.


@cache
def _rule() -> _Rule:
    nodes = (1 - np.cos(np.arange(_ORDER + 1, dtype=np.longdouble) * np.pi / _ORDER)) / 2
    angles = np.arange(_ORDER + 1) * np.pi / _ORDER
    tail = np.cos(np.outer(angles, [_ORDER, _ORDER - 1])) * (2 / _ORDER * _ERROR_SHARE)
    tail[[0, -1]] /= 2
    return _Rule(nodes, _weights(_ORDER), tail)


def short_integrals(
    function: Callable[[Array], Array], widths: Array, precision: Precision
) -> Array:
    """Integrate from 0 to each of these widths, over which the function barely changes.

    The function takes an offset for each width.
    """
    nodes, weights = precision.cast(_rule().nodes), precision.cast(_rule().weights)
    return widths * sum(weight * function(widths * node) for node, weight in zip(nodes, weights))


def _weights(order: int) -> Array:
    angles = np.arange(order + 1) * np.pi / order
    waves = np.arange(1, order // 2 + 1)
    factors = np.where(waves == order // 2, 1, 2) / (4 * waves**2 - 1)
    weights = (1 - (factors * np.cos(2 * np.outer(angles, waves))).sum(axis=1)) / order
    weights[[0, -1]] /= 2
    return weights
