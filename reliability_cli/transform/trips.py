"""The system whose failures are a safety function's spurious trips.

A vote of k trips when k of its inputs have, and `&` and `|` trip when any input has. A component
trips by its safe failures, which are repaired in its `mttr`.
"""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from weakref import WeakKeyDictionary

from reliability_cli.model.failure.base import Fixed
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.structures import Expression, Node, dependencies
from reliability_cli.model.system import System, Variable
from reliability_cli.model.values.value import Value
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.logic import Additions, logic_of
from reliability_cli.transform.point_numbers import checked_failure_model

_OPERATIONS = ("component", "constant", "house", "named", "and", "or", "atleast")
_NEVER = {"q": Value.of(Decimal(0))}
# The variants of a model that differ in data alone share one diagram of trips.
_functions: WeakKeyDictionary[StructureFunction, StructureFunction] = WeakKeyDictionary()


def nodes_under(system: System, function: str) -> list[Node]:
    """Return the nodes of a function of a `structure`, or none for any other kind of system."""
    structure = system.structure
    if not isinstance(structure, Expression) or structure.fault_tree:
        return []
    positions = dependencies(structure.nodes, [structure.roots[function]])
    return [structure.nodes[position] for position in positions]


def has_trip_logic(nodes: Sequence[Node]) -> bool:
    return bool(nodes) and all(node.operation in _OPERATIONS for node in nodes)


def variables_in(system: System, nodes: Sequence[Node]) -> list[Variable]:
    names = dict.fromkeys(node.name for node in nodes if node.operation == "component")
    return [system.variables[system.index(name)] for name in names]


def trip_system(system: System) -> System:
    """Return the system with the same functions, each of which is 1 while it has not tripped."""
    if system.structure_function not in _functions:
        _functions[system.structure_function] = _trip_function(system)
    constants = Constants.of(system)
    return replace(
        system,
        variables=tuple(_with_safe_failures(variable, constants) for variable in system.variables),
        structure_function=_functions[system.structure_function],
        may_be_constant=True,
    )


def _with_safe_failures(variable: Variable, constants: Constants) -> Variable:
    """A what-if is about dangerous failures, so it leaves the safe ones as they are."""
    data = variable.written.data
    if "lambda_safe" in data and "mttr" in data:
        safe = replace(variable.written, data={"rate": data["lambda_safe"], "mttr": data["mttr"]})
        return Variable(variable.name, variable.kind, safe, checked_failure_model(safe, constants))
    never = replace(variable.written, data=_NEVER, distribution="", state_probabilities=())
    certain = Fixed.certain(variable.states - 1, variable.states)
    return Variable(variable.name, variable.kind, never, certain)


def _trip_function(system: System) -> StructureFunction:
    structure = system.structure
    assert isinstance(structure, Expression)
    causes: dict[str, tuple[str, ...]] = {}
    for group in system.groups.values():
        for event, members in group.events.items():
            for member in members:
                causes[member] = (*causes.get(member, ()), event)
    untripped = replace(structure, nodes=_untripped(structure.nodes))
    logic = logic_of(untripped, Additions(common_causes=tuple(causes.items())))
    return replace(system.structure_function, structure=logic)


def _untripped(nodes: Sequence[Node]) -> tuple[Node, ...]:
    """Return a node for each one. What a house event makes constant is out of the vote."""
    constants: dict[int, bool] = {}
    untripped = []
    for position, node in enumerate(nodes):
        live = tuple(argument for argument in node.arguments if argument not in constants)
        votes = {"and": len(node.arguments), "atleast": node.value}.get(node.operation, 1)
        needed = votes - sum(constants.get(argument, False) for argument in node.arguments)
        if node.operation in ("constant", "house"):
            constants[position] = bool(node.value)
        elif node.operation != "component" and not 0 < needed <= len(live):
            constants[position] = needed <= 0
        if position in constants:
            untripped.append(Node("constant", value=1))
        elif node.operation == "atleast":
            untripped.append(Node("atleast", live, len(live) - needed + 1))
        elif node.operation in ("and", "or"):
            untripped.append(Node("and", live))
        else:
            untripped.append(node)
    return tuple(untripped)
