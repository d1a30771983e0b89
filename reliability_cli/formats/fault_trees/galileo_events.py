"""The attributes of a Galileo basic event. Each distribution means what it does in Storm."""

from collections.abc import Mapping

from reliability_cli.errors import InputError, Place, listed, quoted, suggestion
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import Component, check_range
from reliability_cli.model.values.value import Value

# These attributes go together. Each row has our distribution and our keys; 1/ marks a reciprocal.
_FORMS: list[tuple[str, dict[str, str]]] = [
    ("", {"prob": "q"}),
    ("", {"lambda": "rate"}),
    ("", {"lambda": "rate", "repair": "1/mttr"}),
    ("gamma", {"lambda": "1/scale", "phases": "shape"}),
    ("weibull", {"shape": "shape", "rate": "scale"}),
    ("lognormal", {"mean": "mu", "stddev": "sigma"}),
]
_SHORTEST_SCALE = 0.1  # no real life is shorter, even in years
_NO_EFFECT = {"cov": 1, "res": 0, "repl": 1, "phases": 1, "repair": 0}
_UNSUPPORTED = {
    "cov": "imperfect coverage",
    "res": "restoration",
    "repl": "replication",
    "aph": "a phase-type distribution",
}
# `dorm` acts only under a spare gate, and `interval` only under an inspection, which is refused.
_OF_GATES = ("dorm", "interval")
_KNOWN = dict.fromkeys([*(key for _, keys in _FORMS for key in keys), *_OF_GATES, *_UNSUPPORTED])


def basic_event(
    name: str, attributes: Mapping[str, str], place: Place, reading: Reading
) -> Component:
    texts = {key: text for key, text in attributes.items() if _has_effect(name, key, text)}
    distribution, keys = _form(name, texts)
    if distribution == "weibull":
        meaning = "`rate` beside `shape` is the Weibull scale, a time, as in Storm"
        if numbers.number(texts["rate"], f"rate of {quoted(name)}") < _SHORTEST_SCALE:
            cause = f"{meaning}, but that of {quoted(name)} looks like a rate"
            reading.warn(cause, "give the characteristic life", place.line)
        else:
            reading.notes.append(meaning)
    if distribution == "lognormal":
        cause = f"mean and stddev of {quoted(name)} are read as those of the life's logarithm"
        reading.warn(f"{cause}, as in Storm", "check that they are not the life's own", place.line)
    data = {
        ours.removeprefix("1/"): _value(ours, texts[key], f"{key} of {quoted(name)}", place)
        for key, ours in keys.items()
    }
    return Component(name, data, distribution, place=place)


def _form(name: str, texts: Mapping[str, str]) -> tuple[str, dict[str, str]]:
    for distribution, keys in _FORMS:
        if keys.keys() == texts.keys():
            return distribution, keys
    written = listed([f"`{key}`" for key in texts]) if texts else "no failure data"
    forms = "; ".join(" and ".join(keys) for _, keys in _FORMS)
    raise InputError(
        f"{quoted(name)} has {written}, which is not supported", f"give one of: {forms}"
    )


def _has_effect(name: str, key: str, text: str) -> bool:
    what = f"{key} of {quoted(name)}"
    if key not in _KNOWN:
        raise InputError(f"{quoted(key)} is no attribute of an event", suggestion(key, _KNOWN))
    if key in _OF_GATES:
        numbers.number(text, what)
        return False
    if key == "phases":
        numbers.whole(text, what)
    if key in _NO_EFFECT and numbers.number(text, what) == _NO_EFFECT[key]:
        return False
    if key in _UNSUPPORTED:
        cause = (
            f"`{key}` of {quoted(name)} is not supported: {_UNSUPPORTED[key]} changes the answer"
        )
        raise InputError(cause, "model the effect with gates and basic events")
    return True


def _value(key: str, text: str, what: str, place: Place) -> Value:
    if not key.startswith("1/"):
        return numbers.datum(key, text, what, place)
    rate = numbers.number(text, what)
    check_range(key.removeprefix("1/"), rate, text, what)
    return Value.of(1 / rate, f"1/{text}", place)
