"""These protocols are all that the engine asks of a decision-diagram library.

Bits and elements are numbered from 0. A back end hands out its library's own nodes, and may bind
these methods straight to the library's, so the protocol adds no cost to an operation.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple, Protocol, Self, TypeVar

from reliability_cli.numerics.precision import Array


class Function(Protocol):
    """A Boolean function belongs to one `Bdd`. Equal functions compare equal."""

    def __invert__(self) -> Self: ...

    def __and__(self, other: Self, /) -> Self: ...

    def __or__(self, other: Self, /) -> Self: ...


class NodeTable(NamedTuple):
    """The table holds BDD nodes with complement edges. Node 0 is the constant 1.

    An edge is 2·node + 1, or 2·node if it is complemented: so edge 1 is true, and edge 0 false.
    The table may hold nodes that no root reaches.
    """

    bit: Array  # [node]; −1 for the constant
    low: Array  # [node]: an edge
    high: Array  # [node]: an edge
    roots: Array  # edges


class Bdd(Protocol):
    """The manager has a fixed number of bits, with bit 0 on top until it is sifted.

    It never reorders by itself. If its room for nodes is fixed, it raises MemoryError when full.
    """

    @property
    def true(self) -> Function: ...

    @property
    def false(self) -> Function: ...

    def bit(self, bit: int, /) -> Function:
        """Return the function that is 1 where this bit is."""

    def cube(self, bits: Sequence[int], pattern: str, /) -> Function:
        """Return a product of literals; `pattern` has a 0, 1 or - for each of the bits."""

    def ite(self, condition: Function, high: Function, low: Function, /) -> Function: ...

    def xor(self, left: Function, right: Function, /) -> Function: ...

    def restrict(self, function: Function, values: Mapping[int, bool], /) -> Function:
        """Return the cofactor for one or more bits."""

    def and_exists(self, left: Function, right: Function, bits: Sequence[int], /) -> Function:
        """Return the relational product ∃ bits: left ∧ right."""

    def node_count(self, function: Function, /) -> int:
        """Return the size of one function, the constant included."""

    def keys(self, functions: Sequence[Function], /) -> Sequence[Hashable]:
        """Return a key for each, the same for equal functions. The next operation voids them."""

    def live_nodes(self) -> int:
        """Return the size of all the functions held."""

    def top_level(self, function: Function, /) -> int:
        """Return the level of the top node: 0 is the top, and a constant is below every bit."""

    def level_of(self, bit: int, /) -> int: ...

    def sift(self) -> None:
        """Improve the order of the bits. Every function keeps its meaning."""

    def export(self, roots: Sequence[Function], /) -> NodeTable: ...


EMPTY, BASE = 0, 1  # the terminals of a ZDD: the family of no sets, and that of the empty set alone
ZddNode = tuple[int, int, int]  # an element, the sets without it, and the rest of those with it
Sets = TypeVar("Sets")


class Zdd(Protocol[Sets]):
    """The store holds families of sets, with element 0 on top. `Sets` is a family's handle."""

    @property
    def empty(self) -> Sets: ...

    @property
    def base(self) -> Sets: ...

    def node(self, element: int, without: Sets, within: Sets, /) -> Sets:
        """Return the sets of `without`, and those of `within` with the element added."""

    def without_supersets(self, family: Sets, other: Sets, /) -> Sets:
        """Return the sets of `family` that hold no set of `other`.

        In neither family may one set hold another.
        """

    def export(self, root: Sets, /) -> tuple[list[ZddNode], int]:
        """Return the nodes below a root, terminals and children first, and the root's number."""
