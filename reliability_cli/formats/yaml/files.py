"""Several YAML files as one document. Lines are numbered through, so that each tells its file."""

from reliability_cli import limits
from reliability_cli.errors import InputError, Place, Problem, Problems, quoted
from reliability_cli.formats.parsing.fields import folded
from reliability_cli.formats.yaml import tree
from reliability_cli.formats.yaml.tree import Item

LINES_A_FILE = limits.FILE_BYTES + 1  # no file has more
# How deep the mappings under a key are joined. Below that, an entry is whole and given once.
_JOINED_LEVELS = {"fault_tree": 2, "network": 2, "circuit": 2, "defaults": 0}
_OF_THE_FIRST = ("name", "description")


class Files:
    def __init__(self, path: str) -> None:
        self.paths = [path]

    def place(self, line: int) -> Place:
        return Place(self.paths[line // LINES_A_FILE], line % LINES_A_FILE)

    def located(self, problem: Problem) -> Problem:
        if problem.line < LINES_A_FILE:
            return problem
        return Problem(problem.cause, problem.hint, *self.place(problem.line))

    def merge(self, root: Item, text: str, path: str) -> None:
        """Add another file's entries to the first file's."""
        problems = Problems(path)
        with problems.at():
            other = tree.parse(text, problems)
            other.entries("a model", "structure: a & b")
        problems.check()
        _shift(other, len(self.paths) * LINES_A_FILE)
        self.paths.append(path)
        known = {folded(key): key for key in root.entries("a model", "structure: a & b")}
        for key, item in other.entries("").items():
            section = folded(key)
            if not (section in _OF_THE_FIRST and section in known):
                self._join(root, known.get(section, key), item, _JOINED_LEVELS.get(section, 1))

    def _join(self, holder: Item, key: str, item: Item, levels: int) -> None:
        assert isinstance(holder.value, dict)
        first = holder.value.setdefault(key, item)
        if first is item or (isinstance(item.value, str) and item.value == first.value):
            return
        if not (levels and isinstance(first.value, dict) and isinstance(item.value, dict)):
            path, line = self.place(first.key_line)
            cause = f"{quoted(key)} is given twice, first in {path}, line {line}"
            raise InputError(cause, "keep one", line=item.key_line)
        for inner, entry in item.value.items():
            self._join(first, inner, entry, levels - 1)


def _shift(root: Item, lines: int) -> None:
    waiting = [root]
    while waiting:
        item = waiting.pop()
        if item.line < lines:  # an alias shares its items with its anchor
            item.line, item.key_line = item.line + lines, item.key_line + lines
            if not isinstance(item.value, str):
                waiting += item.value.values() if isinstance(item.value, dict) else item.value
