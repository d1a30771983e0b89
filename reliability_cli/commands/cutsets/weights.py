"""The probabilities of a family's sets, at a time or as means."""

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any, Protocol

import numpy as np

from reliability_cli import limits, thresholds
from reliability_cli.commands.cutsets.curves import Curves, CurvesOverFlights, CurvesOverTime
from reliability_cli.commands.cutsets.phases import phase_fractions
from reliability_cli.engine.sets.minimal_vectors import Element
from reliability_cli.engine.sets.phases import PHASES, among
from reliability_cli.engine.sets.zdd import Family
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array, as_decimal
from reliability_cli.quantification.evaluator import Evaluator, evaluate_point
from reliability_cli.quantification.snapshot import Quantity, Snapshot, availability, unavailability
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import Flights, When

_SAFE_IN_A_DOUBLE = 1e-290  # A smaller product is taken again in decimals.


class SetWeights(Protocol):
    """These are the probabilities of a family's sets. One that is undefined is not a number."""

    @property
    def whole(self) -> Decimal | None: ...

    @property
    def rare_event_sum(self) -> Decimal: ...

    @property
    def can_rank(self) -> bool:
        """Tell whether the sets have probabilities. If not, the smallest come first."""

    @property
    def notes(self) -> Sequence[str]: ...

    def of_set(self, members: Sequence[int]) -> float | Decimal: ...

    def most_probable(self, family: Family, count: int) -> Iterable[list[int]]: ...


@dataclass(frozen=True)
class Weights:
    """At one time, a set's probability is the product of its elements'."""

    whole: Decimal | None  # This is U for cut sets, and A for path sets; a truncation has none.
    rare_event_sum: Decimal
    by_element: list[Decimal]

    can_rank = True
    notes = ()

    @cached_property
    def _doubles(self) -> list[float]:
        return [float(probability) for probability in self.by_element]

    def of_set(self, members: Sequence[int]) -> float | Decimal:
        product = math.prod([self._doubles[member] for member in members], start=1.0)
        if product > _SAFE_IN_A_DOUBLE:
            return product
        return math.prod([self.by_element[member] for member in members], start=Decimal(1))

    def most_probable(self, family: Family, count: int) -> Iterable[list[int]]:
        return islice(family.most_probable_first(self._doubles), count)


@dataclass(frozen=True)
class MeanWeights(Weights):
    """Over a time, it is the mean of that product. `by_element` has each element's peak."""

    curves: Curves
    curve_of: dict[int, int]  # Each element that changes in time has a curve.

    def of_set(self, members: Sequence[int]) -> float | Decimal:
        curves = sorted(self.curve_of[member] for member in members if member in self.curve_of)
        peak, share = super().of_set(members), self.curves.mean_of_product(tuple(curves))
        if isinstance(peak, float) and peak * share > _SAFE_IN_A_DOUBLE:
            return float(peak * share)
        return as_decimal(peak) * as_decimal(share)

    def most_probable(self, family: Family, count: int) -> Iterable[list[int]]:
        """The product of the peaks bounds the mean, so the search can stop at that bound."""
        if not count:
            return []
        candidates = family.most_probable_first(self._doubles)
        return best_sets(candidates, count, super().of_set, self.of_set)


def best_sets(
    candidates: Iterable[list[int]],
    count: int,
    bound: Callable[[list[int]], float | Decimal],
    probability: Callable[[list[int]], float | Decimal],
) -> list[list[int]]:
    """Return the most probable of these sets, which come in falling order of an upper bound."""
    best: list[tuple[float | Decimal, int, list[int]]] = []
    for seen, members in enumerate(candidates):
        if len(best) == count and bound(members) <= best[0][0]:
            break
        limits.enforce(seen, limits.LISTING_ROWS, "sets to rank", "narrow them with `max_order=`")
        add = heapq.heappush if len(best) < count else heapq.heappushpop
        add(best, (probability(members), -seen, members))
    return [members for _, _, members in sorted(best, reverse=True)]


def rare_event_sum(family: Family, weights: Sequence[Any], zero: Any) -> Any:
    """Return Σ_C Π_{i∈C} qᵢ over the cut sets C: by Boole's inequality, at least their U."""
    return family.sum_of_products(weights, zero, zero + 1)


