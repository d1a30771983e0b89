"""Lower expressions over integers to Boolean logic, with one function for each 'value ≥ v'."""

import operator
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import chain, product, starmap
from typing import NamedTuple

from reliability_cli import limits
from reliability_cli.engine.preprocess.logic import FALSE, TRUE, Logic
from reliability_cli.errors import InputError
from reliability_cli.model.structures import COMPARISONS, Node, Number

_LARGEST_VALUE = 10**18  # repeated products would otherwise grow without bound
# A sum may take more values than a system has levels, since a comparison can still follow it.
_VALUES_PER_LEVEL = 10


class OrderEncoding(NamedTuple):
    """A number that depends on the components has a literal for each 'value ≥ level'."""

    levels: Sequence[Number]  # the values that it may take, ascending
    thresholds: Sequence[int]  # the literal for each level; the first is TRUE

    def above(self, level: Number) -> int:
        position = bisect_right(self.levels, level)
        return self.thresholds[position] if position < len(self.levels) else FALSE

    def at_least(self, level: Number) -> int:
        position = bisect_left(self.levels, level)
        return self.thresholds[position] if position < len(self.levels) else FALSE

    @property
    def is_boolean(self) -> bool:
        return len(self.levels) <= 2 and self.levels[0] in (0, 1) and self.levels[-1] in (0, 1)


def boolean(literal: int) -> OrderEncoding:
    """Return the number that is 1 where the literal holds, and 0 elsewhere."""
    if literal in (FALSE, TRUE):
        return OrderEncoding((literal,), (TRUE,))
    return OrderEncoding((0, 1), (TRUE, literal))


