"""Pick out the failure data among the attributes of a link or a node."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from reliability_cli.errors import InputError, Place, quoted
from reliability_cli.formats.parsing import numbers
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.parsing.fields import field
from reliability_cli.formats.parsing.source import Reading
from reliability_cli.formats.tables import headings
from reliability_cli.formats.tables.headings import Column
from reliability_cli.formats.tables.records import Record, RecordReader
from reliability_cli.model.components import (
    DATA_KEYS,
    LIFETIME_KEYS,
    Component,
    check_keys,
    updated,
)

# On a link, a frequency is that of a radio or of the mains. An age is read only beside a lifetime.
_KEYS = {*DATA_KEYS, "distribution", "description"} - {"frequency", "age"}
_DRAWING_KEYS = ("shape", "scale", "location")
_WITH_UNIT = re.compile(r"(\w+) ?(?:[(\[] ?([^()\[\]]+?) ?[)\]]|(%))")
_LIKE_DATA = re.compile(r"prob|reliab|avail|fail|repair|lambda|λ|mt[bt][fr]|^fit$|^[pq][\W_]")


def component(
    name: str, attributes: Mapping[str, str], place: Place, reader: RecordReader
) -> Component:
    keys = {key: field(key, text, name, Vocabulary(), place) for key, text in _texts(attributes)}
    plain = Component(name, place=place)
    check_keys(updated(plain, keys))
    if "p" in keys and "q" in keys:
        numbers.check_literal_sum([keys["p"], keys["q"]], name)
    cells = []
    for attribute, text in attributes.items():
        if column := further_column(attribute):
            cells.append((column, text))
    named_keys = {*keys, *(column.key for column, _ in cells)}
    if named_keys.intersection(LIFETIME_KEYS) == {"age"}:
        cells = [(column, text) for column, text in cells if column.key != "age"]
    return updated(plain, reader.with_tentative(keys, Record(name, cells, place), plain))


def attributes_of(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Return the keys in lower case and the texts on one line. Leave out what is empty."""
    attributes: dict[str, str] = {}
    for written, value in pairs:
        key, text = " ".join(written.lower().split()), " ".join(value.split())
        if text and key in attributes and key_of(key):
            raise InputError(f"`{key}` is given twice", "keep one")
        if text:
            attributes.setdefault(key, text)
    return attributes


def key_of(attribute: str) -> str:
    """Return the key of a component that an attribute such as `q (%)` spells, if any."""
    match = _WITH_UNIT.fullmatch(attribute)
    key = match[1] if match else attribute
    return key if key in _KEYS else ""


@lru_cache(maxsize=1024)
def further_column(attribute: str) -> Column | None:
    """Return what an attribute such as `sla` or `failure rate` means in a parts list."""
    column = None if key_of(attribute) else headings.column_of(attribute)
    if column is None or column.key not in DATA_KEYS or column.key in ("frequency", *_DRAWING_KEYS):
        return None
    if column.word in ("λ", "lambda"):  # In an optical network, this is a wavelength.
        return None
    return column._replace(is_tentative=True)


def _texts(attributes: Mapping[str, str]) -> Iterable[tuple[str, str]]:
    """Return the attributes that spell a key. A unit in a key's name moves to its text."""
    texts: dict[str, str] = {}
    for attribute, text in attributes.items():
        key = key_of(attribute)
        if not key:
            continue
        if key in texts:
            raise InputError(f"`{key}` is given twice", "keep one")
        match = _WITH_UNIT.fullmatch(attribute)
        if match and numbers.is_number(text) and not text.endswith("%"):
            unit = match[2] or match[3]
            text = f"{text} {unit.removeprefix('1')}".strip()
        texts[key] = text
    if texts.get("distribution", "").lower() != "weibull":
        texts.pop("location", None)  # A node's location is a place.
    if "distribution" not in texts and ("shape" in texts) != ("scale" in texts):
        # Alone, these say how a node is drawn.
        texts.pop("shape", None)
        texts.pop("scale", None)
    return texts.items()


def has_data(attributes: Mapping[str, str]) -> bool:
    for attribute in attributes:
        column = further_column(attribute)
        key = column.key if column else key_of(attribute)
        if key not in ("", "description", "age", *_DRAWING_KEYS):
            return True
    return False


def looks_like_data(attribute: str) -> bool:
    """Most unread attributes are lengths, places and colours, but some look like failure data."""
    is_read = key_of(attribute) or further_column(attribute)
    return not is_read and bool(_LIKE_DATA.search(attribute))


def warn_of_unread(items: Iterable[tuple[Mapping[str, str], int]], reading: Reading) -> None:
    """Each item is the attributes of a link or a node, and its line."""
    first_lines: dict[str, int] = {}
    for attributes, line in items:
        for attribute in attributes:
            first_lines.setdefault(attribute, line)
    for attribute, line in first_lines.items():
        if looks_like_data(attribute):
            hint = "name it p (the probability of working), q (of failure), rate, mttf or mttr"
            cause = f"{quoted(attribute)} looks like failure data, but is not read"
            reading.warn(cause, hint, line)
