"""One variant of a model in a decision. Its diagrams are built only when they are needed."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from reliability_cli.engine.builders.compilation import function_diagrams
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError
from reliability_cli.model.model import Model
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.system import System
from reliability_cli.quantification.levels import chosen_level
from reliability_cli.quantification.risk import Risk, risk_of
from reliability_cli.quantification.subjects import Subject
from reliability_cli.quantification.times import When
from reliability_cli.results.result import Result
from reliability_cli.transform.resolve import resolve, resolve_data


@dataclass(frozen=True, eq=False)
class Design:
    model: Model
    system: System  # with an end state, its one function has F as its unavailability
    risk: Risk | None = None
    summed: SystemDiagram | None = None

    @staticmethod
    def of(model: Model, end: str | None) -> "Design":
        if end is not None:
            risk = risk_of(model, end)
            system, summed = risk.summed(end)
            return Design(model, system, risk, summed)
        if model.event_trees and not (model.scenario.functions or resolve_data(model).functions):
            hint = "name an end state with `end=NAME`, or a sequence with `function=`"
            raise InputError("the model has event trees, but no gate", hint, model.path)
        return Design(model, resolve(model))

    @property
    def structure_function(self) -> StructureFunction:
        """The same object for all the designs that share a diagram."""
        return (self.risk.system if self.risk else self.system).structure_function

    @cached_property
    def diagrams(self) -> list[SystemDiagram]:
        return [self.summed] if self.summed else function_diagrams(self.structure_function)

    def at_level(self, position: int, level: int | str | None) -> SystemDiagram:
        whole = self.diagrams[position]
        return whole.at_level(chosen_level(self.system, whole, level))

    def require_data(self, compiled: SystemDiagram, when: When) -> list[str]:
        """Refuses what has no probability, and returns the notes on the time."""
        return Subject(self.system, compiled, 1, self.risk).require_data(when)

    def value(self, compiled: SystemDiagram, when: When) -> float | Decimal:
        """Of a diagram with one root."""
        self.require_data(compiled, when)
        return Subject(self.system, compiled, 1, self.risk).value(when)

    def labelled(self, result: Result) -> Result:
        if self.risk:
            return self.risk.labelled(result, result.function)
        if self.model.event_trees and not self.model.scenario.functions:
            note = "this is of the gates alone; for the event trees, give `end=NAME`"
            return replace(result, notes=[*result.notes, note])
        return result
