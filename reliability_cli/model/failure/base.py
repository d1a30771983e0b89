"""What every failure model offers, and the simplest one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np

from reliability_cli.model.values.operations import NOT_NEGATIVE, POSITIVE
from reliability_cli.numerics.precision import DOUBLE, Array, Precision

NEGLIGIBLE_TRANSIENT = 1e-14  # This is relative, and far below the accuracy of a mean.


class Key(NamedTuple):
    """This says what a number in a component's data must be."""

    dimension: int  # It is the power of time: 1 for a time, and −1 for a rate.
    domain: str


RATE, TIME, POSITIVE_TIME = Key(-1, NOT_NEGATIVE), Key(1, NOT_NEGATIVE), Key(1, POSITIVE)


class Cycle(NamedTuple):
    """From `start` on, the probabilities repeat with this period; 0 means that they stay."""

    start: float
    period: float


class Notation(Protocol):
    """A language writes arithmetic by these templates for `str.format`."""

    times: str
    group: str
    exp: str
    one_minus_exp: str
    power: str
    ratio: str
    positive: str
    gammas: tuple[str, str]  # These are the regularised lower and upper incomplete gamma functions.
    normal: str

    def number(self, value: float) -> str: ...


def datum(value: float | Array, precision: Precision) -> Any:
    """Return a field of a failure model in this precision."""
    if isinstance(value, np.ndarray):
        return precision.cast(value)
    return precision.number(value)


class FailureModel:
    """A failure model gives a component's probabilities at any time, which may be infinite.

    A subclass that names a `distribution` and its `keys` can be written in any model or table, and
    can be swept and sampled. Each field is a number or, where the data vary, an array over the
    cases. `probabilities` and `frequencies` then get a time for each case, and the other methods
    are called for one case at a time.
    """

    distribution: ClassVar[str] = ""
    keys: ClassVar[Mapping[str, Key]] = {}
    optional_keys: ClassVar[tuple[str, ...]] = ()

    changes_in_time: ClassVar[bool] = True
    is_lifetime: ClassVar[bool] = False
    is_repaired: ClassVar[bool] = False
    is_tested: ClassVar[bool] = False
    has_frequencies: ClassVar[bool] = True

    @classmethod
    def of_data(cls, data: Mapping[str, Any]) -> "FailureModel":
        """Make one from the numbers under its keys. A rate comes as `rate`, however it is given."""
        return cls(**data)

    def simplified(self) -> "FailureModel":
        """Return a simpler model with the same probabilities, if these numbers allow one."""
        return self

    def in_cases(self, cases: Array) -> Self:
        """Keep these cases of each field that varies."""
        fields = {name: values[..., cases] for name, values in self._varying_fields().items()}
        return replace(self, **fields)  # type: ignore[type-var]

    def in_case(self, case: int) -> Self:
        fields = {name: float(values[case]) for name, values in self._varying_fields().items()}
        return replace(self, **fields)  # type: ignore[type-var]

    def extreme_cases(self) -> set[int]:
        """Return the cases in which some field is lowest, lowest above 0, or highest."""
        cases = set()
        for values in self._varying_fields().values():
            least_positive = np.where(values > 0, values, np.inf).argmin()
            cases |= {int(values.argmin()), int(least_positive), int(values.argmax())}
        return cases or {0}

    @property
    def varies(self) -> bool:
        """Tell whether any field differs from case to case."""
        return bool(self._varying_fields())

    @property
    def needs_time(self) -> bool:
        """Tell whether there is no probability unless a time is given."""
        return self.changes_in_time

    @property
    def stays_failed(self) -> bool:
        """Tell whether a component that is failed at some time is failed at all later ones."""
        return self.is_lifetime or not self.changes_in_time

    @property
    def is_certain(self) -> bool:
        return False

    @property
    def has_formulas(self) -> bool:
        return False

    @property
    def has_schedule(self) -> bool:
        """Tell whether its breakpoints or its cycle can differ from case to case."""
        return self.changes_in_time

    @property
    def test_interval(self) -> float:
        """Return the time between its proof tests, or 0 if it has none."""
        return 0.0

    def age_in_intervals(self, time: float) -> float:
        """Return the time since its last proof test, over its test interval."""
        return math.inf

    def probabilities(self, times: Array, precision: Precision) -> Array:
        """Return [state, time], worst state first. No state's is computed as 1 − the others'."""
        raise NotImplementedError

    def frequencies(self, times: Array, precision: Precision) -> Array:
        """Return [failures or repairs, time]: the expected numbers in a unit of time."""
        return precision.full((2, len(times)), 0 if self.has_frequencies else math.nan)

    def landmarks(self) -> Array:
        """Return logarithms of times that span a lifetime, from one far tail to the other."""
        return np.zeros(0)

    def onset(self) -> float:
        """Return k such that q(t) starts to grow as tᵏ, if k is below 1; else return 1."""
        return 1.0

    def breakpoints(self, end: float) -> Array:
        """Return the times, at least up to `end`, at which the probabilities jump or bend."""
        return np.zeros(0)

    def cycle(self) -> Cycle | None:
        return None if self.changes_in_time else Cycle(0, 0)

    def settling_time(self) -> float:
        """Return a time by which its curve has shown its shape, unless it is a lifetime."""
        return 0.0

    def formulas(self, notation: Notation) -> tuple[str, ...] | None:
        """Return each state's probability as a formula in t, if there is one."""
        return None

    def __str__(self) -> str:
        """List the fields, but for those that are left at 0 and need not be given."""
        words = [self.distribution]
        for name, value in vars(self).items():
            if value or name not in self.optional_keys:
                words.append(f"{name} {value:.6g}")
        return ", ".join(words)

    def _varying_fields(self) -> dict[str, Array]:
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}


@dataclass(frozen=True)
class Fixed(FailureModel):
    """Each state has a probability, worst first: (q, p) for a binary component."""

    by_state: Any  # This is a tuple of floats or, where the data vary, an array [state, case].

    changes_in_time = False

    # The complement is taken in decimal, so that p = 0.999999999999 gives exactly q = 1e-12.
    @staticmethod
    def working(p: Decimal) -> "Fixed":
        return Fixed((float(1 - p), float(p)))

    @staticmethod
    def failing(q: Decimal) -> "Fixed":
        return Fixed((float(q), float(1 - q)))

    @staticmethod
    def certain(state: int, states: int) -> "Fixed":
        return Fixed(tuple(float(other == state) for other in range(states)))

    @property
    def is_certain(self) -> bool:
        return 1 in self.by_state

    @property
    def has_formulas(self) -> bool:
        return True

    def probabilities(self, times: Array, precision: Precision) -> Array:
        # The likeliest state takes what the others leave, so that they sum to 1 at any precision.
        if isinstance(self.by_state, np.ndarray):
            if precision is DOUBLE:
                return self.by_state
            table = precision.cast(self.by_state).copy()
            table[table.argmax(axis=0), np.arange(table.shape[1])] += 1 - table.sum(axis=0)
            return table
        values = [precision.number(probability) for probability in self.by_state]
        likeliest = self.by_state.index(max(self.by_state))
        values[likeliest] = precision.number(1) - sum(values[:likeliest] + values[likeliest + 1 :])
        return np.array(values, precision.dtype)[:, None]

    def formulas(self, notation: Notation) -> tuple[str, ...]:
        return tuple(map(notation.number, self.by_state))

    def __str__(self) -> str:
        if len(self.by_state) > 2:
            return " ".join(map(repr, self.by_state))
        q, p = self.by_state
        return f"q {q!r}" if q < 0.01 else f"p {p!r}"  # Near 1, p would hide the digits.
