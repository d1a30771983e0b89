"""What bounds and samples need of a mean over time, where the system itself has no diagram."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from reliability_cli.commands.approximation.questions import Question
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.sampling.draws import Timeline
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array, as_decimal
from reliability_cli.quantification.evaluator import Evaluator, evaluate_point
from reliability_cli.quantification.figures import figure_values
from reliability_cli.quantification.snapshot import Snapshot, unavailability
from reliability_cli.quantification.times import Average, Flights, When

# The rule is made to fit these to 1e-11. It then has far more digits than samples can give, even
# for a power or a frequency that is several times as high.
_PROBED_ORDER, _PROBED_FREQUENCY = 12, 0.25


@dataclass(frozen=True)
class MeanOverTime:
    system: System
    question: Question
    when: Average

    def unavailability(self, diagram: Diagram) -> Decimal:
        """Return the mean U of a diagram. If it bounds the system at all times, so does this."""
        target = self.question.target(self.system, diagram)
        return as_decimal(figure_values(target, self.when, ["unavailability"])["unavailability"])

    def timeline(self, envelope: Diagram | None) -> Timeline:
        """Return the moments of the mean, with their chances given that the envelope is 0."""

        def rule(evaluator: Evaluator) -> tuple[Array, Array]:
            # A sum over flights is exact, so its rule need fit nothing.
            fitted = (
                [] if isinstance(self.when, Flights) else [self._steepest_shapes, unavailability]
            )
            _, times, weights = evaluator.mean_rule(*fitted)
            if envelope is not None:
                cases = evaluator.cases.repeat(len(times))
                weights = weights * evaluator.at(cases, times, unavailability)[0]
            with np.errstate(under="ignore"):
                return times, (weights / weights.sum()).astype(float)

        target = self.question.target(self.system, envelope)
        times, chances = evaluate_point(target, self.when, rule, all_components=True)
        times, chances = times[chances > 0], chances[chances > 0]
        return Timeline(chances, lambda moments: self._tables(times[moments]))

    def _tables(self, times: Array) -> Array:
        def tables(evaluator: Evaluator) -> Array:
            cases, instants = evaluator.cases.repeat(len(times)), evaluator.precision.cast(times)
            return evaluator.at(cases, instants, lambda snapshot: snapshot.table)

        target = self.question.target(self.system)
        return evaluate_point(target, self.when, tables, all_components=True)

    def _steepest_shapes(self, snapshot: Snapshot) -> Array:
        """Return curves that are as hard to integrate as U(t), which is not known.

        A small U is a sum of products of the q. A large one is linear in each q, so it can turn no
        faster than a wave in their sum: a vote of many components comes nearest to that.
        """
        precision, failed = snapshot.precision, snapshot.table[0, self.question.condition.variables]
        with np.errstate(under="ignore"):
            wave = 2 + np.cos(_PROBED_FREQUENCY * failed.sum(axis=0).astype(float))
            return np.vstack([failed, failed**_PROBED_ORDER, precision.cast(wave)])


def mean_over_time(system: System, question: Question, when: When) -> MeanOverTime | None:
    """Return None unless a mean is asked for, and some probability changes in time."""
    if isinstance(when, Average) and question.target(system).data.changes_in_time:
        return MeanOverTime(system, question, when)
    return None
