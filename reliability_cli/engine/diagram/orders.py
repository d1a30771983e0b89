"""Find one variable order for two diagrams."""

from collections.abc import Sequence


def merged(leading: Sequence[int], following: Sequence[int]) -> list[int]:
    """Return `leading`, with each variable that it lacks placed as it is in `following`."""
    known, before = set(leading), -1
    followers: dict[int, list[int]] = {}
    for variable in following:
        if variable in known:
            before = variable
        else:
            followers.setdefault(before, []).append(variable)
    order = followers.get(-1, [])
    for variable in leading:
        order.append(variable)
        order += followers.get(variable, [])
    return order


def agree(first: Sequence[int], second: Sequence[int]) -> bool:
    """Return whether the variables that both have come in the same order."""
    shared = set(first) & set(second)
    in_first = [variable for variable in first if variable in shared]
    in_second = [variable for variable in second if variable in shared]
    return in_first == in_second
