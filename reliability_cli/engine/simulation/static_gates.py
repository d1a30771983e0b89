"""Evaluate a structure that remembers nothing, be it logic or a network, in all the histories."""

import math

import numpy as np

from reliability_cli.engine.conditions import Condition
from reliability_cli.engine.sampling.bits import WORD
from reliability_cli.engine.sampling.evaluation import works_in_samples
from reliability_cli.engine.simulation.clocks import Clocks
from reliability_cli.engine.simulation.gates import Values, is_at_least
from reliability_cli.engine.simulation.histories import Histories

WORKS = 2  # This is the literal under which it gives its one value.


class StaticGates:
    def __init__(self, condition: Condition, clocks: Clocks) -> None:
        self._condition, self._clocks = condition, clocks
        self._works = works_in_samples(condition)
        self.memory_rows: dict[int, int] = {}
        self.delays: list[float] = []

    def settle(self, histories: Histories) -> Values:
        count, states = len(histories), {}
        words = math.ceil(count / WORD)
        for variable in self._condition.variables:
            for state in range(1, self._condition.source.states[variable]):
                flags = np.zeros(WORD * words, bool)
                flags[:count] = is_at_least(histories, self._clocks, variable, state)
                states[variable, state] = np.packbits(flags).view(np.uint64)
        works = np.unpackbits(self._works(states, words).view(np.uint8))
        return Values({WORKS: works[:count] == 1})
