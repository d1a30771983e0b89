"""Evaluates a model on a grid of settings, with as much of it at once as the settings allow.

A name whose values are numbers is set to a stand-in parameter, which is then given all of them at
once. Where that cannot serve, as for a house event or a `count`, the grid is split.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reliability_cli import progress
from reliability_cli.commands.sweep.axes import Axis
from reliability_cli.errors import InputError
from reliability_cli.formats.parsing import arithmetic
from reliability_cli.formats.settings import vocabulary_of, with_settings
from reliability_cli.model.model import Model
from reliability_cli.model.values.cases import Cases
from reliability_cli.model.values.value import Parameter
from reliability_cli.numerics.precision import EXTENDED, Array
from reliability_cli.numerics.quadrature import TOLERANCE
from reliability_cli.quantification.cases import Accuracy, CaseAnalysis, joined
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.narrowing import NarrowedProbabilities
from reliability_cli.quantification.subjects import Subject, subjects_of
from reliability_cli.quantification.times import When
from reliability_cli.transform.resolve import resolve_data
from reliability_cli.transform.variation import Variation, structural_values

Block = tuple[tuple[int, ...], ...]  # for each axis, some of its values by position
_ACCURACY = Accuracy(EXTENDED, TOLERANCE)


class Grid:
    def __init__(
        self,
        model: Model,
        axes: Sequence[Axis],
        when: When,
        level: int | str | None,
        end: str | None,
    ) -> None:
        self._model, self._axes, self._when, self._level, self._end = model, axes, when, level, end
        self._shape = tuple(len(axis.settings) for axis in axes)
        self._outcomes = (0, 1) if end is None else (0,)
        self._numbers = [np.array([each.number for each in a.settings], object) for a in axes]
        self.subjects: dict[str, Subject] = {}  # by function, as at the first values
        self.values: dict[str, Array] = {}  # by function: [outcome, axis, axis, …]
        self.notes: dict[str, list[str]] = {}  # by function: those that hold for all values
        waiting, done = [tuple(tuple(range(size)) for size in self._shape)], 0
        while waiting:
            progress.report("sweeping", done / math.prod(self._shape))
            parts = self._evaluated(block := waiting.pop())
            waiting += reversed(parts)
            done += 0 if parts else math.prod(map(len, block))

    def _evaluated(self, block: Block) -> list[Block]:
        """Evaluates the block, or else returns its parts."""
        stand_ins = {f"value of {at}": at for at, own in enumerate(block) if len(own) > 1}
        for at in stand_ins.values():
            if len(kinds := self._by_kind(at, block[at])) > 1:
                return _split(block, at, kinds)
        if not stand_ins:
            self._evaluate(self._with_one_setting(block), block, {})
            return []
        try:
            model = self._variant(block, stand_ins)
            variation = Variation(resolve_data(model), stand_ins)
            structural = [variation.sources_in(each.steps) for each in structural_values(model)]
            if names := frozenset().union(*structural, *variation.unlike_groups(model).values()):
                at = stand_ins[min(names)]
                return _split(block, at, [(each,) for each in block[at]])
            if self._evaluate(model, block, stand_ins):
                return []
        except InputError:
            pass
        # Some value does not fit. Halving finds it, and it then gets the message of `set=`.
        at = min(stand_ins.values(), key=lambda each: len(block[each]))
        half = len(block[at]) // 2
        return _split(block, at, [block[at][:half], block[at][half:]])

    def _by_kind(self, at: int, positions: Sequence[int]) -> list[tuple[int, ...]]:
        """One stand-in serves the constants that have the same dimension."""
        kinds: dict[object, list[int]] = {}
        for position in positions:
            _, number, power = self._axes[at].settings[position]
            kinds.setdefault((position,) if number is None else power, []).append(position)
        return list(map(tuple, kinds.values()))

    def _with_one_setting(self, block: Block) -> Model:
        try:
            model = self._variant(block, {})
            resolve_data(model)
        except InputError as error:
            cells = (f"{a.name}={a.cells[own[0]]}" for a, own in zip(self._axes, block))
            prefix = f"with {', '.join(cells)}, "
            error.problems = [
                each._replace(cause=each.cause.replace("`set=`", "`vary=`"))
                if "`set=`" in each.cause
                else each._replace(cause=prefix + each.cause)
                for each in error.problems
            ]
            error.locate(self._model.path)
            raise
        return model

    def _variant(self, block: Block, stand_ins: dict[str, int]) -> Model:
        model, vocabulary = self._model, vocabulary_of(self._model)
        firsts = {axis.name: axis.settings[own[0]].text for axis, own in zip(self._axes, block)}
        scenario = with_settings(model, firsts)
        if not stand_ins:
            return replace(model, scenario=scenario)
        parameters = dict(model.parameters)
        for name, at in stand_ins.items():
            # The largest, since a rate of 0 would hide that the others need a time.
            largest = max(block[at], key=self._numbers[at].__getitem__)
            text = self._axes[at].settings[largest].text
            parameters[name] = Parameter(arithmetic.parse(text, name, vocabulary))
        model = replace(model, parameters=parameters)
        scenario = with_settings(
            model, firsts | {self._axes[a].name: n for n, a in stand_ins.items()}
        )
        own = {name: each for name, each in scenario.parameters.items() if name not in stand_ins}
        return replace(model, scenario=replace(scenario, parameters=own))  # a * matches them too

    def _evaluate(self, model: Model, block: Block, stand_ins: dict[str, int]) -> bool:
        """False if some value is out of range."""
        places = [each.ravel() for each in np.meshgrid(*block, indexing="ij")]
        subjects = subjects_of(model, self._level, self._end)
        variation = Variation(subjects[0].system, stand_ins)
        for subject in subjects:
            notes = subject.require_data(self._when)
            probabilities = NarrowedProbabilities(subject.system, subject.compiled)
            analysis, parts = CaseAnalysis(probabilities, variation, self._when, _ACCURACY), []
            for first in range(0, len(places[0]), analysis.cases_at_once):
                run = [each[first : first + analysis.cases_at_once] for each in places]
                numbers = {name: self._numbers[at][run[at]] for name, at in stand_ins.items()}
                data = analysis.data(Cases(len(run[0]), numbers))
                if not data.is_clipped.any():
                    parts.append(analysis.outcomes(data, self._outcomes)[0])
                if data.is_clipped.any():
                    return False
            self._record(subject, notes, places, joined(parts))
        return True

    def _record(
        self, subject: Subject, notes: list[str], places: list[Array], found: Array
    ) -> None:
        name = subject.function
        if name not in self.subjects:
            self.subjects[name], self.notes[name] = subject, notes
            self.values[name] = np.empty((len(self._outcomes), *self._shape), object)
        self.notes[name] = [note for note in self.notes[name] if note in notes]
        for values, own in zip(self.values[name], plain(found)):
            values[tuple(places)] = own


def _split(block: Block, at: int, parts: Sequence[tuple[int, ...]]) -> list[Block]:
    return [(*block[:at], part, *block[at + 1 :]) for part in parts]
