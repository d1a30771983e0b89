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


class Distribution:
    """This draws from the variables' own distribution, or given that the `envelope` is 0."""

    def __init__(
        self,
        variables: Sequence[int],
        arities: Sequence[int],
        probabilities: Array,
        envelope: Diagram | None = None,
    ) -> None:
        """`arities` is by variable, and `probabilities` [state, variable].

        The envelope has no modules.
        """
        self._steps = []  # the chances of stopping at a state and of going on, once it is reached
        for variable in variables:
            by_state = probabilities[: arities[variable], variable]
            for state in range(1, len(by_state)):
                reached = by_state[state - 1 :].sum()
                if not reached:  # no sample gets this far, so any divisor will do
                    reached = 1
                stops = float(by_state[state - 1] / reached)
                goes_on = float(by_state[state:].sum() / reached)
                self._steps.append((variable, state, stops, goes_on))
        self.is_conditional = envelope is not None
        if envelope is not None:
            self._envelope = envelope
            self._cumulative_chances = precisely(
                partial(_cumulative_chances, envelope, probabilities)
            )

    def draw(self, random: np.random.Generator, words: int) -> States:
        states: States = {}
        for variable, state, stops, goes_on in self._steps:
            bits = random_bits(random, min(stops, goes_on), words)
            if stops < goes_on:
                bits = ~bits
            if state > 1:
                bits &= states[variable, state - 1]
            states[variable, state] = bits
        if self.is_conditional:
            self._walk(random, states, words)
        return states

    def _walk(self, random: np.random.Generator, states: States, words: int) -> None:
        """Each sample takes a random path to 0. The variables off its path keep their states."""
        diagram = self._envelope
        nodes = np.full(WORD * words, diagram.roots[0])
        for layer, (start, _) in reversed(list(enumerate(diagram.spans))):
            samples = np.flatnonzero(nodes >= start)
            if not len(samples):
                continue
            layer_nodes, uniform = nodes[samples], random.random(len(samples))
            chosen = np.zeros(len(samples), np.intp)
            for state in range(1, diagram.arities[layer]):
                is_reached = uniform >= self._cumulative_chances[state - 1].take(layer_nodes)
                chosen += is_reached
                key = int(diagram.variables[layer]), state
                flags = np.unpackbits(states[key].view(np.uint8))
                flags[samples] = is_reached
                states[key] = np.packbits(flags).view(np.uint64)
            nodes[samples] = diagram.children.take(chosen * diagram.size + layer_nodes)


def _cumulative_chances(diagram: Diagram, probabilities: Array, precision: Precision) -> Array:
    """Return [state, node]: the chance of this state or a lower one, if the path ends at 0."""
    node_probabilities = NodeProbabilities(
        diagram, precision.cast(probabilities)[..., None], precision
    )
    shares = (
        node_probabilities.weights[:, diagram.layer_of, 0]
        * node_probabilities.values[diagram.children, 0, 0]
    )
    sums = shares.cumsum(axis=0)
    ratios = sums / np.where(sums[-1] > 0, sums[-1], 1)
    with np.errstate(under="ignore"):
        return ratios.astype(float)
