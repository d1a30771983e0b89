"""Finds a model's common-cause groups: those that it lists, and those that `common_cause` makes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from reliability_cli.errors import InputError, Problem, listed, quoted, suggestion
from reliability_cli.model.components import Component
from reliability_cli.model.dependence import CommonCause
from reliability_cli.model.model import Model
from reliability_cli.model.values.value import Value, applied
from reliability_cli.transform.constants import Constants
from reliability_cli.transform.copies import Copies
from reliability_cli.transform.patterns import matching


class _NamedGroup(NamedTuple):
    group: CommonCause  # under its full name, such as train[1].pair or train[1].pump[*]
    aliases: frozenset[str]  # all the names by which `set=` reaches it


def groups_of(model: Model, copies: Copies) -> list[CommonCause]:
    """Return the groups under their full names, with the beta factors that the scenario sets."""
    named_groups = _named_groups(model, copies)
    groups = [named.group for named in named_groups]
    for pattern, beta in model.scenario.betas.items():
        positions = _positions_matching(pattern, named_groups)
        if not positions:
            raise _no_beta_group(pattern, beta, named_groups)
        for position in positions:
            groups[position] = groups[position]._replace(factors=(beta,))
    return [
        group
        for group in groups
        if not (group.is_of_copies and len(group.members) == 1)  # one copy shares nothing
    ]


def groups_matching(pattern: str, model: Model, copies: Copies) -> list[str]:
    """Return the full names of the beta groups that `set=PATTERN.beta` reaches."""
    named_groups = _named_groups(model, copies)
    return [
        named_groups[position].group.name for position in _positions_matching(pattern, named_groups)
    ]


def members_matching(pattern: str, model: Model, copies: Copies) -> list[str]:
    """Return the members, as they are written, of the beta groups that a pattern reaches."""
    named_groups = _named_groups(model, copies)
    members: list[str] = []
    for position in _positions_matching(pattern, named_groups):
        group = named_groups[position].group
        members += [group.name] if group.is_of_copies else group.members
    return members


def members_of(written: str, copies: Copies) -> list[str]:
    """Return the names that one entry of `members` stands for, whether or not they exist."""
    if written not in copies.components and "[*]" in written:
        return copies.copies_of(written) or [written]
    return copies.counted.get(written, [written])


def about_common_cause_keys(
    groups: Sequence[CommonCause], copies: Copies, constants: Constants
) -> Iterator[Problem]:
    """Warn of each `common_cause` that is not used as given, as the answer may look too good."""
    group_by_member = _group_by_member(groups, copies)
    overruled: dict[CommonCause, list[Component]] = {}
    ungrouped = []
    for component in copies.components.values():
        beta = component.common_cause
        if beta is None or beta.literal == 0:
            continue
        group = group_by_member.get(component.name)
        if group is None:
            ungrouped.append(component)
        elif group.model != "beta" or not _are_equal(beta, group.factors[0], constants):
            overruled.setdefault(group, []).append(component)
    for group, components in overruled.items():
        if not group.is_of_copies:
            cause = f"is not used, since the group {quoted(group.name)} has its own factors"
            yield _warning(components, cause, "give the factor in one place")
    for whole, names in copies.counted.items():
        group = group_by_member.get(names[0])
        if group and group.is_of_copies and len(_betas_of(names, copies)) > 1:
            cause = f"the copies of {quoted(whole)} differ in `common_cause`; the largest is used"
            yield Problem(cause, "give one for all of them", *group.place)
    if idle := _meant_to_share(ungrouped, copies):
        hint = (
            "it joins the copies that `count` makes: give like parts one name and a `count`, "
            "or list them under `common_causes`"
        )
        yield _warning(idle, "has no effect", hint)


def _named_groups(model: Model, copies: Copies) -> list[_NamedGroup]:
    named_groups = [_NamedGroup(group, frozenset([group.name])) for group in model.common_causes]
    for instance, assembly in copies.instances.items():
        for group in model.assemblies[assembly].common_causes:
            name = f"{instance}.{group.name}"
            members = tuple(f"{instance}.{member}" for member in group.members)
            aliases = frozenset(copies.aliases_in(instance, group.name))
            named_groups.append(_NamedGroup(group._replace(name=name, members=members), aliases))
    listed_members = _group_by_member([named.group for named in named_groups], copies)
    for whole, names in copies.counted.items():
        if names[0] in copies.components and listed_members.keys().isdisjoint(names):
            named_groups += _group_of_copies(whole, names, copies)
    return named_groups


def _group_of_copies(whole: str, names: Sequence[str], copies: Copies) -> list[_NamedGroup]:
    """Return the group that `common_cause` makes of these copies, or none."""
    betas = [beta for beta in _betas_of(names, copies) if beta is not None]
    if not betas:
        return []
    largest = betas[0]
    if len(betas) > 1:
        largest = Value(applied("max", *(beta.steps for beta in betas)), "", betas[0].place)
    group = CommonCause(
        f"{whole}[*]", tuple(names), "beta", (largest,), place=largest.place, is_of_copies=True
    )
    instance, _, part = whole.rpartition(".")
    aliases = copies.aliases_in(instance, part) if instance in copies.instances else {whole}
    return [_NamedGroup(group, frozenset({group.name, *aliases}))]


def _betas_of(names: Sequence[str], copies: Copies) -> list[Value | None]:
    """Return the different values of `common_cause` among these components."""
    betas = (copies.components[name].common_cause for name in names)
    return list({None if beta is None else beta.steps: beta for beta in betas}.values())


def _positions_matching(pattern: str, named_groups: Sequence[_NamedGroup]) -> list[int]:
    return [
        position
        for position, (group, aliases) in enumerate(named_groups)
        if group.model == "beta" and matching(pattern, aliases)
    ]


def _no_beta_group(pattern: str, beta: Value, named_groups: Sequence[_NamedGroup]) -> InputError:
    hint = "a beta factor belongs to a common-cause group; that of copies is NAME.common_cause"
    if any(matching(pattern, named.aliases) for named in named_groups):
        hint = "only a beta factor is set so; write another factor as a parameter, and set that"
    else:
        aliases = sorted(alias for named in named_groups for alias in named.aliases)
        hint = suggestion(pattern, aliases, hint)
    cause = f"`set=` names {quoted(f'{pattern}.beta')}, which matches nothing"
    return InputError(cause, hint, *beta.place)


def _group_by_member(groups: Sequence[CommonCause], copies: Copies) -> Mapping[str, CommonCause]:
    group_by_member: dict[str, CommonCause] = {}
    for group in groups:
        for written in group.members:
            group_by_member |= dict.fromkeys(members_of(written, copies), group)
    return group_by_member


def _are_equal(first: Value, second: Value, constants: Constants) -> bool:
    if constants.depends_on_time(first.steps):
        return False
    return constants.number(first.steps) == constants.number(second.steps)


def _meant_to_share(ungrouped: Sequence[Component], copies: Copies) -> list[Component]:
    """Pass over a part whose count is given as 1, unless another such part has the same data."""
    singles = copies.singles | {names[0] for names in copies.counted.values() if len(names) == 1}
    by_data: dict[object, list[Component]] = {}
    for component in ungrouped:
        data = frozenset((key, value.steps) for key, value in component.data.items())
        by_data.setdefault(data, []).append(component)
    meant = []
    for alike in by_data.values():
        if len(alike) > 1 or alike[0].name not in singles:
            meant += alike
    return meant


def _warning(components: Sequence[Component], fault: str, hint: str) -> Problem:
    beta = components[0].common_cause
    assert beta is not None
    names = listed([component.name for component in components])
    return Problem(f"the `common_cause` of {names} {fault}", hint, *beta.place)
