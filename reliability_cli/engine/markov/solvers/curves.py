"""The outcomes of one chain over time, in all the cases of its data."""

import math
from collections.abc import Mapping

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.markov.chain import Chain, Factor
from reliability_cli.engine.markov.solvers.matrices import Matrices, summed_at
from reliability_cli.engine.markov.solvers.outcomes import Observation, Stages, stages_at
from reliability_cli.engine.markov.solvers.process import Process, cases_at_once
from reliability_cli.numerics.precision import Array

_LAST_LOG = 7  # No state with one way out is still held after exp(7) of its mean times.
# A chain with repair may last far longer than any of its states: by up to these logarithms.
_FURTHER_LOGS = 2.0 ** np.arange(1, 10)


class ChainCurves:
    """Each factor of power 1, and each ride-through's length, has one number or one a case."""

    def __init__(
        self,
        chain: Chain,
        observation: Observation,
        factors: Mapping[Factor, Array],
        lengths: list[Array],
    ) -> None:
        self._chain, self._observation = chain, observation
        self._count = max(map(len, [*factors.values(), *lengths]), default=1)
        self._products = np.ones((self._count, len(chain.products)))
        with np.errstate(under="ignore"):
            for position, product in enumerate(chain.products):
                for factor in product:
                    self._products[:, position] *= factors[factor._replace(power=1)] ** factor.power
        self._lengths = np.zeros((len(lengths), self._count))
        for position, length in enumerate(lengths):
            self._lengths[position] = length
        self._step = cases_at_once(chain.size)
        self._runs: dict[int, _Run] = {}

    @property
    def pairs(self) -> Array:
        """Return [flow, the outcome before or after]."""
        return self._observation.pairs

    def values(self, cases: Array, times: Array, with_flows: bool) -> Array:
        """Return [outcome, column] for a case and a time in each column; the flows may follow."""
        with np.errstate(all="ignore"):
            if self._count == 1:
                distinct, positions = np.unique(times, return_inverse=True)
                alike = np.zeros(len(distinct), np.intp)
                return self._run(0).values(alike, distinct, with_flows)[:, positions]
            parts, order = [], []
            for number in np.unique(cases // self._step).tolist():
                columns = np.flatnonzero(cases // self._step == number)
                within = cases[columns] % self._step
                parts.append(self._run(number).values(within, times[columns], with_flows))
                order.append(columns)
            return np.hstack(parts)[:, np.argsort(np.concatenate(order))]

    def landmarks(self) -> Array:
        """Return logarithms of times from its fastest change until nothing changes any more."""
        chain = self._chain
        used = self._products[:, np.unique(chain.transitions.products)]
        if not used.any():
            return np.zeros(0)
        highest = self._products.max(axis=0)[chain.transitions.products]
        fastest = np.bincount(chain.sources, highest * chain.transitions.multiplicities).max()
        last = math.log(chain.size) + _LAST_LOG - math.log(used[used > 0].min())
        marks = np.arange(-math.log(fastest), last + 1)
        return marks if chain.is_acyclic else np.append(marks, marks[-1] + _FURTHER_LOGS)

    def _run(self, number: int) -> "_Run":
        if number not in self._runs:
            cells = self._step * self._chain.size**2
            if len(self._runs) * cells > thresholds.KEPT_CHAIN_CELLS:
                del self._runs[next(iter(self._runs))]
            cases = slice(number * self._step, (number + 1) * self._step)
            products, lengths = self._products[cases], self._lengths[:, cases]
            self._runs[number] = _Run(self._chain, self._observation, products, lengths)
        return self._runs[number]


class _Run:
    """These are as many cases of a chain as are solved together."""

    def __init__(
        self, chain: Chain, observation: Observation, products: Array, lengths: Array
    ) -> None:
        self._observation, self._lengths = observation, lengths
        transitions, initial = chain.transitions, chain.initial
        self._rates = products[:, transitions.products] * transitions.multiplicities
        rates = Matrices((chain.size, chain.size), chain.sources, transitions.states, self._rates)
        chances = products[:, initial.products] * initial.multiplicities
        start = summed_at(initial.states, chances, chain.size)
        self._is_small = chain.size <= thresholds.SQUARED_CHAIN_STATES
        self._process = Process(rates, start, self._is_small)
        self._observed: dict[tuple[Stages, bool], Matrices] = {}

    def values(self, cases: Array, times: Array, with_flows: bool) -> Array:
        lists, choices = stages_at(self._lengths[:, cases], times)
        parts, order = [], []
        for choice, stages in enumerate(lists):
            columns, key = np.flatnonzero(choices == choice), (stages, with_flows)
            lengths = self._lengths[[stage.bit_length() - 1 for stage in stages]]
            if key not in self._observed:
                # A case whose lengths come in another order is never read from this.
                ordered = np.maximum.accumulate(lengths, axis=0)
                self._observed[key] = self._observation.observed(
                    self._rates, stages, ordered, with_flows, self._is_small
                )
            starts = times[columns] - lengths[:, cases[columns]].max(axis=0, initial=0)
            parts.append(self._process.expected(key, self._observed[key], cases[columns], starts))
            order.append(columns)
        return np.hstack(parts)[:, np.argsort(np.concatenate(order))]
