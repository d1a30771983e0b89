"""Count the failures in random samples.

Where failures are rare, the samples are drawn given an event H that holds every failure, and whose
probability is known: U = Pr{H} · Pr{failure | H}. This is importance sampling in which all weights
are equal, so the count is still binomial, and its exact interval holds however H was chosen.

For a mean over time, each sample has a random time of its own, so the count stays binomial.
"""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from reliability_cli import progress, thresholds
from reliability_cli.engine.bounds.narrowing import UPPER, Narrowing
from reliability_cli.engine.conditions import Condition
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.operations import without_modules
from reliability_cli.engine.sampling.bits import WORD, States
from reliability_cli.engine.sampling.draws import Draws, Mean, Timeline
from reliability_cli.engine.sampling.evaluation import works_in_samples
from reliability_cli.errors import LimitError
from reliability_cli.numerics.precision import Array, as_decimal

_TAIL = 0.025  # a 95% interval leaves this much on each side
_FAILURES_FOR_1_PERCENT = 45_000  # (1.96 / 1%)² is 38,416; the rest allows for the pilot's error
_LEAST_SAMPLES = 100_000
_MOST_SAMPLES, _MOST_CONDITIONAL_SAMPLES = 100_000_000, 2_000_000  # each can take about a minute
_CONDITIONAL_PILOT_SAMPLES = 4_096
_ENOUGH_FAILING = 0.1  # once this share of the samples fails, narrowing H costs more than it saves


class Estimate(NamedTuple):
    value: Decimal
    lower: Decimal
    upper: Decimal


def proportion(count: int, total: int) -> Estimate:
    """Return the share with its exact 95% interval (Clopper and Pearson), by the beta law."""
    lower = betaincinv(count, total - count + 1, _TAIL) if count else 0
    upper = betaincinv(count + 1, total - count, 1 - _TAIL) if count < total else 1
    return Estimate(Decimal(count) / total, as_decimal(lower), as_decimal(upper))


@dataclass
class Tally:
    weight: Decimal  # Pr{H}, rounded up; 1 for plain sampling
    least_weight: Decimal  # rounded down
    samples: int = 0
    failures: int = 0
    # This counts the failures that end if a variable rises to a state from the one below.
    critical: Counter[tuple[int, int]] = field(default_factory=Counter)

    @property
    def unavailability(self) -> Estimate:
        value, lower, upper = proportion(self.failures, self.samples)
        middle = (self.weight + self.least_weight) / 2
        return Estimate(value * middle, lower * self.least_weight, upper * self.weight)


class Sampler:
    """Pilot runs choose H and the number of samples. They are not counted, so add no bias."""

    def __init__(
        self, condition: Condition, probabilities: Array, seed: int, mean: Mean | None = None
    ) -> None:
        """`probabilities` is [state, variable].

        With `mean`, they are means over time too, and only steer the search for H.
        """
        self._condition, self._probabilities, self._mean = condition, probabilities, mean
        self._random, self._works = np.random.default_rng(seed), works_in_samples(condition)
        self._draws = self._draws_given(None)
        self._weights = Decimal(1), Decimal(1)
        self.pilot = self._final_tally(WORD * thresholds.SAMPLE_BATCH_WORDS)
        self._failing_share = float(self.pilot.unavailability.lower)
        self.is_rare = self._failing_share < thresholds.RARE_BELOW

    def focus(self) -> None:
        """Look for an H in which failures are frequent."""
        condition, tried = self._condition, Decimal(1) / thresholds.CONDITIONAL_SAMPLE_COST
        mean_unavailability = self._mean.unavailability if self._mean else None
        narrowing = Narrowing(condition, self._probabilities, mean_unavailability)
        with suppress(LimitError):
            while narrowing.upper:
                if narrowing.upper < tried:
                    tried, envelope = narrowing.upper, narrowing.envelope
                    self._draws = self._draws_given(
                        without_modules(envelope) if envelope.modules else envelope
                    )
                    self._weights = tried, narrowing.rounded_down(tried)
                    pilot = self._final_tally(_CONDITIONAL_PILOT_SAMPLES)
                    self._failing_share = float(proportion(pilot.failures, pilot.samples).lower)
                if self._failing_share >= _ENOUGH_FAILING or narrowing.is_exact:
                    return
                narrowing.narrow(thresholds.ENVELOPE_NODES - narrowing.nodes, UPPER)
            self._weights = Decimal(0), Decimal(0)  # it cannot fail

    @property
    def samples_for_1_percent(self) -> int:
        """Return the samples that give an error of 1%, or as many as are affordable."""
        most = _MOST_CONDITIONAL_SAMPLES if self._draws.is_conditional else _MOST_SAMPLES
        if not self._weights[0]:
            return _LEAST_SAMPLES
        needed = (
            _FAILURES_FOR_1_PERCENT * (1 / self._failing_share - 1) if self._failing_share else most
        )
        return min(max(math.ceil(needed), _LEAST_SAMPLES), most)

    def tallies(self, samples: int, finds_critical: bool = False) -> Iterator[Tally]:
        """Yield a growing tally, again after each round of draws."""
        tally = Tally(*self._weights)
        while tally.samples < samples:
            # A part of a round is no fair sample, so the tally that was yielded must not change.
            tally = replace(tally, critical=tally.critical.copy())
            for states, count in self._draws.round(self._random, samples - tally.samples):
                progress.report("sampling", tally.samples / samples)
                words = math.ceil(count / WORD)
                failed = ~self._works(states, words)
                samples_in_last_word = count - WORD * (words - 1)
                failed[-1] &= np.uint64(2**samples_in_last_word - 1)
                tally.samples += count
                tally.failures += _count_ones(failed)
                if finds_critical:
                    tally.critical.update(self._critical(states, failed))
            yield tally

    def _draws_given(self, envelope: Diagram | None) -> Draws:
        if self._mean:
            return Draws(self._condition, self._mean.timeline(envelope), envelope)
        return Draws(self._condition, Timeline.steady(self._probabilities), envelope)

    def _final_tally(self, samples: int) -> Tally:
        return list(self.tallies(samples))[-1]

    def _critical(self, states: States, failed: Array) -> Counter[tuple[int, int]]:
        """Each pass repairs one component in each failed sample, until all have had their turn."""
        inputs = set(self._condition.source.inputs.values())
        counts: Counter[tuple[int, int]] = Counter()
        waiting = {
            (variable, state): failed & ~bits & states.get((variable, state - 1), failed)
            for (variable, state), bits in states.items()
            if variable not in inputs
        }
        while True:
            waiting = {key: bits for key, bits in waiting.items() if bits.any()}
            if not waiting:
                return counts
            free, repairs = failed.copy(), {}
            for key, bits in waiting.items():
                repairs[key] = repair = bits & free
                free ^= repair
                bits ^= repair
            repaired = {key: states[key] | repair for key, repair in repairs.items()}
            works = self._works(states | repaired, len(failed))
            counts.update({key: _count_ones(repair & works) for key, repair in repairs.items()})


def _count_ones(bits: Array) -> int:
    return int(np.bitwise_count(bits).sum())
