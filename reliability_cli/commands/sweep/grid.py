"""Evaluates a model on a grid of settings, with as much of it at once as the settings allow.

A name whose values are numbers is set to a stand-in parameter, which is then given all of them at
once. Where that cannot serve, as for a house event or a `count`, the grid is split into subgrids.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reliability_cli import progress
from reliability_cli.commands.sweep.axes import Axis
from reliability_cli.errors import InputError, Problem
from reliability_cli.formats.parsing import arithmetic
from reliability_cli.formats.settings import vocabulary_of, with_settings
from reliability_cli.model.model import Model
from reliability_cli.model.values.cases import CaseInputs
from reliability_cli.model.values.value import Parameter
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.cases import Cases
from reliability_cli.quantification.figures import (
    at_level_for,
    checked_defaults,
    figure_arrays,
    plain_figure,
)
from reliability_cli.quantification.lint import about_time
from reliability_cli.quantification.target import Target, targets_of
from reliability_cli.quantification.times import When
from reliability_cli.results.figures import FIGURES
from reliability_cli.transform.resolve import resolve_data
from reliability_cli.transform.variation import Variation, structural_values

Subgrid = tuple[tuple[int, ...], ...]  # For each axis, it has the positions of some of its values.


@dataclass
class SweptFunction:
    target: Target  # This is as at the first values.
    notes: list[str]  # These hold for all the values.
    warnings: list[Problem]  # These are about its logic or the time, and not about the data.
    is_unrepaired: bool = True
    defaults: set[str] = field(default_factory=set)  # These figures are defaults for some values.
    values: dict[str, Array] = field(default_factory=dict)  # Each figure has [axis, axis, …].


class Grid:
    def __init__(
        self,
        model: Model,
        axes: Sequence[Axis],
        when: When,
        level: int | str | None,
        end: str | None,
        figures: Sequence[str],
    ) -> None:
        self._model, self._axes, self._figures = model, axes, figures
        self._when, self._level, self._end = when, level, end
        self._shape = tuple(len(axis.settings) for axis in axes)
        self._numbers = []
        for axis in axes:
            self._numbers.append(np.array([setting.number for setting in axis.settings], object))
        self.functions: dict[str, SweptFunction] = {}
        waiting, done = [tuple(tuple(range(size)) for size in self._shape)], 0
        while waiting:
            progress.report("sweeping", done / math.prod(self._shape))
            subgrid = waiting.pop()
            if parts := self._evaluate_or_split(subgrid):
                waiting += reversed(parts)
            else:
                done += math.prod(map(len, subgrid))

    def _evaluate_or_split(self, subgrid: Subgrid) -> list[Subgrid]:
        """Evaluate the subgrid, or else return its parts."""
        stand_ins = {}  # Each stand-in parameter serves one axis.
        for dimension, positions in enumerate(subgrid):
            kinds = self._by_kind(dimension, positions)
            if len(kinds) > 1:
                return _split(subgrid, dimension, kinds)
            if len(positions) > 1:
                stand_ins[f"value of {dimension}"] = dimension
        if not stand_ins:
            self._evaluate(self._with_one_setting(subgrid), subgrid, {})
            return []
        try:
            model = self._variant(subgrid, stand_ins)
            if structural := _changing_the_structure(model, stand_ins):
                dimension = stand_ins[min(structural)]
                return _split(subgrid, dimension, [(position,) for position in subgrid[dimension]])
            self._evaluate(model, subgrid, stand_ins)
        except InputError:
            # Some value does not fit. Halving finds it, and it then gets the message of `set=`.
            dimension = min(stand_ins.values(), key=lambda dimension: len(subgrid[dimension]))
            positions = subgrid[dimension]
            half = len(positions) // 2
            return _split(subgrid, dimension, [positions[:half], positions[half:]])
        return []

    def _by_kind(self, dimension: int, positions: Sequence[int]) -> list[tuple[int, ...]]:
        """One stand-in serves the constants that have the same dimension."""
        kinds: dict[object, list[int]] = {}
        for position in positions:
            setting = self._axes[dimension].settings[position]
            kind = (position,) if setting.number is None else setting.power
            kinds.setdefault(kind, []).append(position)
        return list(map(tuple, kinds.values()))

    def _with_one_setting(self, subgrid: Subgrid) -> Model:
        cells = [f"{axis.name}={axis.cells[first]}" for axis, (first,) in zip(self._axes, subgrid)]
        model = self._variant(subgrid, {})
        try:
            resolve_data(model)
        except InputError as error:
            prefix = f"with {', '.join(cells)}, "
            error.problems = [p._replace(cause=prefix + p.cause) for p in error.problems]
            raise
        return model

    def _variant(self, subgrid: Subgrid, stand_ins: dict[str, int]) -> Model:
        model, vocabulary = self._model, vocabulary_of(self._model)
        settings = {}
        for axis, positions in zip(self._axes, subgrid):
            settings[axis.name] = axis.settings[positions[0]].text
        try:
            scenario = with_settings(model, settings, "`vary=`")
        except InputError as error:
            error.locate(model.path)
            raise
        if not stand_ins:
            return replace(model, scenario=scenario)
        parameters = dict(model.parameters)
        for name, dimension in stand_ins.items():
            # It stands for the largest, since a rate of 0 would hide that the others need a time.
            axis, numbers = self._axes[dimension], self._numbers[dimension]
            largest = max(subgrid[dimension], key=lambda position: numbers[position])
            value = arithmetic.parse(axis.settings[largest].text, name, vocabulary)
            parameters[name], settings[axis.name] = Parameter(value), name
        model = replace(model, parameters=parameters)
        scenario = with_settings(model, settings, "`vary=`")
        # A pattern with * matches the stand-ins too, and must not set them.
        others = {name: v for name, v in scenario.parameters.items() if name not in stand_ins}
        return replace(model, scenario=replace(scenario, parameters=others))

    def _evaluate(self, model: Model, subgrid: Subgrid, stand_ins: dict[str, int]) -> None:
        places = tuple(positions.ravel() for positions in np.meshgrid(*subgrid, indexing="ij"))
        numbers = {name: self._numbers[axis][places[axis]] for name, axis in stand_ins.items()}
        cases = Cases(CaseInputs(len(places[0]), numbers))
        for whole in targets_of(model, self._end):
            target = at_level_for(whole, self._level, self._figures)
            if not self._figures:
                target.require_data(self._when)
            notes = target.time_notes(self._when)
            defaults = checked_defaults(target, self._when, self._figures, notes)
            if target.compiled.levels > 2:
                defaults = [name for name in defaults if not FIGURES[name].is_per_level]
            names = list(dict.fromkeys([*defaults, *self._figures]))
            arrays = figure_arrays(target, self._when, names, cases)
            about_data = resolve_data(model).warnings
            warnings = (target.beside or target).system.warnings
            first = SweptFunction(target, notes, [w for w in warnings if w not in about_data])
            swept = self.functions.setdefault(target.function, first)
            swept.notes = [note for note in swept.notes if note in notes]
            swept.is_unrepaired &= target.is_unrepaired(self._when)
            swept.warnings += about_time(target.system, self._when)
            swept.defaults.update(defaults)
            for name, array in arrays.items():
                table = swept.values.setdefault(name, np.full(self._shape, None))
                table[places] = plain_figure(name, array[0])


def _changing_the_structure(model: Model, stand_ins: dict[str, int]) -> frozenset[str]:
    """Return the stand-ins on which more than the data depends."""
    variation = Variation(resolve_data(model), stand_ins)
    sources = [variation.sources_in(value.steps) for value in structural_values(model)]
    return frozenset().union(*sources, *variation.unlike_groups(model).values())


def _split(subgrid: Subgrid, dimension: int, parts: Sequence[tuple[int, ...]]) -> list[Subgrid]:
    return [(*subgrid[:dimension], part, *subgrid[dimension + 1 :]) for part in parts]
