"""A fault tree as it is drawn: a box for each event, over its gate or its own symbol."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from reliability_cli.model.structures import CONSTRAINTS, Expression, Node
from reliability_cli.model.system import System
from reliability_cli.model.values.text import as_text
from reliability_cli.render.pictures.dynamics import (
    constraint_words,
    constraints_on,
    descriptions_of,
)

BASIC, HOUSE, NUMBER, NO_GATE, VOTE = "basic", "house", "number", "no gate", "vote"
MORE = "more"  # This stands for the inputs of a gate that do not fit in its row.
_LEAVES = {"component": BASIC, "house": HOUSE, "constant": NUMBER}
_MOST_CAUSES = 7  # A member of a group of four has so many. More would bury the tree.
_SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "negate": "−", "*": "×"}


@dataclass(eq=False)
class Event:
    name: str
    description: str
    kind: str  # This is one of the constants above, or the gate's operation.
    source: int | str | None  # Its probability is found by this node position or component name.
    mark: str = ""  # This stands inside the symbol.
    inputs: list["Event"] = field(default_factory=list)
    is_member: bool = False  # A member of a common-cause group is the OR of its causes.


def events_of(system: System, tops: Mapping[str, int]) -> list[Event]:
    """Return the top events, then the constraints. An event with several uses is one object."""
    assert isinstance(system.structure, Expression)
    reader = _Reader(system, system.structure)
    top_events = [reader.event(position, name, is_top=True) for name, position in tops.items()]
    for position in constraints_on(system.structure, tops.values()):
        top_events.append(reader.event(position, ""))
    for event, owner, arguments in reader.waiting:  # The list grows on the way.
        event.inputs = [reader.event(position, owner) for position in arguments]
    return list(dict.fromkeys(top_events))


def all_below(tops: Iterable[Event]) -> list[Event]:
    """List the top events and all the events below them, each once."""
    events = list(tops)
    seen = set(events)
    for event in events:  # The list grows on the way.
        for child in event.inputs:
            if child not in seen:
                seen.add(child)
                events.append(child)
    return events


class _Reader:
    def __init__(self, system: System, structure: Expression) -> None:
        self.system, self.nodes = system, structure.nodes
        self.waiting: list[tuple[Event, str, tuple[int, ...]]] = []
        self._descriptions = descriptions_of(system)
        self._made: dict[int | str, Event] = {}
        self._basic_events: dict[str, Event] = {}
        self._parts = Counter[str]()
        self._causes: dict[str, list[str]] = {}
        for group in system.groups.values():
            for cause, members in group.events.items():
                for member in members:
                    self._causes.setdefault(member, []).append(cause)

    def event(self, position: int, owner: str, is_top: bool = False) -> Event:
        """Return the event of a node. `owner` is the nearest named gate above it."""
        node = self.nodes[position]
        if node.operation == "named":
            body = self.nodes[node.arguments[0]]
            if body.operation == "house" and body.name == node.name:  # Two nodes make one event.
                forced = self.system.forced.get(node.name)
                node = body._replace(value=forced == "failed") if forced else body
        key = node.name if node.operation == "component" else position
        if key not in self._made:
            if node.operation in _LEAVES:
                self._made[key] = self._leaf(position, node)
            elif node.operation in CONSTRAINTS:
                self._made[key] = self._constraint(node)
            else:
                self._made[key] = self._gate(position, owner, is_top)
        return self._made[key]

    def _constraint(self, node: Node) -> Event:
        event = Event(node.name, constraint_words(self.system, node), node.operation, None)
        self.waiting.append((event, node.name, node.arguments))
        return event

    def _gate(self, position: int, owner: str, is_top: bool) -> Event:
        node = body = self.nodes[position]
        name = owner if is_top else ""
        if node.operation == "named":
            name, body = node.name, self.nodes[node.arguments[0]]
        description = self._descriptions.get(name, "")
        if name in self.system.forced:
            description = f"What if {self.system.forced[name]}. {description}"
        if not name:
            self._parts[owner] += 1
            description = f"Part {self._parts[owner]} of {owner}"
        if body.operation in (*_LEAVES, "named"):
            kind, mark, arguments = NO_GATE, "", node.arguments
        else:
            kind, mark, arguments = self._symbol(body)
        event = Event(name, description, kind, position, mark)
        self.waiting.append((event, name or owner, arguments))
        return event

    def _symbol(self, node: Node) -> tuple[str, str, tuple[int, ...]]:
        """Return the kind of a gate, the mark inside it, and its inputs."""
        operation, inputs = node.operation, [self.nodes[position] for position in node.arguments]
        if operation == "atleast":
            return VOTE, f"{node.value}/{len(inputs)}", node.arguments
        if operation == "standby":
            return operation, f"{node.value}/{len(inputs)}", node.arguments
        if operation == "not" and inputs[0].operation in ("and", "or"):
            return f"n{inputs[0].operation}", "", inputs[0].arguments
        kinds = [child.operation for child in inputs]
        if operation == "between" and kinds == ["+", "constant", "constant"]:
            return "count", f"{inputs[1].value} to {inputs[2].value}", inputs[0].arguments
        is_drawn = operation in ("and", "or", "xor", "not", "pand", "por", "spare")
        return operation, "" if is_drawn else _SIGNS.get(operation, operation), node.arguments

    def _leaf(self, position: int, node: Node) -> Event:
        if node.operation == "constant":
            return Event("", "Constant", NUMBER, None, f"{float(node.value):g}")
        if node.operation == "house":
            description = self.system.descriptions.get(node.name, "")
            mark = "" if self.system.phase else str(bool(node.value)).lower()
            return Event(node.name, description, HOUSE, position, mark)
        causes = self._causes.get(node.name, [])
        description = self.system.component_descriptions.get(node.name, "")
        if node.name in self.system.initiators:
            frequency = as_text(self.system.initiators[node.name])
            description = f"Initiator, frequency {frequency}. {description}".strip()
        if not causes:
            return self._basic(node.name, description)
        whole = f"{node.name} (any cause)"  # As in the tables, its name alone is its own failure.
        if len(causes) > _MOST_CAUSES:
            return Event(whole, description, BASIC, position)
        inputs = [self._basic(node.name, "Independent failure")]
        inputs += [self._basic(cause, "Common cause") for cause in causes]
        return Event(whole, description, "or", position, "", inputs, is_member=True)

    def _basic(self, name: str, description: str) -> Event:
        return self._basic_events.setdefault(name, Event(name, description, BASIC, name))
