"""Find the probable cut sets of a monotone gate graph gate by gate, with no BDD.

An OR gate has the union of its inputs' sets, and an AND gate their products. Many short sets that
overlap at random have a huge BDD, but a ZDD no larger than their list. Weights are costs, −ln w.
"""

import math
from collections.abc import Generator
from typing import Any

from reliability_cli import progress
from reliability_cli.engine import budget
from reliability_cli.engine.backends.protocol import BASE, EMPTY
from reliability_cli.engine.backends.python_zdd import PythonZdd
from reliability_cli.engine.bounds.conjunctions import conjunctions_of
from reliability_cli.engine.conditions import LogicCondition
from reliability_cli.engine.preprocess.logic import TRUE
from reliability_cli.engine.sets.zdd import Family
from reliability_cli.numerics.precision import Array

_STEPS_PER_COST = 4  # costs are rounded down to these, so that near allowances share a result
_DEAREST = 10_000  # a probability of 0 has this price, which is past that of any double
_MARGIN = 1e-6  # with this to spare, the rounding of a logarithm never loses a set

_Call = tuple[int, int, int | None]  # two families, and a product's allowance; None for a union
_Steps = Generator[_Call, int, int]


class CutSetProducts:
    def __init__(self, condition: LogicCondition) -> None:
        self._graph = graph = conjunctions_of(condition, with_modules=False)
        self._inputs = graph.inputs_below(graph.root ^ 1)
        self.variables = list(graph.arities)  # by element
        leaves = [literal for literal, operands in self._inputs.items() if not operands]
        are_failures = all(literal & 1 for literal in leaves if literal > TRUE)
        self.is_monotone = are_failures and set(graph.arities.values()) <= {2}

    @staticmethod
    def of(condition: LogicCondition) -> "CutSetProducts | None":
        """Return None unless the system fails by AND and OR of binary components' failures."""
        products = CutSetProducts(condition)
        return products if products.is_monotone else None

    def family(self, costs: Array, most: float) -> Family:
        """Return every minimal cut set that costs `most` or less, and some dearer ones.

        `costs` is by variable.
        """
        prices = [
            int(min(costs[variable] * _STEPS_PER_COST, _DEAREST)) for variable in self.variables
        ]
        algebra = _MinimalSetAlgebra(prices)
        allowance = math.floor(most * _STEPS_PER_COST + _MARGIN)
        elements = {variable: element for element, variable in enumerate(self.variables)}
        sets: dict[int, int] = {}
        for position, (literal, operands) in enumerate(self._inputs.items()):
            if literal <= TRUE:
                sets[literal] = BASE if literal else EMPTY
            elif not operands:
                element = elements[self._graph.logic.gates[literal >> 1].number]
                sets[literal] = algebra.node(element, EMPTY, BASE)
            else:
                progress.report("multiplying out the cut sets", position / len(self._inputs))
                call = sets[operands[0]], sets[operands[1]], None if literal & 1 else allowance
                sets[literal] = algebra.result(call)
        return Family(*algebra.export(sets[self._graph.root ^ 1]))


class _MinimalSetAlgebra(PythonZdd):
    """This gives the minimal sets of a union or a product of families that are minimal."""

    def __init__(self, prices: list[int]) -> None:
        super().__init__()
        self._prices = prices
        self._cheapest: list[Any] = [math.inf, 0]  # by node: the price of its cheapest set
        self._dearest: list[Any] = [-math.inf, 0]
        self._done: dict[_Call, int] = {}
        self._charged = 0

    def node(self, element: int, without: int, within: int) -> int:
        number = super().node(element, without, within)
        if number == len(self._cheapest):
            price = self._prices[element]
            self._cheapest.append(min(self._cheapest[without], self._cheapest[within] + price))
            self._dearest.append(max(self._dearest[without], self._dearest[within] + price))
        return number

    def result(self, first: _Call) -> int:
        """Each step yields the calls that it needs, so that nothing recurses."""
        waiting: list[tuple[_Call, _Steps]] = []
        call: _Call | None = first
        answer: Any = None
        while call or waiting:
            if call:
                call, answer = self._looked_up(*call)
                if answer is None:
                    waiting.append((call, self._steps(*call)))
                elif not waiting:
                    break
            try:
                call = waiting[-1][1].send(answer)
            except StopIteration as finished:
                self._done[waiting.pop()[0]] = answer = finished.value
                call = None
                work = len(self._done) + len(self._results)
                budget.spend(work - self._charged)
                self._charged = work
        return answer

    def _looked_up(self, left: int, right: int, allowance: int | None) -> tuple[_Call, int | None]:
        """Return the call in its usual form, and its result if that is trivial or known."""
        if right < left:
            left, right = right, left
        call = left, right, allowance
        if allowance is None:
            if left <= BASE or left == right:
                return call, (BASE if left == BASE else right)
        elif allowance < self._cheapest[left] or allowance < self._cheapest[right]:
            return call, EMPTY
        elif allowance >= (dearest := self._dearest[left] + self._dearest[right]):
            if left in (BASE, right):
                return call, right
            call = left, right, dearest
        return call, self._done.get(call)

    def _steps(self, left: int, right: int, allowance: int | None) -> _Steps:
        """Expand one call. With F₀ the sets without the top element and F₁ the rest with it:

        (F ∪ G)ᵢ = Fᵢ ∪ Gᵢ;  (F · G)₀ = F₀ · G₀;  (F · G)₁ = F₁ · (G₀ ∪ G₁) ∪ F₀ · G₁
        """
        element, left_without, left_within = self._table[left]
        right_element, right_without, right_within = self._table[right]
        if right_element < element:
            element, left_without, left_within = right_element, left, EMPTY
        elif right_element > element:
            right_without, right_within = right, EMPTY
        without = yield left_without, right_without, allowance
        if allowance is None:
            within = yield left_within, right_within, None
        else:
            allowance -= self._prices[element]
            within = yield left_without, right_within, allowance
            if left_within != EMPTY:
                either = yield right_without, right_within, None
                product = yield left_within, either, allowance
                within = yield within, product, None
        return self.node(element, without, self.without_supersets(within, without))
