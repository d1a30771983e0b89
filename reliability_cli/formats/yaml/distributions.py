"""A parameter with a `distribution`, as the Open-PSA deviate that means the same."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import chain

from reliability_cli.errors import InputError, Place, quoted, suggestion
from reliability_cli.formats.parsing import arithmetic
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.model.values.value import Steps, Value, applied, number_steps

ARGUMENTS = {
    "lognormal": ("mean", "error_factor"),  # or the median for the mean
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "loguniform": ("low", "high"),
    "normal": ("mean", "sd"),
    "gamma": ("shape", "scale"),
    "beta": ("alpha", "beta"),
}
KEYS = ("distribution", "median", *dict.fromkeys(chain(*ARGUMENTS.values())))
LEVEL = Decimal("0.95")  # the error factor is this quantile over the median
_NORMAL_QUANTILE = Decimal("1.644853626951472714863848907991632136083")  # at that level


def deviate(items: Mapping[str, Item], what: str, vocabulary: Vocabulary, place: Place) -> Value:
    kind, keys = _form(items, what)
    values = []
    for key in keys:
        what_key = f"{key} of {what}"
        values.append(arithmetic.parse(items[key].text(what_key), what_key, vocabulary, place))
    text = ", ".join(f"{key} {value.text}" for key, value in zip(keys, values))
    if kind == "lognormal":
        values.append(Value.of(LEVEL))
    operation = f"{kind}-deviate"
    numbers = [value.literal for value in values if value.literal is not None]
    if len(numbers) == len(values) and (reason := DEVIATES[operation].impossibility(*numbers)):
        hint = f"correct {_joined(keys, 'or')}"
        if kind == "lognormal" and numbers[0] > 0:
            hint = "the error factor is the 95th percentile over the median, such as 3"
        reason = reason.replace("mean", keys[0])  # The user may have given the median.
        raise InputError(f"the {kind} distribution of {what} is impossible: {reason}", hint)
    arguments = [value.steps for value in values]
    if keys[0] == "median":
        arguments[0] = applied("mul", arguments[0], mean_over_median(arguments[1]))
    return Value(applied(operation, *arguments), f"{kind}({text})", place)


def _form(items: Mapping[str, Item], what: str) -> tuple[str, tuple[str, ...]]:
    """Return the distribution's name, and its keys in Open-PSA's order."""
    written_keys = [key for key in items if key not in ("distribution", "description")]
    if "distribution" not in items:
        hint = f"add it, as one of {', '.join(ARGUMENTS)}"
        raise InputError(f"{what} has `{min(items.keys() & KEYS)}` but no `distribution`", hint)
    kind = items["distribution"].text(f"the distribution of {what}").lower().replace("-", "")
    if kind not in ARGUMENTS:
        cause = f"{what} has the unknown distribution {quoted(kind)}"
        raise InputError(cause, suggestion(kind, ARGUMENTS))
    keys: tuple[str, ...] = ARGUMENTS[kind]
    hint = f"give {_joined(keys, 'and')}"
    if kind == "lognormal":
        hint = "give `mean` or `median`, and `error_factor`"
    if kind == "lognormal" and "median" in items:
        if "mean" in items:
            raise InputError(f"{what} has both `mean` and `median`", "keep one")
        keys = ("median", keys[1])
    if others := [key for key in written_keys if key not in keys]:
        raise InputError(f"the {kind} distribution of {what} takes no `{others[0]}`", hint)
    if missing := [key for key in keys if key not in written_keys]:
        raise InputError(f"the {kind} distribution of {what} lacks `{missing[0]}`", hint)
    return kind, keys


def _joined(keys: tuple[str, ...], conjunction: str) -> str:
    *firsts, last = (f"`{key}`" for key in keys)
    return f"{', '.join(firsts)} {conjunction} {last}"


def mean_over_median(error_factor: Steps) -> Steps:
    """Return exp(σ² / 2) of a lognormal, with σ = ln(error factor) / Φ⁻¹(0.95)."""
    two = number_steps(2)
    sigma = applied("div", applied("log", error_factor), number_steps(_NORMAL_QUANTILE))
    return applied("exp", applied("div", applied("pow", sigma, two), two))
