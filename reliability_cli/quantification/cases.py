"""The cases in which a target is evaluated: one point, the rows of a grid, or samples."""

from collections.abc import Collection
from weakref import WeakKeyDictionary

import numpy as np

from reliability_cli.errors import InputError
from reliability_cli.model.system import System
from reliability_cli.model.values.cases import CaseInputs, CaseValues
from reliability_cli.numerics.integration import TOLERANCE
from reliability_cli.transform.variation import Variation


class Cases:
    """A grid has a number in each case for its given parameters. A point is a grid of one row."""

    tolerance = TOLERANCE  # This is for the panels of an integral over time.
    stage = "sweeping"  # The progress line says this.

    def __init__(self, inputs: CaseInputs) -> None:
        self.count = inputs.size
        self._inputs = inputs
        self._variations: WeakKeyDictionary[System, Variation] = WeakKeyDictionary()

    @property
    def varies(self) -> bool:
        return bool(self._inputs.numbers)

    def variation(self, system: System) -> Variation:
        """Return what differs from case to case in this system."""
        if system not in self._variations:
            self._variations[system] = self._variation(system)
        return self._variations[system]

    def inputs(self, sources: Collection[str], first: int, end: int) -> CaseInputs:
        """Return those of the cases from `first` up to `end`, for these sources at least."""
        numbers = {name: values[first:end] for name, values in self._inputs.numbers.items()}
        return CaseInputs(end - first, numbers)

    def record_clipping(self, values: CaseValues, first: int) -> None:
        """Take note of what was out of range in the cases from `first` on."""
        if np.any(values.is_clipped):
            raise InputError("a value is out of range", "correct it")

    def _variation(self, system: System) -> Variation:
        return Variation(system, self._inputs.numbers)


POINT = Cases(CaseInputs(1))
