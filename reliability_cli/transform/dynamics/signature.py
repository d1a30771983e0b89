"""Tells whether two systems have the same standby groups, crews and gates of order."""

from collections.abc import Hashable, Iterable

from reliability_cli.model.dynamics import REMEMBERING, Dynamics
from reliability_cli.model.structures import dependencies
from reliability_cli.model.system import System

_IN_ANY_ORDER = ("and", "or", "xor", "atleast", "+", "*")


def changed_dynamics(old: System, new: System, old_function: str, new_function: str) -> list[str]:
    """Name the kinds of part that differ. Their own names, and all times and chances, may change.

    Logic counts as the same only where it is written alike, but for names and the order of inputs.
    """
    numbers: dict[Hashable, int] = {}
    before, after = _parts(old, old_function, numbers), _parts(new, new_function, numbers)
    return [kind for kind in before | after if before.get(kind) != after.get(kind)]


def _parts(system: System, function: str, numbers: dict[Hashable, int]) -> dict[str, object]:
    dynamics = system.dynamics
    if dynamics is None:
        return {}
    meanings = _meanings(dynamics, numbers)

    def names(variables: Iterable[int]) -> tuple[str, ...]:
        return tuple(system.variables[variable].name for variable in variables)

    def logic(positions: Iterable[int]) -> tuple[int, ...]:
        return tuple(meanings[position] for position in positions)

    nodes, roots = dynamics.logic.nodes, dynamics.logic.roots
    tops = [roots[function]] if function in roots else list(roots.values())
    below = dependencies(nodes, tops)
    remembers = any(nodes[position].operation in REMEMBERING for position in below)
    parts: dict[str, object] = {
        "standby groups": {
            (logic(group.members), group.need, *map(frozenset, map(names, group.contents)))
            for group in dynamics.groups
        },
        "crews": {(names(crew.members), crew.size, crew.priority) for crew in dynamics.crews},
        "ride-through or gates of order": logic(tops) if remembers else (),
        "spare gates": set(logic(dynamics.spare_gates)),
        "dependencies": [
            (meanings[dependency.trigger], names(dependency.dependents))
            for dependency in dynamics.dependencies
        ],
        "restrictions": {(rule.kind, logic(rule.inputs)) for rule in dynamics.restrictions},
    }
    return {kind: description for kind, description in parts.items() if description}


def _meanings(dynamics: Dynamics, numbers: dict[Hashable, int]) -> list[int]:
    """Number the nodes so that those which are written alike, in either system, are equal."""
    meanings: list[int] = []
    for node in dynamics.logic.nodes:
        operands = [meanings[argument] for argument in node.arguments]
        if node.operation == "named":
            meanings.append(operands[0])
            continue
        if node.operation in _IN_ANY_ORDER:
            operands.sort()
        name = node.name if node.operation in ("component", "input") else ""
        key = (node.operation, node.value, name, *operands)
        meanings.append(numbers.setdefault(key, len(numbers)))
    return meanings
