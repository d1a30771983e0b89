"""Warns where the order in which dependent events fail can change the answer."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from reliability_cli.errors import Problem, quoted
from reliability_cli.model.structures import dependencies
from reliability_cli.transform.dynamics.layout import Layout


def about_races(layout: Layout) -> Iterator[Problem]:
    """Two dependents race if one failure can trigger both, and a gate tells their order."""
    nodes = layout.structure.nodes
    written = list(layout.with_operation("fdep").values())
    if not written:
        return
    triggers: dict[int, list[int]] = {}
    for dependency in written:
        for dependent in dependency.arguments[1:]:
            triggers.setdefault(dependent, []).append(dependency.arguments[0])
    causes = {event: set(dependencies(nodes, above)) for event, above in triggers.items()}
    for rivals in _rivals(layout):
        sides = [
            [event for event in dependencies(nodes, [rival]) if event in causes] for rival in rivals
        ]
        if race := _race(sides, causes):
            first, second = (quoted(nodes[event].name) for event in race)
            cause = f"one failure can trigger both {first} and {second}, and their order may matter"
            hint = "they fail in the order in which the dependencies list them; check it"
            line = next(node.line for node in written if race[0] in node.arguments[1:])
            yield Problem(cause, hint, "", line)
            return


def _rivals(layout: Layout) -> Iterator[Sequence[int]]:
    """Yield the inputs of each gate of order, and the spare gates that compete for one spare."""
    for node in layout.with_operation("pand", "por", "seq", "mutex").values():
        yield node.arguments
    claimants: dict[int, list[int]] = {}
    for position, node in layout.with_operation("spare").items():
        for spare in node.arguments[1:]:
            claimants.setdefault(spare, []).append(position)
    yield from (gates for gates in claimants.values() if len(gates) > 1)


def _race(sides: Sequence[Sequence[int]], causes: dict[int, set[int]]) -> tuple[int, int] | None:
    for left, right in combinations(sides, 2):
        for first in left:
            for second in right:
                if first != second and not causes[first].isdisjoint(causes[second]):
                    return first, second
    return None
