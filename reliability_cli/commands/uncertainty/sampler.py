"""Takes the samples through a diagram, in chunks of bounded memory."""

from collections.abc import Callable

import numpy as np

from reliability_cli import progress
from reliability_cli.commands.uncertainty.hypercube import LatinHypercube
from reliability_cli.errors import listed
from reliability_cli.model.values.cases import Cases
from reliability_cli.numerics.precision import DOUBLE, Array
from reliability_cli.quantification.cases import Accuracy, CaseAnalysis, joined
from reliability_cli.quantification.probabilities import ComponentProbabilities
from reliability_cli.quantification.times import When
from reliability_cli.transform.variation import Variation
from reliability_cli.transform.varied_data import VariedData

# The tolerance is of the coarser of two rules, and is far below the noise of any sample.
_ACCURACY = Accuracy(DOUBLE, 1e-6)


class Sampler:
    def __init__(
        self,
        probabilities: ComponentProbabilities,
        variation: Variation,
        when: When,
        hypercube: LatinHypercube,
        is_whole: bool = False,
    ) -> None:
        self.analysis = CaseAnalysis(probabilities, variation, when, _ACCURACY, is_whole)
        self._hypercube = hypercube
        self._clipped_samples, self._clipped = 0, dict[str, None]()

    def all(self, figures: Callable[[VariedData], Array]) -> Array:
        """[…, sample], from a function that gives […, case] for one chunk."""
        samples, step, kept = self._hypercube.samples, self.analysis.cases_at_once, np.zeros(0)
        for first in range(0, samples, step):
            progress.report("sampling", first / samples)
            end = min(first + step, samples)
            quantiles = self._hypercube.quantiles(self.analysis.sources, first, end)
            data = self.analysis.data(Cases(end - first, quantiles=quantiles))
            part = figures(data)
            if not first:
                kept = np.zeros((*part.shape[:-1], samples), part.dtype)
            if part.dtype != kept.dtype:  # some samples are too small for doubles
                kept, part = np.split(joined([kept, part]), [samples], axis=-1)
            kept[..., first:end] = part
            self._clipped_samples += int(data.is_clipped.sum())
            self._clipped |= data.clipped
        return kept

    def notes(self) -> list[str]:
        note = (
            f"in {self._clipped_samples:,} of {self._hypercube.samples:,} samples, a draw was out "
            f"of range, and was clipped: in the data of {listed(list(self._clipped), 4)}"
        )
        return [note] if self._clipped else []
