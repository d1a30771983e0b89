"""Every analysis sees a system in this form: a decision diagram in flat arrays."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliability_cli.numerics.precision import Array

MODULE = -1  # in `Diagram.variables`: the layer tests a module, not a variable


class Module(NamedTuple):
    """A module shares no variable with the rest, and a higher layer tests its outcome."""

    layer: int  # the layer that tests it
    root: int
    first_layer: int  # its own layers are first_layer…end_layer − 1
    end_layer: int


@dataclass(frozen=True, eq=False)
class Diagram:
    """Nodes 0 and 1 are the terminals; the rest follow layer by layer, children before parents.

    A node has one child for each state of its variable, and there are no complement edges.
    Every node can be reached from a root or from a module's root.
    """

    children: Array  # [state, node]; past a variable's last state, the last child is repeated
    starts: Array  # layer l holds the nodes starts[l]…starts[l + 1] − 1
    variables: Array  # [layer]: a variable of the structure function, or MODULE
    arities: Array  # [layer]: the number of states
    positive_unate: Array  # [layer]: a better state is known never to lower the function
    roots: Array
    modules: tuple[Module, ...] = ()  # inner ones first

    @property
    def size(self) -> int:
        """Return the number of nodes, terminals included."""
        return int(self.children.shape[1])

    @property
    def depth(self) -> int:
        return len(self.variables)

    @cached_property
    def layer_of(self) -> Array:
        """Return each node's layer; the terminals have −1."""
        return np.repeat(np.arange(-1, self.depth), np.diff(self.starts, prepend=0))

    @cached_property
    def spans(self) -> list[tuple[int, int]]:
        """Return each layer's first node, and the node after its last."""
        bounds = self.starts.tolist()
        return list(itertools.pairwise(bounds))

    @property
    def first_top_layer(self) -> int:
        """Return the lowest layer that belongs to no module."""
        return self.modules[-1].end_layer if self.modules else 0

    @cached_property
    def module_roots(self) -> dict[int, int]:
        """Return each module's root, by the layer that tests the module."""
        return {module.layer: module.root for module in self.modules}

    def top_down_arities(self) -> dict[int, int]:
        """Return the variable order, top first, with each variable's number of states.

        A module's variables take the place of the layer that tests the module.
        """
        modules = {module.layer: module for module in self.modules}
        variables, arities = self.variables.tolist(), self.arities.tolist()
        order = {}
        waiting = list(range(self.first_top_layer, self.depth))
        while waiting:
            layer = waiting.pop()
            if layer in modules:
                waiting += range(modules[layer].first_layer, modules[layer].end_layer)
            else:
                order[variables[layer]] = arities[layer]
        return order

    def component_layers(self, is_component: Array) -> Array:
        """Mark the layers that test a component or a module, given the marks by variable."""
        return np.append(is_component, True)[self.variables]  # MODULE indexes the last entry

    def by_node(self, by_layer: Array) -> Array:
        """Return each node's entry for its layer; the terminals get 0 or false."""
        return np.append(by_layer, by_layer.dtype.type(0))[self.layer_of]

    def layers(self) -> Iterator[tuple[int, list[list[int]]]]:
        """Yield each layer, bottom first, with each of its nodes' children as plain lists."""
        for layer, (start, end) in enumerate(self.spans):
            yield layer, self.children[: self.arities[layer], start:end].T.tolist()

    def child_lists(self) -> list[list[int]]:
        """Return each node's children; the terminals have none."""
        children: list[list[int]] = [[], []]
        for _, nodes in self.layers():
            children += nodes
        return children

    def edges(self) -> tuple[Array, Array]:
        """Return the state and the source node of every edge, sorted by state."""
        is_edge = np.arange(len(self.children))[:, None] < self.by_node(self.arities)
        states, sources = np.nonzero(is_edge)
        return states, sources

    def level_at(self, states: Sequence[int]) -> int:
        """Return φ at a state vector: the number of roots 'φ ≥ j' that are 1 there."""
        assert not self.modules
        nodes = self.roots
        by_node = self.by_node(np.asarray(states)[self.variables])
        while (nodes > 1).any():
            nodes = self.children[by_node[nodes], nodes]
        return int(nodes.sum())

    def with_roots(self, roots: Sequence[int] | Array) -> "Diagram":
        """Return the part below these nodes. A diagram with modules must keep its one root."""
        if np.array_equal(roots, self.roots):
            return self
        return replace(self, roots=np.asarray(roots, np.intp)).pruned()

    def reached(self, roots: Sequence[int] | Array) -> Array:
        """Mark the terminals, these nodes, and all below them."""
        reached = np.zeros(self.size, bool)
        reached[:2] = reached[roots] = True
        for start, end in reversed(self.spans):
            reached[self.children[:, start:end][:, reached[start:end]]] = True
        return reached

    def pruned(self) -> "Diagram":
        """Return the diagram without the nodes and layers that no root reaches."""
        assert not self.modules
        reached = self.reached(self.roots)
        renumbered = np.cumsum(reached) - 1
        widths = np.bincount(self.layer_of[reached][2:], minlength=self.depth)
        kept = widths > 0
        return Diagram(
            renumbered[self.children[:, reached]],
            starts_of(widths[kept]),
            self.variables[kept],
            self.arities[kept],
            self.positive_unate[kept],
            renumbered[self.roots],
        )

    def negated(self) -> "Diagram":
        assert not self.modules
        children = np.where(self.children < 2, 1 - self.children, self.children)
        children[:, :2] = [0, 1]
        roots = np.where(self.roots < 2, 1 - self.roots, self.roots)
        return replace(
            self, children=children, roots=roots, positive_unate=np.zeros(self.depth, bool)
        )

    def part(self, first_layer: int, end_layer: int, roots: Sequence[int] | Array) -> "Diagram":
        """Return one module, or the top, as a diagram whose variables are these layers' numbers."""
        start, end = self.starts[first_layer], self.starts[end_layer]

        def shifted(nodes: Array) -> Array:
            return np.where(nodes < 2, nodes, nodes - start + 2)

        return Diagram(
            np.hstack([self.children[:, :2], shifted(self.children[:, start:end])]),
            self.starts[first_layer : end_layer + 1] - start + 2,
            np.arange(first_layer, end_layer),
            self.arities[first_layer:end_layer],
            self.positive_unate[first_layer:end_layer],
            shifted(np.asarray(roots, np.intp)),
        )


