"""Expressions and circuits lower to this Boolean graph, with shared gates and inverted edges.

A literal is 2·node, plus 1 if inverted. Node 0 is the constant, and an OR is an inverted AND.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reliability_cli import limits

FALSE, TRUE = 0, 1
LEAF, AND, XOR, ATLEAST, MONOTONE_ITE = range(5)


class Gate(NamedTuple):
    kind: int
    inputs: tuple[int, ...] = ()
    number: int = 0  # the k of ATLEAST; the variable of a LEAF
    state: int = 0  # a LEAF means 'variable ≥ state'


class Logic:
    def __init__(self) -> None:
        self.gates = [Gate(LEAF, (), -1)]
        self._literals: dict[tuple[int, tuple[int, ...], int, int], int] = {}

    def leaf(self, variable: int, state: int = 1) -> int:
        return self._add(LEAF, (), variable, state)

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = dict.fromkeys(literals)
        inputs.pop(TRUE, None)
        if FALSE in inputs:
            return FALSE
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        for literal in inputs:
            if literal ^ 1 in inputs:
                return FALSE
        return self._add(AND, tuple(inputs))

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of([literal ^ 1 for literal in literals]) ^ 1

    def xor(self, literals: Sequence[int]) -> int:
        inverted = sum(literals) & 1
        counts = Counter(literal & ~1 for literal in literals)
        inputs = tuple(literal for literal, count in counts.items() if literal and count % 2)
        if len(inputs) > 1:
            return self._add(XOR, inputs) ^ inverted
        return (inputs[0] if inputs else FALSE) ^ inverted

    def at_least(self, k: int, literals: Sequence[int]) -> int:
        inputs = tuple(literal for literal in literals if literal > TRUE)
        k -= literals.count(TRUE)
        if k <= 0:
            return TRUE
        if k > len(inputs):
            return FALSE
        if k == 1:
            return self.any_of(inputs)
        return self.all_of(inputs) if k == len(inputs) else self._add(ATLEAST, inputs, k)

    def monotone_ite(self, condition: int, high: int, low: int) -> int:
        """Add an if-then-else whose `low` implies `high`, so its condition is positive unate."""
        if high == low or condition <= TRUE:
            return high if condition else low
        return self._add(MONOTONE_ITE, (condition, high, low))

    def ite(self, condition: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        return self.any_of(
            [self.all_of([condition, then]), self.all_of([condition ^ 1, otherwise])]
        )

    def copy(self, gate: Gate, inputs: Sequence[int]) -> int:
        """Add a gate like this one, on other inputs."""
        if gate.kind == AND:
            return self.all_of(inputs)
        if gate.kind == LEAF:
            return self.leaf(gate.number, gate.state)
        if gate.kind == XOR:
            return self.xor(inputs)
        if gate.kind == ATLEAST:
            return self.at_least(gate.number, inputs)
        return self.monotone_ite(*inputs)

    def below(self, roots: Iterable[int]) -> list[int]:
        """Return the nodes that these literals depend on, inputs first, without the constant."""
        seen = {literal >> 1 for literal in roots}
        waiting = list(seen)
        while waiting:
            for literal in self.gates[waiting.pop()].inputs:
                if literal >> 1 not in seen:
                    seen.add(literal >> 1)
                    waiting.append(literal >> 1)
        return sorted(seen - {0})

    def _add(self, kind: int, inputs: tuple[int, ...], number: int = 0, state: int = 0) -> int:
        key = (kind, inputs if kind == MONOTONE_ITE else tuple(sorted(inputs)), number, state)
        literal = self._literals.setdefault(key, 2 * len(self.gates))
        if literal == 2 * len(self.gates):
            self.gates.append(Gate(kind, inputs, number, state))
            if literal > 2 * limits.LOGIC_GATES:  # a literal is twice its node
                hint = "use fewer levels, or smaller factors in the arithmetic"
                limits.enforce(len(self.gates), limits.LOGIC_GATES, "logic gates", hint)
        return literal
