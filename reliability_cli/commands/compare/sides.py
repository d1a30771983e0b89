"""One function of one of the two models."""

from dataclasses import dataclass
from functools import cached_property

from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.model.model import Model
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.system import System
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When

# A key says whether a variable is an input, and has its name or a common cause's members.
Key = tuple[bool, frozenset[str]]


@dataclass(frozen=True, eq=False)
class Side:
    model: Model
    target: Target  # It has one root, unless no figure needs a level.
    when: When

    @property
    def system(self) -> System:
        return self.target.system

    @property
    def compiled(self) -> SystemDiagram:
        return self.target.compiled

    @property
    def function(self) -> str:
        return self.target.function

    @cached_property
    def keys(self) -> list[Key]:
        """Return what each variable is matched by. [a b] and [b a] are one common cause."""
        events: dict[str, tuple[str, ...]] = {}
        for group in self.system.groups.values():
            events.update(group.events)
        return [
            (variable.kind is Kind.INPUT, frozenset(events.get(variable.name, [variable.name])))
            for variable in self.system.variables
        ]

    @cached_property
    def phases(self) -> dict[str, dict[int, int]]:
        """Return the states of the inputs that make each phase, if the answer is their mean."""
        inputs = self.target.structure_function.inputs
        if not inputs:
            return {}
        for alignment in self.model.alignments.values():
            names = list(alignment)
            if [f"phase {name}" for name in names[:-1]] == list(inputs):
                return {
                    name: {index: int(label == f"phase {name}") for label, index in inputs.items()}
                    for name in names
                }
        return {}

    @cached_property
    def terms(self) -> dict[str, list[dict[int, int]]]:
        """Return, by initiator, the states of the weights that pick each term of a frequency."""
        if not (risk := self.target.risk):
            return {"": [{}]}
        weights = range(len(risk.system.variables), len(self.system.variables))
        by_initiator: dict[str, list[dict[int, int]]] = {}
        for weight, term in zip(weights, risk.terms):
            by_initiator.setdefault(term.initiator, []).append(
                {index: int(index != weight) for index in weights}
            )
        return by_initiator
