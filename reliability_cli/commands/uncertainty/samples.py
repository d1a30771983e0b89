"""The cases of an uncertainty analysis: one for each sample of the deviates."""

from collections.abc import Collection

import numpy as np

from reliability_cli.commands.uncertainty.hypercube import LatinHypercube
from reliability_cli.errors import Problem, listed
from reliability_cli.model.system import System
from reliability_cli.model.values.cases import CaseInputs, CaseValues
from reliability_cli.quantification.cases import Cases
from reliability_cli.transform.variation import Variation

_COVERAGES = (".coverage", ".partial_coverage")


class Samples(Cases):
    """A draw that is out of range is clipped, and counted."""

    tolerance = 1e-7  # This is far below the noise of any sample.
    stage = "sampling"

    def __init__(self, count: int, seed: int) -> None:
        super().__init__(CaseInputs(count))
        self.hypercube = LatinHypercube(count, seed)
        self.sources: set[str] = set()  # These deviates have been drawn.
        self._is_clipped = np.zeros(count, bool)
        self._clipped_components: dict[str, None] = {}

    @property
    def varies(self) -> bool:
        return True

    def inputs(self, sources: Collection[str], first: int, end: int) -> CaseInputs:
        self.sources.update(sources)
        return CaseInputs(end - first, quantiles=self.hypercube.quantiles(sources, first, end))

    def record_clipping(self, values: CaseValues, first: int) -> None:
        if values.clipped_components:
            self._is_clipped[first : first + len(values.is_clipped)] |= values.is_clipped
            self._clipped_components |= values.clipped_components

    def restart(self) -> None:
        """Forget what was drawn and clipped, before the samples serve another function."""
        self.sources.clear()
        self._is_clipped[:] = False
        self._clipped_components.clear()

    def notes(self) -> list[str]:
        if not self._clipped_components:
            return []
        return [
            f"in {int(self._is_clipped.sum()):,} of {self.count:,} samples, a draw was out of "
            f"range, and was clipped: in the data of {listed(list(self._clipped_components), 4)}"
        ]

    def warnings(self, path: str) -> list[Problem]:
        """A test that is clipped to find everything makes a safety function look too good."""
        names = [name for name in self._clipped_components if name.endswith(_COVERAGES)]
        if not names:
            return []
        cause = f"in some samples {listed(names, 4)} is out of range, and was clipped"
        return [Problem(cause, "keep `partial_coverage` ≤ `coverage` ≤ 1 in every draw", path)]

    def _variation(self, system: System) -> Variation:
        return Variation(system)
