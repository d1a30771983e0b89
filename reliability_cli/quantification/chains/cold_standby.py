"""A coupled set whose rates are not constant: cold standby is solved, and the rest refused."""

import math
from collections.abc import Hashable, Mapping
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from reliability_cli import limits
from reliability_cli.engine.markov.chain import Datum, Factor, Terms
from reliability_cli.engine.markov.coupled import CoupledSet
from reliability_cli.engine.markov.solvers.renewal import (
    Move,
    Sums,
    stays_in_turn,
    stays_side_by_side,
)
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.failure.lifetimes import Exponential
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.chains.ageing import refusal
from reliability_cli.quantification.chains.whole_members import whole_members
from reliability_cli.quantification.panels import extremes


class _Step(NamedTuple):
    target: int
    owner: int  # A running member with these data fails.
    product: int
    multiplicity: float


class ColdStandbyCurves:
    """`ChainCurves` describes its methods. `models` and `factors` may differ from case to case."""

    def __init__(
        self,
        coupled: CoupledSet,
        models: Mapping[int, FailureModel],
        factors: Mapping[Factor, Array],
    ) -> None:
        positions = {coupled.values(outcome): at for at, outcome in enumerate(coupled.outcomes)}
        self._count = len(coupled.outcomes)
        if coupled.cold_standby is None and (whole := whole_members(coupled, models, factors)):
            coupled, models, factors = whole
        self._chain, self._factors = coupled.chain, factors
        is_repaired = not coupled.chain.is_acyclic
        if coupled.cold_standby is None or coupled.ride_throughs or is_repaired:
            raise refusal(coupled, "only unrepaired cold standby can have others")
        if self._chain.size > limits.CONVOLVED_STATES:
            raise refusal(coupled, "there are too many members to convolve others")
        outcome_of = [positions[pattern] for pattern in self._chain.patterns]
        self._outcomes = [outcome_of[pattern] for pattern in self._chain.pattern_of.tolist()]
        self._steps = self._steps_that_matter()
        steps = [step for of_state in self._steps for step in of_state]
        self._owners = sorted({step.owner for step in steps})
        self._places = 1  # This many members run, for as long as anything matters.
        if coupled.cold_standby[0] > 1:
            self._places = int(max((step.multiplicity for step in steps), default=1))
        is_alike = len(self._owners) == 1 and {step.multiplicity for step in steps} == {
            self._places
        }
        if not (is_alike and self._has_one_clock()) and coupled.cold_standby[0] > 1:
            reason = "where several run, they must be alike, and count only as a whole group"
            raise refusal(coupled, reason)
        self._models = []
        for owner in self._owners:
            model = models[int(coupled.owners[owner])]
            stages = {e.stages for e in coupled.process.events.values() if e.owner == owner}
            if max(stages) > 1:  # The chain has each stage of an Erlang lifetime.
                model = Exponential(_single(factors[Factor(Datum.RATE, owner)]))
            self._models.append(model)
        changes = set()
        for state, of_state in enumerate(self._steps):
            changes |= {(self._outcomes[state], self._outcomes[step.target]) for step in of_state}
        self._pairs = sorted(pair for pair in changes if pair[0] != pair[1])
        self.pairs = np.array(self._pairs, np.intp).reshape(-1, 2)
        self._sums: dict[tuple[FailureModel, ...], Sums] = {}

    def values(self, cases: Array, times: Array, with_flows: bool) -> Array:
        values = np.zeros((self._count + len(self._pairs), len(cases)))
        varies = any(model.varies for model in self._models)
        if not varies and all(len(numbers) == 1 for numbers in self._factors.values()):
            cases = np.zeros_like(cases)
        with np.errstate(all="ignore"):
            for case in np.unique(cases).tolist():
                distinct, positions = np.unique(times[cases == case], return_inverse=True)
                values[:, cases == case] = self._in_case(case, distinct)[:, positions]
        return values

    def landmarks(self) -> Array:
        marks = [model.landmarks() for varied in self._models for model in extremes(varied)]
        longest = math.log(self._chain.size)  # A sum has no more lifetimes than this.
        return np.unique(np.concatenate([np.zeros(0), *marks, *(part + longest for part in marks)]))

    def _in_case(self, case: int, times: Array) -> Array:
        models = tuple(model.in_case(case) if model.varies else model for model in self._models)
        if models not in self._sums:
            self._sums[models] = Sums(models)
        chances = [self._chance(product, case) for product in self._chain.products]
        moves: list[list[Move]] = [[] for _ in self._steps]
        for of_state, steps in zip(moves, self._steps):
            for target, _, product, multiplicity in steps:
                of_state.append(Move(target, chances[product] * multiplicity / self._places))
        initial = _summed(self._chain.initial, chances)
        if self._places > 1:
            stays = stays_side_by_side(self._sums[models], initial, moves, self._places, times)
        else:
            running = [self._owners.index(steps[0].owner) if steps else 0 for steps in self._steps]
            stays = stays_in_turn(self._sums[models], initial, moves, running, times)
        values = np.zeros((self._count + len(self._pairs), len(times)))
        for stay in stays:
            for state, share in stay.states.items():
                values[self._outcomes[state]] += share * stay.probability
                for move in moves[state]:
                    pair = (self._outcomes[state], self._outcomes[move.target])
                    if pair in self._pairs and share * move.chance:
                        flow = share * move.chance * stay.leaving
                        values[self._count + self._pairs.index(pair)] += flow
        return values

    def _chance(self, product: tuple[Factor, ...], case: int) -> float:
        """Return the product without its rate."""
        chance = 1.0
        for factor in product:
            if factor.datum is not Datum.RATE:
                numbers = self._factors[factor._replace(power=1)]
                chance *= float(numbers[case % len(numbers)]) ** factor.power
        return chance

    def _steps_that_matter(self) -> list[list[_Step]]:
        """Return the transitions of each state from which the outcome can still change.

        States with the same outcome and the same future count as one, which the first stands for.
        """
        chain = self._chain
        leaving: list[list[tuple[int, float, int]]] = [[] for _ in range(chain.size)]
        for source, *transition in zip(
            *(field.tolist() for field in (chain.sources, *chain.transitions))
        ):
            leaving[source].append(tuple(transition))
        later = {state: [step[0] for step in steps] for state, steps in enumerate(leaving)}
        by_state: list[list[_Step]] = [[] for _ in leaving]
        stands_for: dict[int, int] = {}
        firsts: dict[Hashable, int] = {}
        for state in TopologicalSorter(later).static_order():
            merged: dict[tuple[int, int], float] = {}
            for target, multiplicity, product in leaving[state]:
                key = (stands_for[target], product)
                merged[key] = merged.get(key, 0) + multiplicity
            outcome = self._outcomes[state]
            if any(by_state[target] or self._outcomes[target] != outcome for target, _ in merged):
                for (target, product), multiplicity in sorted(merged.items()):
                    (rate,) = (f for f in chain.products[product] if f.datum is Datum.RATE)
                    by_state[state].append(_Step(target, rate.owner, product, multiplicity))
            stands_for[state] = firsts.setdefault((outcome, *by_state[state]), state)
        return by_state

    def _has_one_clock(self) -> bool:
        """Tell whether it makes no difference which of the running members fails."""
        return all(len({step.product for step in steps}) == len(steps) for steps in self._steps)


def _single(numbers: Array) -> float:
    return numbers if len(numbers) > 1 else float(numbers[0])  # type: ignore[return-value]


def _summed(terms: Terms, products: list[float]) -> dict[int, float]:
    sums: dict[int, float] = {}
    for state, multiplicity, product in zip(*(field.tolist() for field in terms)):
        sums[state] = sums.get(state, 0) + multiplicity * products[product]
    return sums
