"""The numbers of a component's data in many cases at once. One that is out of range is clipped."""

from dataclasses import dataclass

import numpy as np

from reliability_cli.model.components import Component, domain_of
from reliability_cli.model.failure.base import Fixed
from reliability_cli.model.failure.proof_test import plain_key
from reliability_cli.model.values.cases import CaseValues
from reliability_cli.model.values.operations import PROBABILITY
from reliability_cli.model.values.value import Steps
from reliability_cli.numerics.precision import Array
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.failure_data import Expression
from reliability_cli.transform.phases import SUM_TOLERANCE
from reliability_cli.transform.variation import Variation

_STATES_TOLERANCE = 1e-9  # The state probabilities of a single point may be as far from 1.


@dataclass
class CaseNumbers:
    """`failure_data.Numbers` describes its methods. All the `owners` have the component's data."""

    component: Component
    owners: tuple[str, ...]
    variation: Variation
    values: CaseValues

    def __post_init__(self) -> None:
        self.constants: Constants = self.variation.constants

    def of_key(self, key: str) -> Array:
        value = self.constants.in_standard_unit(key, self.component.data[key])
        return self.values.constant(value.steps, domain_of(key), self._owners_of(key))[0]

    def at_most(self, key: str, limit: str) -> Array:
        numbers, largest = self.of_key(key), self.of_key(limit)
        self.values.record(np.isnan(numbers), numbers > largest, self._owners_of(key), slice(None))
        return np.minimum(numbers, largest)

    def of_steps(self, steps: Steps, domain: str) -> Array:
        return self.values.constant(steps, domain, self.owners)[0]

    def state_probabilities(self) -> Fixed:
        data = self.component.data
        states = self.component.state_probabilities or [data[key] for key in "qp" if key in data]
        if len(states) == 1:
            value, complement = self.values.constant(states[0].steps, PROBABILITY, self.owners)
            return Fixed(np.array([value, complement] if "q" in data else [complement, value]))
        table = np.array([self.of_steps(state.steps, PROBABILITY) for state in states])
        self._check_sum(table.sum(axis=0), _STATES_TOLERANCE)
        return Fixed(table / table.sum(axis=0))

    def phase_shares(self, earlier: Array, own: Array, later: Array) -> Fixed:
        self._check_sum(earlier + own + later, float(SUM_TOLERANCE))
        own = np.where(own + later > 0, own, 1)
        return Fixed(np.array([later, own]) / (later + own))

    def unwrapped(self, steps: Steps) -> Steps:
        while len(steps) == 1 and steps[0].operation == "parameter":
            steps = self.variation.parameters[steps[0].name]
        return steps

    def in_time(self, kind: type[Expression], steps: Steps) -> Expression:
        return kind(steps, self.constants.needed_for(steps), self.values, owners=self.owners)

    def _owners_of(self, key: str) -> tuple[str, ...]:
        """A device has many numbers, so a message about one names its key."""
        if self.component.is_device:
            return tuple(f"{owner}.{plain_key(key)}" for owner in self.owners)
        return self.owners

    def _check_sum(self, total: Array, tolerance: float) -> None:
        """A sum that is not 1 counts as clipped, since the shares are then scaled."""
        self.values.record(~(total > 0), abs(total - 1) > tolerance, self.owners, slice(None))
