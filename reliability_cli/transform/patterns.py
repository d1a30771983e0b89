"""Names in which * stands for any text."""

import re
from collections.abc import Collection, Mapping


def matching(pattern: str, names: Collection[str]) -> list[str]:
    """A name that is itself there stands for itself alone, even with a * in it."""
    if pattern in names:
        return [pattern]
    if "*" not in pattern:
        return []
    first, *middle, last = map(re.escape, pattern.split("*"))
    # Atomic groups take each piece at its first place, so that many stars cannot make this slow.
    form = re.compile(first + "".join(f"(?>.*?{piece})" for piece in middle) + ".*" + last, re.S)
    return [name for name in names if form.fullmatch(name)]


def reached_by(pattern: str, aliases: Mapping[str, list[str]]) -> list[str]:
    """Return all the names that the matching aliases stand for."""
    names = []
    for alias in matching(pattern, aliases):
        names += aliases[alias]
    return names
