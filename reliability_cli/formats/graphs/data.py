"""The failure data among the attributes of a link or a node."""

import re
from collections.abc import Iterable, Mapping

from reliability_cli.errors import InputError, Place, quoted
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.parsing.fields import field
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.model.components import DATA_KEYS, Component, check_keys, updated

_KEYS = (*DATA_KEYS, "distribution", "description")
_WITH_UNIT = re.compile(r"(\w+) ?(?:[(\[] ?([^()\[\]]+?) ?[)\]]|(%))")
_LIKE_DATA = re.compile(r"prob|reliab|avail|fail|repair|lambda|mt[bt][fr]|^fit$|^[pq][\W_]")


def component(name: str, texts: Mapping[str, str], place: Place) -> Component:
    """`texts` has the keys of a YAML component."""
    given = {key: field(key, text, name, Vocabulary(), place) for key, text in texts.items()}
    built = updated(Component(name, place=place), given)
    check_keys(built)
    if "p" in given and "q" in given:
        numbers.check_literal_sum([given["p"], given["q"]], name)
    return built


def attributes(pairs: Iterable[tuple[object, object]]) -> dict[str, str]:
    """Keys in lower case, and texts on one line. What is empty, or is no text, is left out."""
    found: dict[str, str] = {}
    for written, value in pairs:
        key = " ".join(str(written).lower().split())
        text = " ".join(value.split()) if isinstance(value, str) else ""
        if key_of(key) and (isinstance(value, list) or (text and key in found)):
            raise InputError(f"`{key}` is given twice", "keep one")
        if text:
            found.setdefault(key, text)
    return found


def key_of(attribute: str) -> str:
    """The key of a component that an attribute such as `q (%)` gives, if any."""
    key = found[1] if (found := _WITH_UNIT.fullmatch(attribute)) else attribute
    return key if key in _KEYS else ""


def fields(given: Mapping[str, str]) -> dict[str, str]:
    """The attributes that a component takes. A unit in a key's name moves to its text."""
    texts: dict[str, str] = {}
    for attribute, text in given.items():
        if not (key := key_of(attribute)):
            continue
        if key in texts:
            raise InputError(f"`{key}` is given twice", "keep one")
        unit = (found[2] or found[3]) if (found := _WITH_UNIT.fullmatch(attribute)) else ""
        texts[key] = (
            f"{text} {unit.removeprefix('1')}".strip()
            if numbers.is_number(text) and not text.endswith("%")
            else text
        )
    if texts.get("distribution", "").lower() != "weibull":
        texts.pop("location", None)  # of a node, it is a place
    if "distribution" not in texts and ("shape" in texts) != ("scale" in texts):
        # Alone, these say how a node is drawn.
        return {key: text for key, text in texts.items() if key not in ("shape", "scale")}
    return texts


def has_data(given: Mapping[str, str]) -> bool:
    return bool({key_of(key) for key in given} - {"", "description", "shape", "scale", "location"})


def about_unread(items: Iterable[tuple[Mapping[str, str], int]], reading: Reading) -> None:
    """Most other attributes are lengths, places and colours, but some look like failure data."""
    lines: dict[str, int] = {}
    for given, line in items:
        for key in given:
            lines.setdefault(key, line)
    for key, line in lines.items():
        if _LIKE_DATA.search(key) and not key_of(key):
            hint = "name it p (the probability of working), q (of failure), rate, mttf or mttr"
            reading.warn(f"{quoted(key)} looks like failure data, but is not read", hint, line)
