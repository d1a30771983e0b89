"""What is known of the components that a function depends on, and what is missing."""

from collections.abc import Collection
from functools import cached_property

from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, listed
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.failure.flights import Evident, Latent
from reliability_cli.model.system import System
from reliability_cli.quantification.times import Average, Flights, When

NO_DATA_HINT = "give `p=`, `q=`, `rate=` or `data=`, or put the data in the model"
NO_DATA_NOTE = f"there are no probabilities, so only the structure is measured: {NO_DATA_HINT}"
# A partial last test interval moves a mean by under 2% after 12 intervals, or if it is within 3% of
# a whole one.
_MANY_CYCLES, _SLIGHT_CYCLE = 12, 0.03
STILL_NEW = 0.1  # Within this share of its test interval, a part has had little time to fail.


class ComponentData:
    """Only the relevant components, which the diagram tests or a chain has `needed`, need data."""

    def __init__(
        self, system: System, compiled: SystemDiagram, needed: Collection[int] = ()
    ) -> None:
        self.system = system
        tested = sorted({*needed, *compiled.tested_variables})
        self.relevant = {
            index: system.variables[index] for index in tested if index in system.components
        }

    @cached_property
    def failure_models(self) -> list[FailureModel]:
        """Return the distinct failure models of the relevant components."""
        models = dict.fromkeys(variable.failure_model for variable in self.relevant.values())
        return [model for model in models if model is not None]

    @property
    def has_none(self) -> bool:
        return self.system.lacks_all_data

    @property
    def has_repair(self) -> bool:
        return any(model.is_repaired for model in self.failure_models)

    @property
    def has_tests(self) -> bool:
        return any(model.is_tested for model in self.failure_models)

    @property
    def has_formulas(self) -> bool:
        return all(model.has_formulas for model in self.failure_models)

    @property
    def has_frequencies(self) -> bool:
        """Tell whether the failures in a unit of time are known for every component."""
        return all(model.has_frequencies for model in self.failure_models)

    @property
    def changes_in_time(self) -> bool:
        return any(model.changes_in_time for model in self.failure_models)

    @property
    def stays_failed(self) -> bool:
        return all(model.stays_failed for model in self.failure_models)

    @property
    def fixed_components(self) -> list[str]:
        """Return the names of those that have a fixed probability other than 0 or 1."""
        names = []
        for variable in self.relevant.values():
            model = variable.failure_model
            if model and not (model.changes_in_time or model.is_certain):
                names.append(variable.name)
        return names

    def time_notes(self, when: When) -> list[str]:
        if isinstance(when, Flights):
            return self._flight_notes()
        if when is not None and not self.changes_in_time:
            keyword = "`average=`" if isinstance(when, Average) else "`time=`"
            return [f"{keyword} changes nothing: no probability depends on time"]
        interval, name = self.system.longest_test_interval
        if isinstance(when, Average) and interval:
            cycles = when.end / interval
            if 1 < cycles < _MANY_CYCLES and abs(cycles - round(cycles)) > _SLIGHT_CYCLE:
                return [f"the mean ends inside a test interval of {name}, which tends to lower it"]
        if isinstance(when, float) and when >= interval * STILL_NEW and self._are_just_tested(when):
            return ["this time is just after the proof tests, when U is lowest; see `average=T`"]
        return []

    def repair_notes(self) -> list[str]:
        notes = []
        if self.has_repair and self.fixed_components:
            notes.append(
                "a component with a fixed probability never changes state, so it adds to the mean "
                "down time but causes no failures; give it mttf and mttr for true outage times"
            )
        if self.has_tests and self.has_repair:
            names = []
            for variable in self.relevant.values():
                if variable.failure_model and variable.failure_model.is_repaired:
                    names.append(variable.name)
            notes.append(
                f"there is no test_interval for {listed(names)}, so such a failure is found "
                "at once, and repaired in the mttr"
            )
        return notes

    def missing(self, has_time: bool) -> InputError | None:
        """Return why the system has no probability, if it has none."""
        bare = [variable for variable in self.relevant.values() if variable.failure_model is None]
        if names := [variable.name for variable in bare if variable.name in self.system.initiators]:
            cause = f"{listed(names)} is an initiator, with a frequency and no probability"
            return InputError(cause, f"give `failed={names[0]}` for the probability after it")
        if names := [variable.name for variable in bare if variable.states > 2]:
            hint = "list them in `states`, or give `probabilities=` with a state column"
            return InputError(f"there are no state probabilities for {listed(names)}", hint)
        if self.has_none:
            return InputError("the components have no probabilities", NO_DATA_HINT)
        if names := [variable.name for variable in bare]:
            return InputError(f"there is no probability for {listed(names)}", NO_DATA_HINT)
        return None if has_time else self._missing_time()

    def require(self, has_time: bool) -> None:
        if error := self.missing(has_time):
            raise error

    def is_complete(self, has_time: bool, notes: list[str]) -> bool:
        """Tell whether there are probabilities. If not, a note says why they are left out."""
        if error := self.missing(has_time):
            problem = error.problems[0]
            notes.append(f"probabilities are left out: {problem.cause}; {problem.hint}")
        return error is None

    def _flight_notes(self) -> list[str]:
        notes, variables = [], self.relevant.values()
        if repaired := [variable.name for variable in variables if "mttr" in variable.written.data]:
            notes.append(
                f"repairs happen on the ground, so the mttr of {listed(repaired)} is ignored"
            )
        if not any(isinstance(model, Evident | Latent) for model in self.failure_models):
            notes.append("no component has a rate, so each probability is taken as a flight's")
        return notes

    def _are_just_tested(self, time: float) -> bool:
        ages = [model.age_in_intervals(time) for model in self.failure_models if model.is_tested]
        return bool(ages) and max(ages) < STILL_NEW

    def _missing_time(self) -> InputError | None:
        if not any(model.needs_time for model in self.failure_models):
            return None
        names = []
        for variable in self.relevant.values():
            if variable.failure_model and variable.failure_model.needs_time:
                names.append(variable.name)
        if self.has_tests:
            hint = (
                "give `average=T` for the mean, such as PFDavg, `flight=T` for flights, or `time=T`"
            )
        else:
            hint = "give `time=T`, or use `curve()`"
            if self.has_repair:
                hint = f"if they are repaired like the others, give them an mttr; if not, {hint}"
        return InputError(f"the probabilities of {listed(names, 4)} depend on time", hint)
