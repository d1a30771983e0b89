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
    """The old and the new function under one order. Variables are numbered as in the new model,
    and those that only the old one has come after."""

    def __init__(self, old: Side, new: Side) -> None:
        progress.report("comparing the logic")
        self.sides = old, new
        shared = {key: at for at, key in enumerate(dict.fromkeys([*new.keys, *old.keys]))}
        self.numbers = [[shared[key] for key in side.keys] for side in self.sides]
        self._states = [2] * len(shared)
        for side, numbers in zip(self.sides, self.numbers):
            for number, variable in zip(numbers, side.system.variables):
                self._states[number] = max(self._states[number], variable.states)
        both = [self._renumbered(at, each.compiled.diagram) for at, each in enumerate(self.sides)]
        before, after = (list(each.top_down_arities()) for each in both)
        self.order = orders.merged(after, before)
        if both[0].size > thresholds.REORDER_UP_TO_NODES and not orders.agree(before, after):
            both[0] = self._renumbered(0, self._old_under_the_order())
        self._pair = DiagramPair({at: self._states[at] for at in self.order}, both)

    def diagram(self, side: int) -> Diagram:
        """What is left of a side after its what-if."""
        return self._pair.diagram(side, self.pinned(side))

    def pinned(self, side: int) -> dict[int, int]:
        return self._shared(side, self.sides[side].system.pinned)

    def witness(self) -> dict[str, Any] | None:
        """Components that are not named are at their best."""
        old, new = self.sides
        for initiator, phases in product(new.terms | old.terms, self._phase_pairs()):
            fixed = [
                [side.phases.get(name, {}) | term for term in side.terms.get(initiator, ())]
                for side, name in zip(self.sides, phases)
            ]
            found = self._pair.witness(
                [[self._shared(at, each) for each in own] for at, own in enumerate(fixed)]
            )
            if found is None:
                continue
            works = [all(self._works(at, found, e) for e in own) for at, own in enumerate(fixed)]
            if works[0] == works[1]:
                cause = "the state that should tell the two models apart does not"
                raise ReliabilityError(cause, "this is our fault; please report it")
            phase = " / ".join(dict.fromkeys(filter(None, phases)))
            where = {
                key: name for key, name in (("initiator", initiator), ("phase", phase)) if name
            }
            return self._in_names(found) | where | {"old_works": works[0], "new_works": works[1]}
        return None

    def _phase_pairs(self) -> Iterator[tuple[str, str]]:
        """A phase that only one model has is held against the other's first."""
        old, new = ([*side.phases] or [""] for side in self.sides)
        for name in dict.fromkeys([*new, *old]):
            yield name if name in old else old[0], name if name in new else new[0]

    def _works(self, side: int, found: Mapping[int, int], fixed: Mapping[int, int]) -> bool:
        """By the side's own diagram, which the comparison has not touched."""
        system, diagram = self.sides[side].system, self.sides[side].compiled.diagram
        table = DOUBLE.full((system.most_states, max(len(system.variables), 1), 1))
        for at, (number, variable) in enumerate(zip(self.numbers[side], system.variables)):
            best = variable.states - 1
            table[fixed.get(at, min(found.get(number, best), best)), at] = 1
        return bool(NodeProbabilities(diagram, table, DOUBLE).outcomes[0, 1, 0])

    def _in_names(self, found: Mapping[int, int]) -> dict[str, Any]:
        states: dict[int, str] = {}
        inputs: dict[str, int] = {}
        for side, numbers in zip(self.sides[::-1], self.numbers[::-1]):
            for at, (number, variable) in enumerate(zip(numbers, side.system.variables)):
                if at not in side.system.components:
                    is_chosen = side.phases or side.target.risk
                    inputs |= {} if is_chosen else {variable.name: found.get(number, 1)}
                elif number in found:
                    states.setdefault(number, variable.name)
        degraded = {name: found[number] for number, name in states.items() if found[number]}
        return {
            "failed": [name for number, name in states.items() if not found[number]],
            **({"states": degraded} if degraded else {}),
            **({"inputs": inputs} if inputs else {}),
        }

    def _old_under_the_order(self) -> Diagram:
        old = self.sides[0]
        source = old.target.structure_function
        ranks = {number: rank for rank, number in enumerate(self.order)}
        order = sorted(
            source.components.values(), key=lambda at: ranks.get(self.numbers[0][at], -1)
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
        return {self.numbers[side][at]: state for at, state in states.items()}
