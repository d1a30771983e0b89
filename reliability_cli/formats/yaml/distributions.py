"""A parameter with a `distribution`, as the Open-PSA deviate that means the same."""

from collections.abc import Mapping
from decimal import Decimal

from reliability_cli.errors import InputError, Place, quoted, suggestion
from reliability_cli.formats.parsing import arithmetic
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.values.deviates import DEVIATES
from reliability_cli.model.values.value import Step, Steps, Value

_ARGUMENTS = {
    "lognormal": ("mean", "error_factor"),  # or the median for the mean
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "loguniform": ("low", "high"),
    "normal": ("mean", "sd"),
    "gamma": ("shape", "scale"),
    "beta": ("alpha", "beta"),
}
KEYS = ("distribution", "median", *dict.fromkeys(key for ks in _ARGUMENTS.values() for key in ks))
_LEVEL = Decimal("0.95")  # the error factor is this quantile over the median
_NORMAL_QUANTILE = Decimal("1.644853626951472714863848907991632136083")  # at that level


def deviate(items: Mapping[str, Item], what: str, vocabulary: Vocabulary, place: Place) -> Value:
    kind, keys = _form(items, what)
    values = [
        arithmetic.parse(items[key].text(own), own, vocabulary, place)
        for key in keys
        for own in [f"{key} of {what}"]
    ]
    operation, level = f"{kind}-deviate", [Value.of(_LEVEL)] * (kind == "lognormal")
    numbers = [each.literal for each in [*values, *level] if each.literal is not None]
    is_plain = len(numbers) == len(values + level)
    if is_plain and (reason := DEVIATES[operation].impossibility(*numbers)):
        hint = "the error factor is the 95th percentile over the median, such as 3"
        raise InputError(
            f"the {kind} distribution of {what} is impossible: {reason.replace('mean', keys[0])}",
            hint if "error factor" in reason else f"correct {_joined(keys, 'or')}",
        )
    arguments = [each.steps for each in [*values, *level]]
    if keys[0] == "median":
        arguments[0] = _lognormal_mean(*arguments[:2])
    steps = (*(step for each in arguments for step in each), Step(operation, len(arguments)))
    text = ", ".join(f"{key} {each.text}" for key, each in zip(keys, values))
    return Value(steps, f"{kind}({text})", place)


def _form(items: Mapping[str, Item], what: str) -> tuple[str, tuple[str, ...]]:
    """The distribution's name, and its keys in Open-PSA's order."""
    given = [key for key in items if key not in ("distribution", "description")]
    if "distribution" not in items:
        hint = f"add it, as one of {', '.join(_ARGUMENTS)}"
        raise InputError(f"{what} has `{min(items.keys() & KEYS)}` but no `distribution`", hint)
    kind = items["distribution"].text(f"the distribution of {what}").lower().replace("-", "")
    if kind not in _ARGUMENTS:
        cause = f"{what} has the unknown distribution {quoted(kind)}"
        raise InputError(cause, suggestion(kind, _ARGUMENTS))
    keys: tuple[str, ...] = _ARGUMENTS[kind]
    hint = f"give {_joined(keys, 'and')}"
    if kind == "lognormal":
        hint = "give `mean` or `median`, and `error_factor`"
    if kind == "lognormal" and "median" in items:
        if "mean" in items:
            raise InputError(f"{what} has both `mean` and `median`", "keep one")
        keys = ("median", keys[1])
    if others := [key for key in given if key not in keys]:
        raise InputError(f"the {kind} distribution of {what} takes no `{others[0]}`", hint)
    if missing := [key for key in keys if key not in given]:
        raise InputError(f"the {kind} distribution of {what} lacks `{missing[0]}`", hint)
    return kind, keys


def _joined(keys: tuple[str, ...], conjunction: str) -> str:
    *firsts, last = (f"`{key}`" for key in keys)
    return f"{', '.join(firsts)} {conjunction} {last}"


def _lognormal_mean(median: Steps, error_factor: Steps) -> Steps:
    """median · exp(σ² / 2), with σ = ln(error factor) / Φ⁻¹(0.95)."""
    two = Step("number", 0, Decimal(2))
    sigma = (*error_factor, Step("log", 1), Step("number", 0, _NORMAL_QUANTILE), Step("div", 2))
    exponent = (*sigma, two, Step("pow", 2), two, Step("div", 2))
    return (*median, *exponent, Step("exp", 1), Step("mul", 2))
