"""One function of one of the two models."""

from dataclasses import dataclass
from functools import cached_property

from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.model.model import Model
from reliability_cli.model.structure_function import Kind
from reliability_cli.model.system import System
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When

Key = tuple[bool, frozenset[str]]  # whether it is an input; its name, or a common cause's members


@dataclass(frozen=True, eq=False)
class Side:
    model: Model
    target: Target  # It has one root.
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
        """By variable: what it is matched by. [a b] and [b a] are one common cause."""
        events = {n: m for each in self.system.groups.values() for n, m in each.events.items()}
        return [
            (each.kind is Kind.INPUT, frozenset(events.get(each.name, [each.name])))
            for each in self.system.variables
        ]

    @cached_property
    def phases(self) -> dict[str, dict[int, int]]:
        """If the answer is a mean over phases: the states of the inputs that make each."""
        inputs = self.target.structure_function.inputs
        for names in map(list, self.model.alignments.values() if inputs else ()):
            if [f"phase {name}" for name in names[:-1]] == list(inputs):
                return {
                    name: {at: int(own == f"phase {name}") for own, at in inputs.items()}
                    for name in names
                }
        return {}

    @cached_property
    def terms(self) -> dict[str, list[dict[int, int]]]:
        """By initiating event: the states of the weights that pick each term of an end state."""
        if not (risk := self.target.risk):
            return {"": [{}]}
        weights = range(len(risk.system.variables), len(self.system.variables))
        found: dict[str, list[dict[int, int]]] = {}
        for own, term in zip(weights, risk.terms):
            found.setdefault(term.initiator, []).append({at: int(at != own) for at in weights})
        return found
