"""Exact numbers of state vectors, from their density at a precision that holds every digit."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cache
from itertools import compress
from typing import Any

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.numerics.precision import EXTENDED, Array, Precision, decimals
from reliability_cli.numerics.rationals import Exact, Rational

_GUARD_DIGITS = 7  # Rounding errors add up over at most some millions of nodes.
_INT64_DIGITS = 18  # A 128-bit long double has more.
_INPUT_DIGITS = 20  # An average over a circuit's inputs need not be a whole number.
_WHOLE_WITHIN = Decimal(10) ** (2 - _INPUT_DIGITS)


def exact_counts(
    compiled: SystemDiagram, density: Callable[[Precision], Array], left_out: Array
) -> Array:
    """Return `density` times the number of state vectors of all components but some.

    `left_out` fits the density's shape. Each entry is a tuple: those components' numbers of states.
    """
    counts = _state_counts(compiled)
    digits = math.ceil(sum(times * math.log10(states) for states, times in counts.items()))
    if digits > thresholds.COUNTING_MAX_DECIMAL_DIGITS and compiled.is_component.all():
        return _in_rationals(counts, density, left_out)
    everything = math.prod(states**times for states, times in counts.items())
    digits += _GUARD_DIGITS
    float_digits = min(np.finfo(EXTENDED.dtype).precision, _INT64_DIGITS)
    is_small = digits <= float_digits and not compiled.has_random_inputs
    precision = EXTENDED if is_small else decimals(digits + _INPUT_DIGITS)

    @cache
    def vectors(states: tuple[int, ...]) -> Any:
        return precision.number(Decimal(everything // math.prod(states)))

    with precision.in_use():
        products = density(precision) * np.frompyfunc(vectors, 1, 1)(left_out).astype(
            precision.dtype
        )
        if is_small:
            return np.rint(products).astype(np.int64).astype(object)
        return np.frompyfunc(_whole_if_so if compiled.has_random_inputs else round, 1, 1)(products)


def states_of(compiled: SystemDiagram, groups: Iterable[Iterable[int]]) -> Array:
    """Return the numbers of states of each group's variables, for `exact_counts`."""
    return np.fromiter(
        (tuple(compiled.states[variable] for variable in group) for group in groups), object
    )


def _in_rationals(
    counts: Counter[int], density: Callable[[Precision], Array], left_out: Array
) -> Array:
    def count(share: Rational, states: tuple[int, ...]) -> int:
        return share.numerator_over(tuple(counts[base] - states.count(base) for base in counts))

    return np.asarray(np.frompyfunc(count, 2, 1)(density(Exact(bases=tuple(counts))), left_out))


def _state_counts(compiled: SystemDiagram) -> Counter[int]:
    return Counter(compress(compiled.states, compiled.is_component))


def _whole_if_so(count: Decimal) -> int | Decimal:
    nearest = count.to_integral_value()
    is_whole = abs(count - nearest) < _WHOLE_WITHIN and (nearest or not count)
    return int(nearest) if is_whole else count


def for_message(count: int) -> str:
    return f"{count:,}" if count < 10**18 else f"about {Decimal(count):.3e}"
