"""Gather the names after `.ilb`, `.ob` or `.label`, which may run over several lines."""

import re

# In espresso a name may hold #, as an active-low `CS#` does; but people also write comments there.
_COMMENTS = (
    re.compile(r"(?<!\S)#.*"),  # from a # that begins a word
    re.compile(r"#.*"),  # from any #
    re.compile(r"(?<!\S)#(?!\S).*"),  # from a # that stands alone
)


class Labels:
    def __init__(self) -> None:
        self._readings: list[list[str]] = [[] for _ in _COMMENTS]

    @property
    def count(self) -> int:
        names = self._readings[0]
        return len(names) - 1 if names[-1:] == ["\\"] else len(names)

    def add(self, text: str) -> None:
        for names, comment in zip(self._readings, _COMMENTS):
            if names[-1:] == ["\\"]:  # It only said that the list goes on.
                names.pop()
            names += comment.sub("", text).split()

    def names(self, expected: int) -> list[str]:
        """Apply the first rule for comments that gives as many names as expected, or else fewer."""
        distinct = [names for names in self._readings if len(set(names)) == len(names)]
        for names in distinct:
            if len(names) == expected:
                return names
        for names in distinct:
            if len(names) < expected:
                return names
        return self._readings[1]
