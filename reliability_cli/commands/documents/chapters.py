"""The analyses that a report shows for each top event, system or end state."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from reliability_cli import limits
from reliability_cli.commands.availability import availability
from reliability_cli.commands.curve.command import curve
from reliability_cli.commands.documents.contributors import (
    by_lost_output,
    with_common_causes_described,
)
from reliability_cli.commands.documents.cut_sets import leading_cut_sets
from reliability_cli.commands.documents.draw import draw
from reliability_cli.commands.importance.command import importance
from reliability_cli.commands.info import info
from reliability_cli.commands.uncertainty.command import uncertainty
from reliability_cli.engine.elimination.system_logic import SystemLogic
from reliability_cli.errors import ReliabilityError
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, dependencies
from reliability_cli.quantification.levels import level_value
from reliability_cli.quantification.target import Target, targets_of
from reliability_cli.quantification.times import Average, Flights, Time, chosen_time
from reliability_cli.render.html.contents import Chapter
from reliability_cli.results.result import Result
from reliability_cli.transform.resolve import resolve, resolve_data
from reliability_cli.transform.variation import Variation

_CURVE_POINTS = 101  # So many give a smooth line, at round times.


@dataclass
class Analyses:
    """An analysis that fails is left out with a note, unless it gives the answer."""

    model: Model
    measures: str | Sequence[str]
    top: int
    timing: dict[str, Any]  # These are the keywords `time` and `average`.
    notes: list[str]
    figures: Sequence[str]  # The answer has these too.
    required_figures: Sequence[str]  # It has these unless the curve gives them.
    why_no_probability: str = ""  # If there is no probability, this says why.
    left_out: dict[str, str] = field(default_factory=dict)  # An analysis that failed has a note.

    def of_functions(
        self, level: int | str | None, times: str | Sequence[Time] | None
    ) -> list[Chapter]:
        model, timing, system = self.model, self.timing, resolve(self.model)
        hint = "choose some with `function=`"
        limits.enforce(len(system.functions), limits.PANELS, "functions in a report", hint)
        targets = targets_of(model, together=True)
        compiled = targets[0].compiled
        lacks_only_time = self._check_data(targets)
        shown_level = level
        if level is None and compiled.is_multi_state:
            shown_level = str(level_value(compiled, 1))

        results: dict[str, list[Result]] = {}
        ranking = self._default_ranking(level, lacks_only_time)
        results["importance"] = ranking
        if self.measures:
            results["importance"] = importance(model, self.measures, level=level, **timing)
        if compiled.is_multi_state and not self.why_no_probability:
            results["levels"] = availability(model, **timing)
            if compiled.values and level is None and not system.dynamics:
                ranking = list(map(by_lost_output, ranking, results["levels"]))
        results["contributors"] = [with_common_causes_described(part, system) for part in ranking]
        has_diagrams = _has_diagrams(targets)
        results["cutsets"] = self._cut_sets(has_diagrams, level=shown_level)
        if not self.why_no_probability:
            results |= self._of_dependence_and_spread(level=shown_level)
        if any(target.data.changes_in_time and not target.risk for target in targets):
            results["curve"] = self._curve(times, shown_level)
        figures = self._figures_beside(results.get("curve", []))
        if figures or not self.why_no_probability:
            results["answer"] = self._answer(figures, level=level)
        if has_diagrams:
            results["info"] = [replace(result, notes=[]) for result in info(model)]
        results["picture"] = self._picture()
        return _chapters(results)

    def of_end_state(self, end: str) -> Chapter:
        keywords = {"end": end, **self.timing}
        results: dict[str, list[Result]] = {}
        results["contributors"] = results["importance"] = importance(self.model, **keywords)
        if self.measures:
            results["importance"] = importance(self.model, self.measures, **keywords)
        results["answer"] = self._answer(self._figures_beside([]), end=end)
        results["cutsets"] = self._cut_sets(_has_diagrams(targets_of(self.model, end)), end=end)
        results |= self._of_dependence_and_spread(end=end)
        (chapter,) = _chapters(results)
        return chapter

    def optional(
        self, what: str, analysis: Callable[..., Sequence[Result]], **keywords: Any
    ) -> list[Result]:
        try:
            return list(analysis(self.model, **keywords))
        except ReliabilityError as error:
            self._leave_out(what, error.problems[0].cause, error.problems[0].hint)
            return []

    def fits(self, structure: Expression, roots: Sequence[int]) -> bool:
        """Say whether a picture is small enough to be part of a report. If not, a note says so."""
        if len(dependencies(structure.nodes, roots)) <= limits.PICTURE_NODES:
            return True
        note = "the picture is too large for a report; `draw()` with `function=` draws a gate"
        self.notes.append(note)
        return False

    def _leave_out(self, what: str, cause: str, hint: str) -> None:
        self.left_out[what] = f"{what} left out: {cause}; {hint}"
        self.notes.append(self.left_out[what])

    def _figures_beside(self, curves: list[Result]) -> list[str]:
        of_curve = curves[0].summary if curves else {}
        return [*self.figures, *(name for name in self.required_figures if name not in of_curve)]

    def _answer(self, figures: list[str], **keywords: Any) -> list[Result]:
        results = availability(self.model, figure=figures, **keywords, **self.timing)
        return [replace(result, figures=tuple(figures)) for result in results]

    def _check_data(self, targets: list[Target]) -> bool:
        """Record why there is no probability, if so. Return whether only a time is lacking."""
        has_time = chosen_time(resolve(self.model), **self.timing) is not None
        for target in targets:
            if error := target.missing(has_time):
                problem = error.problems[0]
                self.why_no_probability = (
                    f"there is no probability: {problem.cause}; {problem.hint}"
                )
                return not any(other.missing(has_time=True) for other in targets)
        return False

    def _curve(self, times: str | Sequence[Time] | None, level: int | str | None) -> list[Result]:
        when = chosen_time(resolve(self.model), **self.timing)
        if times is None and isinstance(when, Flights):
            times = f"{when.length!r}:{max(when.end, when.length)!r}:{_CURVE_POINTS}"
        elif times is None and isinstance(when, Average):
            times = f"0:{when.end!r}:{_CURVE_POINTS}"  # The mean of this curve is the answer.
        return self.optional(
            "the curve", curve, times=times, level=level, points=_CURVE_POINTS, chart=True
        )

    def _picture(self) -> list[Result]:
        system = resolve(self.model)
        if isinstance(system.structure, Expression):
            roots = [system.structure.roots[name] for name in system.functions]
            if not self.fits(system.structure, roots):
                return []
        return self.optional("the picture", draw, **self.timing)

    def _cut_sets(self, has_diagrams: bool, **keywords: Any) -> list[Result]:
        if not has_diagrams:
            cause = "they need the diagram, which is too large"
            self._leave_out("cut sets", cause, "try `cutsets()` with `cutoff=P`")
            return []
        return self.optional("cut sets", leading_cut_sets, top=self.top, **keywords, **self.timing)

    def _default_ranking(self, level: int | str | None, lacks_time: bool) -> list[Result]:
        if lacks_time:
            with suppress(ReliabilityError):
                return importance(self.model, "bp,si,msi", level=level)
        if lacks_time or (self.why_no_probability and self.measures):
            return importance(self.model, "si,msi", level=level)
        return importance(self.model, level=level, **self.timing)

    def _of_dependence_and_spread(self, **keywords: Any) -> dict[str, list[Result]]:
        results = {}
        keywords |= self.timing
        system = resolve_data(self.model)
        if Variation(system).deviates:
            results["uncertainty"] = self.optional("the uncertainty", uncertainty, **keywords)
        if system.groups:
            results["common_causes"] = self.optional(
                "common causes", importance, by="group", **keywords
            )
        return results


def _has_diagrams(targets: Sequence[Target]) -> bool:
    """Build the diagrams that elimination did without, unless one is out of reach."""
    for target in targets:
        solved = target.compiled
        if not isinstance(solved, SystemLogic):
            continue
        if not solved.reserve.is_within_reach("the cut sets", is_optional=True):
            return False
    return True


def _chapters(results_by_analysis: dict[str, list[Result]]) -> list[Chapter]:
    """Regroup the results by function. An analysis that was left out has none."""
    performed = {name: results for name, results in results_by_analysis.items() if results}
    return [
        Chapter(**{name: results[position] for name, results in performed.items()})
        for position in range(len(performed["importance"]))
    ]
