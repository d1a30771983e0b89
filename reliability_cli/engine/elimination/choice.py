"""Choose between the diagram and elimination, for each function.

Most models keep their diagram, so the rest of this package is imported only when it is needed.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias
from weakref import WeakKeyDictionary

from reliability_cli.engine.builders.compilation import (
    diagrams,
    diagrams_if_built,
    function_diagrams,
    groups_of,
)
from reliability_cli.engine.elimination.race import PlanIsCheaper, Rival
from reliability_cli.engine.system_diagram import SystemDiagram
from reliability_cli.errors import LimitError
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.structures import Network, Table

if TYPE_CHECKING:
    from reliability_cli.engine.elimination.methods import Trees

_NOT_BINARY = (
    "elimination takes logic with two states for each component and for the system, and no table, "
    "directed network or network with common causes, so the diagram is used"
)


# An entry has the trees of all the functions, or a structure function for each one on its own, or
# None if the diagram is taken. It must not refer to its key, or it would never die.
_Choice: TypeAlias = "Trees | list[StructureFunction] | None"
_choices: WeakKeyDictionary[StructureFunction, _Choice] = WeakKeyDictionary()


def systems(source: StructureFunction) -> list[SystemDiagram]:
    """Return what `diagrams` does, with a `SystemLogic` wherever elimination is chosen."""
    choice = _choice(source)
    if isinstance(choice, list):
        return [systems(function)[0] for function in choice]
    if choice is None:
        return [_noted(source, system) for system in diagrams(source)]
    from reliability_cli.engine.elimination.methods import system_logic

    return [system_logic(source, choice)]


def function_system(source: StructureFunction, position: int) -> SystemDiagram:
    """Return the function at this position on its own."""
    choice = _choice(source)
    if isinstance(choice, list):
        return systems(choice[position])[0]
    if choice is None:
        return _noted(source, function_diagrams(source)[position])
    from reliability_cli.engine.elimination.methods import system_logic

    system = system_logic(source, choice)
    return system.function(position) if len(source.functions) > 1 else system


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
    is_forced = source.solver == "elimination"
    if not is_forced and _is_left_to_diagram(source):
        return None
    if isinstance(source.structure, Network):
        return _for_network(source, source.structure)
    if is_forced:
        return _eliminated(source, 0, 0)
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
    return _eliminated(source, spent, max(spent, rival.estimate))


def _is_left_to_diagram(source: StructureFunction) -> bool:
    return source.solver == "diagram" or source.order != "auto" or bool(diagrams_if_built(source))


def _for_network(source: StructureFunction, network: Network) -> _Choice:
    if network.directed or source.common_causes:
        return None
    from reliability_cli.engine.networks.race import NetworkRival

    rival, diagram_failed = NetworkRival(network, source.components), False
    if source.solver != "elimination":
        try:
            with rival:
                diagrams(source)
            return None
        except PlanIsCheaper:
            pass
        except LimitError:
            if not rival.has_plan:
                raise
            diagram_failed = True
    from reliability_cli.engine.elimination.methods import network_trees

    is_out_of_reach = diagram_failed or rival.is_hopeless
    return network_trees(rival.plan, math.inf if is_out_of_reach else rival.spent)


def _eliminated(source: StructureFunction, spent: float, expected: float) -> _Choice:
    """Return the trees, or leave each function to its own choice if they have a diagram each."""
    groups = groups_of(source)
    if len(groups) > 1:
        return [replace(source, functions=group) for group in groups]
    from reliability_cli.engine.elimination.methods import logic_trees

    return logic_trees(source, spent, expected)
