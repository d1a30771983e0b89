"""Draw samples in batches: first a moment for each sample, and then the states at that moment."""

import math
from collections.abc import Callable, Iterator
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
    """These are the moments that a sample can fall on."""

    chances: Array  # Each moment has this chance.
    tables: Callable[[Array], Array]  # It takes some moments, and gives [state, variable, moment].

    @staticmethod
    def steady(probabilities: Array) -> "Timeline":
        """Return a single moment, with these probabilities as [state, variable]."""
        return Timeline(np.ones(1), lambda _: probabilities[..., None])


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
        chances = self._timeline.chances
        samples = min(most, self._batch_samples)
        if len(chances) == 1:
            yield self._at_all_moments.draw(random, math.ceil(samples / WORD)), samples
        elif len(chances) <= self._moments_at_once:
            counts = random.multinomial(samples, chances)
            yield from self._batches(random, self._at_all_moments, counts)
        else:
            counts = random.multinomial(min(most, _LONG_ROUND_SAMPLES), chances)
            drawn = np.flatnonzero(counts)
            for first in range(0, len(drawn), self._moments_at_once):
                moments = drawn[first : first + self._moments_at_once]
                yield from self._batches(random, self._distribution(moments), counts[moments])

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
    def _at_all_moments(self) -> Distribution:
        return self._distribution(np.arange(len(self._timeline.chances)))

    def _distribution(self, moments: Array) -> Distribution:
        condition, tables = self._condition, self._timeline.tables(moments)
        return Distribution(condition.variables, condition.source.states, tables, self._envelope)
