"""The numbers of standby groups, crews, ride-throughs and dependencies, with the scenario's."""

from decimal import Decimal

from reliability_cli.errors import InputError, Problems, quoted, suggestion
from reliability_cli.model.components import check_range
from reliability_cli.model.dynamics import Quantity
from reliability_cli.model.model import Model
from reliability_cli.model.standby import DYNAMIC_KEYS, WHOLE_KEYS
from reliability_cli.model.structures import Expression, Structure, named_positions
from reliability_cli.model.values.text import as_text
from reliability_cli.model.values.value import Value
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.dimensions import check_dimension
from reliability_cli.transform.patterns import reached_by

Quantities = dict[tuple[str, str], Quantity]  # Each is under its owner's full name and its key.
_LARGEST = Decimal("1e300")


def values_of(model: Model, copies: Copies) -> dict[tuple[str, str], Value]:
    """Return each value under the full name of its owner, such as train[1].pair, and its key."""
    values = dict(model.dynamic_values)
    for instance, assembly in copies.instances.items():
        for (name, key), value in model.assemblies[assembly].dynamic_values.items():
            values[f"{instance}.{name}", key] = value
    for (pattern, key), value in model.scenario.dynamic_values.items():
        owners = owners_matching(pattern, key, model, copies)
        if not owners:
            raise _no_owner(pattern, key, value, model, copies)
        for owner in owners:
            values[owner, key] = value
    return values


def quantities_of(model: Model, copies: Copies, constants: Constants) -> Quantities:
    """Evaluate and check the values. A ride-through that is written as 0 is left out."""
    quantities: Quantities = {}
    points: dict[tuple[str, Value], float] = {}  # The instances of an assembly share their values.
    problems = Problems(model.path)
    for (owner, key), value in values_of(model, copies).items():
        if (key, value) not in points:
            points[key, value] = 0
            try:
                points[key, value] = float(_number(owner, key, value, constants))
            except InputError as error:
                error.locate(*value.place)
                problems.record(error)
        if key != "ride_through" or points[key, value] or not _is_plain(value):
            quantities[owner, key] = Quantity(points[key, value], value)
    problems.check()
    return quantities


def owners_matching(pattern: str, key: str, model: Model, copies: Copies) -> list[str]:
    """Return the full names of all that `set=PATTERN.KEY` reaches.

    A block that is named in full can be given a ride-through. A pattern changes only those that
    exist, unless its only stars are those of name[*].
    """
    may_add = key == "ride_through" and "*" not in pattern.replace("[*]", "")
    return reached_by(pattern, _aliases(key, model, copies, may_add))


def _aliases(key: str, model: Model, copies: Copies, may_add: bool) -> dict[str, list[str]]:
    """Return what each name stands for: t[1].pair, t.pair, train.pair and pair."""
    aliases: dict[str, list[str]] = {}
    for instance, use in copies.instances.items():
        assembly = model.assemblies[use]
        names = [name for name, own_key in assembly.dynamic_values if own_key == key]
        for name in _blocks(assembly.structure) if may_add else names:
            for alias in copies.aliases_in(instance, name):
                aliases.setdefault(alias, []).append(f"{instance}.{name}")
    names = [name for name, own_key in model.dynamic_values if own_key == key]
    for name in _blocks(model.structure) if may_add else names:
        if name not in model.house_events:
            aliases[name] = [name]
    return aliases


def _blocks(structure: Structure) -> list[str]:
    return list(named_positions(structure.nodes)) if isinstance(structure, Expression) else []


def _no_owner(pattern: str, key: str, value: Value, model: Model, copies: Copies) -> InputError:
    hint = f"`{key}` belongs to a {DYNAMIC_KEYS[key]}"
    if key == "ride_through" and copies.named([pattern])[0]:
        hint = f"{hint}; put {pattern} in a block of its own"
    else:
        hint = suggestion(pattern, _aliases(key, model, copies, key == "ride_through"), hint)
    cause = f"`set=` names {quoted(f'{pattern}.{key}')}, which matches nothing"
    return InputError(cause, hint, *value.place)


def _is_plain(value: Value) -> bool:
    """Say whether a value is the same in every case of a sweep or a sample."""
    return all(step.operation in ("number", "unit", "mul") for step in value.steps)


def _number(owner: str, key: str, value: Value, constants: Constants) -> Decimal:
    what = f"{key} of {quoted(owner)}"
    if constants.depends_on_time(value.steps):
        raise InputError(f"{what} depends on the time", "give a constant")
    constants.check_domains(value)
    check_dimension(constants.dimension(value), 1 if key == "ride_through" else 0, value, what)
    number = constants.number(value.steps)
    if not (number.is_finite() and number.copy_abs() <= _LARGEST):
        raise InputError(f"{what} has no value", "check its arithmetic")
    text = as_text(value) if _is_plain(value) else f"{float(number):g}"
    if key in WHOLE_KEYS:
        check_range("count", number, text, what)
    elif key == "pdep":
        check_range("q", number, text, what)
    elif number < 0:
        raise InputError(f"{what} is {text}, but it must be 0 or more", "correct the value")
    return number
