"""The `common_causes`, `house_events` and `phases` of a YAML model."""

from collections.abc import Iterator

from reliability_cli.errors import InputError, quoted, suggestion
from reliability_cli.formats.parsing import fields
from reliability_cli.formats.settings import truth
from reliability_cli.formats.yaml.components import description_in
from reliability_cli.formats.yaml.context import Context
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.dependence import COMMON_CAUSE_MODELS, Alignment, CommonCause, Phase
from reliability_cli.model.values.value import Value


def read_common_causes(context: Context) -> tuple[CommonCause, ...]:
    groups = []
    for name, item in _entries(context, "common_causes", "pumps: {members: [a, b], beta: 10%}"):
        with context.problems.at(item.key_line):
            groups.append(_group(context, name, item))
    return tuple(groups)


def _group(context: Context, name: str, item: Item) -> CommonCause:
    what = f"the group {quoted(name)}"
    optional = (*COMMON_CAUSE_MODELS, "beta_detected", "description")
    items = context.fields(item, what, ("members",), optional)
    models = [key for key in items if key in COMMON_CAUSE_MODELS]
    if len(models) != 1:
        raise InputError(f"{what} needs one of beta, mgl, alpha and phi", "give exactly one")
    model = models[0]
    factors = [items[model]] if model == "beta" else items[model].items(f"`{model}` of {what}")
    detected = None
    if "beta_detected" in items:
        detected = _fraction(context, items["beta_detected"], f"beta_detected of {quoted(name)}")
    return CommonCause(
        name,
        tuple(member.text("a member") for member in items["members"].one_or_more("`members`")),
        model,
        tuple(_fraction(context, factor, f"{model} of {quoted(name)}") for factor in factors),
        description_in(items),
        context.place(item.key_line),
        beta_detected=detected,
    )


def read_house_events(context: Context) -> dict[str, bool]:
    house_events = {}
    for name, item in _entries(context, "house_events", "in_maintenance: false"):
        house_events[name] = False
        with context.problems.at(item.line):
            if isinstance(item.value, dict):
                items = context.fields(item, quoted(name), ("value",), ("description",))
                item = items["value"]
                if description := description_in(items):
                    context.descriptions[name] = description
            house_events[name] = truth(name, item.text(quoted(name)))
    return house_events


def read_phases(context: Context) -> dict[str, Alignment]:
    phases = {}
    for name, item in _entries(context, "phases", "repair: {fraction: 2%, set: {out: true}}"):
        with context.problems.at(item.key_line):
            phases[name] = _phase(context, name, item)
    return {"phases": phases} if phases else {}


def _phase(context: Context, name: str, item: Item) -> Phase:
    items = context.fields(item, f"the phase {quoted(name)}", ("fraction",), ("set", "description"))
    settings = items["set"].entries("`set`", "out: true") if "set" in items else {}
    for event in settings:
        if event not in context.house_events:
            hint = suggestion(event, context.house_events, "define it under `house_events`")
            raise InputError(f"there is no house event {quoted(event)}", hint)
    return Phase(
        _fraction(context, items["fraction"], f"the fraction of {quoted(name)}"),
        {event: truth(event, value.text(quoted(event))) for event, value in settings.items()},
        description_in(items),
    )


def _entries(context: Context, key: str, example: str) -> Iterator[tuple[str, Item]]:
    if section := context.document.get(key):
        yield from section.entries(f"`{key}`", example).items()


def _fraction(context: Context, item: Item, what: str) -> Value:
    return fields.value("q", item.text(what), what, context.vocabulary, context.place(item.line))
