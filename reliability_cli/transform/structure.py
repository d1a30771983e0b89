"""A model's structure, shared by all the variants of the model that differ in data alone.

The engine keeps a diagram as long as its structure function lives, so sharing that reuses it.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from reliability_cli.errors import InputError, quoted, suggestion
from reliability_cli.model.event_trees import sequence_functions
from reliability_cli.model.model import Model
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.structures import Expression, Network, Node, Structure
from reliability_cli.model.system import Variable
from reliability_cli.transform.assemblies import expanded
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.dynamics.static_logic import static_logic
from reliability_cli.transform.dynamics.values import Quantities
from reliability_cli.transform.event_trees import Logic, with_roots
from reliability_cli.transform.functions import narrowed
from reliability_cli.transform.logic import Additions, logic_of
from reliability_cli.transform.named_states import with_state_numbers

_VARIANTS_KEPT = 16  # each may hold a diagram; a model has a few phases or house events at most
Made = TypeVar("Made")
# A value must not refer to its key, or the entry would never die: each holds a copy instead.
_variants: WeakKeyDictionary[Structure, dict[Hashable, Any]] = WeakKeyDictionary()


def written_out(
    model: Model, copies: Copies, house_events: Mapping[str, bool], quantities: Quantities
) -> Structure:
    """Return the structure with its copies, its states' numbers, house events and needs in it."""
    scales = tuple(
        (component.name, component.state_names, component.state_values)
        for component in copies.components.values()
    )
    needs = tuple((name, need.point) for (name, key), need in quantities.items() if key == "need")
    instances, switches = tuple(copies.instances.items()), tuple(house_events.items())
    return _shared(
        model.structure,
        (model.functions, scales, instances, switches, needs),
        lambda: _written_out(model, copies, house_events, quantities),
    )


def with_sequences(structure: Structure, roots: Mapping[str, Logic], shared: bool) -> Structure:
    """Add roots to a structure that is written out. With `shared`, they go into one diagram."""
    assert isinstance(structure, Expression)
    key = (*roots.items(), shared)
    return _shared(structure, key, lambda: with_roots(structure, roots.items(), shared))


def structure_function(
    model: Model,
    structure: Structure,
    functions: tuple[str, ...],
    variables: Sequence[Variable],
    additions: Additions,
) -> StructureFunction:
    """Return what the engine needs of these functions of a structure that is written out."""
    names = tuple(variable.name for variable in variables)
    kinds = tuple(variable.kind for variable in variables)
    states = tuple(variable.states for variable in variables)
    order, named_levels = model.scenario.order, len(model.level_names)

    def make() -> StructureFunction:
        values = {
            index: variable.written.state_values
            for index, variable in enumerate(variables)
            if variable.written.state_values
        }
        logic = static_logic(logic_of(structure, additions))
        function = StructureFunction(
            logic, functions, names, kinds, states, "auto", named_levels, values
        )
        indices = function.components
        causes = {}
        if not isinstance(structure, Expression):
            for member, events in additions.common_causes:
                causes[indices[member]] = tuple(indices[event] for event in events)
        positions = order if isinstance(order, str) else _positions(order, indices)
        return replace(
            function, order=positions, common_causes=causes, solver=model.scenario.solver
        )

    # A model may have more top events than variants are kept, so they share one entry.
    key = (names, kinds, states, additions, order, named_levels, model.scenario.solver)
    by_functions: dict[tuple[str, ...], StructureFunction] = _shared(structure, key, dict)
    if not by_functions:
        by_functions[functions] = make()
    elif functions not in by_functions:
        by_functions[functions] = replace(next(iter(by_functions.values())), functions=functions)
    return by_functions[functions]


def _shared(structure: Structure, key: Hashable, make: Callable[[], Made]) -> Made:
    variants = _variants.setdefault(structure, {})
    if key not in variants:
        if len(variants) >= _VARIANTS_KEPT:
            del variants[next(iter(variants))]
        variants[key] = make()
    return variants[key]


def _positions(order: Sequence[str], indices: Mapping[str, int]) -> tuple[int, ...]:
    """Number an order's variables. What it does not know, such as a common cause, goes on top."""
    ordered = set(order)
    on_top = [index for name, index in indices.items() if name not in ordered]
    return (*on_top, *(indices[name] for name in order if name in indices))


def _written_out(
    model: Model, copies: Copies, house_events: Mapping[str, bool], quantities: Quantities
) -> Structure:
    structure = model.structure
    if isinstance(structure, Expression):
        is_plain = not (copies.counted or copies.instances) and all(
            node.name in copies.components
            for node in structure.nodes
            if node.operation in ("component", "copies")
        )
        if not is_plain:
            structure = expanded(model, structure, copies)
        if any(node.operation == "state" for node in structure.nodes):
            structure = with_state_numbers(structure, copies.components)
        if quantities:
            nodes = [_with_need(node, quantities) for node in structure.nodes]
            structure = replace(structure, nodes=tuple(nodes))
        if house_events:
            nodes = [
                node._replace(value=int(house_events[node.name]))
                if node.operation == "house"
                else node
                for node in structure.nodes
            ]
            structure = replace(structure, nodes=tuple(nodes))
    elif copies.instances or (copies.counted and not isinstance(structure, Network)):
        name = next(iter(copies.instances or copies.counted))
        cause = f"{quoted(name)} is made by `{'use' if copies.instances else 'count'}`"
        raise InputError(cause, "that needs a `structure`, `paths`, `cuts` or a `fault_tree`")
    if isinstance(structure, Network):
        _check_network(structure, copies)
    _check_binary(structure, copies)
    event_tree_names = [*model.event_trees, *sequence_functions(model.event_trees)]
    return replace(narrowed(structure, model.functions, event_tree_names))  # a copy, for the cache


def _with_need(node: Node, quantities: Quantities) -> Node:
    if node.operation != "standby":
        return node
    need, value = quantities[node.name, "need"]
    if need > len(node.arguments):
        cause = f"the standby group {quoted(node.name)} needs {need:g} of {len(node.arguments)}"
        raise InputError(cause, "lower its `need`, or give it more members", *value.place)
    return node._replace(value=int(need))


def _check_network(network: Network, copies: Copies) -> None:
    for name in [*(link.component for link in network.links), *network.failing_nodes.values()]:
        if name and name not in copies.components:
            hint = suggestion(name, copies.components, "check its `count`")
            raise InputError(f"{quoted(name)} is not among the components", hint)


def _check_binary(structure: Structure, copies: Copies) -> None:
    """The readers check the components that they see; this covers those inside assemblies."""
    is_fault_tree = isinstance(structure, Expression) and structure.fault_tree
    for component in copies.components.values():
        if is_fault_tree and component.states > 2:
            cause = f"{quoted(component.name)} has {component.states} states, but events have two"
            hint = "give it q, or describe the system by a `structure`"
            raise InputError(cause, hint, *component.place)
        if component.state_values and (is_fault_tree or not isinstance(structure, Expression)):
            cause = f"{quoted(component.name)} has a `capacity`, which only a `structure` can use"
            raise InputError(cause, "give it p, q or `states`", *component.place)
