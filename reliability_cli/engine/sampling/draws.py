"""Draw samples in batches: first a moment for each sample, and then the states at that moment."""

import math
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.conditions import Condition
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.sampling.bits import WORD, Distribution, States
from reliability_cli.numerics.precision import Array

_BATCH_BYTES = 2**27  # A batch of all the variables' states takes at most this much.
_LONG_ROUND_SAMPLES = 8_000_000  # Where tables are made anew in each round, rounds are this long.


class Timeline(NamedTuple):
    """These are the moments that a sample can fall on. They may be too many to hold at once."""

    moments: int
    runs: Callable[[], Iterable[tuple[Array, Array]]]  # It gives their times and their chances.
    tables: Callable[[Array], Array]  # It takes some times, and gives [state, variable, time].

    @staticmethod
    def steady(probabilities: Array) -> "Timeline":
        """Return a single moment, with these probabilities as [state, variable]."""
        return Timeline(1, lambda: [(np.zeros(1), np.ones(1))], lambda _: probabilities[..., None])


class Mean(Protocol):
    """This is what sampling needs to know of a mean over time."""

    def unavailability(self, diagram: Diagram) -> Decimal:
        """Return the mean probability that the diagram is 0."""

    def timeline(self, envelope: Diagram | None) -> Timeline:
        """Return the moments, with their chances given that the envelope is 0."""


class Draws:
    """It holds the tables of only so many moments as fit one pass over the envelope."""

    def __init__(self, condition: Condition, timeline: Timeline, envelope: Diagram | None) -> None:
        self._condition, self._timeline, self._envelope = condition, timeline, envelope
        self.is_conditional = envelope is not None
        arities = condition.source.states
        rows = sum(arities[variable] - 1 for variable in condition.variables) + 1
        words = max(min(thresholds.SAMPLE_BATCH_WORDS, _BATCH_BYTES // (8 * rows)), 1)
        self._batch_samples = WORD * words
        cells = sum(arities) + (0 if envelope is None else envelope.size)
        self._moments_at_once = max(thresholds.PASS_CELLS // max(cells, 1), 1)

    def round(self, random: np.random.Generator, most: int) -> Iterator[tuple[States, int]]:
        """Yield batches of states, each with its number of samples, and at most `most` in all.

        The samples come in the order of their moments, so only a whole round is a fair sample.
        """
        if self._timeline.moments > self._moments_at_once:
            yield from self._long_round(random, min(most, _LONG_ROUND_SAMPLES))
            return
        samples = min(most, self._batch_samples)
        distribution, chances = self._at_all_moments
        if len(chances) == 1:
            yield distribution.draw(random, math.ceil(samples / WORD)), samples
        else:
            yield from self._batches(random, distribution, random.multinomial(samples, chances))

    def _long_round(
        self, random: np.random.Generator, samples: int
    ) -> Iterator[tuple[States, int]]:
        """Share the samples out among the runs, and then among the moments of each."""
        by_run = random.multinomial(samples, self._chances_of_runs)
        for (times, chances), run_samples in zip(self._timeline.runs(), by_run):
            if not run_samples:
                continue
            counts = random.multinomial(run_samples, chances / chances.sum())
            drawn = np.flatnonzero(counts)
            for first in range(0, len(drawn), self._moments_at_once):
                moments = drawn[first : first + self._moments_at_once]
                distribution = self._distribution(times[moments])
                yield from self._batches(random, distribution, counts[moments])

    def _batches(
        self, random: np.random.Generator, distribution: Distribution, counts: Array
    ) -> Iterator[tuple[States, int]]:
        """Draw so many samples from each column of the distribution."""
        columns = np.arange(len(counts)).repeat(counts)
        for first in range(0, len(columns), self._batch_samples):
            batch = columns[first : first + self._batch_samples]
            whole_words = np.pad(batch, (0, -len(batch) % WORD), mode="edge")
            yield distribution.draw(random, len(whole_words) // WORD, whole_words), len(batch)

    @cached_property
    def _chances_of_runs(self) -> Array:
        sums = np.array([chances.sum() for _, chances in self._timeline.runs()])
        return sums / sums.sum()

    @cached_property
    def _at_all_moments(self) -> tuple[Distribution, Array]:
        times, chances = (np.concatenate(parts) for parts in zip(*self._timeline.runs()))
        return self._distribution(times), chances / chances.sum()

    def _distribution(self, times: Array) -> Distribution:
        condition, tables = self._condition, self._timeline.tables(times)
        return Distribution(condition.variables, condition.source.states, tables, self._envelope)
