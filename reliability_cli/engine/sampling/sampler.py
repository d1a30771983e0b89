"""Counts the failures in random samples.

Where failures are rare, the samples are drawn given an event H that holds every failure, and whose
probability is known: U = Pr{H} · Pr{failure | H}. This is importance sampling in which all weights
are equal, so the count is still binomial, and its exact interval holds however H was chosen.
"""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from reliability_cli import progress, thresholds
from reliability_cli.engine.bounds.narrowing import UPPER, Narrowing
from reliability_cli.engine.conditions import Condition
from reliability_cli.engine.operations import without_modules
from reliability_cli.engine.sampling.bits import WORD, Distribution, States
from reliability_cli.engine.sampling.evaluation import evaluator
from reliability_cli.errors import LimitError
from reliability_cli.numerics.precision import Array, as_decimal

_TAIL = 0.025  # on each side of a 95% interval
_FAILURES_FOR_1_PERCENT = 45_000  # (1.96 / 1%)² is 38,416; the rest allows for the pilot's error
_LEAST_SAMPLES = 100_000
_MOST_SAMPLES, _MOST_CONDITIONAL_SAMPLES = 100_000_000, 2_000_000  # each about a minute, if large
_BATCH_BYTES = 2**27  # for all the variables together
_CONDITIONAL_PILOT_SAMPLES = 4_096
_ENOUGH_FAILING = 0.1  # of the samples given H: narrowing H further costs more than it saves


class Estimate(NamedTuple):
    value: Decimal
    lower: Decimal
    upper: Decimal


def proportion(count: int, total: int) -> Estimate:
    """With the exact 95% interval of Clopper and Pearson, from the beta distribution."""
    lower = betaincinv(count, total - count + 1, _TAIL) if count else 0
    upper = betaincinv(count + 1, total - count, 1 - _TAIL) if count < total else 1
    return Estimate(Decimal(count) / total, as_decimal(lower), as_decimal(upper))


@dataclass
class Tally:
    weight: Decimal  # Pr{H}, rounded up; 1 for plain sampling
    least_weight: Decimal  # rounded down
    samples: int = 0
    failures: int = 0
    # By variable and state: the failures that end if it rises to that state from the one below.
    critical: Counter[tuple[int, int]] = field(default_factory=Counter)

    @property
    def unavailability(self) -> Estimate:
        value, lower, upper = proportion(self.failures, self.samples)
        middle = (self.weight + self.least_weight) / 2
        return Estimate(value * middle, lower * self.least_weight, upper * self.weight)


class Sampler:
    """Pilot runs choose H and the number of samples. They are not counted, so add no bias."""

    def __init__(self, condition: Condition, probabilities: Array, seed: int) -> None:
        """`probabilities` is [state, variable]."""
        self._condition, self._probabilities = condition, probabilities
        self._random, self._works = np.random.default_rng(seed), evaluator(condition)
        rows = sum(condition.source.states[each] - 1 for each in condition.variables) + 1
        self._words = max(min(thresholds.SAMPLE_BATCH_WORDS, _BATCH_BYTES // (8 * rows)), 1)
        self._distribution = Distribution(
            condition.variables, condition.source.states, probabilities
        )
        self._weights = Decimal(1), Decimal(1)
        *_, self.pilot = self.tallies(WORD * thresholds.SAMPLE_BATCH_WORDS)
        self._failing = float(self.pilot.unavailability.lower)  # the share of the samples
        self.is_rare = self._failing < thresholds.RARE_BELOW

    def focus(self) -> None:
        """Look for an H in which failures are frequent."""
        condition, tried = self._condition, Decimal(1) / thresholds.CONDITIONAL_SAMPLE_COST
        narrowing = Narrowing(condition, self._probabilities)
        with suppress(LimitError):
            while narrowing.upper:
                if narrowing.upper < tried:
                    tried, envelope = narrowing.upper, narrowing.envelope
                    self._distribution = Distribution(
                        condition.variables,
                        condition.source.states,
                        self._probabilities,
                        without_modules(envelope) if envelope.modules else envelope,
                    )
                    self._weights = tried, narrowing.rounded_down(tried)
                    *_, pilot = self.tallies(_CONDITIONAL_PILOT_SAMPLES)
                    self._failing = float(proportion(pilot.failures, pilot.samples).lower)
                if self._failing >= _ENOUGH_FAILING or narrowing.is_exact:
                    return
                narrowing.narrow(thresholds.ENVELOPE_NODES - narrowing.nodes, UPPER)
            self._weights = Decimal(0), Decimal(0)  # it cannot fail

    @property
    def samples_for_1_percent(self) -> int:
        """Or as many as are affordable."""
        most = _MOST_CONDITIONAL_SAMPLES if self._distribution.is_conditional else _MOST_SAMPLES
        if not self._weights[0]:
            return _LEAST_SAMPLES
        needed = _FAILURES_FOR_1_PERCENT * (1 / self._failing - 1) if self._failing else most
        return min(max(math.ceil(needed), _LEAST_SAMPLES), most)

    def tallies(self, samples: int, finds_critical: bool = False) -> Iterator[Tally]:
        """One tally, again after each batch."""
        tally = Tally(*self._weights)
        while count := min(samples - tally.samples, WORD * self._words):
            progress.report("sampling", tally.samples / samples)
            words = -(-count // WORD)
            states = self._distribution.draw(self._random, words)
            failed = ~self._works(states, words)
            failed[-1] &= np.uint64(2 ** (count - WORD * (words - 1)) - 1)
            tally.samples += count
            tally.failures += _ones(failed)
            if finds_critical:
                tally.critical.update(self._critical(states, failed))
            yield tally

    def _critical(self, states: States, failed: Array) -> Counter[tuple[int, int]]:
        """Each pass repairs one component in each failed sample, until all have had their turn."""
        inputs, counts = set(self._condition.source.inputs.values()), Counter[tuple[int, int]]()
        waiting = {
            (variable, state): failed & ~bits & states.get((variable, state - 1), failed)
            for (variable, state), bits in states.items()
            if variable not in inputs
        }
        while waiting := {key: bits for key, bits in waiting.items() if bits.any()}:
            free, repairs = failed.copy(), {}
            for key, bits in waiting.items():
                repairs[key] = repair = bits & free
                free ^= repair
                bits ^= repair
            repaired = {key: states[key] | repair for key, repair in repairs.items()}
            works = self._works(states | repaired, len(failed))
            counts.update({key: _ones(repair & works) for key, repair in repairs.items()})
        return counts


def _ones(bits: Array) -> int:
    return int(np.bitwise_count(bits).sum())
