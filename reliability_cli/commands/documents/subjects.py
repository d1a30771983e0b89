"""The analyses that a report shows for each top event, system or end state."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from reliability_cli import limits
from reliability_cli.commands.availability import availability
from reliability_cli.commands.documents.cut_sets import leading_cut_sets
from reliability_cli.commands.documents.draw import draw
from reliability_cli.commands.importance.command import importance
from reliability_cli.commands.info import info
from reliability_cli.commands.time.curve import curve
from reliability_cli.commands.uncertainty.command import uncertainty
from reliability_cli.engine.builders.compilation import diagrams
from reliability_cli.errors import ReliabilityError
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, dependencies
from reliability_cli.quantification.data import ComponentData
from reliability_cli.quantification.levels import level_value
from reliability_cli.quantification.times import Average, Time, chosen_time
from reliability_cli.render.html.contents import Subject
from reliability_cli.results.result import Result
from reliability_cli.transform.resolve import resolve, resolve_data
from reliability_cli.transform.variation import Variation

_CURVE_POINTS = 101  # enough for a smooth line, at round times


@dataclass
class Analyses:
    """An analysis that fails is left out with a note, unless it gives the answer."""

    model: Model
    measures: str | Sequence[str]
    top: int
    timing: dict[str, Any]  # `time` and `average`
    notes: list[str]
    gap: str = ""  # why there is no probability, if there is none
    left_out: dict[str, str] = field(default_factory=dict)  # the note on each analysis that failed

    def of_functions(
        self, level: int | str | None, times: str | Sequence[Time] | None
    ) -> list[Subject]:
        model, timing, system = self.model, self.timing, resolve(self.model)
        hint = "choose some with `function=`"
        limits.enforce(len(system.functions), limits.PANELS, "functions in a report", hint)
        compiled = diagrams(system.structure_function)
        every = [ComponentData(system, each) for each in compiled]
        has_time = any(each is not None for each in timing.values())
        if error := next(filter(None, (data.missing(has_time) for data in every)), None):
            self.gap = (
                f"there is no probability: {error.problems[0].cause}; {error.problems[0].hint}"
            )
        lacks_time = bool(self.gap) and not any(data.missing(has_time=True) for data in every)
        at = str(level_value(compiled[0], 1)) if level is None else level

        found: dict[str, list[Result]] = {}
        found["contributors"] = found["importance"] = self._default_ranking(level, lacks_time)
        if self.measures:
            found["importance"] = importance(model, self.measures, level=level, **timing)
        if not self.gap:
            found["answer"] = availability(model, level=level, **timing)
            if compiled[0].is_multi_state:
                found["levels"] = availability(model, **timing)
        found["cutsets"] = self._cut_sets(level=at)
        if not self.gap:
            found |= self._of_dependence_and_spread(level=at)
        if any(data.changes_in_time for data in every):
            if times is None and isinstance(when := chosen_time(system, **timing), Average):
                times = f"0:{when.end!r}:{_CURVE_POINTS}"  # the curve whose mean is the answer
            found["curve"] = self.optional(
                "the curve", curve, times=times, level=at, points=_CURVE_POINTS, chart=True
            )
        found["info"] = [replace(each, notes=[]) for each in info(model)]
        structure = system.structure
        if not isinstance(structure, Expression) or self.fits(
            structure, [structure.roots[name] for name in system.functions]
        ):
            found["picture"] = self.optional("the picture", draw, **timing)
        return _subjects(found)

    def of_end_state(self, end: str) -> Subject:
        given = {"end": end, **self.timing}
        found = dict.fromkeys(("contributors", "importance"), importance(self.model, **given))
        if self.measures:
            found["importance"] = importance(self.model, self.measures, **given)
        found["answer"] = [replace(found["contributors"][0], columns=(), rows=[])]
        found["cutsets"] = self._cut_sets(end=end)
        (subject,) = _subjects(found | self._of_dependence_and_spread(end=end))
        return subject

    def optional(
        self, what: str, analysis: Callable[..., list[Result]], **keywords: Any
    ) -> list[Result]:
        try:
            return analysis(self.model, **keywords)
        except ReliabilityError as error:
            problem = error.problems[0]
            self.left_out[what] = f"{what} left out: {problem.cause}; {problem.hint}"
            self.notes.append(self.left_out[what])
            return []

    def fits(self, structure: Expression, roots: Sequence[int]) -> bool:
        """Whether a picture is small enough to be part of a report. If not, a note says so."""
        is_small = len(dependencies(structure.nodes, roots)) <= limits.PICTURE_NODES
        note = "the picture is too large for a report; `draw()` with `function=` draws a gate"
        self.notes += [note] * (not is_small)
        return is_small

    def _cut_sets(self, **keywords: Any) -> list[Result]:
        return self.optional("cut sets", leading_cut_sets, top=self.top, **keywords, **self.timing)

    def _default_ranking(self, level: int | str | None, lacks_time: bool) -> list[Result]:
        if lacks_time:
            with suppress(ReliabilityError):
                return importance(self.model, "bp,si,msi", level=level)
        if lacks_time or (self.gap and self.measures):
            return importance(self.model, "si,msi", level=level)
        return importance(self.model, level=level, **self.timing)

    def _of_dependence_and_spread(self, **keywords: Any) -> dict[str, list[Result]]:
        found, keywords = {}, keywords | self.timing
        system = resolve_data(self.model)
        if Variation(system).deviates:
            found["uncertainty"] = self.optional("the uncertainty", uncertainty, **keywords)
        if system.groups:
            found["common_causes"] = self.optional(
                "common causes", importance, by="group", **keywords
            )
        return found


def _subjects(found: dict[str, list[Result]]) -> list[Subject]:
    """From the results of each analysis, for all the functions."""
    return [
        Subject(**{name: results[at] for name, results in found.items() if results})
        for at in range(len(found["importance"]))
    ]
