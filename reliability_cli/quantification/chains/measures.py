"""The importance of components that depend on others. Arrays are [step, variable, root, column].

Such a component has no probability of its own to condition on. So U is found again with it failed
from the start, and with it never failing. A free component's measures are the usual ones.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from reliability_cli.engine.markov.coupled import CoupledSet
from reliability_cli.model.units import MINUTES_IN_A_YEAR
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.chains.ageing import AgeingError
from reliability_cli.quantification.chains.chain_binding import ChainBinding
from reliability_cli.quantification.chains.chain_snapshot import ChainSnapshot
from reliability_cli.quantification.chains.given_outcomes import trusted
from reliability_cli.quantification.chains.static_logic import StaticLogic
from reliability_cli.quantification.evaluator import Evaluator
from reliability_cli.quantification.snapshot import Ratio

_CHAIN_NOISE = 1e-12  # Two solutions of a chain may differ by this share, and still be the same.


class _Variant(NamedTuple):
    """This is the target with a component pinned, or as it is."""

    down: Array  # [root, column]
    outcomes: (
        Array | None
    )  # These are [outcome, column] of the component's own chain, if it serves.


class _Coupled:
    """It has the values of the coupled components in one snapshot, by their variables."""

    def __init__(self, snapshot: ChainSnapshot) -> None:
        self._snapshot = snapshot
        self._binding: ChainBinding = snapshot.binding
        self._variants: dict[tuple[int, int | None], _Variant] = {}

    def down(self, variable: int, state: int) -> Array:
        return self._variant(variable, state).down

    def rise(self, variable: int, before: int | None, after: int | None) -> Array:
        """Return how much U rises from one pinned state to another. None leaves it as it is."""
        snapshot, precision = self._snapshot, self._snapshot.precision
        first, second = self._variant(variable, before), self._variant(variable, after)
        rise, size = second.down - first.down, second.down + first.down
        is_plain = 2 * abs(rise) >= size  # Such a difference loses no digits.
        if first.outcomes is None or second.outcomes is None or is_plain.all():
            return np.where(abs(rise) > size * precision.number(_CHAIN_NOISE), rise, 0 * rise)
        shifts, totals = second.outcomes - first.outcomes, second.outcomes + first.outcomes
        with np.errstate(under="ignore"):
            shifts[abs(shifts) <= totals * _CHAIN_NOISE] = 0
        # The shifts sum to 0, so that of the likeliest outcome, which has few digits, drops out.
        given = snapshot.given(self._binding.static.decomposition.set_of[variable])
        outcomes = np.arange(len(shifts))[:, None, None]
        rises, sizes = given.rises(totals.argmax(axis=0)[None, None], outcomes)
        weights = precision.cast(shifts)[:, None]
        summed = trusted(
            (weights * rises).sum(axis=0), (abs(weights) * sizes).sum(axis=0), precision
        )
        return np.where(is_plain, rise, summed)

    def failed_and_down(self, variable: int) -> Array:
        """Return Pr{it is failed, and φ = 0}."""
        snapshot, coupled = self._snapshot, self._binding.set_with(variable)
        pinned = self._binding.target.system.pinned.get(variable)
        if pinned is not None:
            return snapshot.unavailability * int(pinned == 0)
        if coupled is None or variable in self._binding.static.decomposition.dependents:
            return self._unavailability(self._binding.variant({}, [variable]))
        observing = coupled.observing([variable])
        values = [observing.values(outcome) for outcome in observing.outcomes]
        is_failed = np.array([outputs[-1] == 1 for outputs in values])
        kept = [outputs[:-1] for outputs in values if outputs[-1] == 1]
        outcomes = _as_outcomes_of(coupled, kept, snapshot.outcomes(observing)[is_failed])
        if outcomes is None:
            return self._unavailability(self._binding.variant({}, [variable]))
        return self._weighted(variable, outcomes)

    def _variant(self, variable: int, state: int | None) -> _Variant:
        if (variable, state) not in self._variants:
            self._variants[variable, state] = self._solved(variable, state)
        return self._variants[variable, state]

    def _solved(self, variable: int, state: int | None) -> _Variant:
        snapshot, coupled = self._snapshot, self._binding.set_with(variable)
        is_dependent = variable in self._binding.static.decomposition.dependents
        if is_dependent or variable in self._binding.target.system.pinned:
            coupled = None
        if state is None:
            outcomes = None if coupled is None else snapshot.outcomes(coupled)
            return _Variant(snapshot.unavailability, outcomes)
        if coupled is not None:
            pinned = coupled.pinned(variable, state)
            values = [pinned.values(outcome) for outcome in pinned.outcomes]
            outcomes = _as_outcomes_of(coupled, values, snapshot.outcomes(pinned))
            if outcomes is not None:
                return _Variant(self._weighted(variable, outcomes), outcomes)
        return _Variant(self._unavailability(self._binding.variant({variable: state})), None)

    def _weighted(self, variable: int, outcomes: Array) -> Array:
        given = self._snapshot.given(self._binding.static.decomposition.set_of[variable])
        return (self._snapshot.precision.cast(outcomes)[:, None] * given.down).sum(axis=0)

    def _unavailability(self, static: StaticLogic) -> Array:
        table = self._snapshot.table_of(static)
        return static.solver.solve(table, self._snapshot.precision).probability(0)


def _as_outcomes_of(coupled: CoupledSet, values: list[Any], probabilities: Array) -> Array | None:
    """Add up a variant's probabilities by the set's own outcomes, unless it has others too."""
    positions = {coupled.values(outcome): index for index, outcome in enumerate(coupled.outcomes)}
    if not positions.keys() >= set(values):
        return None
    sums = np.zeros((len(coupled.outcomes), probabilities.shape[1]))
    np.add.at(sums, np.array([positions[outputs] for outputs in values], np.intp), probabilities)
    return sums


def _filled(
    snapshot: ChainSnapshot,
    free: Array,
    compute: Callable[[_Coupled, int, int], Array],
    only_binary: bool = False,
) -> Array:
    """Put what `compute` gives for a variable and a step in the coupled components' places."""
    if _Coupled not in snapshot.kept:
        snapshot.kept[_Coupled] = _Coupled(snapshot)
    known: dict[tuple[int, int], Array] = {}
    for variable in snapshot.binding.coupled:
        states = snapshot.binding.target.system.variables[variable].states
        if states == 2 or not only_binary:
            for step in range(states - 1):
                key = (snapshot.binding.representative(variable), step)
                if key not in known:
                    try:
                        known[key] = compute(snapshot.kept[_Coupled], *key)
                    except AgeingError:
                        known[key] = snapshot.precision.full((1, 1), math.nan)
                free[step, variable] = known[key]
    return free


