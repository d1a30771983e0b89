"""What the writers share: names, refusals, and the parts of an expression that need a name."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from reliability_cli.errors import InputError, Place, listed
from reliability_cli.model.structures import Node, dependencies

_DEEPEST = 30  # operations inside one another: far within the 256 levels that libxml2 reads
UPGRADES_APART = "move them to a file of their own, which `optimize()` takes as `upgrades=FILE`"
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
    """The names of one namespace in the target. One that it allows is never changed."""

    def __init__(self, names: Iterable[str], allowed: Callable[[str], str]) -> None:
        """`allowed` gives a name itself, or the nearest one that the target takes."""
        self._allowed, self._numbers = allowed, Counter[str]()
        nearest = {name: allowed(name) for name in names}
        self._taken = {name for name, near in nearest.items() if near == name}
        self.has_changes = len(self._taken) < len(nearest)
        self._names = {n: n if near == n else self.new(n) for n, near in nearest.items()}

    def __getitem__(self, name: str) -> str:
        return self._names[name]

    def __contains__(self, name: str) -> bool:
        """Whether the target has this name."""
        return name in self._taken

    def new(self, wanted: str) -> str:
        """A name for something more, as near this one as is free."""
        name = stem = self._allowed(wanted)
        while name in self._taken:
            self._numbers[stem] += 1
            name = f"{stem}_{self._numbers[stem] + 1}"
        self._taken.add(name)
        return name

    @property
    def changes(self) -> list[str]:
        return [f"{old} → {new}" for old, new in self._names.items() if old != new]


def note_on_names(target: str, namespaces: Iterable[Names]) -> list[str]:
    changes = [change for names in namespaces for change in names.changes]
    return [f"names that {target} does not allow are changed: {listed(changes)}"] * bool(changes)


def is_house_event(nodes: Sequence[Node], node: Node) -> bool:
    """The readers define a house event like a gate, whose one input is the switch itself."""
    return node.operation == "named" and nodes[node.arguments[0]].operation == "house"


def unnamed_parts(nodes: Sequence[Node], roots: Sequence[int]) -> list[int]:
    """The operations that must get a name: those used twice, and those nested too deep."""
    reached = dependencies(nodes, roots)
    uses = Counter([*roots, *(argument for at in reached for argument in nodes[at].arguments)])
    depths, parts = dict.fromkeys(reached, 0), []
    for at in reached:
        node = nodes[at]
        if node.arguments and node.operation != "named":
            depths[at] = 1 + max(depths[each] for each in node.arguments)
            is_literal = node.operation == "not" and depths[at] == 1
            if (uses[at] > 1 and not is_literal) or depths[at] > _DEEPEST:
                depths[at] = 0
                parts.append(at)
    return parts