def weights_of(
    target: Target, family: Family, elements: list[Element], outcome: int, when: When
) -> SetWeights:
    """Weigh cut sets (outcome 0) or path sets (1), whose variables the target tests."""
    if not target.has_chains:
        return product_weights(target, family, elements, outcome, when)
    from reliability_cli.commands.cutsets.chain_weights import ChainWeights

    return ChainWeights(target, family, elements, outcome, when)


def product_weights(
    target: Target, family: Family, elements: list[Element], outcome: int, when: When
) -> Weights:
    """Weigh sets of independent components."""
    by_element = _probabilities_of(target.system, elements, outcome)

    def summed(snapshot: Snapshot) -> Array:
        values, precision = by_element(snapshot), snapshot.precision
        if values.shape[-1] == 1:  # Numbers are far quicker than arrays of one.
            return np.array([rare_event_sum(family, list(values[:, 0]), precision.number(0))])
        step, sums = max(thresholds.PASS_CELLS // len(family.table), 1), []
        for first in range(0, values.shape[-1], step):
            run = values[:, first : first + step]
            sums.append(rare_event_sum(family, list(run), precision.full(run.shape[-1:])))
        return np.concatenate(sums)

    quantities: list[Quantity] = [summed, by_element]
    if not target.compiled.is_truncated:
        quantities.append(availability if outcome else unavailability)

    def compute(evaluator: Evaluator) -> Weights:
        if not evaluator.is_mean:
            return _from_means(evaluator.means(*quantities))
        alike = _varying_alike(target.system, elements)
        curves: Curves
        if isinstance(when, Flights):
            means, curves = evaluator.means(*quantities), CurvesOverFlights(list(alike), when)
        else:
            means, times, rule = evaluator.mean_rule(*quantities)
            firsts = [elements[members[0]] for members in alike.values()]
            by_curve = _probabilities_of(target.system, firsts, outcome)
            values = evaluator.at(evaluator.cases.repeat(len(times)), times, by_curve)
            curves = CurvesOverTime(values, rule)
        steady = _from_means(means)
        peaks, curve_of = steady.by_element.copy(), {}
        for curve, members in enumerate(alike.values()):
            for member in members:
                peaks[member], curve_of[member] = as_decimal(curves.peaks[curve]), curve
        return MeanWeights(steady.whole, steady.rare_event_sum, peaks, curves, curve_of)

    return evaluate_point(target, when, compute)


def _from_means(means: list[Array]) -> Weights:
    """Take the rare-event sum, the elements' probabilities and, if it is there, U or A."""
    whole = as_decimal(means[2][0, 0]) if len(means) > 2 else None
    return Weights(whole, as_decimal(means[0][0]), [as_decimal(mean) for mean in means[1][:, 0]])


def _probabilities_of(
    system: System, elements: Sequence[Element], outcome: int
) -> Callable[[Snapshot], Array]:
    """Return the quantity that has each element's probability, as [element, column].

    With more than two states, that includes the worse ones for a cut, and the better for a path.
    """
    has_tags = any(element.variable == PHASES for element in elements)

    def probabilities(snapshot: Snapshot) -> Array:
        table, rows = snapshot.table, snapshot.binding.rows
        values = snapshot.precision.full((len(elements), table.shape[-1]))
        fractions = phase_fractions(system, snapshot.precision) if has_tags else []
        for position, (variable, state) in enumerate(elements):
            if variable == PHASES:
                values[position] = sum(fractions[phase] for phase in among(state, len(fractions)))
            elif system.variables[variable].states == 2:
                values[position] = table[state, rows[variable]]
            else:
                states = slice(state, None) if outcome else slice(state + 1)
                values[position] = table[states, rows[variable]].sum(axis=0)
        return values

    return probabilities


def _varying_alike(
    system: System, elements: Sequence[Element]
) -> dict[tuple[FailureModel, int], list[int]]:
    """Return the positions of the elements that change in time, by failure model and state."""
    alike: dict[tuple[FailureModel, int], list[int]] = {}
    for position, (variable, state) in enumerate(elements):
        model = None if variable == PHASES else system.variables[variable].failure_model
        if model and model.changes_in_time:
            alike.setdefault((model, state), []).append(position)
    return alike
