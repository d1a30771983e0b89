"""Settle a system's logic from the bottom up, in all the histories at once."""

import operator
from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reliability_cli.engine.preprocess.cone import CONSTANT, whole_cone
from reliability_cli.engine.preprocess.logic import AND, ATLEAST, LEAF, XOR, Gate, Logic
from reliability_cli.engine.preprocess.lowering import Lowering, OrderEncoding, boolean
from reliability_cli.engine.simulation.clocks import Clocks
from reliability_cli.engine.simulation.histories import Histories
from reliability_cli.errors import InputError
from reliability_cli.model.dynamics import REMEMBERING, Dynamics
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.structures import Number
from reliability_cli.numerics.precision import Array


class Values(dict[int, Array]):
    """This maps a literal to its value in each history."""

    def __missing__(self, literal: int) -> Array:
        if literal ^ 1 not in self:
            raise KeyError(literal)
        self[literal] = ~self[literal ^ 1]
        return self[literal]


class _Remembering(NamedTuple):
    position: int
    inputs: list[int]  # These are literals.
    row: int  # It is in `memory`, or for a ride-through in `remaining`.


def is_at_least(histories: Histories, clocks: Clocks, variable: int, state: int) -> Array:
    """Say in which histories a variable is in this state or a better one."""
    first, *others = clocks.of_variable[variable]
    works = ~histories.failed[first]
    for clock in others:
        works &= ~histories.failed[clock]
    return works if state == 1 else works & (histories.levels[first] >= state)


class Gates:
    """The logic is Boolean. Each node that remembers the past is a leaf, 1 while it works."""

    def __init__(
        self, dynamics: Dynamics, source: StructureFunction, nodes: Sequence[int], clocks: Clocks
    ) -> None:
        self._dynamics, self._source, self._clocks = dynamics, source, clocks
        self._lowering = Lowering(Logic())
        self._encodings: dict[int, OrderEncoding] = {}
        self._remembering: dict[int, _Remembering] = {}
        self.memory_rows: dict[int, int] = {}  # by position
        self.delays: list[float] = []  # Each timer runs for this long.
        self._claimants: dict[int, list[tuple[int, int]]] = {}  # Each is a row, with an input.
        for position in nodes:
            self._encodings[position] = self._lowered(position)
        self._wanted = [literal for gate in self._remembering.values() for literal in gate.inputs]
        self._wanted += [self._leaf(variable) for variable in self._remembering]
        self._order: list[int] = []

    def literal(self, position: int, level: Number | None = None) -> int:
        """Return the literal for a node being above 0, or at a level. `settle` then gives it."""
        encoding = self._encodings[position]
        literal = encoding.above(0) if level is None else encoding.at_least(level)
        self._wanted.append(literal)
        self._order = []
        return literal

    def settle(self, histories: Histories) -> Values:
        """Return the values, and update what the gates remember."""
        logic = self._lowering.logic
        if not self._order:
            self._order = logic.below(self._wanted)
        values = Values({0: np.zeros(len(histories), bool)})
        for node in self._order:
            gate = logic.gates[node]
            if gate.kind != LEAF:
                value = _plain_gate(gate, [values[literal] for literal in gate.inputs])
            elif gate.number in self._remembering:
                value = ~self._has_failed(self._remembering[gate.number], values, histories)
            else:
                value = is_at_least(histories, self._clocks, gate.number, gate.state)
            values[2 * node] = value
        return values

    def _leaf(self, variable: int) -> int:
        return self._lowering.logic.leaf(variable)

    def _lowered(self, position: int) -> OrderEncoding:
        source, node = self._source, self._dynamics.logic.nodes[position]
        operands = [self._encodings[argument] for argument in node.arguments]
        if node.operation == "input":
            return boolean(self._leaf(source.inputs[node.name]))
        if node.operation == "component":
            variable = source.components[node.name]
            if self._dynamics.logic.fault_tree:
                return boolean(self._leaf(variable) ^ 1)
            state_values = source.values.get(variable) or range(source.states[variable])
            return self._lowering.component(variable, state_values)
        if node.operation not in REMEMBERING:
            return self._lowering.apply(node, operands)
        if node.operation == "ride_through":
            row = len(self._clocks) + len(self.delays)
            self.delays.append(self._dynamics.ride_throughs[node.name].point)
        else:
            row = self.memory_rows[position] = len(self.memory_rows)
        if node.operation == "spare":
            for place, argument in enumerate(node.arguments):
                self._claimants.setdefault(argument, []).append((row, place))
        variable = len(source.names) + position
        inputs = [operand.above(0) for operand in operands]
        if node.operation != "ride_through":
            self._check_that_inputs_stay_failed(node.operation, inputs)
        self._remembering[variable] = _Remembering(position, inputs, row)
        return boolean(self._leaf(variable) ^ self._dynamics.logic.fault_tree)

    def _check_that_inputs_stay_failed(self, operation: str, inputs: list[int]) -> None:
        cone = whole_cone(self._lowering.logic, [literal ^ 1 for literal in inputs])
        variables = {leaf.variable for leaf in cone.leaves.values()} - {CONSTANT}
        for variable in variables - cone.positive_unate_variables():
            clocks = self._clocks.of_variables([variable])
            if not clocks or self._clocks.modes[clocks[0]].changes_in_time:
                cause = f"an input of a {operation} gate can become false again, so has no order"
                raise InputError(cause, "move the negation above that gate")

    def _has_failed(self, gate: _Remembering, values: Values, histories: Histories) -> Array:
        node = self._dynamics.logic.nodes[gate.position]
        inputs = [values[literal] for literal in gate.inputs]
        if node.operation == "ride_through":
            is_failed = inputs[0] if self._dynamics.logic.fault_tree else ~inputs[0]
            return self._has_run_out(gate.row, is_failed, histories)
        memory = histories.memory[gate.row]
        if node.operation == "spare":
            for place, is_failed in enumerate(inputs):
                is_lost = is_failed.copy()
                for row, their_place in self._claimants[node.arguments[place]]:
                    if place and row != gate.row:
                        is_lost |= histories.memory[row] == their_place
                memory += is_lost & (memory == place)
            return memory == len(inputs)
        if node.operation == "pand":
            for left, right in pairwise(inputs):
                memory |= right & ~left
            return reduce(operator.and_, inputs) & (memory == 0)
        memory |= reduce(operator.or_, inputs) & ~inputs[0]
        return inputs[0] & (memory == 0)

    def _has_run_out(self, row: int, is_failed: Array, histories: Histories) -> Array:
        """Start the timer where the structure has just failed, and reset it where that works."""
        histories.failed[row] &= is_failed
        is_running = is_failed & ~histories.failed[row]
        left = np.minimum(histories.remaining[row], self.delays[row - len(self._clocks)])
        histories.remaining[row] = np.where(is_running, left, np.inf)
        return histories.failed[row].copy()


def _plain_gate(gate: Gate, inputs: list[Array]) -> Array:
    if gate.kind == AND:
        return reduce(operator.and_, inputs)
    if gate.kind == XOR:
        return reduce(operator.xor, inputs)
    if gate.kind == ATLEAST:
        return np.array(inputs).sum(axis=0, dtype=np.min_scalar_type(len(inputs))) >= gate.number
    return inputs[0] & inputs[1] | inputs[2]
