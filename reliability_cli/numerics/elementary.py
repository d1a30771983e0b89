"""Elementary functions on arrays of floats or of decimals, so that a formula is written once."""

import decimal
import operator
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from reliability_cli.numerics.precision import Array

Function = Callable[..., Array]
_LARGEST_ANGLE = Decimal("1e308")  # To reduce a larger one would take as many digits of π.


def _either(floats: np.ufunc, decimals: Callable[..., Decimal]) -> Function:
    elementwise = np.frompyfunc(decimals, floats.nin, 1)

    def function(*arguments: Array) -> Array:
        return (elementwise if arguments[0].dtype == object else floats)(*arguments)

    return function


def _expm1(x: Decimal) -> Decimal:
    """Return exp(x) − 1, with as many more digits as the subtraction cancels."""
    outer = decimal.getcontext()
    cancelled = max(-x.adjusted(), 0) if x.is_finite() else 0
    outer.flags[decimal.Inexact] |= bool(x)
    if cancelled > outer.prec:
        return x
    with decimal.localcontext(prec=outer.prec + cancelled):
        return x.exp() - 1


def _log1p(x: Decimal) -> Decimal:
    """Return ln(1 + x), with as many more digits as the addition would drop."""
    outer = decimal.getcontext()
    dropped = max(-x.adjusted(), 0) if x.is_finite() else 0
    if dropped > outer.prec:
        return x
    with decimal.localcontext(prec=outer.prec + dropped):
        return (1 + x).ln()


def _through_mpmath(name: str) -> Callable[[Decimal], Decimal]:
    """Return a function that `decimal` lacks."""

    def function(x: Decimal) -> Decimal:
        import mpmath

        context = decimal.getcontext()
        context.flags[decimal.Inexact] = True
        if not abs(x) < _LARGEST_ANGLE:
            return Decimal("nan")
        with mpmath.workdps(context.prec + 5):
            value = getattr(mpmath, name)(mpmath.mpf(str(x)))
            return +Decimal("nan" if value.imag else str(value))

    return function


exp = _either(np.exp, Decimal.exp)
expm1 = _either(np.expm1, _expm1)
log = _either(np.log, Decimal.ln)
log1p = _either(np.log1p, _log1p)
log10 = _either(np.log10, Decimal.log10)
sqrt = _either(np.sqrt, Decimal.sqrt)
power = _either(np.power, lambda base, exponent: base**exponent if exponent else Decimal(1))
fmod = _either(np.fmod, operator.mod)
floor = _either(np.floor, lambda x: x.to_integral_value(decimal.ROUND_FLOOR))
ceil = _either(np.ceil, lambda x: x.to_integral_value(decimal.ROUND_CEILING))
maximum = _either(np.maximum, lambda a, b: a if a.is_nan() or a > b else b)
minimum = _either(np.minimum, lambda a, b: a if a.is_nan() or a < b else b)
TRIGONOMETRIC = {
    name: _either(getattr(np, name), _through_mpmath(name))
    for name in ("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
}
