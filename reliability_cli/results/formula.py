"""A probability as sums of products, in which equal parts are shared."""

from typing import NamedTuple


class StateProbability(NamedTuple):
    """This stands for the probability that a variable is in one of these states."""

    variable: int
    states: tuple[int, ...]


class Term(NamedTuple):
    coefficient: int
    factors: tuple[StateProbability | int, ...]  # An int is the position of an earlier sum.


Sums = list[list[Term]]  # The last sum is the value.
