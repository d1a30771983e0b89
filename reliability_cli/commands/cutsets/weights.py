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

from reliability_cli import limits, thresholds
from reliability_cli.engine.sets.minimal_vectors import Element
from reliability_cli.engine.sets.zdd import Family
from reliability_cli.numerics.precision import Array, as_decimal
from reliability_cli.quantification.evaluator import Evaluator, evaluate_point
from reliability_cli.quantification.snapshot import Snapshot, availability, unavailability
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When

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
    target: Target, family: Family, elements: list[Element], outcome: int, when: When
) -> Weights:
    def by_element(snapshot: Snapshot) -> Array:
        """Return [element, column]: the probability of its state or, for a cut, a worse one."""
        table = snapshot.table
        values = snapshot.precision.full((len(elements), table.shape[-1]))
        for position, (variable, state) in enumerate(elements):
            states = slice(state, None) if outcome else slice(state + 1)
            values[position] = table[states, snapshot.binding.rows[variable]].sum(axis=0)
        return values

    def summed(snapshot: Snapshot) -> Array:
        values, precision = by_element(snapshot), snapshot.precision
        if values.shape[-1] == 1:  # Numbers are far quicker than arrays of one.
            return np.array([rare_event_sum(family, list(values[:, 0]), precision.number(0))])
        step, sums = max(thresholds.PASS_CELLS // len(family.table), 1), []
        for first in range(0, values.shape[-1], step):
            run = values[:, first : first + step]
            sums.append(rare_event_sum(family, list(run), precision.full(run.shape[-1:])))
        return np.concatenate(sums)

    def compute(evaluator: Evaluator) -> Weights:
        quantities = (availability if outcome else unavailability, summed, by_element)
        if not evaluator.is_mean:
            whole, total, values = (array[..., 0] for array in evaluator.means(*quantities))
            known = None if target.compiled.is_truncated else as_decimal(whole[0])
            return Weights(known, as_decimal(total[()]), list(map(as_decimal, values)))
        (whole, total, _), times, weights = evaluator.mean_rule(*quantities)
        curves = evaluator.at(evaluator.cases.repeat(len(times)), times, by_element)
        peaks = list(map(as_decimal, curves.max(axis=1)))
        return MeanWeights(as_decimal(whole[0, 0]), as_decimal(total[0]), peaks, curves, weights)

    return evaluate_point(target, when, compute)
