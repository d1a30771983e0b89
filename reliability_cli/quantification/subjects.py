"""What a command with one figure looks at: a function's U at one level, or an end state's F."""

from typing import Any, NamedTuple

from reliability_cli.engine.builders.compilation import function_diagrams
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.model.model import Model
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Precision, precisely
from reliability_cli.quantification.conversion import plain
from reliability_cli.quantification.data import ComponentData
from reliability_cli.quantification.evaluation import Evaluations
from reliability_cli.quantification.levels import chosen_level, level_value
from reliability_cli.quantification.lint import about_average
from reliability_cli.quantification.narrowing import NarrowedProbabilities
from reliability_cli.quantification.risk import Risk, risk_of
from reliability_cli.quantification.times import Average, When, in_words
from reliability_cli.results.result import Result
from reliability_cli.transform.resolve import resolve


class Subject(NamedTuple):
    """`compiled` has one root, and the figure is its Pr{0}."""

    system: System
    compiled: SystemDiagram
    level: int
    risk: Risk | None = None

    @property
    def function(self) -> str:
        return self.compiled.functions[0]

    def require_data(self, when: When) -> list[str]:
        """Refuses what has no probability, and returns the notes on the time."""
        if self.risk:
            return self.risk.require_data(when)
        data = ComponentData(self.system, self.compiled)
        data.require(when is not None)
        return data.time_notes(when)

    def value(self, when: When) -> Any:
        """The figure under the system's own data, which `require_data` has accepted."""
        probabilities = NarrowedProbabilities(self.system, self.compiled)

        def compute(precision: Precision) -> Any:
            given = Evaluations(probabilities, when, precision)
            return plain(given.means(lambda at: [at.actual.unavailability])[0][0, 0])

        return precisely(compute)

    def labelled(self, result: Result, when: When) -> Result:
        words = [in_words(self.system, when)] * isinstance(when, Average)
        if whole := self.compiled.whole:
            words.append(f"up at level {level_value(whole, self.level)} or above")
        result.presentation.when = ", ".join(words)
        result.presentation.is_mean |= isinstance(when, Average)
        result.warnings += about_average(self.system, when)
        return self.risk.labelled(result, self.function) if self.risk else result


def subjects_of(model: Model, level: int | str | None, end: str | None) -> list[Subject]:
    if end is not None:
        risk = risk_of(model, end)
        system, compiled = risk.summed(end)
        return [Subject(system, compiled, chosen_level(system, compiled, level), risk)]
    system = resolve(model)
    return [
        Subject(system, compiled.at_level(number), number)
        for compiled in function_diagrams(system.structure_function)
        for number in [chosen_level(system, compiled, level)]
    ]
