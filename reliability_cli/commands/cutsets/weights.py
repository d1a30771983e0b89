"""The probabilities of a family's elements, at a time or over one."""

import heapq
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from reliability_cli import limits
from reliability_cli.engine.sets.minimal_vectors import Element
from reliability_cli.engine.sets.zdd import Family
from reliability_cli.numerics.precision import Array, Precision, as_decimal, precisely
from reliability_cli.quantification.narrowing import NarrowedProbabilities
from reliability_cli.quantification.probabilities import Times
from reliability_cli.quantification.times import Average, When

_SAFE_IN_A_DOUBLE = 1e-290  # a smaller product is taken again in decimals


@dataclass(frozen=True)
class Weights:
    """At one time, a set's probability is the product of its elements'."""

    whole: Decimal | None  # U for cut sets, and A for path sets; a truncated diagram has none
    rare_event_sum: Decimal
    by_element: list[Decimal]

    @cached_property
    def _doubles(self) -> list[float]:
        return [float(each) for each in self.by_element]

    def of_set(self, members: Sequence[int]) -> float | Decimal:
        product = math.prod([self._doubles[each] for each in members], start=1.0)
        if product > _SAFE_IN_A_DOUBLE:
            return product
        return math.prod([self.by_element[each] for each in members], start=Decimal(1))

    def most_probable(self, family: Family, count: int) -> Iterable[list[int]]:
        return islice(family.most_probable_first(self._doubles), count)


@dataclass(frozen=True)
class MeanWeights(Weights):
    """Over a time, it is the mean of that product. `by_element` has each element's peak."""

    curves: Array  # [element, time]
    rule: Array  # [time]: the weights of the quadrature

    def of_set(self, members: Sequence[int]) -> float | Decimal:
        mean = self.curves[list(members)].prod(axis=0) @ self.rule
        return float(mean) if mean > _SAFE_IN_A_DOUBLE else as_decimal(mean)

    def most_probable(self, family: Family, count: int) -> Iterable[list[int]]:
        """The product of the peaks bounds the mean, so the search can stop at that bound."""
        best: list[tuple[float | Decimal, int, list[int]]] = []
        for seen, members in enumerate(family.most_probable_first(self._doubles) if count else ()):
            if len(best) == count and super().of_set(members) <= best[0][0]:
                break
            limits.enforce(
                seen, limits.LISTING_ROWS, "sets to rank", "narrow them with `max_order=`"
            )
            add = heapq.heappush if len(best) < count else heapq.heappushpop
            add(best, (self.of_set(members), -seen, members))
        return [members for _, _, members in sorted(best, reverse=True)]


def rare_event_sum(family: Family, weights: Sequence[Any], zero: Any) -> Any:
    """Σ_C Π_{i∈C} qᵢ over the cut sets C: by Boole's inequality, at least the U that they cause."""
    return family.sum_of_products(weights, zero, zero + 1)


def weights_of(
    probabilities: NarrowedProbabilities,
    family: Family,
    elements: list[Element],
    outcome: int,
    when: When,
) -> Weights:
    cells = [
        (slice(state, None) if outcome else slice(state + 1), probabilities.column(variable))
        for variable, state in elements
    ]

    def figures(times: Times, precision: Precision) -> Array:
        """[the system, the rare-event sum, then each element; time]"""
        sweep = probabilities.sweep(times, precision)
        by_element = [sweep.probabilities[each].sum(axis=0) for each in cells]
        whole = sweep.outcomes[0, outcome]
        if len(whole) == 1:  # numbers are far quicker than arrays of one
            total = [rare_event_sum(family, [each[0] for each in by_element], whole[0] * 0)]
        else:
            total = rare_event_sum(family, by_element, whole * 0)
        return np.array([whole, total, *by_element])

    def compute(precision: Precision) -> Weights:
        if not isinstance(when, Average):
            whole, total, *by_element = map(as_decimal, figures(when, precision)[:, 0])
            known = None if probabilities.compiled.is_truncated else whole
            return Weights(known, total, by_element)
        nodes = len(family.table)
        mean = probabilities.mean(lambda times: figures(times, precision), when, precision, nodes)
        runs = probabilities.runs(mean.times, nodes)
        curves = np.hstack([figures(run, precision)[2:] for run in runs])
        peaks = [as_decimal(each) for each in curves.max(axis=1)]
        whole, total = map(as_decimal, mean.values[:2])
        return MeanWeights(whole, total, peaks, curves, precision.cast(mean.weights))

    return precisely(compute)
