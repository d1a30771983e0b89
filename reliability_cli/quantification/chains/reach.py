"""Which variables a function depends on through standby, crews and gates of order.

No chain is generated for this, so it is cheap, and it may name more variables than matter.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from reliability_cli.model.dynamics import REMEMBERING, Dynamics
from reliability_cli.model.structures import Node, dependencies
from reliability_cli.model.system import System


class Reach(NamedTuple):
    coupled: frozenset[int]  # These depend on others, or others on them.
    has_order: bool  # The order of their failures matters, so a cut set has no probability.
    ride_throughs: tuple[str, ...]  # These blocks lie under the functions.
    # The plain logic takes `por(a, b)`, or a ride-through of a, for a itself. So it may lose other
    # variables, or a negation, which these two fields keep.
    needed: frozenset[int]
    has_negation: bool


class _Coupling(NamedTuple):
    variables: frozenset[int]
    has_order: bool = False


_couplings: WeakKeyDictionary[Dynamics, dict[int, list[_Coupling]]] = WeakKeyDictionary()


def reach_of(system: System, functions: Sequence[str], tested: Iterable[int]) -> Reach:
    """Return what these functions, whose logic tests these variables, are coupled to."""
    assert system.dynamics is not None
    logic, couplings = system.dynamics.logic, _by_variable(system)
    roots = [logic.roots[name] for name in functions if name in logic.roots]
    under = _variables_under(system, roots)
    waiting = [*tested, *under]
    reached: set[_Coupling] = set()
    while waiting:
        for coupling in couplings.get(waiting.pop(), ()):
            if coupling not in reached:
                reached.add(coupling)
                waiting += coupling.variables
    nodes = [logic.nodes[position] for position in dependencies(logic.nodes, roots)]
    coupled = frozenset().union(*(coupling.variables for coupling in reached))
    has_order = any(coupling.has_order for coupling in reached)
    ride_throughs = tuple(node.name for node in nodes if node.operation == "ride_through")
    if not (has_order or ride_throughs):
        return Reach(coupled, has_order, ride_throughs, coupled, has_negation=False)
    has_negation = any(_negates(node, logic.nodes) for node in nodes)
    return Reach(coupled, has_order, ride_throughs, coupled | under, has_negation)


def _negates(node: Node, nodes: Sequence[Node]) -> bool:
    """Tell whether a higher input may lower the node."""
    is_constant = [nodes[argument].operation == "constant" for argument in node.arguments]
    if node.operation in (">=", ">"):
        return not is_constant[1]
    if node.operation in ("<=", "<", "if"):
        return not is_constant[0]
    return node.operation in ("not", "xor", "negate", "==", "!=", "between") and not all(
        is_constant
    )


def coupled_variables(system: System) -> Collection[int]:
    """Return all that depend on others, or others on them, whichever function is asked for."""
    return _by_variable(system).keys()


def _by_variable(system: System) -> dict[int, list[_Coupling]]:
    dynamics = system.dynamics
    assert dynamics is not None
    if dynamics not in _couplings:
        _couplings[dynamics] = {}
        for coupling in _all_couplings(system, dynamics):
            for variable in coupling.variables:
                _couplings[dynamics].setdefault(variable, []).append(coupling)
    return _couplings[dynamics]


def _all_couplings(system: System, dynamics: Dynamics) -> list[_Coupling]:
    couplings = [_Coupling(frozenset(crew.members)) for crew in dynamics.crews]
    for group in dynamics.groups:
        couplings.append(_Coupling(_variables_under(system, group.members).union(*group.contents)))
    for position, node in enumerate(dynamics.logic.nodes):
        if node.operation in REMEMBERING:
            modules = dynamics.spare_gates.get(position, ())
            variables = _variables_under(system, [position])
            variables = variables.union(*(module.variables for module in modules))
            couplings.append(_Coupling(variables, node.operation != "ride_through"))
    for dependency in dynamics.dependencies:
        variables = _variables_under(system, [dependency.trigger]).union(dependency.dependents)
        couplings.append(_Coupling(variables, has_order=True))
    for restriction in dynamics.restrictions:
        couplings.append(_Coupling(_variables_under(system, restriction.inputs), has_order=True))
    return couplings


def _variables_under(system: System, roots: Iterable[int]) -> frozenset[int]:
    assert system.dynamics is not None
    nodes, components = system.dynamics.logic.nodes, system.structure_function.components
    leaves = (nodes[position] for position in dependencies(nodes, roots))
    return frozenset(components[node.name] for node in leaves if node.operation == "component")
