"""What is observed of a chain: the probability of each outcome, and the flows between outcomes.

An outcome is a pattern of outputs, with those ride-throughs that have run out. One of length τ has
run out at t if the chain was in its down states at t − τ and has stayed in them, which has the
probability π(t − τ) · exp(Q τ) · 1, taken on the down states. To have that jointly with the other
outputs, each state is marked at t − τ with the ride-throughs that are down, and it loses a mark
when that one comes up. Those last τ do not depend on t, so they are solved once, backwards.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from reliability_cli import limits
from reliability_cli.engine.markov.chain import Chain
from reliability_cli.engine.markov.solvers.matrices import Matrices
from reliability_cli.engine.markov.solvers.process import Process
from reliability_cli.numerics.precision import Array

# A stage is the ride-throughs of one length, as bits. The stages come with the shortest first.
Stages = tuple[int, ...]


class Observation:
    """Its quantities are the outcomes' probabilities, and then the flows along `pairs`.

    `outcomes` has a pattern and the bits of the ride-throughs that have run out. `down` has, for
    each pattern, the bits of those whose structure is failed.
    """

    def __init__(self, chain: Chain, outcomes: Sequence[tuple[int, int]], down: Array) -> None:
        self._chain, self._outcomes = chain, outcomes
        self._down = down[chain.pattern_of]
        marks = np.unique([expired for _, expired in outcomes] + [0])
        hint = "give `estimate=True` to simulate it"
        fits = [np.flatnonzero(self._down & bits == bits) for bits in marks]
        limits.enforce(sum(map(len, fits)), 2 * limits.CHAIN_STATES, "marked states", hint)
        # The marked states begin with the chain's own, which have no mark.
        self._states, self._marks = np.concatenate(fits), marks.repeat([len(f) for f in fits])
        self._keys = self._marks * chain.size + self._states
        keys = np.array([expired * len(down) + pattern for pattern, expired in outcomes])
        order = np.argsort(keys)
        wanted = self._marks * len(down) + chain.pattern_of[self._states]
        self._outcome_of = order[np.searchsorted(keys[order], wanted)]

    @cached_property
    def pairs(self) -> Array:
        """Return [flow, the outcome before or after], in ascending order."""
        _, sources, targets = self._transitions
        count = len(self._outcomes)
        before, after = self._outcome_of[sources], self._outcome_of[targets]
        keys = [np.unique((before * count + after)[before != after])]
        positions = {outcome: position for position, outcome in enumerate(self._outcomes)}
        for (pattern, expired), position in positions.items():
            earlier = (expired - 1) & expired
            while expired:  # This runs through the proper subsets of the bits.
                keys.append(np.array([positions[pattern, earlier] * count + position]))
                if not earlier:
                    break
                earlier = (earlier - 1) & expired
        return np.column_stack(np.divmod(np.unique(np.concatenate(keys)), count))

    def observed(
        self, rates: Array, stages: Stages, lengths: Array, with_flows: bool, is_small: bool
    ) -> Matrices:
        """Return [state, quantity]: what a state at t − τ gives to each quantity at t.

        τ is the last of `lengths`, which are [stage, case], or 0. `rates` is [case, transition].
        """
        observed = self._at_the_end(rates, with_flows)
        if not stages:
            own = observed.where(observed.rows < self._chain.size)
            return own._replace(shape=(self._chain.size, observed.shape[1]))
        transitions, sources, targets = self._transitions
        size = len(self._states)
        marked_rates = Matrices((size, size), sources, targets, rates[:, transitions])
        process = Process(marked_rates, np.zeros((len(rates), size)), is_small)
        values = observed.dense()
        for stage, durations in zip(stages, np.diff(lengths, axis=0, prepend=0)):
            values = process.backward(values, durations)
            marks = self._marks | self._down[self._states] & stage
            values = values[:, self._marked(self._states, marks)]
            if with_flows:
                self._add_running_out(values, marked_rates, stage)
        return Matrices.of_dense(values[:, : self._chain.size])

    def _at_the_end(self, rates: Array, with_flows: bool) -> Matrices:
        size, count = len(self._states), len(self._outcomes)
        ones = np.ones((len(rates), size))
        if not with_flows:
            return Matrices((size, count), np.arange(size), self._outcome_of, ones)
        transitions, sources, targets = self._transitions
        before, after = self._outcome_of[sources], self._outcome_of[targets]
        changes = np.flatnonzero(before != after)
        return Matrices(
            (size, count + len(self.pairs)),
            np.concatenate([np.arange(size), sources[changes]]),
            np.concatenate([self._outcome_of, self._flow(before[changes], after[changes])]),
            np.hstack([ones, rates[:, transitions[changes]]]),
        )

    def _add_running_out(self, values: Array, rates: Matrices, stage: int) -> None:
        """Add the flows of ride-throughs that run out at t, because they go down just now."""
        down = self._down[self._states]
        going_down = down[rates.columns] & ~down[rates.rows] & stage
        count = len(self._outcomes)
        for bits in np.unique(going_down[going_down > 0]).tolist():
            flows = rates.where(going_down == bits).times(values[:, :, :count])
            for after, (pattern, expired) in enumerate(self._outcomes):
                if expired & bits:
                    before = self._outcomes.index((pattern, expired & ~bits))
                    values[:, :, self._flow(before, after)] += flows[:, :, after]

    @cached_property
    def _transitions(self) -> tuple[Array, Array, Array]:
        """Return those between marked states: the chain's transition, the source and the target."""
        sources, targets = self._chain.sources, self._chain.transitions.states
        if not self._marks.any():
            return np.arange(len(sources)), sources, targets
        parts = []
        for bits in np.unique(self._marks):
            chosen = np.flatnonzero(self._down[sources] & bits == bits)
            kept = self._down[targets[chosen]] & bits
            parts.append(
                [chosen, self._marked(sources[chosen], bits), self._marked(targets[chosen], kept)]
            )
        transitions, marked_sources, marked_targets = np.hstack(parts)
        return transitions, marked_sources, marked_targets

    def _marked(self, states: Array, marks: Array) -> Array:
        return np.searchsorted(self._keys, marks * self._chain.size + states)

    def _flow(self, before: Array | int, after: Array | int) -> Array:
        count = len(self._outcomes)
        keys = self.pairs[:, 0] * count + self.pairs[:, 1]
        return count + np.searchsorted(keys, before * count + after)


def stages_at(lengths: Array, times: Array) -> tuple[list[Stages], Array]:
    """Return the distinct lists of stages, and which of them each column has.

    `lengths` is [ride-through, column]. One that is longer than the time cannot have run out.
    """
    if not len(lengths):
        return [()], np.zeros(len(times), np.intp)
    ranks = np.where(lengths <= times, (lengths[:, None] > lengths).sum(axis=1), len(lengths))
    keys = (len(lengths) + 1) ** np.arange(len(lengths)) @ ranks
    _, firsts, choices = np.unique(keys, return_index=True, return_inverse=True)
    lists = []
    for column in firsts:
        stages = [0] * (len(lengths) + 1)
        for position, rank in enumerate(ranks[:, column].tolist()):
            stages[rank] |= 1 << position
        lists.append(tuple(stage for stage in stages[:-1] if stage))
    return lists, choices
