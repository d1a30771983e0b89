"""The `standby` groups and the `crews` of a YAML model, or of one of its assemblies."""

from collections.abc import Mapping
from decimal import Decimal

from reliability_cli.errors import InputError, quoted
from reliability_cli.formats.parsing import arithmetic
from reliability_cli.formats.parsing.infix import ALL_COPIES, Term
from reliability_cli.formats.settings import TRUTH
from reliability_cli.formats.yaml.components import description_in
from reliability_cli.formats.yaml.context import Context
from reliability_cli.formats.yaml.tree import Item
from reliability_cli.model.standby import WHOLE_KEYS, ListedCrew
from reliability_cli.model.values.value import Value

_NOTE_ON_DORMANCY = (
    "a part that does not run fails at `dormancy` times its rate, by default 0, and that is "
    "noticed at once; `start_failure` is the place for hidden failures"
)


def read_groups(context: Context) -> dict[str, list[Term]]:
    """Return each group as the definition of a block."""
    section, groups = context.document.get("standby"), {}
    entries = section.entries("`standby`", "pumps: {members: [a, b]}") if section else {}
    for name, item in entries.items():
        with context.problems.at(item.key_line):
            what = f"the standby group {quoted(name)}"
            items = context.fields(
                item, what, ("members",), ("need", "ride_through", "description")
            )
            members = [_member(context, member) for member in _members(items, what)]
            groups[name] = [*members, Term("standby", len(members), 0, name, item.key_line)]
            read_value(context, name, "need", items, item.key_line)
            read_value(context, name, "ride_through", items, item.key_line)
            if description := description_in(items):
                context.descriptions[name] = description
    if entries:
        context.problems.check()  # A group that is lost would be reported as an unknown component.
        context.reading.notes.append(_NOTE_ON_DORMANCY)
    return groups


def read_crews(context: Context) -> tuple[ListedCrew, ...]:
    section, crews = context.document.get("crews"), []
    entries = section.entries("`crews`", "fitters: {members: [a, b], size: 1}") if section else {}
    for name, item in entries.items():
        with context.problems.at(item.key_line):
            what = f"the crew {quoted(name)}"
            items = context.fields(item, what, ("members",), ("size", "priority", "description"))
            members = tuple(member.text("a member") for member in _members(items, what))
            priority = "priority" in items and _priority(items["priority"], what)
            read_value(context, name, "size", items, item.key_line)
            place = context.place(item.key_line)
            crews.append(ListedCrew(name, members, priority, description_in(items), place))
    return tuple(crews)


def read_value(
    context: Context, owner: str, key: str, items: Mapping[str, Item], line: int
) -> None:
    """Add one key of a group, a crew or a block to the context. A whole number is 1 by default."""
    if key in items:
        what, place = f"{key} of {quoted(owner)}", context.place(items[key].line)
        with items[key].blamed():
            value = arithmetic.parse(items[key].text(what), what, context.vocabulary, place)
        context.dynamic_values[owner, key] = value
    elif key in WHOLE_KEYS:
        context.dynamic_values[owner, key] = Value.of(Decimal(1), "1", context.place(line))


def _members(items: Mapping[str, Item], what: str) -> list[Item]:
    members = items["members"].one_or_more("`members`")
    if not members or any(member.is_empty for member in members):
        raise InputError(f"{what} lacks a member", "list them, as in members: [a, b]")
    return members


def _member(context: Context, item: Item) -> Term:
    """The bare name of a component with a `count` stands for its copies, as in any `members`."""
    name, listed = item.text("a member"), context.catalogue.listed or {}
    if name in listed and listed[name].count is not None:
        name = f"{name}[*]"
    is_list = "[*]" in name and name not in listed
    return Term("name", 0, ALL_COPIES if is_list else 0, name, item.line)


def _priority(item: Item, what: str) -> bool:
    hint = "give true or false; the order is that of `members`"
    if not isinstance(item.value, str) or item.value.strip().lower() not in TRUTH:
        raise InputError(f"`priority` of {what} is no truth value", hint, line=item.line)
    return TRUTH[item.value.strip().lower()]
