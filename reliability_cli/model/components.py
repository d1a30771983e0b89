"""A component as its file describes it, and the rules that its data must follow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import combinations
from typing import Any, NamedTuple

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, quoted, suggestion
from reliability_cli.model.failure.base import RATE, Key
from reliability_cli.model.failure.catalogue import (
    DEFAULT_DISTRIBUTION,
    DISTRIBUTIONS,
    RATE_KEYS,
    class_for,
)
from reliability_cli.model.failure.device import DEVICE_KEYS
from reliability_cli.model.failure.proof_test import plain_key
from reliability_cli.model.structures import Number
from reliability_cli.model.values.operations import NOT_NEGATIVE, POSITIVE, PROBABILITY
from reliability_cli.model.values.value import Value

LIFETIME_KEYS = tuple(dict.fromkeys(key for keys in DISTRIBUTIONS.values() for key in keys))
DATA_KEYS = ("p", "q", "frequency", *LIFETIME_KEYS)
SYNONYMS = {"availability": "p"}
KEYS = (
    *DATA_KEYS,
    *SYNONYMS,
    "distribution",
    "states",
    "state_names",
    "capacity",
    "count",
    "common_cause",
    "use",
    "description",
)
_NUMBER_KEYS = {
    **dict.fromkeys(("p", "q", "common_cause"), Key(0, PROBABILITY)),
    "frequency": RATE,
    **{name: key for keys in DISTRIBUTIONS.values() for name, key in keys.items()},
}
# This has the power of time in each key's value, where that is not 0.
DIMENSIONS = {name: key.dimension for name, key in _NUMBER_KEYS.items() if key.dimension}
_SUM_TOLERANCE = Decimal("1e-9")  # the promised accuracy

Fields = Mapping[str, Any]  # under `KEYS`: a `Value`, `States`, a tuple of names, or a text


class States(NamedTuple):
    """It holds what the key `states` or `capacity` gives, worst state first."""

    number: int
    names: tuple[str, ...] = ()
    probabilities: tuple[Value, ...] = ()
    values: tuple[Number, ...] = ()


@dataclass(frozen=True)
class Component:
    name: str
    data: Mapping[str, Value] = field(default_factory=dict)  # under `DATA_KEYS`
    distribution: str = ""
    states: int = 2
    state_names: tuple[str, ...] = ()
    state_probabilities: tuple[Value, ...] = ()  # worst state first
    description: str = ""
    place: Place = Place()
    state_values: tuple[Number, ...] = ()  # what each state stands for, if not for its number
    count: Value | None = None  # the number of copies
    use: str = ""  # the assembly that it is an instance of
    common_cause: Value | None = None  # the beta factor of its copies

    @property
    def has_data(self) -> bool:
        return bool(self.data or self.state_probabilities or self.distribution)

    @property
    def is_device(self) -> bool:
        """Tell whether its data are written as those of a safety device."""
        return "lambda_du" in self.data or not DEVICE_KEYS.keys().isdisjoint(self.data)


def domain_of(key: str) -> str:
    """Return what the number under this key must be, or nothing if it may be any."""
    key = plain_key(key)
    return _NUMBER_KEYS[key].domain if key in _NUMBER_KEYS else ""


def limit_components(count: int) -> None:
    limits.enforce(count, limits.COMPONENTS, "components", "analyse the subsystems apart")


def without_synonyms(fields: Fields, owner: str) -> Fields:
    """Return the fields of the component `owner`, each under its main key."""
    for synonym, key in SYNONYMS.items():
        if synonym in fields and key in fields:
            raise InputError(f"{quoted(owner)} has both `{key}` and `{synonym}`", "keep one")
    return {SYNONYMS.get(key, key): value for key, value in fields.items()}


def updated(component: Component, fields: Fields) -> Component:
    """Return the component with these keys, in place of any that say the same thing."""
    fields = without_synonyms(fields, component.name)
    attributes = ("count", "common_cause", "use", "description")
    changes = {key: fields[key] for key in attributes if key in fields}
    data, distribution = dict(component.data), component.distribution
    if states := fields.get("states") or fields.get("capacity"):
        changes |= _changes_of_states(component, states)
    if "state_names" in fields:
        changes["state_names"] = fields["state_names"]
    if fields.keys() & {"p", "q", "frequency"} or (states and states.probabilities):
        data, distribution = {}, ""
    elif "distribution" in fields:
        kept = set(DISTRIBUTIONS.get(fields["distribution"], ()))
        data = {key: value for key, value in data.items() if key in kept}
    if fields.keys() & RATE_KEYS:
        kept = DISTRIBUTIONS[DEFAULT_DISTRIBUTION].keys() - RATE_KEYS
        data, distribution = {key: value for key, value in data.items() if key in kept}, ""
    if (
        fields.keys() & {"p", "q", "frequency", "distribution", *RATE_KEYS}
        and component.states == 2
    ):
        changes.setdefault("state_probabilities", ())
    data |= {key: value for key, value in fields.items() if key in DATA_KEYS}
    return replace(
        component, data=data, distribution=fields.get("distribution", distribution), **changes
    )


def _changes_of_states(component: Component, states: States) -> dict[str, Any]:
    """The old names and values stay only if the number of states does."""
    changes: dict[str, Any] = {"states": states.number, "state_probabilities": states.probabilities}
    is_resized = states.number != component.states
    if states.names or states.values or is_resized:
        changes["state_names"] = states.names
    if states.values or is_resized:
        changes["state_values"] = states.values
    return changes


def check_keys(component: Component) -> None:
    """Refuse data that contradict each other."""
    name = quoted(component.name)
    kinds = _kinds_of_data(component)
    if len(kinds) > 1 and kinds != ["p", "q"]:
        raise InputError(f"{name} has both `{kinds[0]}` and `{kinds[-1]}`", "keep one")
    if component.use and component.common_cause:
        hint = f'list like parts under `common_causes`, as in members: "{component.name}[*].NAME"'
        raise InputError(f"{name} is an assembly, and has no `common_cause` of its own", hint)
    if component.state_names and len(component.state_names) != component.states:
        cause = f"{name} has {component.states} states and {len(component.state_names)} state names"
        raise InputError(cause, "name each state")
    limits.enforce(component.states, limits.STATES, "states of a component", "merge some")
    if _has_lifetime(component):
        _check_lifetime_keys(component)


def _has_lifetime(component: Component) -> bool:
    return bool(component.distribution or component.data.keys() & LIFETIME_KEYS)


def _kinds_of_data(component: Component) -> list[str]:
    """Return one key for each way in which the component is described."""
    keys = ["use"] if component.use else []
    keys += [key for key in ("p", "q", "frequency") if key in component.data]
    if component.state_probabilities or component.states > 2:
        keys.append("capacity" if component.state_values else "states")
    if component.distribution:
        keys.append("distribution")
    elif _has_lifetime(component):
        keys.append(next(key for key in LIFETIME_KEYS if key in component.data))
    return keys


def _check_lifetime_keys(component: Component) -> None:
    name, data = quoted(component.name), component.data
    kind = component.distribution or DEFAULT_DISTRIBUTION
    if kind not in DISTRIBUTIONS:
        cause = f"{name} has the unknown distribution {quoted(kind)}"
        raise InputError(cause, suggestion(kind, DISTRIBUTIONS))
    for key in map(plain_key, data):
        if key not in DISTRIBUTIONS[kind]:
            fitting = " or ".join(other for other, keys in DISTRIBUTIONS.items() if key in keys)
            cause = f"`{key}` of {name} is no parameter of the {kind} distribution"
            raise InputError(cause, f"remove it, or write `distribution: {fitting}`")
    if len(rates := [key for key in RATE_KEYS if key in data]) > 1:
        raise InputError(f"{name} has both `{rates[0]}` and `{rates[1]}`", "keep one")
    if class_for(kind, data) is None:
        pairs = (pair for pair in combinations(data, 2) if class_for(kind, pair) is None)
        keys = " and ".join(f"`{key}`" for key in sorted(next(pairs, data)))
        hint = "no failure model takes them together; keep one"
        if "age" in data:
            hint = "only a part that is neither repaired nor tested has an age; keep one"
        raise InputError(f"{name} has both {keys}", hint)


def check_complete(component: Component, hint: str = "add it") -> None:
    """Refuse data that lack a part. A parts list may supply it, so this comes after that."""
    data, kind = component.data, component.distribution or DEFAULT_DISTRIBUTION
    model_class = class_for(kind, data) if _has_lifetime(component) else None
    if model_class is None:
        return
    given = {"rate" if key in RATE_KEYS else key for key in data}
    given.update(model_class.optional_keys)
    if missing := [key for key in model_class.keys if key not in given]:
        cause = f"the {kind} distribution of {quoted(component.name)} lacks `{missing[0]}`"
        if component.is_device and missing[0] == "rate":
            cause = f"the device {quoted(component.name)} lacks `lambda_du`, which may be 0"
        elif "start_failure" in data and missing[0] == "rate":
            name = quoted(component.name)
            cause = f"{name} has a `start_failure` but no `rate` while it runs, which may be 0"
        raise InputError(cause, hint)


def check_range(key: str, number: Decimal, text: str, what: str) -> None:
    """`text` is the number as it was written, and `what` names it."""
    domain = domain_of(key)
    if domain == PROBABILITY:
        if not 0 <= number <= 1:
            hint = "correct the value"
            if 1 < number <= 100 and "%" not in text:
                hint = f"if it is a percentage, write {float(number):g}%"
            raise InputError(f"{what} is {text}, but a probability lies between 0 and 1", hint)
    elif key == "count":
        if number < 1 or number != number.to_integral_value():
            raise InputError(f"{what} is {text}", "write a whole number, 1 or more")
    elif (domain == NOT_NEGATIVE and number < 0) or (domain == POSITIVE and number <= 0):
        least = "0 or more" if domain == NOT_NEGATIVE else "more than 0"
        raise InputError(f"{what} is {text}, but it must be {least}", "correct the value")


def check_sum(probabilities: Sequence[Decimal], component: str) -> None:
    total = sum(probabilities, Decimal(0))
    if abs(total - 1) > _SUM_TOLERANCE:
        raise InputError(
            f"the state probabilities of {quoted(component)} sum to {total.normalize():f}, not 1",
            "correct them; a third can be written 1/3",
        )
