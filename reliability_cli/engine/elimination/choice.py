"""Choose between the diagram and elimination, for each function and then module by module."""

import math
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from reliability_cli import thresholds
from reliability_cli.engine.budget import BEYOND_REACH, Budget
from reliability_cli.engine.builders.compilation import (
    diagrams,
    diagrams_if_built,
    function_diagrams,
    groups_of,
)
from reliability_cli.engine.builders.logic_diagrams import LogicDiagramBuilder
from reliability_cli.engine.conditions import LogicCondition, levels_of
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.elimination.parts import ModuleTree, NetworkTree
from reliability_cli.engine.elimination.planner import Planner
from reliability_cli.engine.elimination.race import PlanIsCheaper, Rival, least_nodes, winning_cost
from reliability_cli.engine.elimination.reserve import Reserve
from reliability_cli.engine.elimination.system_logic import SystemLogic
from reliability_cli.engine.networks.race import NetworkRival
from reliability_cli.engine.preprocess.cone import Cone
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import LimitError
from reliability_cli.model.structure_function import Kind, StructureFunction
from reliability_cli.model.structures import Network, Table

_NOT_BINARY = (
    "elimination takes logic with two states for each component and for the system, and no table, "
    "directed network or network with common causes, so the diagram is used"
)


class _Trees(NamedTuple):
    trees: list[ModuleTree]
    diagram_nodes: float  # The diagram is expected to make more.


# An entry has the trees of all the functions, or a structure function for each one on its own, or
# None if the diagram is taken. It must not refer to its key, or it would never die.
_Choice = _Trees | list[StructureFunction] | None
_choices: WeakKeyDictionary[StructureFunction, _Choice] = WeakKeyDictionary()


def systems(source: StructureFunction) -> list[SystemDiagram]:
    """Return what `diagrams` does, with a `SystemLogic` wherever elimination is chosen."""
    choice = _choice(source)
    if isinstance(choice, list):
        return [systems(function)[0] for function in choice]
    if choice is None:
        return [_noted(source, system) for system in diagrams(source)]
    return [_system_logic(source, choice)]


def function_system(source: StructureFunction, position: int) -> SystemDiagram:
    """Return the function at this position on its own."""
    choice = _choice(source)
    if isinstance(choice, list):
        return systems(choice[position])[0]
    if choice is None:
        return _noted(source, function_diagrams(source)[position])
    system = _system_logic(source, choice)
    return system.function(position) if len(source.functions) > 1 else system


def _system_logic(source: StructureFunction, choice: _Trees) -> SystemLogic:
    is_component = np.array([kind is not Kind.INPUT for kind in source.kinds], bool)
    reserve = Reserve(
        lambda: diagrams(source), choice.diagram_nodes, source.solver == "elimination"
    )
    return SystemLogic(
        source.functions, is_component, choice.trees, lambda: diagrams(source)[0], reserve
    )


def _noted(source: StructureFunction, system: SystemDiagram) -> SystemDiagram:
    return replace(system, notes=[_NOT_BINARY]) if source.solver == "elimination" else system


def _choice(source: StructureFunction) -> _Choice:
    if source not in _choices:
        _choices[source] = _choose(source)
    return _choices[source]


def _choose(source: StructureFunction) -> _Choice:
    is_binary = source.most_states == 2 and not source.values and source.named_levels in (0, 2)
    if not is_binary or isinstance(source.structure, Table):
        return None
    if isinstance(source.structure, Network):
        return _choose_for_network(source, source.structure)
    if source.solver == "elimination":
        return _apart(source) or _trees(source, 0, 0)
    if _is_left_to_diagram(source):
        return None
    try:
        with Rival() as rival:
            diagrams(source)
        return None
    except PlanIsCheaper:
        spent = float(rival.spent)
    except LimitError:
        if not rival.has_plan():
            raise
        spent = math.inf
    return _apart(source) or _trees(source, spent, max(spent, rival.estimate))


def _choose_for_network(source: StructureFunction, network: Network) -> _Trees | None:
    if network.directed or source.common_causes:
        return None
    rival = NetworkRival(network, source.components)
    if source.solver == "elimination":
        return _Trees([NetworkTree(rival.plan)], math.inf if rival.is_hopeless else rival.spent)
    if _is_left_to_diagram(source):
        return None
    try:
        with rival:
            diagrams(source)
        return None
    except PlanIsCheaper:
        return _Trees([NetworkTree(rival.plan)], math.inf if rival.is_hopeless else rival.spent)
    except LimitError:
        if not rival.has_plan:
            raise
        return _Trees([NetworkTree(rival.plan)], math.inf)


def _is_left_to_diagram(source: StructureFunction) -> bool:
    return source.solver == "diagram" or source.order != "auto" or bool(diagrams_if_built(source))


def _apart(source: StructureFunction) -> list[StructureFunction]:
    """Return a structure function for each function, if they have a diagram each."""
    groups = groups_of(source)
    return [replace(source, functions=group) for group in groups] if len(groups) > 1 else []


def _trees(source: StructureFunction, spent: float, expected: float) -> _Trees | None:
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
    return _Trees(trees, expected)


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
    if planner.cost > thresholds.FORCED_ELIMINATION_COST:
        raise LimitError("no order of elimination is narrow enough", BEYOND_REACH)
    return planner
