"""Write a condition as two-input AND gates with inverted edges, under one variable order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import zip_longest

from reliability_cli import thresholds
from reliability_cli.engine.backends.manager import Manager
from reliability_cli.engine.builders import module_diagrams
from reliability_cli.engine.builders.gates import GateBuilder, useful_counts
from reliability_cli.engine.conditions import LogicCondition
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.ordering import heuristics
from reliability_cli.engine.ordering.attempts import finish_within, run_build
from reliability_cli.engine.preprocess import modules, simplify
from reliability_cli.engine.preprocess.cone import CONSTANT, Cone, whole_cone
from reliability_cli.engine.preprocess.logic import AND, ATLEAST, FALSE, LEAF, TRUE, XOR, Logic


@dataclass(frozen=True, eq=False)
class Conjunctions:
    logic: Logic
    root: int
    arities: dict[int, int]  # the variables, top first
    parts: dict[int, Diagram]  # by variable: the modules that are solved, inner ones first

    def inputs_below(self, top: int) -> dict[int, list[int]]:
        """Return the inputs of `top` and of each literal below it, lowest first.

        An inverted AND is the OR of the inverted inputs.
        """
        inputs: dict[int, list[int]] = {}
        waiting = [top]
        while waiting:
            literal = waiting.pop()
            if literal not in inputs:
                gate = self.logic.gates[literal >> 1]
                inputs[literal] = [operand ^ (literal & 1) for operand in gate.inputs]
                waiting += inputs[literal]
        return dict(sorted(inputs.items()))

    def assembled(self, top: Diagram) -> Diagram:
        """Put the solved modules below a diagram over `arities`."""
        if self.parts.keys().isdisjoint(top.variables.tolist()):
            return top
        variable = max(self.parts) + 1
        return module_diagrams.assembled({**self.parts, variable: top}, variable)


def conjunctions_of(condition: LogicCondition, with_modules: bool = True) -> Conjunctions:
    source = condition.source
    logic, root = simplify.grouped(*simplify.simplified(condition.logic, condition.root))
    parts: dict[int, Diagram] = {}
    is_leaf = logic.gates[root >> 1].kind == LEAF
    if source.most_states > 2 or source.given_order or is_leaf or not with_modules:
        cone = whole_cone(logic, [root])
    else:
        inner = [node for node in modules.split(logic, root) if node != root >> 1]
        leaves, parts = module_diagrams.solved(
            logic, root, inner, len(source.states), _build_if_small
        )
        cone = Cone(logic, [root], leaves.get)
    is_named = source.order in heuristics.HEURISTICS
    variables = _variables(cone, str(source.order) if is_named else "greedy")
    if source.given_order:
        variables.sort(key=lambda variable: source.given_ranks.get(variable, -1))
    arities = {
        variable: 2 if variable in parts else source.states[variable] for variable in variables
    }
    expansion = _TwoInputExpansion(list(arities))
    return Conjunctions(expansion.logic, expansion.expanded(cone), arities, parts)


def _variables(cone: Cone, order: str) -> list[int]:
    if order == heuristics.FORCE and cone.gates:
        _, nodes = heuristics.ranked_orders(cone)[0]
    else:
        nodes = heuristics.by_name(cone, order)
    variables = (cone.leaves[node].variable for node in nodes)
    return [variable for variable in dict.fromkeys(variables) if variable != CONSTANT]


def _build_if_small(cone: Cone) -> Diagram | None:
    manager = Manager(dict.fromkeys(_variables(cone, "greedy"), 2))
    attempt = run_build(manager, GateBuilder(manager, math.inf).build(cone))
    return finish_within(attempt, thresholds.EXACT_MODULE_STEP_NODES, thresholds.EXACT_MODULE_NODES)


class _TwoInputExpansion:
    """This joins each gate's inputs from the deepest up, so that a leaf adds a single node."""

    def __init__(self, variables: Sequence[int]) -> None:
        self.logic = Logic()
        self._ranks = {variable: rank for rank, variable in enumerate(variables)}
        self._tops = {0: len(variables)}  # by node: the rank of its highest variable

    def expanded(self, cone: Cone) -> int:
        """Add the cone's gates to `logic`, and return the literal of its root."""
        literals = {}
        for node, (variable, state, inverted) in cone.leaves.items():
            literal = TRUE
            if variable != CONSTANT:
                literal = self.logic.leaf(variable, state)
                self._tops[literal >> 1] = self._ranks[variable]
            literals[node] = literal ^ inverted
        for node, gate in cone.gates.items():
            inputs = [literals[literal >> 1] ^ (literal & 1) for literal in gate.inputs]
            deepest_first = sorted(inputs, key=lambda literal: self._tops[literal >> 1])[::-1]
            if gate.kind == AND:
                literals[node] = self._all(deepest_first)
            elif gate.kind == XOR:
                literals[node] = self._parity(deepest_first)
            elif gate.kind == ATLEAST:
                literals[node] = self._at_least(gate.number, deepest_first)
            else:
                test, high, low = inputs
                literals[node] = self._or(self._and(test, high), low)
        return literals[cone.roots[0] >> 1] ^ (cone.roots[0] & 1)

    def _and(self, first: int, second: int) -> int:
        literal = self.logic.all_of([first, second])
        self._tops.setdefault(literal >> 1, min(self._tops[first >> 1], self._tops[second >> 1]))
        return literal

    def _or(self, first: int, second: int) -> int:
        return self._and(first ^ 1, second ^ 1) ^ 1

    def _all(self, inputs: list[int]) -> int:
        while self._count_gates(inputs) > thresholds.MAX_LINEAR_FOLD:
            pairs = zip_longest(inputs[::2], inputs[1::2], fillvalue=TRUE)
            inputs = [self._and(first, second) for first, second in pairs]
        return reduce(self._and, inputs, TRUE)

    def _count_gates(self, literals: list[int]) -> int:
        return sum(self.logic.gates[literal >> 1].kind != LEAF for literal in literals)

    def _parity(self, inputs: list[int]) -> int:
        result = FALSE
        for literal in inputs:
            result = self._or(self._and(result, literal ^ 1), self._and(result ^ 1, literal))
        return result

    def _at_least(self, k: int, inputs: list[int]) -> int:
        reached = [TRUE] + [FALSE] * k  # [j]: j or more of the inputs so far hold
        for seen, literal in enumerate(inputs, 1):
            for count in useful_counts(k, seen, len(inputs)):
                reached[count] = self._or(reached[count], self._and(reached[count - 1], literal))
        return reached[k]
