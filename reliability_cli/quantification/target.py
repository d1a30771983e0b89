"""What is analysed: a function, one level of it, or the frequency of an end state or top event."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError
from reliability_cli.model.model import Model
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.system import System
from reliability_cli.quantification.conversion import result_for
from reliability_cli.quantification.data import ComponentData
from reliability_cli.quantification.levels import chosen_level, level_value
from reliability_cli.quantification.risk import Risk, risk_of, top_event_risks
from reliability_cli.quantification.solvers import compiled_function, compiled_together
from reliability_cli.quantification.times import Average, When, in_words
from reliability_cli.results.result import Result
from reliability_cli.transform.other_functions import resolve_probabilities
from reliability_cli.transform.resolve import resolve, resolve_data

if TYPE_CHECKING:
    from reliability_cli.quantification.chains.reach import Reach


@dataclass(frozen=True, eq=False)
class Target:
    """With a `risk`, its unavailability is a frequency, and its availability has no meaning."""

    system: System
    # This is its diagram, or else its position among the system's functions, to be built if needed.
    source: SystemDiagram | int
    risk: Risk | None = None
    level: int = 1  # If `whole` is given, the system counts as up at this level or above.
    whole: "Target | None" = None  # This has all the levels, if the target is one of several.
    # A top event whose initiators can be read as probabilities has this frequency as well.
    beside: "Target | None" = None
    # With this it counts as down for good from its first failure on, so its A is a reliability.
    until_failure: bool = False

    @staticmethod
    def of_risk(risk: Risk, name: str) -> "Target":
        system, compiled = risk.summed(name)
        return Target(system, compiled, risk)

    @cached_property
    def compiled(self) -> SystemDiagram:
        if isinstance(self.source, int):
            return compiled_function(self.system.structure_function, self.source)
        return self.source

    @cached_property
    def tested_variables(self) -> list[int]:
        """Return the variables of the system on which it depends."""
        return self.compiled.tested_variables

    @cached_property
    def data(self) -> ComponentData:
        return ComponentData(self.system, self.compiled, self.reach.needed if self.reach else ())

    @cached_property
    def reach(self) -> "Reach | None":
        """Return what standby, crews and gates of order tie it to, if they touch it."""
        if self.system.dynamics is None:
            return None
        from reliability_cli.quantification.chains.reach import reach_of

        reach = reach_of(self.system, self.functions, self.tested_variables)
        return reach if reach.coupled else None

    @cached_property
    def lasting(self) -> "Target":
        """Return the target that stays down once it has failed, whatever is repaired."""
        return replace(self, until_failure=True)

    @property
    def coupled(self) -> frozenset[int]:
        return self.reach.coupled if self.reach else frozenset()

    @property
    def has_chains(self) -> bool:
        """Tell whether its probabilities come from Markov chains, and not from its own diagram."""
        return self.until_failure or self.reach is not None

    @property
    def functions(self) -> tuple[str, ...]:
        """Return those of the system's structure that it is made of: for a risk, the terms."""
        return (self.risk.compiled if self.risk else self.compiled).functions

    @property
    def function(self) -> str:
        if isinstance(self.source, int):
            return self.system.functions[self.source]
        return self.source.functions[0]

    @property
    def structure_function(self) -> StructureFunction:
        """Return the one object that all the targets with this diagram have."""
        return (self.risk.system if self.risk else self.system).structure_function

    @property
    def has_data(self) -> bool:
        return self.risk is not None or not self.data.has_none

    @property
    def is_monotone(self) -> bool:
        if self.reach and self.reach.has_negation:
            return False
        return bool(self.compiled.monotone.all())

    @property
    def main_figure(self) -> str:
        """Return the name of the figure that stands for its risk."""
        return "frequency" if self.risk else "unavailability"

    @property
    def of_frequency(self) -> "Target | None":
        return self if self.risk else self.beside

    def at_level(self, level: int | str | None, other_way: str = "") -> "Target":
        """Return the target that is up at this level or above. One of two levels needs none."""
        number = chosen_level(self.system, self.compiled, level, other_way)
        if self.compiled.levels == 2:
            return self
        return replace(self, source=self.compiled.at_level(number), level=number, whole=self)

    def missing(self, has_time: bool) -> InputError | None:
        """Return why it has no probability, if it has none."""
        if self.risk is None:
            return self.data.missing(has_time)
        error = self.data.missing(has_time) if self.data.relevant else None
        if error is None and self.risk.is_timed and not has_time:
            return InputError("a path collects an expression that depends on time", "give `time=T`")
        return error

    def require_data(self, when: When) -> None:
        if error := self.missing(when is not None):
            raise error

    def time_notes(self, when: When) -> list[str]:
        if self.risk and self.risk.is_timed:
            return []
        return self.data.time_notes(when)

    def in_words(self, when: When) -> str:
        """Say over what time it is averaged, and at which level it is up."""
        words = []
        if isinstance(when, Average):
            words.append(in_words(self.system, when))
        if self.whole:
            words.append(f"up at level {level_value(self.whole.compiled, self.level)} or above")
        return ", ".join(words)

    def is_unrepaired(self, when: When) -> bool:
        """Tell whether its availability at this time is a reliability."""
        if not isinstance(when, float) or self.risk or self.function in self.system.sequences:
            return False
        if self.reach and self.reach.ride_throughs:
            return False
        data = self.data
        is_lifetime = data.changes_in_time and data.stays_failed and not self.system.phase
        return is_lifetime and not self.compiled.is_truncated and self.is_monotone

    def result(self, moment: When, function: str | None = None, **fields: Any) -> Result:
        """Make a result from fields of `Result` and of `Presentation`."""
        fields.setdefault("is_unrepaired", self.is_unrepaired(moment))
        result = result_for(self.system, function or self.function, moment, **fields)
        result.notes += self.compiled.notes
        if self.beside:
            result.warnings += [
                warning for warning in self.beside.system.warnings if warning not in result.warnings
            ]
        return self.risk.labelled(result, self.function) if self.risk else result


def targets_of(model: Model, end: str | None = None, together: bool = False) -> list[Target]:
    """Return a target for each function, with all its levels, or the one for an end state.

    With `together`, the functions that share a diagram are one target, with a root for each.
    """
    if end is not None:
        return [Target.of_risk(risk_of(model, end), end)]
    if model.event_trees and not (model.scenario.functions or resolve_data(model).functions):
        hint = "use `sequences()`, or name an end state with `end=` or a sequence with `function=`"
        raise InputError("the model has event trees, but no gate", hint, model.path)
    frequencies = {
        name: Target.of_risk(risk, name) for name, risk in top_event_risks(model).items()
    }
    system = resolve_probabilities(model)
    if system and together and not frequencies:
        shared = compiled_together(system.structure_function)
        return [Target(system, compiled) for compiled in shared]
    by_name = dict(frequencies)
    if system:
        for position, name in enumerate(system.functions):
            by_name[name] = Target(system, position, beside=frequencies.get(name))
    return [by_name[name] for name in resolve(model).functions]


def notes_on_gates_alone(model: Model, end: str | None) -> list[str]:
    if end is None and model.event_trees and not model.scenario.functions:
        return ["this is of the gates alone; for the event trees, give `end=NAME`"]
    return []
