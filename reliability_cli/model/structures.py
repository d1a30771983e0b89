"""The ways in which a structure function can be given. Each refers to components by name.

They compare by identity, so that a diagram can be looked up by its structure at no cost.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

Number = int | Fraction  # a fraction only where a model has capacities

COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")
CONSTRAINTS = ("fdep", "seq", "mutex")  # They have a `name`, and no output.
ORDER_GATES = ("pand", "por", "spare", *CONSTRAINTS)
DYNAMIC_OPERATIONS = frozenset(("standby", *ORDER_GATES))


class Node(NamedTuple):
    """One operation of an expression graph. Arguments are positions of earlier nodes.

    Leaves: `constant` and, by `name`, a `component`, a circuit's `input` or a `house` event.
    Until a model is resolved, there are also `copies`, such as pump[*], and a named `state`.
    Operations: `not`, `and`, `or`, `xor`, `atleast` (`value` is k), `if`, `+`, `*`, `negate`,
    the comparisons, and `between` (a value and its two bounds).
    `named` labels a block, or a gate of a fault tree; `gate` is a circuit's gate, which is the
    component of that `name`.

    The engine sees none of the `DYNAMIC_OPERATIONS`. `standby` is the group of that `name`, whose
    arguments are its members, and whose `value` is its need once the model is resolved; in a fault
    tree it is true when too few are sound. `fdep` has its trigger first, and then its dependents.
    """

    operation: str
    arguments: tuple[int, ...] = ()
    value: Number = 0
    name: str = ""
    line: int = 0


def dependencies(nodes: Sequence[Node], roots: Iterable[int]) -> list[int]:
    """Return the positions of the roots and of all that they depend on, ascending."""
    reached = set(roots)
    waiting = list(reached)
    while waiting:
        for argument in nodes[waiting.pop()].arguments:
            if argument not in reached:
                reached.add(argument)
                waiting.append(argument)
    return sorted(reached)


def named_positions(nodes: Sequence[Node]) -> dict[str, int]:
    """Return the position of each block or gate, by its name."""
    return {node.name: position for position, node in enumerate(nodes) if node.operation == "named"}


@dataclass(frozen=True, eq=False)
class Expression:
    """Functions as roots in one graph. In a fault tree, leaves and roots mean 'has failed'."""

    nodes: tuple[Node, ...]
    roots: Mapping[str, int]
    fault_tree: bool = False
    shared: bool = False  # the roots are Boolean and overlap much, so one manager builds them all


def is_dynamic(expression: Expression) -> bool:
    return any(node.operation in DYNAMIC_OPERATIONS for node in expression.nodes)


@dataclass(frozen=True, eq=False)
class Table:
    """φ for every state vector of the components, the last one changing fastest."""

    values: tuple[int, ...]


class Output(NamedTuple):
    """A PLA output: 1 on the rows in `ones` and, if `zeros` is given, wherever none of it holds.

    Whatever those say, it is 0 on the rows in `removed`.
    """

    ones: tuple[int, ...]
    zeros: tuple[int, ...] | None = None
    removed: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Cover:
    """A binary PLA: for each row, a cube with a 0, 1 or - for each component."""

    cubes: tuple[str, ...]
    outputs: Mapping[str, Output]


class Link(NamedTuple):
    component: str  # empty if the link cannot fail
    tail: int
    head: int


@dataclass(frozen=True, eq=False)
class Network:
    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    terminals: tuple[int, ...]
    directed: bool = False
    failing_nodes: Mapping[int, str] = field(default_factory=dict)  # node → component


@dataclass(frozen=True, eq=False)
class Circuit:
    nodes: tuple[Node, ...]
    inputs: tuple[str, ...]
    outputs: Mapping[str, int]
    fault: str


Structure = Expression | Table | Cover | Network | Circuit
