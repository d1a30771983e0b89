"""The cut sets of some probability or more: from the whole diagram, or from a truncated one."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reliability_cli import limits, thresholds
from reliability_cli.commands.approximation.questions import questions_on
from reliability_cli.commands.cutsets.phases import depends_on_phase
from reliability_cli.commands.cutsets.weights import MeanWeights, Weights, product_weights
from reliability_cli.engine.budget import Budget
from reliability_cli.engine.conditions import Condition, LogicCondition
from reliability_cli.engine.diagram.arrays import placeholder
from reliability_cli.engine.sets.minimal_vectors import Element
from reliability_cli.engine.sets.phases import PHASES
from reliability_cli.engine.sets.probable import probable_sets
from reliability_cli.engine.sets.probable_means import VaryingCost, probable_on_average
from reliability_cli.engine.sets.products import CutSetProducts
from reliability_cli.engine.sets.truncation import truncated_diagram
from reliability_cli.engine.sets.zdd import NO_SETS, Family
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import LimitError
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import When

Candidates = tuple[Family, list[Element]]  # These are all the probable sets, and maybe others.


def truncations(
    system: System, cutoff: float, when: When, level: int | str | None
) -> Iterator[tuple[SystemDiagram, Candidates | None]]:
    """Yield for each function, at `level`, a diagram with one root that has the probable cut sets.

    Where multiplying out finds the sets, they come with a diagram that only names their variables.
    """
    questions, _, _ = questions_on(system, when, level)
    most = -math.log(cutoff)
    for question in questions:
        condition, outline = question.condition, question.outline
        is_phased = depends_on_phase(system, condition.variables, "cut sets")
        costs = state_costs(question.target(system), when)
        if not is_phased and (candidates := _by_products(system, condition, costs[0], most)):
            named = placeholder(element.variable for element in candidates[1])
            yield replace(outline, diagram=named, is_truncated=True), candidates
            continue
        try:
            with Budget(limits.RACE_NODES):
                diagram, is_exact = truncated_diagram(condition, costs, most, system.pinned)
        except LimitError as error:
            raise LimitError(error.problems[0].cause, "give a higher `cutoff=`") from None
        yield replace(outline, diagram=diagram, is_truncated=not is_exact), None


def state_costs(target: Target, when: When) -> Array:
    """Return [state, variable]: −ln of the peak of Pr{this state or a worse one}.

    The best state costs nothing, and nor does a phase.
    """
    system, elements = target.system, []
    for variable, component in target.data.relevant.items():
        elements += [Element(variable, state) for state in range(component.states - 1)]
    costs = np.zeros((system.most_states, len(system.variables)))
    peaks = _weights(target, NO_SETS, elements, when).by_element
    for (variable, state), cost in zip(elements, _costs(peaks)):
        costs[state, variable] = cost
    return costs


def probable(
    target: Target, family: Family, elements: list[Element], cutoff: float, when: When
) -> Family:
    """Return the sets whose probability, or its mean, is `cutoff` or more."""
    most = -math.log(cutoff)
    peaks = _weights(target, NO_SETS, elements, when)
    family = probable_sets(family, _costs(peaks.by_element), most)
    if not isinstance(peaks, MeanWeights):
        return family
    weights = _weights(target, family, elements, when)  # Its rule is fine enough for the sets.
    assert isinstance(weights, MeanWeights)
    return _probable_means(family, weights, most)


def _probable_means(family: Family, weights: MeanWeights, most: float) -> Family:
    curves = weights.curves
    mean_logarithms = [curves.mean_logarithm(curve) for curve in range(len(curves.peaks))]
    costs = []
    for element, at_peak in enumerate(_costs(weights.by_element)):
        curve = weights.curve_of.get(element)
        geometric_mean = at_peak if curve is None else at_peak - mean_logarithms[curve]
        costs.append(VaryingCost(at_peak, geometric_mean, curve))

    def cost_of_varying(members: tuple[int, ...]) -> float:
        share = float(curves.mean_of_product(members))
        return -math.log(share) if share else math.inf

    return probable_on_average(family, costs, cost_of_varying, most)


def _by_products(
    system: System, condition: Condition, costs: Array, most: float
) -> Candidates | None:
    if not isinstance(condition, LogicCondition):
        return None
    if products := CutSetProducts.of(condition.given(system.pinned)):
        with suppress(LimitError), Budget(thresholds.CUTOFF_PRODUCT_NODES):
            elements = [Element(variable, 0) for variable in products.variables]
            return products.family(costs, most), elements
    return None


def _weights(target: Target, family: Family, elements: list[Element], when: When) -> Weights:
    """Weigh the sets, with no pass over the diagram."""
    named = placeholder(sorted({element.variable for element in elements} - {PHASES}))
    outline = replace(target.compiled, diagram=named, whole=None, is_truncated=True)
    return product_weights(Target(target.system, outline), family, elements, 0, when)


def _costs(probabilities: Sequence[Decimal]) -> list[float]:
    """A probability below the range of a double is below every cutoff."""
    doubles = [min(float(probability), 1.0) for probability in probabilities]
    return [-math.log(double) if double > 0 else math.inf for double in doubles]
