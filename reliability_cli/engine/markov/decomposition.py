"""Split a system into independent Markov chains, and the static logic on top of them."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any
from weakref import WeakKeyDictionary

from reliability_cli.engine.markov.coupled import CoupledSet, RideThrough
from reliability_cli.engine.markov.coupling import Part, split
from reliability_cli.engine.markov.events import Varying
from reliability_cli.engine.markov.graph import Graph
from reliability_cli.engine.markov.process import CREWS, DYNAMIC, Process, beneath
from reliability_cli.engine.markov.rewriting import dependencies_as_gates, lasting_root
from reliability_cli.engine.markov.selectors import Selector, StaticLogic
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
        whole = _decomposition(system, graph, roots, pinned, dependents)
        return replace(whole, structure_function=replace(whole.structure_function, named_levels=0))

    if pinned:
        return make()
    return _kept(system, (function, level_value, *varying.items()), make)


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
    parts = split(graph, list(roots.values()))
    sets = tuple(_coupled_set(system, graph, part) for part in parts)
    logic = StaticLogic(graph, system.structure_function, pinned)
    selectors = tuple(logic.add_set(coupled, part.outputs) for coupled, part in zip(sets, parts))
    return Decomposition(logic.structure_function(roots), sets, selectors, dependents)


def _coupled_set(system: System, graph: Graph, part: Part) -> CoupledSet:
    """Number the part's elements and owners from 0, so that equal parts become equal processes."""
    members = set(part.elements)
    constants = beneath(graph.elements, part.elements) - members
    positions = [*sorted(constants), *part.elements]
    local = {position: number for number, position in enumerate(positions)}
    elements, names = [], []
    owners: dict[int, int] = {}
    events: dict[int, list[int]] = {}
    for position in positions:
        element = graph.elements[position].renumbered(local.__getitem__)
        if element.event:
            owner = element.event.owner
            if owner in graph.events.unfit:
                raise _unfit(system, graph.variable_of[position])
            event = element.event._replace(owner=owners.setdefault(owner, len(owners)))
            element = element._replace(event=event)
            if not event.is_coin:
                events.setdefault(graph.variable_of[position], []).append(local[position])
        elif element.operation in (*DYNAMIC, *CREWS) and position in graph.names:
            names.append(graph.names[position])
        elements.append(element)
    ride_throughs = [
        RideThrough(output, graph.names[position], int(graph.fault_tree))
        for output, position in enumerate(part.outputs)
        if graph.elements[position].operation == "ride_through"
    ]
    outputs = tuple(local[position] for position in part.outputs)
    return CoupledSet(
        process=Process(tuple(elements), outputs, graph.fault_tree),
        owners=tuple(graph.events.owners[owner] for owner in owners),
        events={variable: tuple(own) for variable, own in events.items()},
        members=tuple(system.variables[variable].name for variable in events),
        names=tuple(names),
        ride_throughs=tuple(ride_throughs),
        has_constant_rates=graph.events.ageing.isdisjoint(owners),
    )


def _unfit(system: System, index: int) -> InputError:
    variable = system.variables[index]
    is_tested = variable.failure_model is not None and variable.failure_model.is_tested
    what = "proof tests" if is_tested else "a probability that is an expression in time"
    cause = f"{quoted(variable.name)} has {what}, which no Markov chain can hold"
    return InputError(cause, "give it constant rates", *variable.written.place)