class Lowering:
    def __init__(self, logic: Logic) -> None:
        self.logic = logic

    def component(self, variable: int, values: Sequence[Number]) -> OrderEncoding:
        """`values` has what each state stands for."""
        leaves = [self.logic.leaf(variable, state) for state in range(1, len(values))]
        return OrderEncoding(tuple(values), (TRUE, *leaves))

    def apply(self, node: Node, operands: Sequence[OrderEncoding]) -> OrderEncoding:
        """Return the value of any node that is not a component, an input or a circuit's gate."""
        logic = self.logic
        match node.operation:
            case "named":
                return operands[0]
            case "and":
                return self._by_level(operands, logic.all_of)
            case "or":
                return self._by_level(operands, logic.any_of)
            case "atleast":
                return self._by_level(
                    operands, lambda literals: logic.at_least(int(node.value), literals)
                )
            case "constant":
                return OrderEncoding((node.value,), (TRUE,))
            case "not":
                return boolean(self._boolean_literals(node, operands)[0] ^ 1)
            case "xor":
                return boolean(logic.xor(self._boolean_literals(node, operands)))
            case "if":
                condition = self._compare("!=", operands[0], boolean(FALSE))
                return self._by_level(
                    operands[1:], lambda literals: logic.ite(condition, *literals)
                )
            case "negate":
                return _negated(operands[0])
            case "+":
                return reduce(lambda rest, first: self._sum(first, rest), reversed(operands))
            case "*":
                return reduce(lambda rest, first: self._product(first, rest), reversed(operands))
            case "between":
                value, least, most = operands
                bounds = self._compare(">=", value, least), self._compare("<=", value, most)
                return boolean(logic.all_of(bounds))
        assert node.operation in COMPARISONS
        return boolean(self._compare(node.operation, *operands))

    def _by_level(
        self, operands: Sequence[OrderEncoding], join: Callable[[list[int]], int]
    ) -> OrderEncoding:
        """Apply an operation that is ≥ v exactly when a function of 'operand ≥ v' holds."""
        levels = operands[0].levels
        if all(operand.levels == levels for operand in operands):
            columns = range(1, len(levels))
            joined = [
                join([operand.thresholds[column] for operand in operands]) for column in columns
            ]
        else:
            levels = sorted(set(chain.from_iterable(operand.levels for operand in operands)))
            joined = [
                join([operand.at_least(level) for operand in operands]) for level in levels[1:]
            ]
        return _trimmed(levels, [TRUE, *joined])

    @staticmethod
    def _boolean_literals(node: Node, operands: Sequence[OrderEncoding]) -> list[int]:
        if not all(operand.is_boolean for operand in operands):
            raise InputError(
                f"`{node.operation}` is applied to a value with more than the states 0 and 1",
                "compare first, as in x == 0 or x >= 1; 2 - x reverses three states",
                line=node.line,
            )
        return [operand.at_least(1) for operand in operands]

    def _sum_at_least(self, first: OrderEncoding, rest: OrderEncoding, total: Number) -> int:
        """Return the literal of 'first + rest ≥ total'."""
        literal = rest.at_least(total - first.levels[0])
        for level, reached in zip(first.levels[1:], first.thresholds[1:]):
            literal = self.logic.monotone_ite(reached, rest.at_least(total - level), literal)
        return literal

    def _sum(self, first: OrderEncoding, rest: OrderEncoding) -> OrderEncoding:
        levels = _possible_values(first, rest, operator.add)
        return OrderEncoding(
            levels, [TRUE, *(self._sum_at_least(first, rest, total) for total in levels[1:])]
        )

    def _product(self, first: OrderEncoding, rest: OrderEncoding) -> OrderEncoding:
        levels = _possible_values(first, rest, operator.mul)
        is_monotone = first.levels[0] >= 0 and rest.levels[0] >= 0
        select = self.logic.monotone_ite if is_monotone else self.logic.ite

        def scaled_at_least(factor: Number, total: Number) -> int:
            if not factor:
                return int(total <= 0)
            bound = Fraction(total, factor) if total % factor else total // factor
            return rest.at_least(bound) if factor > 0 else rest.above(bound) ^ 1

        def product_at_least(total: Number) -> int:
            literal = scaled_at_least(first.levels[0], total)
            for factor, reached in zip(first.levels[1:], first.thresholds[1:]):
                literal = select(reached, scaled_at_least(factor, total), literal)
            return literal

        return OrderEncoding(levels, [TRUE, *map(product_at_least, levels[1:])])

    def _compare(self, sign: str, left: OrderEncoding, right: OrderEncoding) -> int:
        if sign in ("==", "!="):
            both = self._compare(">=", left, right), self._compare(">=", right, left)
            equal = self.logic.all_of(both)
            return equal if sign == "==" else equal ^ 1
        if sign in (">", "<="):
            left, right = right, left
        at_least = self._sum_at_least(left, _negated(right), 0)
        return at_least if sign in (">=", "<=") else at_least ^ 1  # a < b is ¬(a ≥ b)


def _negated(value: OrderEncoding) -> OrderEncoding:
    levels = [-level for level in reversed(value.levels)]
    return OrderEncoding(
        levels, [TRUE, *(literal ^ 1 for literal in reversed(value.thresholds[1:]))]
    )


def _trimmed(levels: Sequence[Number], thresholds: list[int]) -> OrderEncoding:
    """Drop the levels at either end that a constant threshold rules out."""
    if len(levels) < 2 or (thresholds[1] != TRUE and thresholds[-1] != FALSE):
        return OrderEncoding(levels, thresholds)
    first = max(position for position, literal in enumerate(thresholds) if literal == TRUE)
    last = max(position for position, literal in enumerate(thresholds) if literal != FALSE)
    return OrderEncoding(levels[first : last + 1], thresholds[first : last + 1])


def _possible_values(
    first: OrderEncoding, rest: OrderEncoding, operation: Callable[[Number, Number], Number]
) -> list[Number]:
    hint = "scale the values down"
    limits.enforce(len(first.levels) * len(rest.levels), limits.LOGIC_GATES, "logic gates", hint)
    levels = sorted(set(starmap(operation, product(first.levels, rest.levels))))
    limits.enforce(int(max(-levels[0], levels[-1])), _LARGEST_VALUE, "for a value", hint)
    limits.enforce(len(levels), _VALUES_PER_LEVEL * limits.LEVELS, "values of one expression", hint)
    return levels
