"""Probability tables for one function of many, with only the variables that it tests.

Tables over all of a model's variables, for each of its functions, would take quadratic time.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.model.system import System
from reliability_cli.quantification.probabilities import ComponentProbabilities


class NarrowedProbabilities(ComponentProbabilities):
    """Its `system` and `compiled` number the variables anew, so they are not for a result."""

    def __init__(self, system: System, compiled: SystemDiagram) -> None:
        self._columns: dict[int, int] = {}
        if len(compiled.functions) < len(system.functions):
            compiled, kept = compiled.narrowed()
            system = _part(system, kept)
            self._columns = {variable: column for column, variable in enumerate(kept)}
        super().__init__(system, compiled)

    def column(self, variable: int) -> int:
        """Where the tables have this variable of the whole system."""
        return self._columns[variable] if self._columns else variable


@dataclass(frozen=True, eq=False)
class _Part(System):
    whole: System

    @cached_property
    def most_states(self) -> int:
        return self.whole.most_states

    @cached_property
    def lacks_all_data(self) -> bool:
        return self.whole.lacks_all_data


def _part(system: System, kept: list[int]) -> System:
    variables = tuple(system.variables[at] for at in kept)
    function = replace(
        system.structure_function,
        names=tuple(each.name for each in variables),
        kinds=tuple(each.kind for each in variables),
        states=tuple(each.states for each in variables),
    )
    fields = {name: getattr(system, name) for name in System.__dataclass_fields__}
    fields.update(variables=variables, structure_function=function)
    return _Part(**fields, whole=system)
