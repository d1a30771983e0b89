"""The state of a network's frontier is all that the decided links mean for the undecided ones.

The frontier is the nodes that have both decided and undecided links. Each class here holds all
the distinct states at one depth. `decide` gives, for each of them and for a failed and a working
component, the position of the next state plus 2, or a terminal: 0 failed, 1 connected.
"""

from collections.abc import Iterable
from itertools import compress
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.diagram.arrays import distinct_rows
from reliability_cli.model.structures import Network
from reliability_cli.numerics.precision import Array


class Decision(NamedTuple):
    """A layer decides a link from `tail` to `head`, or a node if the two are equal."""

    component: int
    tail: int
    head: int
    entering: tuple[int, ...]  # the nodes that join the frontier before it
    leaving: tuple[int, ...]  # the nodes that leave the frontier after it
    all_entered: bool  # every terminal has been on the frontier, and its own state is decided
    can_fail: bool = True  # if not, it is a link with no component, and both outcomes are alike


class Undirected:
    """A state partitions the frontier into connected blocks, as a row with a cell for each node.

    A cell is 0 if the node has failed. Otherwise it is 2·b + t, where b is the first place of the
    node's block, counted from 1, and t is 1 if the block holds a terminal.
    """

    nodes_per_state = 4  # a state takes about as long to make as this many nodes of a BDD

    def __init__(self, network: Network) -> None:
        self.terminals = set(network.terminals)
        self.nodes: list[int] = []
        self.states = np.zeros((1, 0), np.int16)

    def decide(self, decision: Decision) -> Array:
        for node in decision.entering:
            self.nodes.append(node)
            cell = 2 * len(self.nodes) + (node in self.terminals)
            self.states = np.insert(self.states, len(self.nodes) - 1, cell, axis=1)
        count = len(self.states)
        rows = np.vstack([self.states, self.states])
        is_cut = np.zeros(2 * count, bool)
        tail, head = self.nodes.index(decision.tail), self.nodes.index(decision.head)
        if tail == head:
            rows[:count, tail] = 0
            is_cut[:count] = decision.tail in self.terminals
        else:
            tail_cell, head_cell = self.states[:, [tail]], self.states[:, [head]]
            joined = np.minimum(tail_cell, head_cell) | ((tail_cell | head_cell) & 1)
            is_in_either_block = (self.states == tail_cell) | (self.states == head_cell)
            is_joined = is_in_either_block & (tail_cell > 0) & (head_cell > 0)
            rows[count:] = np.where(is_joined, joined, self.states)
            if not decision.can_fail:
                rows[:count] = rows[count:]
        terminal_blocks = (rows == 2 * np.arange(1, len(self.nodes) + 1) + 1).sum(axis=1)
        is_connected = ~is_cut & (terminal_blocks == 1) & decision.all_entered
        for node in decision.leaving:
            rows = self._without(rows, self.nodes.index(node), is_cut)
            self.nodes.remove(node)
        is_open = ~(is_connected | is_cut)
        self.states, positions = distinct_rows(rows[is_open])
        outcomes = is_connected.astype(np.intp)
        outcomes[is_open] = positions + 2
        return outcomes.reshape(2, count).T

    def keep(self, is_kept: Array) -> None:
        self.states = self.states[is_kept]

    @staticmethod
    def _without(rows: Array, place: int, is_cut: Array) -> Array:
        """Drop a place; `is_cut` gains the rows in which a terminal's block ends with it."""
        cell, rows = rows[:, [place]], np.delete(rows, place, axis=1)
        is_same_block = (rows == cell) & (cell > 0)
        is_cut |= (cell[:, 0] & 1).astype(bool) & ~is_same_block.any(axis=1)
        if not rows.shape[1]:
            return rows
        # The dropped cell's block takes the name of its first remaining place. Later ones move up.
        first_place = is_same_block.argmax(axis=1, keepdims=True) + 1
        renamed = (2 * first_place + (cell & 1)).astype(np.int16)
        shifted = np.where(rows >> 1 > place + 1, rows - 2, rows)
        return np.where(is_same_block, renamed, shifted)


