"""What the pictures of a structure say of standby, crews, ride-through and constraints."""

from collections.abc import Collection, Iterable

from reliability_cli.errors import listed
from reliability_cli.model.structures import CONSTRAINTS, Expression, Node, dependencies
from reliability_cli.model.system import System
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import parameters_in

_MOST_NAMED = 3
_CONSTRAINT_WORDS = {
    "fdep": "The first input fails the others",
    "seq": "These fail only from left to right",
    "mutex": "Only one of these can fail",
}


def descriptions_of(system: System) -> dict[str, str]:
    """Return those of the blocks and gates, each with its ride-through first."""
    descriptions = dict(system.descriptions)
    if system.dynamics is None:
        return descriptions
    for name, (time, value) in system.dynamics.ride_throughs.items():
        has_unit = value.literal is None and not any(parameters_in(value.steps))
        text = as_text(value) if has_unit else f"{time:g} {system.time_unit}"
        descriptions[name] = f"Ride-through {text}. {descriptions.get(name, '')}".strip()
    return descriptions


def constraints_on(structure: Expression, roots: Iterable[int]) -> list[int]:
    """Return the dependencies, sequences and exclusions that touch what lies below the roots."""
    nodes = structure.nodes
    below = {
        position: dependencies(nodes, [position])
        for position, node in enumerate(nodes)
        if node.operation in CONSTRAINTS
    }
    reached, touching = set(dependencies(nodes, roots)), []
    while fresh := [position for position, parts in below.items() if not reached.isdisjoint(parts)]:
        for position in fresh:
            reached.update(below.pop(position))
        touching += fresh
    return sorted(touching)


def constraint_words(system: System, node: Node) -> str:
    assert system.dynamics is not None
    for dependency in system.dynamics.dependencies:
        if dependency.name == node.name and dependency.probability is not None:
            return f"{_CONSTRAINT_WORDS['fdep']}, with probability {dependency.probability.point:g}"
    return _CONSTRAINT_WORDS[node.operation]


def key_to_undrawn(system: System, roots: Iterable[int]) -> list[str]:
    """Name the groups and the crews that act on the components of a picture, but are not in it."""
    if system.dynamics is None:
        return []
    assert isinstance(system.structure, Expression)
    nodes = system.structure.nodes
    drawn = {nodes[position].name for position in dependencies(nodes, roots)}

    def is_drawn(variables: Collection[int]) -> bool:
        return any(system.variables[variable].name in drawn for variable in variables)

    groups = [
        group.name
        for group in system.dynamics.groups
        if group.name not in drawn and any(map(is_drawn, group.contents))
    ]
    crews = [crew.name for crew in system.dynamics.crews if is_drawn(crew.members)]
    return [
        f"{what}, not drawn: {listed(names, _MOST_NAMED)}."
        for what, names in (("Standby groups", groups), ("Repair crews", crews))
        if names
    ]
