"""What bounds and samples need of a mean over time, where the system itself has no diagram."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from reliability_cli.commands.approximation.questions import Question
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.sampling.draws import Timeline
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import EXTENDED, Array, as_decimal
from reliability_cli.quantification.evaluator import Evaluator, evaluate_point
from reliability_cli.quantification.figures import figure_values
from reliability_cli.quantification.flights import flight_ends, schedule_of
from reliability_cli.quantification.snapshot import Quantity, Snapshot, unavailability
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import Average, Flights, When

# The rule is made to fit these to 1e-11. It then has far more digits than samples can give, even
# for a power or a frequency that is several times as high.
_PROBED_ORDER, _PROBED_FREQUENCY = 12, 0.25
_FLIGHTS_AT_ONCE = 65_536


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
        target = self.question.target(self.system, envelope)
        moments, rule = self._rule(target)
        whole = Decimal(1) if envelope is None else self.unavailability(envelope)

        def runs() -> Iterator[tuple[Array, Array]]:
            for times, weights in rule():
                chances = EXTENDED.cast(weights)
                if envelope is not None:
                    chances = chances * EXTENDED.cast(self._at(target, times, share_of_whole))
                with np.errstate(under="ignore"):
                    doubles = chances.astype(float)
                yield times, doubles

        def share_of_whole(snapshot: Snapshot) -> Array:
            return snapshot.unavailability[0] / snapshot.precision.number(whole)

        def tables(times: Array) -> Array:
            return self._at(target, times, lambda snapshot: snapshot.table)

        return Timeline(moments, runs, tables)

    def _rule(self, target: Target) -> tuple[int, Callable[[], Iterator[tuple[Array, Array]]]]:
        """Return the number of moments, and a function that gives their times and weights."""
        when = self.when
        if isinstance(when, Flights):
            schedule = schedule_of(when, self.question.target(self.system).data.failure_models)

            def flights() -> Iterator[tuple[Array, Array]]:
                for ends in flight_ends([schedule], when.length, _FLIGHTS_AT_ONCE, EXTENDED):
                    yield ends.times, ends.weights

            return schedule.evaluated, flights
        _, times, weights = evaluate_point(
            target,
            when,
            lambda evaluator: evaluator.mean_rule(self._steepest_shapes, unavailability),
            all_components=True,
        )
        return len(times), lambda: iter([(times, weights)])

    def _at(self, target: Target, times: Array, quantity: Quantity) -> Array:
        def values(evaluator: Evaluator) -> Array:
            cases = evaluator.cases.repeat(len(times))
            return evaluator.at(cases, evaluator.precision.cast(times), quantity)

        return evaluate_point(target, self.when, values, all_components=True)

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
