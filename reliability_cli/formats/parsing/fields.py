"""A component's keys from text: in a YAML file, a parts list or an option alike."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from reliability_cli.errors import InputError, Place, quoted
from reliability_cli.formats.parsing import arithmetic, numbers
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.model.components import DATA_KEYS, DIMENSIONS, SYNONYMS, States, check_range
from reliability_cli.model.structures import Number
from reliability_cli.model.units import unit_named
from reliability_cli.model.values.value import Value

Written = str | Sequence[str] | Mapping[str, str]
_FLAT_EXPONENT = re.compile(r"(.*[\d.]) ?([A-Za-z]+)[-−]1")  # as in 1e-3 yr-1
_QUANTITY = re.compile(r"(.*?[\d.%])\s*([^\W\d_][^\d]*)?")


def folded(key: str) -> str:
    """Keys ignore letter case, and take a blank or a hyphen for an underscore."""
    return re.sub("[ -]", "_", key.strip().lower())


def field(key: str, written: Written, owner: str, vocabulary: Vocabulary, place: Place) -> Any:
    """Return what `model.components.updated` takes for this key of the component `owner`."""
    what = f"{key} of {quoted(owner)}"
    key = SYNONYMS.get(key, key)
    try:
        if key in ("states", "capacity", "state_names"):
            return _of_states(key, _split(written), owner, vocabulary, place)
        if not isinstance(written, str):
            hint = "remove the brackets or the indented lines"
            if isinstance(written, Mapping) and "distribution" in written:
                hint = "put the distribution under `parameters`, and name that parameter here"
            raise InputError(f"{what} must be a single value", hint)
        if key in DATA_KEYS or key in ("count", "common_cause"):
            return value(key, written, what, vocabulary, place)
    except InputError as error:
        error.locate(*place)
        raise
    if key == "distribution":
        return written.strip().lower().replace("-", "")
    return " ".join(written.split()) if key == "description" else written.strip()


def value(key: str, text: str, what: str, vocabulary: Vocabulary, place: Place) -> Value:
    """A plain number is checked at once, so that all of a file's slips are reported together."""
    if DIMENSIONS.get(key) == -1 and (match := _FLAT_EXPONENT.fullmatch(text.strip())):
        # Under any other key, h-1 may be a subtraction.
        unit = unit_named(match[2])
        if numbers.is_number(match[1]) and unit and unit.dimension == 1:
            text = f"{match[1]} /{match[2]}"
    parsed = arithmetic.parse(text, what, vocabulary, place)
    if parsed.literal is not None:
        check_range(key, parsed.literal, parsed.text, what)
    return parsed


def state_names(names: Sequence[str], what: str) -> tuple[str, ...]:
    """Check names for states or levels, which come worst first."""
    if len(set(names)) != len(names) or len(names) < 2:
        raise InputError(f"{what} needs two or more different names", "list them worst first")
    for position, name in enumerate(names):
        if name.isdigit() and name != str(position):
            cause = f"in {what}, the name {name} would be taken for another's number"
            raise InputError(cause, "use words, worst first; quantities go under `capacity`")
    return tuple(names)


def _split(written: Written) -> Written:
    """In a cell or an option, a list is '0.1 0.2 0.7', and a mapping '0: 0.1, 50: 0.9'."""
    if not isinstance(written, str):
        return written
    parts = re.split(r"[,;]?\s+|;", re.sub(r"\s*:\s*", ":", written.strip().strip("[]{}")))
    if all(":" in part for part in parts):
        pairs = [part.split(":", 1) for part in parts]
        return dict(pairs)
    return parts if len(parts) > 1 else written


def _of_states(
    key: str, written: Written, owner: str, vocabulary: Vocabulary, place: Place
) -> States | tuple[str, ...]:
    what = f"`{key}` of {quoted(owner)}"
    if key == "state_names":
        if isinstance(written, str | Mapping):
            raise InputError(f"{what} must be a list", "write it like [failed, worn, good]")
        return state_names(written, what)
    if key == "capacity" and not isinstance(written, Mapping):
        return _one_capacity(written, what)
    if isinstance(written, str):
        states = States(numbers.whole(written, what))
    else:
        texts = list(written.values() if isinstance(written, Mapping) else written)
        if all(text.isdigit() for text in texts) and sum(text != "0" for text in texts) > 1:
            hint = "write probabilities with a decimal point, not a comma: [0.1, 0.9]"
            raise InputError(f"{what} lists whole numbers", hint)
        shares = [
            value("p", text, f"a state of {quoted(owner)}", vocabulary, place) for text in texts
        ]
        numbers.check_literal_sum(shares, owner)
        states = States(len(shares), (), tuple(shares))
        if key == "capacity":
            states = _capacities(list(written), shares, what)
        elif isinstance(written, Mapping):
            states = states._replace(names=state_names(list(written), what))
    if states.number < 2:
        raise InputError(f"{what} must give two states or more", "write it like [0.1, 0.9]")
    return states


def _one_capacity(written: Written, what: str) -> States:
    """The component has it while it works, and has none while it is failed."""
    text = written if isinstance(written, str) else " ".join(written)
    match = _QUANTITY.fullmatch(text.strip())
    if not numbers.is_number(match[1] if match else text):
        hint = "write it like 50, or give each its probability, as in {0: 0.05, 50: 0.15, 100: 0.8}"
        raise InputError(f"{what} is {quoted(text)}, which is no number and no mapping", hint)
    size = exact(match[1] if match else text, what)
    if size <= 0:
        raise InputError(f"{what} is {text}", "give more than 0")
    return States(2, values=(0, size))


def _capacities(texts: Sequence[str], shares: Sequence[Value], what: str) -> States:
    """A unit such as MW may follow each number. It is not converted, so all must have the same."""
    values, units = [], set()
    for text in texts:
        match = _QUANTITY.fullmatch(text.strip())
        number, unit = match.groups("") if match else (text, "")
        values.append(exact(number, f"a capacity in {what}"))
        if values[-1]:
            units.add(unit)
    if len(units) > 1:
        raise InputError(f"{what} mixes units", "write all capacities in one")
    if len(set(values)) < len(values):
        raise InputError(f"{what} has a capacity twice", "add their probabilities")
    share_by_value = dict(zip(values, shares))
    values.sort()
    names = [str(size if size.denominator == 1 else float(size)) for size in values]
    probabilities = [share_by_value[size] for size in values]
    return States(len(values), tuple(names), tuple(probabilities), tuple(values))


def exact(text: str, what: str) -> Number:
    fraction = Fraction(numbers.number(text, what))
    return int(fraction) if fraction.denominator == 1 else fraction
