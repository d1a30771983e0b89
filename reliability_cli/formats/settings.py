"""The option `set`: NAME=VALUE for a parameter, a house event or a component's key."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from reliability_cli.errors import InputError, Place, quoted, suggestion
from reliability_cli.formats.parsing import arithmetic, fields
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.parsing.fields import Written
from reliability_cli.formats.parsing.source import normalised
from reliability_cli.formats.tables import headings
from reliability_cli.model.components import KEYS, without_synonyms
from reliability_cli.model.model import Model, Override, Scenario
from reliability_cli.model.standby import DYNAMIC_KEYS
from reliability_cli.model.units import BARE_UNITS
from reliability_cli.model.upgrades import with_changes
from reliability_cli.model.values.value import Step, Value, applied
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.groups import members_matching
from reliability_cli.transform.parameter_uses import keys_using
from reliability_cli.transform.patterns import matching
from reliability_cli.transform.resolve import copies_in

TRUTH = {"true": True, "1": True, "on": True, "yes": True}
TRUTH |= {"false": False, "0": False, "off": False, "no": False}


def vocabulary_of(model: Model) -> Vocabulary:
    return Vocabulary(model.parameters, model.time_unit)


def as_written(value: object) -> Written:
    """Return a Python value as it would stand in a file."""
    if isinstance(value, Mapping):
        return {str(key): str(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [str(entry) for entry in value]
    return str(value)


def with_settings(model: Model, settings: Mapping[str, object], what: str = "`set=`") -> Scenario:
    """Return the model's scenario, with each setting added in turn. `what` names their source."""
    scenario = model.scenario
    for name, value in settings.items():
        changes = _changes(model, normalised(name.strip()), as_written(value), what)
        scenario = with_changes(scenario, changes)
    return _with_times_kept(model, scenario)


def truth(name: str, text: str) -> bool:
    if text.strip().lower() not in TRUTH:
        raise InputError(
            f"the house event {quoted(name)} cannot be {quoted(text)}", "give true or false"
        )
    return TRUTH[text.strip().lower()]


def _changes(model: Model, name: str, written: Written, what: str) -> Scenario:
    """Return what one setting changes."""
    vocabulary, text = vocabulary_of(model), str(written)
    owner, _, key = name.rpartition(".")
    key = fields.folded(key)
    # In `*.rate`, the key is meant, even if a parameter's name happens to end so.
    is_defined = name in model.parameters or name in model.house_events
    if owner and key in KEYS and not is_defined:
        return _changes_of_key(model, owner, key, written)
    if owner and key in DYNAMIC_KEYS and not is_defined:  # it is checked once the copies are made
        value = arithmetic.parse(text, f"{key} of {quoted(owner)}", vocabulary)
        return Scenario(dynamic_values={(owner, key): value})
    parameters = {
        parameter: arithmetic.parse(text, quoted(parameter), vocabulary)
        for parameter in matching(name, model.parameters)
    }
    house_events = {event: truth(event, text) for event in matching(name, model.house_events)}
    if parameters or house_events:
        return Scenario(parameters=parameters, house_events=house_events)
    if owner and key == "beta":  # the name is checked once the copies are made
        return Scenario(betas={owner: arithmetic.parse(text, quoted(name), vocabulary)})
    raise _unknown(name, model, what)


def _changes_of_key(model: Model, owner: str, key: str, written: Written) -> Scenario:
    vocabulary = vocabulary_of(model)
    frequencies = {}
    if key == "frequency" and (trees := matching(owner, model.event_trees)):
        frequency = arithmetic.parse(str(written), quoted(f"{owner}.{key}"), vocabulary)
        frequencies = dict.fromkeys(trees, frequency)
        initiators = [part.name for part in model.components if "frequency" in part.data]
        if not matching(owner, initiators):
            return Scenario(frequencies=frequencies)
    change = {key: fields.field(key, written, owner, vocabulary, Place())}
    owners = [owner]
    if key == "beta_detected":  # A group's members hold it, and their own wins over the group's.
        owners = members_matching(owner, model, copies_in(model)) or owners
    overrides = tuple(Override(name, without_synonyms(change, name)) for name in owners)
    return Scenario(frequencies=frequencies, overrides=overrides)


def _with_times_kept(model: Model, scenario: Scenario) -> Scenario:
    """Give the model's unit of time to a bare number that replaces a time in a rate's arithmetic.

    With no unit, `frequency: 1 / life` would be read as a year's.
    """
    changed = [
        name
        for name, value in scenario.parameters.items()
        if value is not model.scenario.parameters.get(name)
    ]
    if not (changed and model.is_typed):
        return scenario
    constants, parameters = Constants(model.parameters, model.time_unit), dict(scenario.parameters)
    time_unit = (Step("unit", 0, Decimal(1), model.time_unit),)
    for name in changed:
        value: Value = parameters[name]
        was_a_time = constants.dimension(model.parameters[name].value).power == 1
        is_bare = was_a_time and not constants.dimension(value).power
        if is_bare and keys_using(name, replace(model, scenario=scenario)) & BARE_UNITS.keys():
            parameters[name] = value._replace(steps=applied("mul", value.steps, time_unit))
    return replace(scenario, parameters=parameters)


def _unknown(name: str, model: Model, what: str) -> InputError:
    owner, _, key = name.rpartition(".")
    hint = "name a parameter, a house event, or a component's key, as in pump.mttr"
    if name in model.names:
        hint = f"add the key, as in {name}.q or {name}.mttr"
    elif name in model.event_trees:
        hint = f"add the key, as in {name}.frequency"
    elif name.lower() in ("time", "t", "mission_time", "mission-time"):
        hint = "give one time with `time=T`; `curve()` gives the figures at many times"
    elif owner and (column := headings.column_of(key)) and column.key in KEYS:
        hint = f"a table may have that heading, but the key is {column.key}"
    elif owner in (group.name for group in model.common_causes):
        hint = "only a beta factor is set so; write another factor as a parameter, and set that"
    else:
        if owner:
            hint = suggestion(key, [*KEYS, *DYNAMIC_KEYS], hint)
        hint = suggestion(name, [*model.parameters, *model.house_events], hint)
    return InputError(f"{what} names {quoted(name)}, which matches nothing", hint)
