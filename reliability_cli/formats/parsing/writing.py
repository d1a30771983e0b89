"""What the writers share: names, refusals, and the parts of an expression that need a name."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from reliability_cli.errors import InputError, Place, listed
from reliability_cli.model.structures import Node, dependencies

_DEEPEST = 30  # operations inside one another: far within the 256 levels that libxml2 reads
UPGRADES_APART = "move them to a file of their own, which `optimize()` takes as `upgrades=FILE`"
KEEP_YAML = "analyse the model in the format that it has"
# The fields of `Model` that no file holds, or that are settled before a writer starts.
NOT_CONTENT = (
    "name",
    "path",
    "is_typed",
    "scenario",
    "notes",
    "warnings",
    "digests",
    "frequencies_are_probabilities",
)


def refusal(target: str, what: str, hint: str, place: Place = Place()) -> InputError:
    return InputError(f"{target} cannot hold {what}", hint, *place)


class Names:
    """It has the names of one namespace in the target. An allowed one is never changed."""

    def __init__(self, names: Iterable[str], allowed: Callable[[str], str]) -> None:
        """`allowed` gives a name itself, or the nearest one that the target takes."""
        self._allowed, self._numbers = allowed, Counter[str]()
        nearest = {name: allowed(name) for name in names}
        self._taken = {name for name, near in nearest.items() if near == name}
        self.has_changes = len(self._taken) < len(nearest)
        self._names = {
            name: name if near == name else self.new(name) for name, near in nearest.items()
        }

    def __getitem__(self, name: str) -> str:
        return self._names[name]

    def __contains__(self, name: str) -> bool:
        """Say whether the target has this name."""
        return name in self._taken

    def new(self, wanted: str) -> str:
        """Return a name for something more, as near this one as is free."""
        name = stem = self._allowed(wanted)
        while name in self._taken:
            self._numbers[stem] += 1
            name = f"{stem}_{self._numbers[stem] + 1}"
        self._taken.add(name)
        return name

    def description(self, name: str, description: str) -> str:
        """Return the description, or else the original name if that had to be changed."""
        if description or self._names[name] == name:
            return description
        return name

    @property
    def changes(self) -> list[str]:
        return [f"{old} → {new}" for old, new in self._names.items() if old != new]


def note_on_names(target: str, namespaces: Iterable[Names]) -> list[str]:
    changes = [change for names in namespaces for change in names.changes]
    if not changes:
        return []
    return [f"names that {target} does not allow are changed: {listed(changes)}"]


def is_house_event(nodes: Sequence[Node], node: Node) -> bool:
    """The readers define a house event like a gate, whose one input is the switch itself."""
    return node.operation == "named" and nodes[node.arguments[0]].operation == "house"


def unnamed_parts(nodes: Sequence[Node], roots: Sequence[int]) -> list[int]:
    """Return the operations that need a name: those used twice, and those nested too deep."""
    reached = dependencies(nodes, roots)
    uses = Counter(roots)
    for position in reached:
        uses.update(nodes[position].arguments)
    depths, parts = dict.fromkeys(reached, 0), []
    for position in reached:
        node = nodes[position]
        if node.arguments and node.operation != "named":
            depths[position] = 1 + max(depths[argument] for argument in node.arguments)
            is_literal = node.operation == "not" and depths[position] == 1
            if (uses[position] > 1 and not is_literal) or depths[position] > _DEEPEST:
                depths[position] = 0
                parts.append(position)
    return parts
