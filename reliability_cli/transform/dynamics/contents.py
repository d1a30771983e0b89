"""Finds the components that stop with each member of a standby group."""

from collections import Counter
from collections.abc import Iterable, Sequence

from reliability_cli.model.structures import Node, dependencies


def contents_of(nodes: Sequence[Node], roots: Iterable[int]) -> dict[int, frozenset[str]]:
    """Return the components within each member, by its position, less those that are shared.

    A part stops with a member once all its users do. Where no root names a group, the structure
    names its members in its place. That does not count as sharing, so they stop with the group.
    """
    roots = list(roots)
    groups = [position for position, node in enumerate(nodes) if node.operation == "standby"]
    if not groups:
        return {}
    unnamed = set(groups).difference(dependencies(nodes, roots))
    users = Counter(roots)
    for position in dependencies(nodes, [*roots, *groups]):
        if position not in unnamed:
            users.update(set(nodes[position].arguments))
    members = [member for group in groups for member in nodes[group].arguments]
    return {member: _stopped_with(member, nodes, users, unnamed) for member in members}


def _stopped_with(
    member: int, nodes: Sequence[Node], users: Counter[int], unnamed: set[int]
) -> frozenset[str]:
    stopped, waiting = {member}, [member]
    stopped_users: Counter[int] = Counter()
    while waiting:
        user = waiting.pop()
        for part in set(nodes[user].arguments) - stopped:
            stopped_users[part] += 1
            if user in unnamed or stopped_users[part] == users[part]:
                stopped.add(part)
                waiting.append(part)
    leaves = (nodes[position] for position in stopped)
    return frozenset(leaf.name for leaf in leaves if leaf.operation == "component")
