"""A decision diagram in the form in which it is drawn: one terminal for each level."""

from typing import NamedTuple


class DiagramNode(NamedTuple):
    layer: int  # A terminal has −1.
    label: int  # This is a terminal's level, or the variable that is tested.
    children: tuple[int, ...]  # Each state leads to a position in the list of nodes.