def marginal(snapshot: ChainSnapshot) -> Array:
    """Return MIFᵢ = U(i is failed from the start) − U(i never fails)."""
    return _filled(
        snapshot,
        snapshot.marginal,
        lambda coupled, index, step: coupled.rise(index, step + 1, step),
    )


def criticality(snapshot: ChainSnapshot) -> Ratio:
    """Return CIᵢ = 1 − 1/RRWᵢ = (U − U(i never fails)) / U."""
    free = snapshot.times_q(snapshot.birnbaum)
    gains = _filled(snapshot, free, lambda coupled, index, _: coupled.rise(index, 1, None), True)
    return Ratio(gains, snapshot.unavailability)


def downtime(snapshot: ChainSnapshot) -> Array:
    """Return 525,600 · U · CIᵢ."""
    return criticality(snapshot).numerator * MINUTES_IN_A_YEAR


def risk_achievement_worth(snapshot: ChainSnapshot) -> Ratio:
    """Return RAWᵢ = U(i is failed from the start, and holds no crew) / U."""
    return Ratio(_filled(snapshot, snapshot.if_failed, _Coupled.down), snapshot.unavailability)


def risk_reduction_worth(snapshot: ChainSnapshot) -> Ratio:
    """Return RRWᵢ = U / U(i never fails, not even to start)."""
    if_working = _filled(
        snapshot, snapshot.if_working, lambda coupled, index, step: coupled.down(index, step + 1)
    )
    return Ratio(snapshot.unavailability, if_working)


def diagnostic(snapshot: ChainSnapshot) -> Ratio:
    """Return DIFᵢ = Pr{i is failed, given φ = 0}."""
    free = snapshot.times_q(snapshot.if_failed)
    both = _filled(snapshot, free, lambda coupled, index, _: coupled.failed_and_down(index), True)
    down = snapshot.unavailability  # A second solution of a chain may round to just above it.
    return Ratio(np.where(both > down, down, both), down)


def undefined(subject: ChainSnapshot | Evaluator) -> Array:
    """Return not-a-number, for a measure that needs every component to be independent."""
    return subject.precision.full((1, len(subject.binding.rows), 1, 1), math.nan)


# These take the place of the entries of `importance.equations.EQUATIONS`.
EQUATIONS: dict[str, Callable[[Any], Any]] = {
    "mif": marginal,
    "ci": criticality,
    "downtime": downtime,
    "raw": risk_achievement_worth,
    "rrw": risk_reduction_worth,
    "dif": diagnostic,
    "fvi": undefined,
    "bp": undefined,
}
