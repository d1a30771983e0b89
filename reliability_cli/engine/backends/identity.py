"""Find the equal ones among many functions of one manager, on any back end."""

from collections.abc import Hashable, Sequence
from typing import Any

from reliability_cli.engine.backends.protocol import Function


def distinct(functions: Sequence[Function]) -> tuple[list[Function], list[int]]:
    """Return the distinct functions, and the position of each given one among them."""
    keys: Sequence[Any] = functions
    if keys and not isinstance(keys[0], Hashable):
        # An OxiDD handle's node changes as its store grows, which it cannot do meanwhile.
        keys = [handle.node for handle in keys]
    numbers: dict[Any, int] = {}
    positions = [numbers.setdefault(key, len(numbers)) for key in keys]
    return list(dict(zip(positions, functions)).values()), positions
