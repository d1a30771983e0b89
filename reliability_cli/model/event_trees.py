"""Event trees, as the paths that lead from an initiating event to its sequences."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from reliability_cli.errors import Place
from reliability_cli.model.values.value import Value

EVERY_END = "all"
Turns = tuple[tuple[str, str], ...]  # each heading that is asked, with the state that is taken


class Collected(NamedTuple):
    """A formula that a path asks about: a root of the model's fault tree."""

    root: str
    occurs: bool = True  # false on a success branch
    # The path has set these house events. A fault tree's initiators are set in the same way.
    settings: tuple[tuple[str, bool], ...] = ()


class Path(NamedTuple):
    """Its probability is that of all its formulas together, times its factors."""

    sequence: str
    turns: Turns
    formulas: tuple[Collected, ...]
    factors: tuple[Value, ...] = ()
    conditions: tuple[tuple[Value, bool], ...] = ()  # it exists if each has this truth value


class EventSequence(NamedTuple):
    ends: tuple[str, ...] = ()  # its end states
    end_groups: tuple[str, ...] = ()  # the groups of end states that hold those
    description: str = ""


class EventTree(NamedTuple):
    """What follows one initiating event, with the trees that it links to."""

    headings: Mapping[str, str]  # in their order, each with its description
    sequences: Mapping[str, EventSequence]
    paths: tuple[Path, ...]
    frequency: Value | None = None  # a year, unless it has a unit
    description: str = ""
    place: Place = Place()


def sequence_functions(trees: Mapping[str, EventTree]) -> dict[str, tuple[str, str]]:
    """Return the name of each sequence as a top event, with its initiator and its own name."""
    return {
        f"{initiator}.{name}": (initiator, name)
        for initiator, tree in trees.items()
        for name in tree.sequences
    }


def overlaps(paths: Sequence[Path]) -> list[int]:
    """Return, for each path, a bit for each path that it may overlap, itself included.

    Two paths exclude each other if one takes a formula's failure and the other its success.
    """
    takers: dict[Collected, int] = {}
    for position, path in enumerate(paths):
        for formula in path.formulas:
            takers[formula] = takers.get(formula, 0) | 1 << position
    bit_sets = []
    for path in paths:
        others = (1 << len(paths)) - 1
        for root, occurs, settings in path.formulas:
            others &= ~takers.get(Collected(root, not occurs, settings), 0)
        bit_sets.append(others)
    return bit_sets
