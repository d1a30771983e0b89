"""Find the part of a dynamic model that can affect one function."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from reliability_cli.model.dynamics import Dynamics
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.structures import dependencies


class Scope(NamedTuple):
    nodes: set[int]
    variables: set[int]

    def meets(self, other: "Scope") -> bool:
        return bool(self.nodes & other.nodes or self.variables & other.variables)


def scope_of(dynamics: Dynamics, source: StructureFunction, function: str) -> Scope:
    """Start from the function's logic, and add whatever acts on a part that is in already."""
    scope = below(dynamics, source, [dynamics.logic.roots[function]])
    couplings = list(_couplings(dynamics, source))
    while True:
        others = []
        for affected, needed in couplings:
            if affected.meets(scope):
                scope.nodes.update(needed.nodes)
                scope.variables.update(needed.variables)
            else:
                others.append((affected, needed))
        if len(others) == len(couplings):
            return scope
        couplings = others


def within(dynamics: Dynamics, scope: Scope) -> Dynamics:
    """Leave out the groups, crews, gates and constraints that act on nothing in the scope."""
    nodes, variables = scope
    return replace(
        dynamics,
        groups=tuple(group for group in dynamics.groups if nodes.issuperset(group.members)),
        crews=tuple(crew for crew in dynamics.crews if variables.issuperset(crew.members)),
        spare_gates={gate: parts for gate, parts in dynamics.spare_gates.items() if gate in nodes},
        dependencies=tuple(rule for rule in dynamics.dependencies if rule.trigger in nodes),
        restrictions=tuple(rule for rule in dynamics.restrictions if nodes.issuperset(rule.inputs)),
    )


def below(dynamics: Dynamics, source: StructureFunction, roots: Iterable[int]) -> Scope:
    nodes = dynamics.logic.nodes
    scope = Scope(set(dependencies(nodes, roots)), set())
    for position in scope.nodes:
        if nodes[position].operation == "component":
            scope.variables.add(source.components[nodes[position].name])
        elif nodes[position].operation == "input":
            scope.variables.add(source.inputs[nodes[position].name])
    return scope


def _couplings(dynamics: Dynamics, source: StructureFunction) -> Iterator[tuple[Scope, Scope]]:
    """Yield what each dynamic part acts on, with what it must know for that."""
    for group in dynamics.groups:
        yield Scope(set(), set().union(*group.contents)), below(dynamics, source, group.members)
    for crew in dynamics.crews:
        yield Scope(set(), set(crew.members)), Scope(set(), set(crew.members))
    for gate, modules in dynamics.spare_gates.items():
        affected = Scope(set(dynamics.logic.nodes[gate].arguments), set())
        for module in modules:
            affected.nodes.update(module.spare_gates)
            affected.variables.update(module.variables)
        yield affected, below(dynamics, source, [gate])
    for dependency in dynamics.dependencies:
        dependents = Scope(set(), set(dependency.dependents))
        yield dependents, below(dynamics, source, [dependency.trigger])
    for restriction in dynamics.restrictions:
        inputs = below(dynamics, source, restriction.inputs)
        yield inputs, inputs