class _Reachability(NamedTuple):
    """Sets of frontier nodes are bit masks over their places."""

    reached: int  # from the source
    failed: int
    predecessors: tuple[int, ...]  # for each unreached place, those that reach it, and itself
    pending: frozenset[int]  # for each unreached terminal, the places that reach it


class Directed:
    """A state tells which nodes the source has reached, and which could reach the others."""

    nodes_per_state = 40  # these are made in plain Python

    def __init__(self, network: Network) -> None:
        self.source, self.terminals = network.terminals[0], set(network.terminals)
        self.nodes: list[int] = []
        self.has_source = False
        self.states = [_Reachability(0, 0, (), frozenset())]

    def decide(self, decision: Decision) -> Array:
        for node in decision.entering:
            self.states = [self._with_node(state, node) for state in self.states]
            self.nodes.append(node)
            self.has_source |= node == self.source
        tail, head = self.nodes.index(decision.tail), self.nodes.index(decision.head)
        leaving = sorted(map(self.nodes.index, decision.leaving), reverse=True)
        numbers: dict[_Reachability, int] = {}

        def outcome(state: _Reachability) -> int:
            if decision.all_entered and not state.pending:
                return 1
            for place in leaving:
                state = _without(state, place)
            if 0 in state.pending or (self.has_source and not state.reached):
                return 0
            return numbers.setdefault(state, len(numbers) + 2)

        if not decision.can_fail:
            successors = [outcome(_linked(state, tail, head)) for state in self.states]
            outcomes = [(linked, linked) for linked in successors]
        elif tail != head:
            outcomes = [
                (outcome(state), outcome(_linked(state, tail, head))) for state in self.states
            ]
        elif decision.tail in self.terminals:
            outcomes = [(0, outcome(state)) for state in self.states]
        else:
            with_failure = [
                state._replace(failed=state.failed | 1 << tail) for state in self.states
            ]
            outcomes = [
                (outcome(failed), outcome(working))
                for failed, working in zip(with_failure, self.states)
            ]
        for place in leaving:
            del self.nodes[place]
        self.states = list(numbers)
        return np.array(outcomes, np.intp).reshape(-1, 2)

    def keep(self, is_kept: Array) -> None:
        self.states = list(compress(self.states, is_kept))

    def _with_node(self, state: _Reachability, node: int) -> _Reachability:
        bit = 1 << len(self.nodes)
        if node == self.source:
            return state._replace(
                reached=state.reached | bit, predecessors=(*state.predecessors, 0)
            )
        pending = state.pending | {bit} if node in self.terminals else state.pending
        return state._replace(predecessors=(*state.predecessors, bit), pending=pending)


def _linked(state: _Reachability, tail: int, head: int) -> _Reachability:
    """Return the state after a working link from the place `tail` to the place `head`."""
    reached, failed, predecessors, pending = state
    bit = 1 << head
    if failed & (bit | 1 << tail) or reached & bit:
        return state
    if reached >> tail & 1:
        reached |= sum(1 << place for place, mask in enumerate(predecessors) if mask & bit)
        predecessors = tuple(0 if mask & bit else mask for mask in predecessors)
        pending = frozenset(mask for mask in pending if not mask & bit)
        return _Reachability(reached, failed, predecessors, pending)
    reaching_tail = predecessors[tail]
    predecessors = tuple(mask | reaching_tail if mask & bit else mask for mask in predecessors)
    pending = _minimal_masks(mask | reaching_tail if mask & bit else mask for mask in pending)
    return _Reachability(reached, failed, predecessors, pending)


def _without(state: _Reachability, place: int) -> _Reachability:
    below = (1 << place) - 1

    def without_place(mask: int) -> int:
        return (mask & below) | (mask >> 1 & ~below)

    predecessors = tuple(
        map(without_place, state.predecessors[:place] + state.predecessors[place + 1 :])
    )
    pending = _minimal_masks(map(without_place, state.pending))
    return _Reachability(
        without_place(state.reached), without_place(state.failed), predecessors, pending
    )


def _minimal_masks(pending: Iterable[int]) -> frozenset[int]:
    """Drop supersets: once a place of the smaller set is reached, so is one of the larger."""
    masks = frozenset(pending)
    if len(masks) < 2:
        return masks
    return frozenset(
        mask
        for mask in masks
        if not any(subset != mask and subset & mask == subset for subset in masks)
    )
