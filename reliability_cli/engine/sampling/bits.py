"""Draw random states of the variables, a bit for each sample."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import Array, Precision, precisely

WORD = 64
# This holds the words of 'variable ≥ state', by variable and by state from 1 up.
States = dict[tuple[int, int], Array]
_DENSE_DIGITS = 6  # below 2⁻⁶, a word has less than one bit to set, which is quicker one by one
_SPARSE_UP_TO = 0.1  # above this chance, a uniform number for each sample is quicker than thinning


def random_bits(random: np.random.Generator, chance: float, words: int) -> Array:
    """Return independent bits, each 1 with this chance of at most ½.

    Its leading binary digits come from uniform words: OR for a 1, and AND for a 0. The rest are
    the bits that a Poisson number of points hit, which are independent too.
    """
    leading, bits = int(chance * 2**_DENSE_DIGITS), np.zeros(words, np.uint64)
    for digit in range(_DENSE_DIGITS):
        if leading % (2 << digit):  # before the first 1, an AND would change nothing
            uniform = random.bit_generator.random_raw(words)
            bits = bits | uniform if (leading >> digit) & 1 else bits & uniform
    dense = leading / 2**_DENSE_DIGITS
    count = random.poisson(-WORD * words * math.log1p(-(chance - dense) / (1 - dense)))
    if count:
        places = random.integers(WORD * words, size=count, dtype=np.uint64)
        np.bitwise_or.at(bits, (places // WORD).astype(np.intp), 1 << (places % WORD))
    return bits


def varying_bits(random: np.random.Generator, chances: Array, columns: Array) -> Array:
    """Return an independent bit for each sample, which is 1 with the chance in its column."""
    highest = chances.max()
    if highest > _SPARSE_UP_TO:
        flags = random.random(len(columns)) < chances[columns]
    else:  # Poisson points at the highest rate are thinned to the rate of each sample.
        rates = -np.log1p(-chances)
        places = random.integers(len(columns), size=random.poisson(rates.max() * len(columns)))
        flags = np.zeros(len(columns), bool)
        flags[places[random.random(len(places)) * rates.max() < rates[columns[places]]]] = True
    return np.packbits(flags, bitorder="little").view(np.uint64)


class Distribution:
    """This draws from the variables' own distribution, or given that the `envelope` is 0."""

    def __init__(
        self,
        variables: Sequence[int],
        arities: Sequence[int],
        probabilities: Array,
        envelope: Diagram | None = None,
    ) -> None:
        """`arities` is by variable, and `probabilities` [state, variable, column].

        The envelope has no modules.
        """
        self._steps = []  # the chances of stopping at a state and of going on, once it is reached
        for variable in variables:
            by_state = probabilities[: arities[variable], variable]
            if (by_state == by_state[:, :1]).all():
                by_state = by_state[:, :1]
            for state in range(1, len(by_state)):
                reached = by_state[state - 1 :].sum(axis=0)
                reached[reached == 0] = 1  # no sample gets this far, so any divisor will do
                with np.errstate(under="ignore"):
                    stops = (by_state[state - 1] / reached).astype(float)
                    goes_on = (by_state[state:].sum(axis=0) / reached).astype(float)
                self._steps.append((variable, state, stops, goes_on))
        self._envelope = envelope
        if envelope is not None:
            self._cumulative_chances = precisely(
                partial(_cumulative_chances, envelope, probabilities)
            )

    def draw(self, random: np.random.Generator, words: int, columns: Array | None = None) -> States:
        """`columns` has the column of each sample, where the probabilities have several."""
        states: States = {}
        for variable, state, stops, goes_on in self._steps:
            mostly_goes_on = stops.max() < goes_on.max()
            rarer = stops if mostly_goes_on else goes_on
            if columns is None or len(rarer) == 1:
                bits = random_bits(random, float(rarer[0]), words)
            else:
                bits = varying_bits(random, rarer, columns)
            if mostly_goes_on:
                bits = ~bits
            if state > 1:
                bits &= states[variable, state - 1]
            states[variable, state] = bits
        if self._envelope is not None:
            self._walk(random, self._envelope, states, words, columns)
        return states

    def _walk(
        self,
        random: np.random.Generator,
        envelope: Diagram,
        states: States,
        words: int,
        columns: Array | None,
    ) -> None:
        """Each sample takes a random path to 0. The variables off its path keep their states."""
        nodes = np.full(WORD * words, envelope.roots[0])
        for layer, (start, _) in reversed(list(enumerate(envelope.spans))):
            samples = np.flatnonzero(nodes >= start)
            if not len(samples):
                continue
            cells = layer_nodes = nodes[samples]
            if columns is not None:
                cells = layer_nodes * self._cumulative_chances.shape[-1] + columns[samples]
            uniform, chosen = random.random(len(samples)), np.zeros(len(samples), np.intp)
            for state in range(1, envelope.arities[layer]):
                is_reached = uniform >= self._cumulative_chances[state - 1].take(cells)
                chosen += is_reached
                key = int(envelope.variables[layer]), state
                flags = np.unpackbits(states[key].view(np.uint8), bitorder="little")
                flags[samples] = is_reached
                states[key] = np.packbits(flags, bitorder="little").view(np.uint64)
            nodes[samples] = envelope.children.take(chosen * envelope.size + layer_nodes)


def _cumulative_chances(diagram: Diagram, probabilities: Array, precision: Precision) -> Array:
    """Return [state, node, column]: the chance of this state or a lower one, on a path to 0."""
    node_probabilities = NodeProbabilities(diagram, precision.cast(probabilities), precision)
    shares = (
        node_probabilities.weights[:, diagram.layer_of]
        * node_probabilities.values[diagram.children, 0]
    )
    sums = shares.cumsum(axis=0)
    ratios = sums / np.where(sums[-1] > 0, sums[-1], 1)
    with np.errstate(under="ignore"):
        return ratios.astype(float, order="C")
