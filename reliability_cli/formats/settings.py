"""The option `set`: NAME=VALUE for a parameter, a house event or a component's key."""

from collections.abc import Mapping
from dataclasses import replace

from reliability_cli.errors import InputError, Place, quoted, suggestion
from reliability_cli.formats.parsing import arithmetic, fields
from reliability_cli.formats.parsing.arithmetic import Vocabulary
from reliability_cli.formats.parsing.fields import Written
from reliability_cli.formats.parsing.source import normalised
from reliability_cli.model.components import KEYS, without_synonyms
from reliability_cli.model.model import Model, Override, Scenario
from reliability_cli.transform.patterns import matching

_TRUTH = {"true": True, "1": True, "on": True, "yes": True}
_TRUTH |= {"false": False, "0": False, "off": False, "no": False}


def vocabulary_of(model: Model) -> Vocabulary:
    return Vocabulary(model.parameters, model.time_unit)


def as_written(given: object) -> Written:
    """A Python value as it would stand in a file."""
    if isinstance(given, Mapping):
        return {str(key): str(each) for key, each in given.items()}
    return [str(each) for each in given] if isinstance(given, list | tuple) else str(given)


def with_settings(model: Model, settings: Mapping[str, object], what: str = "`set=`") -> Scenario:
    """The model's scenario, with each setting added in turn. `what` names their source."""
    scenario, vocabulary = model.scenario, vocabulary_of(model)
    parameters, house_events = dict(scenario.parameters), dict(scenario.house_events)
    overrides, betas = list(scenario.overrides), dict(scenario.betas)
    frequencies = dict(scenario.frequencies)
    groups = [
        *model.common_causes,
        *(g for a in model.assemblies.values() for g in a.common_causes),
    ]
    beta_groups = [group.name for group in groups if group.model == "beta"]
    for given, value in settings.items():
        name, written = normalised(given.strip()), as_written(value)
        owner, _, key = name.rpartition(".")
        is_key = bool(owner) and fields.folded(key) in KEYS
        # In `*.rate`, the key is meant, even if a parameter's name happens to end so.
        is_pattern = is_key and name not in model.parameters and name not in model.house_events
        named = [] if is_pattern else matching(name, model.parameters)
        switches = [] if is_pattern else matching(name, model.house_events)
        for each in named:
            parameters[each] = arithmetic.parse(str(written), quoted(each), vocabulary)
        for each in switches:
            house_events[each] = truth(each, str(written))
        if not (named or switches) and key.lower() == "beta" and matching(owner, beta_groups):
            beta = arithmetic.parse(str(written), quoted(name), vocabulary)
            betas |= dict.fromkeys(matching(owner, beta_groups), beta)
        elif (
            not (named or switches)
            and key.lower() == "frequency"
            and matching(owner, model.event_trees)
        ):
            frequency = arithmetic.parse(str(written), quoted(name), vocabulary)
            frequencies |= dict.fromkeys(matching(owner, model.event_trees), frequency)
        elif is_pattern:
            key = fields.folded(key)
            change = {key: fields.field(key, written, owner, vocabulary, Place())}
            overrides.append(Override(owner, without_synonyms(change, owner)))
        elif not (named or switches):
            raise _unknown(name, model, what)
    return replace(
        scenario,
        parameters=parameters,
        house_events=house_events,
        betas=betas,
        frequencies=frequencies,
        overrides=tuple(overrides),
    )


def truth(name: str, text: str) -> bool:
    if text.strip().lower() not in _TRUTH:
        raise InputError(
            f"the house event {quoted(name)} cannot be {quoted(text)}", "give true or false"
        )
    return _TRUTH[text.strip().lower()]


def _unknown(name: str, model: Model, what: str) -> InputError:
    owner, _, key = name.rpartition(".")
    hint = "name a parameter, a house event, or a component's key, as in pump.mttr"
    if name in model.names:
        hint = f"add the key, as in {name}.q or {name}.mttr"
    elif owner in (group.name for group in model.common_causes):
        hint = "only a beta factor is set so; write another factor as a parameter, and set that"
    else:
        if owner and (near := suggestion(key, KEYS, "?")) != "?":
            hint = near
        hint = suggestion(name, [*model.parameters, *model.house_events], hint)
    return InputError(f"{what} names {quoted(name)}, which matches nothing", hint)
