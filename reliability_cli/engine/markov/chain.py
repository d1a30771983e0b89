"""A continuous-time Markov chain whose rates are symbols, so that all cases of the data share it.

Every rate and every initial probability is a sum of products of `Factor`s. Nothing is subtracted:
a probability and its complement are two factors.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from reliability_cli.model.structures import Number
from reliability_cli.numerics.precision import Array


class Datum(IntEnum):
    """This names one number in the data of a variable, or of a dependency."""

    RATE = 0  # It is the failure rate while running, or the rate of each stage of an Erlang event.
    DORMANCY = 1
    REPAIR_RATE = 2
    START_FAILS = 3
    START_SUCCEEDS = 4
    # These two are q and p at time 0: those of fixed data, or Open-PSA's γ and 1 − γ. With more
    # than two states they are Pr{x = state | x ≥ state} and Pr{x > state | x ≥ state}.
    FAILED = 5
    WORKING = 6
    PASSES_ON = 7  # This is the p of a `pdep`.
    HOLDS_BACK = 8  # This is its 1 − p.


class Factor(NamedTuple):
    datum: Datum
    owner: int  # This is a position in `CoupledSet.owners`, which says whose datum it is.
    state: int = 0  # Only `FAILED` and `WORKING` use it.
    power: int = 1


Product = tuple[Factor, ...]  # The empty product is 1.


class Terms(NamedTuple):
    """Each term adds `multiplicities[i]` times `Chain.products[products[i]]` to `states[i]`.

    Several terms may have the same state.
    """

    states: Array
    multiplicities: Array  # They are whole numbers, held as doubles.
    products: Array


@dataclass(frozen=True, eq=False)
class Chain:
    """Its states are numbered from 0 in the order in which they were reached.

    A factor may be 0 in some case, so a state may be out of reach there. A state that no
    transition leaves is absorbing.
    """

    products: tuple[Product, ...]
    initial: Terms  # These probabilities sum to 1.
    sources: Array  # [transition]: These ascend, and none is its own target.
    transitions: Terms  # Their `states` are the targets.
    # Each pattern has a value for each output. They are distinct, and in ascending order.
    patterns: tuple[tuple[Number, ...], ...]
    pattern_of: Array  # [state]
    is_acyclic: bool  # Nothing is repaired, so no state is ever entered twice.

    @property
    def size(self) -> int:
        return len(self.pattern_of)
