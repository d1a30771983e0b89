"""Whether two structure functions are the same, and a state that shows it if not."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from reliability_cli import progress, thresholds
from reliability_cli.commands.compare.sides import Side
from reliability_cli.engine.builders.compilation import diagrams, function_diagrams
from reliability_cli.engine.comparison import DiagramPair, renumbered
from reliability_cli.engine.diagram import orders
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.diagram.summing import summed
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.errors import ReliabilityError
from reliability_cli.numerics.precision import DOUBLE


class Logic:
    """It holds the old and the new function under one order.

    Variables are numbered as in the new model, and those that only the old one has come after.
    """

    def __init__(self, old: Side, new: Side) -> None:
        progress.report("comparing the logic")
        self.sides = old, new
        shared = {key: index for index, key in enumerate(dict.fromkeys([*new.keys, *old.keys]))}
        self.numbers = [[shared[key] for key in side.keys] for side in self.sides]
        self._states = [2] * len(shared)
        for side, numbers in zip(self.sides, self.numbers):
            for number, variable in zip(numbers, side.system.variables):
                self._states[number] = max(self._states[number], variable.states)
        both = [
            self._renumbered(0, old.compiled.diagram),
            self._renumbered(1, new.compiled.diagram),
        ]
        before, after = (list(diagram.top_down_arities()) for diagram in both)
        self.order = orders.merged(after, before)
        if both[0].size > thresholds.REORDER_UP_TO_NODES and not orders.agree(before, after):
            both[0] = self._renumbered(0, self._old_under_the_order())
        self._pair = DiagramPair({index: self._states[index] for index in self.order}, both)

    def diagram(self, side: int) -> Diagram:
        """Return what is left of a side after its what-if."""
        return self._pair.diagram(side, self.pinned(side))

    def pinned(self, side: int) -> dict[int, int]:
        return self._shared(side, self.sides[side].system.pinned)

    def witness(self) -> dict[str, Any] | None:
        """Return a state in which the two differ. Components that it omits are at their best."""
        old, new = self.sides
        for initiator, phases in product(new.terms | old.terms, self._phase_pairs()):
            fixed, renumbered_fixed = [], []
            for index, (side, phase) in enumerate(zip(self.sides, phases)):
                terms = [
                    side.phases.get(phase, {}) | term for term in side.terms.get(initiator, ())
                ]
                fixed.append(terms)
                renumbered_fixed.append([self._shared(index, term) for term in terms])
            vector = self._pair.witness(renumbered_fixed)
            if vector is None:
                continue
            works = []
            for index, terms in enumerate(fixed):
                works.append(all(self._works(index, vector, term) for term in terms))
            if works[0] == works[1]:
                cause = "the state that should tell the two models apart does not"
                raise ReliabilityError(cause, "this is our fault; please report it")
            witness = self._in_names(vector)
            if initiator:
                witness["initiator"] = initiator
            if any(phases):
                witness["phase"] = " / ".join(dict.fromkeys(name for name in phases if name))
            return witness | {"old_works": works[0], "new_works": works[1]}
        return None

    def _phase_pairs(self) -> Iterator[tuple[str, str]]:
        """A phase that only one model has is held against the other's first."""
        old, new = ([*side.phases] or [""] for side in self.sides)
        for name in dict.fromkeys([*new, *old]):
            yield name if name in old else old[0], name if name in new else new[0]

    def _works(self, side: int, vector: Mapping[int, int], fixed: Mapping[int, int]) -> bool:
        """Evaluate the side's own diagram, which the comparison has not touched."""
        system, diagram = self.sides[side].system, self.sides[side].compiled.diagram
        table = DOUBLE.full((system.most_states, max(len(system.variables), 1), 1))
        for index, (number, variable) in enumerate(zip(self.numbers[side], system.variables)):
            best = variable.states - 1
            table[fixed.get(index, min(vector.get(number, best), best)), index] = 1
        return bool(NodeProbabilities(diagram, table, DOUBLE).outcomes[0, 1, 0])

    def _in_names(self, vector: Mapping[int, int]) -> dict[str, Any]:
        states: dict[int, str] = {}
        inputs: dict[str, int] = {}
        for side, numbers in zip(self.sides[::-1], self.numbers[::-1]):
            for index, (number, variable) in enumerate(zip(numbers, side.system.variables)):
                if index not in side.system.components:
                    if not (side.phases or side.target.risk):  # Those are named in other words.
                        inputs[variable.name] = vector.get(number, 1)
                elif number in vector:
                    states.setdefault(number, variable.name)
        degraded = {name: vector[number] for number, name in states.items() if vector[number]}
        failed = [name for number, name in states.items() if not vector[number]]
        witness: dict[str, Any] = {"failed": failed}
        if degraded:
            witness["states"] = degraded
        if inputs:
            witness["inputs"] = inputs
        return witness

    def _old_under_the_order(self) -> Diagram:
        old = self.sides[0]
        source = old.target.structure_function
        ranks = {number: rank for rank, number in enumerate(self.order)}
        order = sorted(
            source.components.values(), key=lambda index: ranks.get(self.numbers[0][index], -1)
        )
        if risk := old.target.risk:
            (compiled,) = diagrams(replace(source, order=tuple(order)))
            return summed(compiled.diagram, len(risk.system.variables))
        (compiled,) = function_diagrams(
            replace(source, functions=(old.function,), order=tuple(order))
        )
        return compiled.at_level(old.target.level).diagram

    def _renumbered(self, side: int, diagram: Diagram) -> Diagram:
        return renumbered(diagram, self.numbers[side], self._states)

    def _shared(self, side: int, states: Mapping[int, int]) -> dict[int, int]:
        return {self.numbers[side][index]: state for index, state in states.items()}
