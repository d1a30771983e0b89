"""The cut sets of some probability or more: from the whole diagram, or from a truncated one."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from reliability_cli import limits, thresholds
from reliability_cli.commands.approximation.questions import questions_on
from reliability_cli.engine.budget import Budget
from reliability_cli.engine.conditions import Condition, LogicCondition
from reliability_cli.engine.diagram.arrays import Diagram, placeholder
from reliability_cli.engine.sets.minimal_vectors import Element, minimal_vectors
from reliability_cli.engine.sets.probable import probable_sets
from reliability_cli.engine.sets.products import CutSetProducts
from reliability_cli.engine.sets.truncation import truncated, truncated_diagram
from reliability_cli.engine.sets.zdd import Family
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import InputError, LimitError
from reliability_cli.model.system import System
from reliability_cli.numerics.precision import Array
from reliability_cli.quantification.evaluator import Evaluator, evaluate_point
from reliability_cli.quantification.target import Target
from reliability_cli.quantification.times import Average, When

Sets = tuple[Family, list[Element]]


def check_cutoff(cutoff: float, when: When) -> None:
    if not 0 < cutoff <= 1:
        cause = f"a cutoff of {cutoff:g} is no probability above 0"
        raise InputError(cause, "write it like `cutoff=1e-9`")
    if isinstance(when, Average):
        cause = "`cutoff=` is for probabilities at one time, and not for `average=`"
        hint = "give `time=T`; if the whole diagram can be built, `top=N` ranks the sets by mean"
        raise InputError(cause, hint)


def truncations(
    system: System, cutoff: float, when: When, level: int | str | None
) -> Iterator[tuple[SystemDiagram, Sets | None]]:
    """For each function, at `level` if it has several: a diagram with one root that has the
    probable cut sets. Or else those sets, with a diagram that only names their variables."""
    questions, probabilities, _ = questions_on(system, when, level)
    costs, inputs = _costs(probabilities), set(system.structure_function.inputs.values())
    most = -math.log(cutoff)
    for condition, outline, _ in questions:
        if not inputs.isdisjoint(condition.variables):
            which, hint = system.averaged_over
            raise InputError(f"there are cut sets only for {which}", hint)
        if sets := _by_products(system, condition, costs[0], most):
            named = placeholder(element.variable for element in sets[1])
            yield replace(outline, diagram=named, is_truncated=True), sets
            continue
        try:
            with Budget(limits.RACE_NODES):
                diagram, is_exact = truncated_diagram(condition, costs, most, system.pinned)
        except LimitError as error:
            raise LimitError(error.problems[0].cause, "give a higher `cutoff=`") from None
        yield replace(outline, diagram=diagram, is_truncated=not is_exact), None


def _by_products(system: System, condition: Condition, costs: Array, most: float) -> Sets | None:
    if isinstance(condition, LogicCondition) and (
        products := CutSetProducts.of(condition.given(system.pinned))
    ):
        with suppress(LimitError), Budget(thresholds.CUTOFF_PRODUCT_NODES):
            variables, family = products.variables, products.family(costs, most)
            probable = probable_sets(family, costs[variables].tolist(), most)
            return probable, [Element(variable, 0) for variable in variables]
    return None


def probable_vectors(
    system: System, compiled: SystemDiagram, diagram: Diagram, cutoff: float, when: When
) -> Sets:
    """As `minimal_vectors`. `diagram` is that of `compiled` after the what-if."""
    assert not isinstance(when, Average)
    target = Target(system, compiled)
    if target.data.relevant:
        target.require_data(when)
    variables = diagram.variables.tolist()

    def of_variables(evaluator: Evaluator) -> Array:
        rows = [evaluator.binding.rows[variable] for variable in variables]
        return evaluator.mean(lambda snapshot: snapshot.table)[:, rows, 0]

    table = evaluate_point(target, when, of_variables)
    costs = np.zeros((len(table), len(system.variables)))
    costs[:, variables] = _costs(table)
    most, is_monotone = -math.log(cutoff), not compiled.is_truncated and compiled.monotone.all()
    if not is_monotone:  # its sets are found in plain Python, so fewer nodes save much time
        diagram = truncated(diagram, costs, most)
    family, elements = minimal_vectors(diagram, 0, bool(is_monotone))
    by_element = [float(costs[state, variable]) for variable, state in elements]
    return probable_sets(family, by_element, most), elements


def _costs(probabilities: Array) -> Array:
    """[state, variable]: −ln Pr{this state or a worse one}, which is 0 for the best."""
    with np.errstate(all="ignore"):
        return np.maximum(-np.log(probabilities.cumsum(axis=0).astype(float)), 0)
