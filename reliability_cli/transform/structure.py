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
from reliability_cli.model.structures import Expression, Network, Structure
from reliability_cli.model.system import Variable
from reliability_cli.transform.assemblies import expanded
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.event_trees import Logic, with_roots
from reliability_cli.transform.functions import narrowed
from reliability_cli.transform.logic import Additions, logic_of
from reliability_cli.transform.named_states import with_state_numbers

_VARIANTS_KEPT = 16  # each may hold a diagram; a model has a few phases or house events at most
Made = TypeVar("Made")
# A value must not refer to its key, or the entry would never die: each holds a copy instead.
_variants: WeakKeyDictionary[Structure, dict[Hashable, Any]] = WeakKeyDictionary()


def written_out(model: Model, copies: Copies, house_events: Mapping[str, bool]) -> Structure:
    """With its copies made, its states numbered and its house events set."""
    scales = tuple((c.name, c.state_names, c.state_values) for c in copies.components.values())
    key = (model.functions, scales, tuple(copies.instances.items()), tuple(house_events.items()))
    return _shared(model.structure, key, lambda: _written_out(model, copies, house_events))


def with_sequences(structure: Structure, roots: Mapping[str, Logic], shared: bool) -> Structure:
    """`structure` is written out. With `shared`, all the roots go into one diagram."""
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
    """`structure` is written out."""
    names = tuple(each.name for each in variables)
    kinds = tuple(each.kind for each in variables)
    states = tuple(each.states for each in variables)

    order, named_levels = model.scenario.order, len(model.level_names)

    def make() -> StructureFunction:
        values = {
            at: v.written.state_values for at, v in enumerate(variables) if v.written.state_values
        }
        logic = logic_of(structure, additions)
        made = StructureFunction(
            logic, functions, names, kinds, states, "auto", named_levels, values
        )
        index = made.components
        causes = {
            index[name]: tuple(map(index.__getitem__, own)) for name, own in additions.common_causes
        }
        return replace(
            made,
            order=order if isinstance(order, str) else _positions(order, made),
            common_causes={} if isinstance(structure, Expression) else causes,
        )

    # A model may have more top events than variants are kept, so they share one entry.
    key = (names, kinds, states, additions, order, named_levels)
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


def _positions(order: Sequence[str], function: StructureFunction) -> tuple[int, ...]:
    """What the order does not know, such as a common cause, goes on top."""
    known = [name for name in order if name in function.components]
    others = function.components.keys() - set(known)
    return tuple(
        function.components[n] for n in [*filter(others.__contains__, function.components), *known]
    )


def _written_out(model: Model, copies: Copies, house_events: Mapping[str, bool]) -> Structure:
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
    of_trees = [*model.event_trees, *sequence_functions(model.event_trees)]
    return replace(narrowed(structure, model.functions, of_trees))


def _check_network(network: Network, copies: Copies) -> None:
    for name in [*(link.component for link in network.links), *network.failing_nodes.values()]:
        if name and name not in copies.components:
            hint = suggestion(name, copies.components, "check its `count`")
            raise InputError(f"{quoted(name)} is not among the components", hint)


def _check_binary(structure: Structure, copies: Copies) -> None:
    """The readers check the components that they see; this covers those inside assemblies."""
    is_fault_tree = isinstance(structure, Expression) and structure.fault_tree
    for each in copies.components.values():
        if is_fault_tree and each.states > 2:
            cause = f"{quoted(each.name)} has {each.states} states, but events have two"
            raise InputError(
                cause, "give it q, or describe the system by a `structure`", *each.place
            )
        if each.state_values and (is_fault_tree or not isinstance(structure, Expression)):
            cause = f"{quoted(each.name)} has a `capacity`, which only a `structure` can use"
            raise InputError(cause, "give it p, q or `states`", *each.place)
