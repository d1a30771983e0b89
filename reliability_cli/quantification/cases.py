"""A system's figures in many cases at once: the samples of its deviates, or the rows of a sweep."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.probability.outcomes import RootProbabilities
from reliability_cli.errors import InputError, quoted
from reliability_cli.model.failure.base import FailureModel
from reliability_cli.model.failure.lifetimes import Exponential
from reliability_cli.model.values.cases import Cases
from reliability_cli.numerics.averaging import Panels
from reliability_cli.numerics.case_averaging import means_by_case
from reliability_cli.numerics.precision import DOUBLE, Array, Precision, decimals, precisely
from reliability_cli.quantification.panels import panels_until
from reliability_cli.quantification.probabilities import ComponentProbabilities
from reliability_cli.quantification.times import Average, When
from reliability_cli.transform.variation import Variation
from reliability_cli.transform.varied_data import VariedData

Figures = Callable[[Array, Precision], Array]  # from [state, variable, column] to [figure, column]
_DATA_CELLS = 8_000_000  # states × variables × cases, whose data are held at once: about 100 MB
_MOST_CASES = 2_000  # with as many, Python's time for each component no longer shows
_TABLE_CELLS = 2_000_000  # states × variables × columns in one table: 16 MB
_MOST_COLUMNS = 8_000  # a longer run of one component's numbers would leave the processor's cache
_PANELS_AT_ONCE = 500  # enough to fill such runs
_SAFE_IN_DOUBLES = 1e-280  # sums of positive terms lose under 1e-300 to underflow


class Accuracy(NamedTuple):
    precision: Precision  # of the components' probabilities at one time; a mean takes doubles
    tolerance: float  # of a mean over time


class CaseAnalysis:
    """Of one diagram. `probabilities` are those of the system as it was resolved."""

    def __init__(
        self,
        probabilities: ComponentProbabilities,
        variation: Variation,
        when: When,
        accuracy: Accuracy,
        is_whole: bool = False,
    ) -> None:
        """Only the variables that the diagram tests vary, unless `is_whole`."""
        self.probabilities, self.variation = probabilities, variation
        self._when, self._accuracy = when, accuracy
        system = probabilities.system
        tested = set(probabilities.compiled.diagram.variables.tolist())
        wanted = {at: v for at, v in enumerate(system.variables) if is_whole or at in tested}
        self._varied = {at: v.name for at, v in wanted.items() if v.name in variation.components}
        others = tuple(
            each._replace(failure_model=None) if at in self._varied or at not in wanted else each
            for at, each in enumerate(system.variables)
        )
        self._steady = ComponentProbabilities(
            replace(system, variables=others), probabilities.compiled
        )
        self.sources = frozenset().union(
            *(variation.sources_of(variation.components[name]) for name in self._varied.values())
        )
        cells = max(len(system.variables) * system.most_states, len(self.sources), 1)
        self.cases_at_once = min(max(_DATA_CELLS // cells, 1), _MOST_CASES)
        self._columns = min(max(_TABLE_CELLS // cells, 1), _MOST_COLUMNS)
        self._roots: dict[tuple[int, ...], RootProbabilities] = {}

    def data(self, cases: Cases) -> VariedData:
        return VariedData(self.variation, self._varied, cases)

    def outcomes(self, data: VariedData, outcomes: tuple[int, ...]) -> Array:
        """[root, outcome, case], in doubles unless some value is too small for them."""
        diagram = self.probabilities.compiled.diagram
        if outcomes not in self._roots:
            self._roots[outcomes] = RootProbabilities(diagram, outcomes)

        def figures(table: Array, precision: Precision) -> Array:
            return self._roots[outcomes](table, precision).reshape(-1, table.shape[-1])

        def in_doubles(table: Array, _: Precision) -> Array:
            return figures(DOUBLE.cast(table), DOUBLE)

        everything, is_mean = np.arange(len(data.is_clipped)), isinstance(self._when, Average)
        precision = DOUBLE if is_mean else self._accuracy.precision
        with precision.in_use():
            found = self.figures(data, everything, in_doubles, precision, self._columns)
        is_variable = np.repeat(diagram.roots > 1, len(outcomes))
        if len(small := everything[~(found[is_variable] > _SAFE_IN_DOUBLES).all(axis=0)]):
            at_once = self.probabilities.times_at_once()
            again = precisely(lambda each: self.figures(data, small, figures, each, at_once))
            found = joined([found, again])[:, : len(everything)]
            found[:, small] = again
        return found.reshape(len(diagram.roots), len(outcomes), -1)

    def figures(
        self, data: VariedData, chosen: Array, figures: Figures, precision: Precision, at_once: int
    ) -> Array:
        """[figure, case] for the `chosen` cases: at the time, or as means over it."""
        if isinstance(self._when, Average):
            parts = [
                means_by_case(
                    lambda at, times, own=own: figures(  # type: ignore[misc]
                        self._table(data, own[at], times, precision), precision
                    ),
                    panels,
                    precision,
                    at_once,
                    self._accuracy.tolerance,
                )
                for own, panels in self._with_panels(data, chosen, self._when.end)
            ]
        else:
            runs = (chosen[at : at + at_once] for at in range(0, len(chosen), at_once))
            parts = [figures(self._table(data, r, self._when, precision), precision) for r in runs]
        return np.hstack(parts)

    def _table(
        self, data: VariedData, chosen: Array, times: Array | float | None, precision: Precision
    ) -> Array:
        table = self._steady.at(times, precision)
        if isinstance(times, np.ndarray):
            moments = precision.cast(times)
        else:
            table = table.repeat(len(chosen), axis=-1)
            moments = precision.full(chosen.shape, np.inf if times is None else times)
        for members, model in data.models:
            if times is None and (own := model.of_case(0)) and own.needs_time:
                cause = f"the probability of {quoted(self._varied[members[0]])} depends on time"
                raise InputError(cause, "give `time=T`")
            by_state = model.probabilities(chosen, moments, precision)
            table[: len(by_state), members] = by_state[:, None]
            table[len(by_state) :, members] = precision.number(0)
        return table

    def _with_panels(
        self, data: VariedData, chosen: Array, end: float
    ) -> Iterator[tuple[Array, list[Panels]]]:
        """The cases in batches. Each has its own panels, for it may have its own test times."""
        shared: list[FailureModel] = [m for m in self._steady.system.by_failure_model if m]
        own_times = []
        for members, model in data.models:
            example = model.of_case(0)
            if isinstance(example, Exponential):
                shared.append(_Smooth())
            elif example:
                own_times.append(model)
            elif written := self.probabilities.system.variables[members[0]].failure_model:
                shared.append(written)
        batch: list[Panels] = []
        panels, first, size = None, 0, 0
        for at, case in enumerate(chosen.tolist(), 1):
            if panels is None or own_times:
                own = (each.of_case(case) for each in own_times)
                panels = panels_until(end, [*shared, *filter(None, own)])
            batch.append(panels)
            size += len(panels.starts)
            if size >= _PANELS_AT_ONCE or at == len(chosen):
                yield chosen[first:at], batch
                batch, first, size = [], at, 0


class _Smooth(FailureModel):
    """For cutting time: it never repeats, and needs no cut."""


def joined(parts: list[Array]) -> Array:
    """Along the last axis, in the widest kind of number among them."""
    if any(each.dtype == object for each in parts):
        parts = [decimals(1).cast(each) for each in parts]
    return np.concatenate(parts, axis=-1)
