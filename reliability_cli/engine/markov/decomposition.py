"""Split a system into independent Markov chains, and the static logic on top of them."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any
from weakref import WeakKeyDictionary

from reliability_cli.engine.markov.coupled import CoupledSet
from reliability_cli.engine.markov.events import Varying
from reliability_cli.engine.markov.graph import Graph
from reliability_cli.engine.markov.partition import partition
from reliability_cli.engine.markov.process import beneath
from reliability_cli.engine.markov.rewriting import dependencies_as_gates, lasting_root
from reliability_cli.engine.markov.selectors import Selector, StaticLogicBuilder
from reliability_cli.errors import InputError, quoted
from reliability_cli.model.dynamics import Dynamics
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.structures import Expression, Number
from reliability_cli.model.system import System

_NOTHING: Mapping[Any, Any] = MappingProxyType({})
_SIMULATE = "simulate it with `estimate=True`"


@dataclass(frozen=True, eq=False)
class Decomposition:
    # This has the system's own variables, of which it tests none that is in a set, and then the
    # selectors. The only selector of a set is a derived event; several are random inputs.
    structure_function: StructureFunction
    sets: tuple[CoupledSet, ...]
    selectors: tuple[tuple[Selector, ...], ...]  # [set]
    dependents: frozenset[int]  # A trigger fails these variables too, by an OR in the logic.

    @cached_property
    def set_of(self) -> dict[int, int]:
        """Return the position of the set of each variable that is in one."""
        set_of: dict[int, int] = {}
        for position, coupled in enumerate(self.sets):
            set_of |= dict.fromkeys(coupled.variables, position)
        return set_of


_decompositions: WeakKeyDictionary[System, dict[Hashable, Decomposition]] = WeakKeyDictionary()


def decompose(
    system: System,
    varying: Varying = _NOTHING,
    *,
    functions: Sequence[str] = (),
    pinned: Mapping[int, int] = _NOTHING,
    also_failed: Collection[int] = (),
) -> Decomposition:
    """Decompose these functions, or all, with the `pinned` variables held in their states.

    With `also_failed`, a function is failed only while all those variables are failed too.
    """

    def make() -> Decomposition:
        graph = Graph(system, _dynamics_of(system), varying, pinned)
        events = [graph.event(variable) for variable in also_failed]
        dependents = dependencies_as_gates(graph)
        events = [graph.failures.get(event, event) for event in events]
        both_failed = "and" if graph.fault_tree else "or"
        roots = {
            name: graph.gate(both_failed, [graph.roots[name], *events])
            for name in functions or system.functions
        }
        return _decomposition(system, graph, roots, pinned, dependents)

    if pinned or also_failed:
        return make()
    return _kept(system, (tuple(functions), *varying.items()), make)


def until_failure(
    system: System,
    function: str,
    level_value: Number | None = None,
    varying: Varying = _NOTHING,
    *,
    pinned: Mapping[int, int] = _NOTHING,
) -> Decomposition:
    """Decompose 'the function has been at this level or above, or above 0, at all times so far'.

    The availability of that is the reliability of the system.
    """

    def make() -> Decomposition:
        graph = Graph(system, _dynamics_of(system), varying, pinned)
        dependents = dependencies_as_gates(graph)
        for position in sorted(beneath(graph.elements, [graph.roots[function]])):
            if graph.elements[position].operation == "ride_through":
                name = quoted(graph.names[position])
                cause = f"{name} has a `ride_through`, so there is no exact reliability or MTTF"
                hint = f"{_SIMULATE}, or bound the unreliability by U(0) + `expected_failures`"
                raise InputError(cause, hint)
        roots = {function: lasting_root(graph, graph.roots[function], level_value)}
        return _decomposition(system, graph, roots, pinned, dependents)

    if pinned:
        return make()
    return _kept(system, (function, level_value, *varying.items()), make)


def coupled_sets(system: System, function: str) -> tuple[CoupledSet, ...]:
    """Return the sets that the function depends on, even if some are too large to solve."""
    graph = Graph(system, _dynamics_of(system), _NOTHING, _NOTHING)
    dependencies_as_gates(graph)
    sets = partition(system, graph, [graph.roots[function]]).sets
    return tuple(coupled for coupled in sets if coupled.process.outputs)


def _kept(system: System, key: Hashable, make: Callable[[], Decomposition]) -> Decomposition:
    kept = _decompositions.setdefault(system, {})
    if key not in kept:
        kept[key] = make()
    return kept[key]


def _dynamics_of(system: System) -> Dynamics:
    if system.dynamics:
        return system.dynamics
    logic = system.structure_function.structure
    if not isinstance(logic, Expression):
        cause = "the reliability of a repaired system needs a `structure` or a fault tree"
        raise InputError(cause, "bound the unreliability by U(0) + `expected_failures`")
    return Dynamics(logic)


def _decomposition(
    system: System,
    graph: Graph,
    roots: Mapping[str, int],
    pinned: Mapping[int, int],
    dependents: frozenset[int],
) -> Decomposition:
    chosen = partition(system, graph, list(roots.values()))
    logic = StaticLogicBuilder(chosen.graph, system.structure_function, pinned)
    pairs = zip(chosen.sets, chosen.parts)
    selectors = tuple(logic.add_set(coupled, part.outputs) for coupled, part in pairs)
    return Decomposition(logic.structure_function(roots), chosen.sets, selectors, dependents)
