"""Finds the modules of spare gates, as Storm does (Volk, Junges and Katoen, 2018)."""

from collections.abc import Iterable, Mapping, Sequence

from reliability_cli.model.structures import CONSTRAINTS, Node


def modules_of(nodes: Sequence[Node], roots: Iterable[int]) -> dict[int, frozenset[int]]:
    """Return the events and spare gates that wait for each input of a spare gate, by position.

    What is active from the start is in no module.
    """
    gates = [position for position, node in enumerate(nodes) if node.operation == "spare"]
    if not gates:
        return {}
    below = [() if _ends_a_module(node) else node.arguments for node in nodes]
    around = [list(arguments) for arguments in below]
    for position, arguments in enumerate(below):
        for argument in arguments:
            around[argument].append(position)
    always_active = _reached(roots, around)
    inputs = {argument for gate in gates for argument in nodes[gate].arguments}
    modules: dict[int, set[int]] = {position: set() for position in inputs & always_active}
    for first in inputs:
        if first not in modules:
            connected = _reached([first], around)
            under = {position: _reached([position], below) for position in inputs & connected}
            under_none = connected.difference(*under.values())
            modules |= {position: parts | under_none for position, parts in under.items()}
    for gate in gates:  # A gate cannot wait for an input of its own.
        for argument in nodes[gate].arguments:
            modules[argument].discard(gate)
    active = _active_at_the_start(nodes, gates, modules)
    return {
        position: frozenset(
            part for part in module - active if nodes[part].operation in ("component", "spare")
        )
        for position, module in modules.items()
    }


def _ends_a_module(node: Node) -> bool:
    return node.operation == "spare" or node.operation in CONSTRAINTS


def _reached(starts: Iterable[int], neighbours: Sequence[Sequence[int]]) -> set[int]:
    reached = set(starts)
    waiting = list(reached)
    while waiting:
        fresh = set(neighbours[waiting.pop()]) - reached
        reached |= fresh
        waiting += fresh
    return reached


def _active_at_the_start(
    nodes: Sequence[Node], gates: Sequence[int], modules: Mapping[int, set[int]]
) -> set[int]:
    """Each active gate starts on its first input, which may hold further gates."""
    waiting = list(set(gates).difference(*modules.values()))
    active: set[int] = set()
    while waiting:
        fresh = modules[nodes[waiting.pop()].arguments[0]] - active
        active |= fresh
        waiting += [position for position in fresh if nodes[position].operation == "spare"]
    return active
