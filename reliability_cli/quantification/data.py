"""What is known of the components that a function depends on, and what is missing."""

from functools import cached_property

from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, listed
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.system import System
from reliability_cli.quantification.times import Average, When

NO_DATA_HINT = "give `p=`, `q=`, `rate=` or `data=`, or put the data in the model"
NO_DATA_NOTE = f"there are no probabilities, so only the structure is measured: {NO_DATA_HINT}"
# A partial last test interval moves a mean by under 2% after 12 intervals, or if it is within 3% of
# a whole one.
_MANY_CYCLES, _SLIGHT_CYCLE = 12, 0.03


class ComponentData:
    """Only the relevant components, those that the diagram tests, need data."""

    def __init__(self, system: System, compiled: SystemDiagram) -> None:
        self.system = system
        tested = sorted(compiled.diagram.variables.tolist())
        self.relevant = {at: system.variables[at] for at in tested if at in system.components}

    @cached_property
    def failure_models(self) -> list[FailureModel]:
        """The distinct ones."""
        found = dict.fromkeys(each.failure_model for each in self.relevant.values())
        return [each for each in found if each is not None]

    @property
    def has_none(self) -> bool:
        return self.system.lacks_all_data

    @property
    def has_repair(self) -> bool:
        return any(each.is_repaired for each in self.failure_models)

    @property
    def has_tests(self) -> bool:
        return any(each.is_tested for each in self.failure_models)

    @property
    def has_formulas(self) -> bool:
        return all(each.has_formulas for each in self.failure_models)

    @property
    def has_frequencies(self) -> bool:
        """Whether the failures in a unit of time are known for every component."""
        return all(each.has_frequencies for each in self.failure_models)

    @property
    def changes_in_time(self) -> bool:
        return any(each.changes_in_time for each in self.failure_models)

    @property
    def stays_failed(self) -> bool:
        return all(each.stays_failed for each in self.failure_models)

    def time_notes(self, when: When) -> list[str]:
        keyword = "`average=`" if isinstance(when, Average) else "`time=`"
        is_idle = when is not None and not self.changes_in_time
        if is_idle:
            return [f"{keyword} changes nothing: no probability depends on time"]
        interval, name = self.system.longest_test_interval
        cycles = when.end / interval if isinstance(when, Average) and interval else 0
        if 1 < cycles < _MANY_CYCLES and abs(cycles - round(cycles)) > _SLIGHT_CYCLE:
            return [f"the mean ends inside a test interval of {name}, which tends to lower it"]
        return []

    def repair_notes(self) -> list[str]:
        is_mixed = any(not (m.changes_in_time or m.is_certain) for m in self.failure_models)
        note = (
            "a component with a fixed probability never changes state, so it adds to the mean "
            "down time but causes no failures; give it mttf and mttr for true outage times"
        )
        notes = [note] if self.has_repair and is_mixed else []
        if self.has_tests and self.has_repair:
            models = ((each.name, each.failure_model) for each in self.relevant.values())
            names = listed([name for name, own in models if own and own.is_repaired])
            notes.append(f"{names} has no test_interval, so its failures are repaired at once")
        return notes

    def missing(self, has_time: bool) -> InputError | None:
        """Why the system has no probability, if it has none."""
        bare = [each for each in self.relevant.values() if each.failure_model is None]
        if names := [each.name for each in bare if each.states > 2]:
            hint = "list them in `states`, or give `probabilities=` with a state column"
            return InputError(f"there are no state probabilities for {listed(names)}", hint)
        if self.has_none:
            return InputError("the components have no probabilities", NO_DATA_HINT)
        if names := [each.name for each in bare]:
            return InputError(f"there is no probability for {listed(names)}", NO_DATA_HINT)
        timed = [
            each.name
            for each in self.relevant.values()
            if each.failure_model and each.failure_model.needs_time
        ]
        if timed and not has_time:
            cause = f"the probabilities of {listed(timed, 4)} depend on time"
            hint = "give `average=T` for the mean, such as PFDavg, or `time=T`"
            if not self.has_tests:
                hint = "give `time=T`, or use `curve()`"
            if self.has_repair and not self.has_tests:
                hint = f"if they are repaired like the others, give them an mttr; if not, {hint}"
            return InputError(cause, hint)
        return None

    def require(self, has_time: bool) -> None:
        if error := self.missing(has_time):
            raise error

    def is_complete(self, has_time: bool, notes: list[str]) -> bool:
        """If not, a note says why the probabilities are left out."""
        if error := self.missing(has_time):
            problem = error.problems[0]
            notes.append(f"probabilities are left out: {problem.cause}; {problem.hint}")
        return error is None
