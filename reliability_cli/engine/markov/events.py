"""Describe each variable of a system as the events of a process, and find those that are alike."""

from collections.abc import Hashable, Mapping

from reliability_cli.engine.markov.process import Event
from reliability_cli.model.dynamics import Dependency, Dynamics, Quantity
from reliability_cli.model.failure.base import Fixed
from reliability_cli.model.failure.catalogue import RATE_KEYS
from reliability_cli.model.failure.lifetimes import Exponential, Gamma
from reliability_cli.model.failure.repair import Repairable
from reliability_cli.model.system import System, Variable

Owner = int | str  # This is a variable, or the name of a `pdep`.
# What varies from case to case has a key here. Equal keys mean equal data in every case.
Varying = Mapping[Owner, Hashable]

_MOST_STAGES = 100  # A gamma lifetime with a larger shape is taken as any other lifetime.


class Events:
    """All variables whose data are equal get one number, which is their `Event.owner`."""

    def __init__(
        self, system: System, dynamics: Dynamics, varying: Varying, pinned: Mapping[int, int]
    ) -> None:
        self._variables, self._dynamics, self._varying = system.variables, dynamics, varying
        self.pinned = {**system.pinned, **pinned}
        self.owners: list[Owner] = []  # Each number stands for the first that has such data.
        self.ageing: set[int] = set()  # These owners have a lifetime that is not made of stages.
        self.unfit: set[int] = set()  # These have proof tests, or an expression in time.
        self._numbers: dict[Hashable, int] = {}

    def of_variable(self, index: int) -> list[Event]:
        """Return one event for each state but the best."""
        variable = self._variables[index]
        states = range(variable.states - 1)
        if index in self.pinned:
            owner = self._number(index, "pinned")
            return [Event(owner, pinned=int(state < self.pinned[index])) for state in states]
        dormancy = self._dynamics.dormancy.get(index)
        start_failure = self._dynamics.start_failure.get(index)
        varies = index in self._varying
        data = ("varies", self._varying[index]) if varies else variable.failure_model
        points = [quantity and quantity.point for quantity in (dormancy, start_failure)]
        event = self._in_time(Event(self._number(index, (data, *points))), variable, varies)
        if dormancy and event.stages and not _is_always(dormancy, 1, varies):
            is_cold = _is_always(dormancy, 0, varies)
            event = event._replace(when_dormant="cold" if is_cold else "warm")
        if start_failure and not _is_always(start_failure, 0, varies):
            event = event._replace(can_fail_to_start=True)
        return [event._replace(state=state) for state in states]

    def coin(self, dependency: Dependency) -> Event:
        """Return the draw of a `pdep`. To make it at time 0 changes no probability."""
        assert dependency.probability
        key = self._varying.get(dependency.name, dependency.probability.point)
        owner = self._number(dependency.name, ("pdep", key))
        return Event(owner, is_drawn=True, is_coin=True)

    def _number(self, owner: Owner, key: Hashable) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self.owners)
            self.owners.append(owner)
        return self._numbers[key]

    def _in_time(self, event: Event, variable: Variable, varies: bool) -> Event:
        model, data = variable.failure_model, variable.written.data
        # A failure model is simplified where a rate is 0, which need not hold in other cases.
        if varies and "q" in data and data["q"].steps[-1].operation == "GLM":
            return event._replace(stages=1, is_repaired=True, is_drawn=True)
        if varies and isinstance(model, Fixed) and RATE_KEYS.keys() & data.keys():
            return event._replace(stages=1, is_repaired="mttr" in data)
        if isinstance(model, Fixed):
            never_fails = not varies and model.by_state == (0, 1)
            return event._replace(is_drawn=not never_fails)
        if isinstance(model, Repairable):
            is_drawn = bool(model.failed_at_start) or (varies and model.is_tied_to_time)
            return event._replace(stages=1, is_repaired=True, is_drawn=is_drawn)
        if isinstance(model, Gamma) and "age" not in data:
            is_steady = not varies or data["shape"].literal is not None
            if is_steady and model.shape % 1 == 0 and model.shape <= _MOST_STAGES:
                return event._replace(stages=int(model.shape))
        if model is not None and not isinstance(model, Exponential):
            (self.ageing if model.is_lifetime else self.unfit).add(event.owner)
        return event._replace(stages=1, is_repaired=bool(model and model.is_repaired))


def _is_always(quantity: Quantity, number: int, may_vary: bool) -> bool:
    return quantity.point == number and not (may_vary and quantity.value.literal is None)
