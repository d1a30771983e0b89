"""The numbers of a system's chains in one batch of cases, and their solutions."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from reliability_cli.engine.markov.chain import Datum, Factor
from reliability_cli.engine.markov.coupled import CoupledSet
from reliability_cli.engine.markov.solvers.curves import ChainCurves
from reliability_cli.engine.markov.solvers.outcomes import Observation
from reliability_cli.model.dynamics import Quantity
from reliability_cli.model.failure.base import FailureModel, Fixed
from reliability_cli.model.failure.lifetimes import Exponential, Gamma
from reliability_cli.model.failure.repair import Repairable
from reliability_cli.model.system import System
from reliability_cli.model.values.cases import CaseValues
from reliability_cli.model.values.operations import NOT_NEGATIVE, PROBABILITY
from reliability_cli.model.values.value import Value
from reliability_cli.numerics.precision import DOUBLE, Array, as_decimal
from reliability_cli.quantification.chains.cold_standby import ColdStandbyCurves
from reliability_cli.transform.variation import Variation


class Curves(Protocol):
    """These are a coupled set's outcomes over time. `ChainCurves` describes the methods."""

    @property
    def pairs(self) -> Array: ...

    def values(self, cases: Array, times: Array, with_flows: bool) -> Array: ...

    def landmarks(self) -> Array: ...


@dataclass(frozen=True)
class TimeScales(FailureModel):
    """This tells an integral over time where a chain changes. No variable has it."""

    logs: tuple[float, ...]

    is_lifetime = True

    def landmarks(self) -> Array:
        return np.array(self.logs, np.longdouble)


@dataclass(frozen=True)
class Delay(FailureModel):
    """This tells an integral over time when a ride-through can first run out."""

    length: float

    def breakpoints(self, end: float) -> Array:
        return np.array([self.length])


class ChainData:
    """`models` has each variable's failure model. Without `values`, nothing varies."""

    def __init__(
        self,
        system: System,
        models: Mapping[int, FailureModel],
        variation: Variation | None = None,
        values: CaseValues | None = None,
    ) -> None:
        self._system, self._models = system, models
        self._variation, self._values = variation, values
        self._curves: dict[Hashable, Curves] = {}

    def curves(self, coupled: CoupledSet) -> Curves:
        """Return one solution for all the sets that are equal."""
        rides = tuple(self._ride_key(name) for _, name, _ in coupled.ride_throughs)
        outputs = tuple((output, value) for output, _, value in coupled.ride_throughs)
        key = (coupled.chain, coupled.owners, rides, outputs)
        if key not in self._curves:
            self._curves[key] = self._solved(coupled)
        return self._curves[key]

    def clocks(self, coupled: CoupledSet) -> list[FailureModel]:
        """Return failure models that only say where to cut time for this set."""
        marks = self.curves(coupled).landmarks()
        clocks: list[FailureModel] = [TimeScales(tuple(marks.tolist()))] if len(marks) else []
        for length in self._lengths(coupled):
            clocks.append(Delay(length if len(length) > 1 else float(length[0])))  # type: ignore[arg-type]
        return clocks

    def _solved(self, coupled: CoupledSet) -> Curves:
        chain = coupled.chain
        factors = {}
        for factor in {
            factor._replace(power=1) for product in chain.products for factor in product
        }:
            factors[factor] = np.atleast_1d(self._number(factor, coupled.owners[factor.owner]))
        if not coupled.has_constant_rates and len(chain.sources):
            return ColdStandbyCurves(coupled, self._models, factors)
        down = np.zeros(len(chain.patterns), np.intp)
        for position, (output, _, value) in enumerate(coupled.ride_throughs):
            down[[pattern[output] == value for pattern in chain.patterns]] |= 1 << position
        outcomes = [
            (outcome.pattern, sum(1 << position for position in outcome.expired))
            for outcome in coupled.outcomes
        ]
        observation = Observation(chain, outcomes, down)
        return ChainCurves(chain, observation, factors, self._lengths(coupled))

    def _number(self, factor: Factor, owner: int | str) -> Array | float:
        dynamics, datum = self._system.dynamics, factor.datum
        if isinstance(owner, str):
            assert dynamics is not None
            quantities = {link.name: link.probability for link in dynamics.dependencies}
            both = self._both(quantities[owner], self._dynamic_value(owner), PROBABILITY, owner)
            return both[datum is Datum.HOLDS_BACK]
        model = self._models[owner]
        if datum in (Datum.RATE, Datum.REPAIR_RATE):
            return _rates(model)[datum is Datum.REPAIR_RATE]
        if datum in (Datum.FAILED, Datum.WORKING):
            return _at_start(model, factor.state)[datum is Datum.WORKING]
        assert dynamics is not None
        name = self._system.variables[owner].name
        component = self._variation.components.get(name) if self._variation else None
        data = component.data if component else {}
        if datum is Datum.DORMANCY:
            return self._both(dynamics.dormancy[owner], data.get("dormancy"), NOT_NEGATIVE, name)[0]
        both = self._both(
            dynamics.start_failure[owner], data.get("start_failure"), PROBABILITY, name
        )
        return both[datum is Datum.START_SUCCEEDS]

    def _both(
        self, quantity: Quantity | None, varying: Value | None, domain: str, owner: str
    ) -> tuple[Array | float, Array | float]:
        """Return a number and 1 minus it, each with all its digits."""
        if varying is not None and self._values is not None:
            return self._values.constant(varying.steps, domain, [owner])
        assert quantity is not None
        return quantity.point, float(1 - as_decimal(quantity.point))

    def _lengths(self, coupled: CoupledSet) -> list[Array]:
        lengths = []
        for _, name, _ in coupled.ride_throughs:
            assert self._system.dynamics is not None
            quantity = self._system.dynamics.ride_throughs[name]
            length = self._both(quantity, self._dynamic_value(name), NOT_NEGATIVE, name)[0]
            lengths.append(np.atleast_1d(length))
        return lengths

    def _ride_key(self, name: str) -> Hashable:
        assert self._system.dynamics is not None
        varying = self._dynamic_value(name)
        return varying.steps if varying else self._system.dynamics.ride_throughs[name].point

    def _dynamic_value(self, name: str) -> Value | None:
        return self._variation.dynamic_values.get(name) if self._variation else None


def _rates(model: FailureModel) -> tuple[Array | float, Array | float]:
    """Return the rate of failing, or of each stage, and that of being repaired."""
    if isinstance(model, Repairable):
        return model.rate, model.repair_rate
    if isinstance(model, Exponential):
        return model.rate, 0.0
    if isinstance(model, Gamma):
        return 1 / model.scale, 0.0
    return (0.0, 0.0) if isinstance(model, Fixed) else (math.nan, 0.0)


def _at_start(model: FailureModel, state: int) -> tuple[Array, Array]:
    """Return Pr{x = state} and Pr{x > state} at time 0, each given that x ≥ state."""
    with DOUBLE.in_use():
        table = model.probabilities(np.zeros(1), DOUBLE)
        here, above = table[state], table[state + 1 :].sum(axis=0)
        total = here + above
        return np.where(total > 0, here / total, 1), np.where(total > 0, above / total, 0)
