"""The ways in which a structure function can be given."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")


class Node(NamedTuple):
    """One operation of an expression graph. Arguments are positions of earlier nodes.

    Leaves: `component` and `input` (`value` is the index), `constant`.
    Operations: `not`, `and`, `or`, `xor`, `atleast` (`value` is k), `if`, `+`, `*`, `negate`,
    the comparisons, and `between` (a value and its two bounds).
    `named` labels a block or a gate of a fault tree; `gate` is a circuit's
    gate, whose `value` is its component.
    """

    operation: str
    arguments: tuple[int, ...] = ()
    value: int = 0
    name: str = ""
    line: int = 0


@dataclass(frozen=True)
class Expression:
    """Functions as roots in one graph. In a fault tree, leaves and roots mean 'has failed'."""

    nodes: tuple[Node, ...]
    roots: Mapping[str, int]
    fault_tree: bool = False


@dataclass(frozen=True)
class Table:
    """φ for every state vector, the last component changing fastest."""

    values: tuple[int, ...]


class Output(NamedTuple):
    """A PLA output: 1 on the rows in `ones` and, if `zeros` is given, wherever none of it holds."""

    ones: tuple[int, ...]
    zeros: tuple[int, ...] | None = None


@dataclass(frozen=True)
class Cover:
    """A binary PLA: a cube of 0, 1 and - for each row."""

    cubes: tuple[str, ...]
    outputs: Mapping[str, Output]


class Link(NamedTuple):
    component: int
    tail: int
    head: int


@dataclass(frozen=True)
class Network:
    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    terminals: tuple[int, ...]
    directed: bool = False
    failing_nodes: Mapping[int, int] = field(default_factory=dict)  # node → component


@dataclass(frozen=True)
class Circuit:
    nodes: tuple[Node, ...]
    inputs: tuple[str, ...]
    outputs: Mapping[str, int]
    fault: str
    input_ones: tuple[float, ...]  # the probability that each input is 1


Structure = Expression | Table | Cover | Network | Circuit