def starts_of(widths: Sequence[int] | Array) -> Array:
    """Return `Diagram.starts` for layers with these numbers of nodes."""
    return np.cumsum([2, *widths], dtype=np.intp)


def terminals(states: int) -> Array:
    """Return the first two columns of `Diagram.children`: a terminal is its own child."""
    return np.tile(np.arange(2), (states, 1))


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """Return the distinct rows, and each row's position among them."""
    if not rows.shape[1]:
        return rows[:1], np.zeros(len(rows), np.intp)
    base = int(rows.max(initial=0)) + 1
    if base ** rows.shape[1] < 2**63:  # a row fits one integer, which sorts faster than bytes
        keys = rows @ base ** np.arange(rows.shape[1], dtype=np.int64)
    else:
        keys = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    _, first, positions = np.unique(keys, return_index=True, return_inverse=True)
    return rows[first], positions


class LayerBuilder:
    """This builds a reduced diagram from the bottom, a layer at a time."""

    def __init__(self) -> None:
        self._layers: list[tuple[int, Array]] = []
        self._size = 2

    def add(self, variable: int, children: Array) -> Array:
        """Return the node for each row of [row, state]. Equal children give that child."""
        nodes = children[:, 0].astype(np.intp)
        redundant = (nodes == children.T).all(axis=0)
        if not redundant.all():
            distinct, positions = distinct_rows(children[~redundant])
            nodes[~redundant] = positions + self._size
            self._layers.append((variable, distinct.T))
            self._size += len(distinct)
        return nodes

    def finish(self, roots: Sequence[int] | Array, positive_unate: bool = False) -> Diagram:
        """Return the diagram of all that was added; `pruned` drops what cannot be reached."""
        arities = np.array([len(children) for _, children in self._layers], np.intp)
        states = np.arange(arities.max(initial=2))
        padded = [children[np.minimum(states, len(children) - 1)] for _, children in self._layers]
        return Diagram(
            np.hstack([terminals(len(states)), *padded]),
            starts_of([children.shape[1] for children in padded]),
            np.array([variable for variable, _ in self._layers], np.intp),
            arities,
            np.full(len(arities), positive_unate),
            np.asarray(roots, np.intp),
        )


def of_variable(variable: int) -> Diagram:
    """Return the function that is this binary variable itself."""
    return replace(placeholder([variable]), roots=np.array([2]), positive_unate=np.ones(1, bool))


def placeholder(variables: Iterable[int]) -> Diagram:
    """Return the constant 0 with a layer for each variable, to stand in for an unbuilt diagram."""
    builder = LayerBuilder()
    for variable in variables:
        builder.add(variable, np.array([[0, 1]]))
    return builder.finish([0])
