"""Give each module of an eliminated system its method: a diagram of its own, or a plan."""

import math
from typing import NamedTuple

import numpy as np

from reliability_cli import limits, thresholds
from reliability_cli.engine.budget import BEYOND_REACH, Budget
from reliability_cli.engine.builders.compilation import (
    diagrams,
)
from reliability_cli.engine.builders.logic_diagrams import LogicDiagramBuilder
from reliability_cli.engine.conditions import LogicCondition, levels_of
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.elimination.parts import ModuleTree, NetworkTree
from reliability_cli.engine.elimination.planner import Planner
from reliability_cli.engine.elimination.race import PlanIsCheaper, Rival, least_nodes, winning_cost
from reliability_cli.engine.elimination.reserve import Reserve
from reliability_cli.engine.elimination.system_logic import SystemLogic
from reliability_cli.engine.networks.plan import NetworkPlan
from reliability_cli.engine.preprocess.cone import Cone
from reliability_cli.errors import LimitError
from reliability_cli.model.structure_function import Kind, StructureFunction


class Trees(NamedTuple):
    trees: list[ModuleTree]
    diagram_nodes: float  # The diagram is expected to make more.


def system_logic(source: StructureFunction, choice: Trees) -> SystemLogic:
    is_component = np.array([kind is not Kind.INPUT for kind in source.kinds], bool)
    reserve = Reserve(source, choice.diagram_nodes)
    return SystemLogic(
        source.functions, is_component, choice.trees, lambda: diagrams(source)[0], reserve
    )


def network_trees(plan: NetworkPlan, diagram_nodes: float) -> Trees:
    return Trees([NetworkTree(plan)], diagram_nodes)


def logic_trees(source: StructureFunction, spent: float, expected: float) -> Trees | None:
    """Split each function into modules. The diagram was given up after `spent` nodes."""
    is_forced = source.solver == "elimination"
    conditions = []
    for levels in levels_of(source):
        condition = levels.at_least(1)
        if not (levels.is_boolean and isinstance(condition, LogicCondition)):
            return None
        conditions.append(condition)

    def choose(cone: Cone) -> Diagram | Planner:
        return _planned(cone) if is_forced else _cheaper(source, cone, spent)

    trees = [
        ModuleTree(condition.logic, condition.root, len(source.states), choose)
        for condition in conditions
    ]
    return Trees(trees, expected)


def _cheaper(source: StructureFunction, cone: Cone, spent: float) -> Diagram | Planner:
    """Return a module's diagram or planner. A race that was lost once is not run again."""
    builder = LogicDiagramBuilder(source)
    try:
        with Budget(thresholds.SMALL_MODULE_NODES):
            return builder.of_cone(cone)
    except LimitError:
        planner = Planner(cone)
    enough = winning_cost(max(spent, least_nodes(cone))) * thresholds.PLANNING_LUCK
    planner.search(thresholds.PLANNING_EFFORT / 2, enough)
    if planner.cost <= enough:
        return planner
    try:
        with Rival():
            return builder.of_cone(cone)
    except PlanIsCheaper:
        return planner
    except LimitError:
        planner.search()
        if planner.cost > winning_cost(math.inf):
            raise
        return planner


def _planned(cone: Cone) -> Planner:
    planner = Planner(cone)
    planner.search()
    if planner.cost > limits.ELIMINATION_MULTIPLICATIONS:
        raise LimitError("no order of elimination is narrow enough", BEYOND_REACH)
    return planner
