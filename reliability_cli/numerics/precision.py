"""The kinds of number that a computation can use, and the step up from one to the next."""

import decimal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Answer = TypeVar("Answer")
_RESCUE_DIGITS = 60  # This is three times a long double's, for differences that cancel there.
_EXTENDED_EXPONENT_BITS = 15
_DOUBLE_DECADES = 300  # A double has all its digits from 1e-300 to 1e300.
_SMALLEST_TAIL = Decimal("1e-4931")  # This is the least normal 80-bit float.


@dataclass(frozen=True)
class Precision:
    dtype: Any
    digits: int = 0  # Only decimals have these, and their exponent has no limit.

    @property
    def epsilon(self) -> Any:
        return Decimal(10) ** (1 - self.digits) if self.digits else np.finfo(self.dtype).eps

    def number(self, value: float | Decimal) -> Any:
        """Return the decimal that the user wrote, not the nearest double."""
        if self.digits:
            return as_decimal(value)
        if isinstance(value, Decimal) and value and abs(value.adjusted()) > _DOUBLE_DECADES:
            return _scaled(self.dtype, value)
        return _parsed(self.dtype, value)

    def full(self, shape: tuple[int, ...], value: float | Decimal = 0) -> Array:
        return np.full(shape, self.number(value), self.dtype)

    def cast(self, values: Array) -> Array:
        if not self.digits and values.dtype != object:
            return values.astype(self.dtype, copy=False)
        return np.array([self.number(value) for value in values.flat], self.dtype).reshape(
            values.shape
        )

    def flushed(self, probabilities: Array) -> Array:
        """Replace by 0 the values that are so small that digits of them are missing."""
        smallest: Any = _SMALLEST_TAIL if self.digits else np.finfo(self.dtype).tiny
        return np.where(abs(probabilities) < smallest, self.number(0), probabilities)

    @property
    def is_narrow(self) -> bool:
        """Tell whether it has only a double's range, as a long double has on some systems."""
        return not self.digits and np.finfo(self.dtype).nexp < _EXTENDED_EXPONENT_BITS

    @contextmanager
    def for_tails(self) -> Iterator[None]:
        """Let a distribution's tails vanish, but only below the range of an 80-bit float.

        In a narrow type, an underflow or an overflow here still leads to decimals.
        """
        policy = np.geterr()["under"] if self.is_narrow else "ignore"
        with np.errstate(all="ignore", under=policy, over=policy):
            yield

    @contextmanager
    def in_use(self, underflow: Any = "ignore") -> Iterator[None]:
        """In both kinds, 0/0 gives not-a-number and 1/0 infinity."""
        context = decimal.Context(
            self.digits or _RESCUE_DIGITS, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[]
        )
        errors = np.errstate(divide="ignore", invalid="ignore", over=underflow, under=underflow)
        with decimal.localcontext(context), errors:
            yield


DOUBLE = Precision(np.float64)
EXTENDED = Precision(np.longdouble)


def decimals(digits: int) -> Precision:
    return Precision(object, digits)


def precisely(compute: Callable[[Precision], Answer]) -> Answer:
    """Compute in extended precision or, if a value is lost there, again in decimals."""
    try:
        with EXTENDED.in_use(underflow="raise"):
            return compute(EXTENDED)
    except FloatingPointError:
        with decimals(_RESCUE_DIGITS).in_use():
            return compute(decimals(_RESCUE_DIGITS))


def merged(values: Array, columns: Array | slice, others: Array) -> Array:
    """Put `others` at these places of the last axis, in the wider of the two kinds of number."""
    if values.dtype != others.dtype:
        wider = decimals(_RESCUE_DIGITS) if object in (values.dtype, others.dtype) else EXTENDED
        values, others = wider.cast(values), wider.cast(others)
    if not values.flags.writeable:
        values = values.copy()
    values[..., columns] = others
    return values


def as_decimal(value: Any) -> Decimal:
    return value if isinstance(value, Decimal) else Decimal(str(value))


@lru_cache(4096, typed=True)  # A model has few distinct numbers, and parsing is slow.
def _parsed(dtype: Any, value: float | Decimal) -> Any:
    return dtype(str(value))


def _scaled(dtype: Any, value: Decimal) -> Any:
    """Parsing a number out of range would warn; a product underflows as any other does.

    It is not cached, since each use must see that underflow.
    """
    mantissa, exponent = f"{value:.40e}".split("e")
    return dtype(mantissa) * dtype(10) ** dtype(exponent)
