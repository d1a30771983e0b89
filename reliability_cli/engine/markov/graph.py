"""Turn a system's logic and dynamics into one graph of elements, without what has no effect."""

from collections.abc import Hashable, Mapping, Sequence
from copy import copy

from reliability_cli.engine.markov.events import Events, Varying
from reliability_cli.engine.markov.process import Element, Slot, claimants, of_kind
from reliability_cli.model.dynamics import Crew, Dependency, Dynamics, StandbyGroup
from reliability_cli.model.structures import Node, Number
from reliability_cli.model.system import System


class Graph:
    """Equal gates are one element, and a block or a named gate is the element that it names."""

    def __init__(
        self, system: System, dynamics: Dynamics, varying: Varying, pinned: Mapping[int, int]
    ) -> None:
        self.fault_tree = dynamics.logic.fault_tree
        self.elements: list[Element] = []
        self.events = Events(system, dynamics, varying, pinned)
        self.variable_of: dict[int, int] = {}  # This has each event, and each `scale`.
        self.names: dict[int, str] = {}  # These are the names of gates, groups and crews.
        self.lines: dict[int, int] = {}
        self.failures: dict[int, int] = {}  # These gates stand for events that a trigger fails too.
        self._source = system.structure_function
        self._known: dict[Hashable, int] = {}
        self._leaves: dict[int, int] = {}  # Each variable has this element.
        self._crews: dict[int, tuple[int, int]] = {}  # Each member has a crew and a rank.
        self._inputs: dict[int, int] = {}  # Each node under a spare gate has an element of its own.
        self._taken: set[int] = set()
        for crew in dynamics.crews:
            self._add_crew(crew)
        self._of_node: list[int] = []
        for node in dynamics.logic.nodes:
            self._of_node.append(self._add_node(node))
        for member in self._crews:  # One that no gate names still keeps its crew busy.
            self.leaf(member)
        self.roots = {name: self._of_node[root] for name, root in dynamics.logic.roots.items()}
        for group in dynamics.groups:
            self._add_group(group)
        self._add_modules(dynamics)
        for dependency in dynamics.dependencies:
            self._add_dependency(dependency)
        for name, kind, inputs in dynamics.restrictions:
            self.append(Element(kind, tuple(self._of_node[node] for node in inputs)), name)

    def fork(self) -> "Graph":
        """Return a graph whose elements can be replaced and appended without changing this one."""
        fork = copy(self)
        fork.elements = list(self.elements)
        return fork

    def append(self, element: Element, name: str = "") -> int:
        self.elements.append(element)
        if name:
            self.names[len(self.elements) - 1] = name
        return len(self.elements) - 1

    def gate(self, operation: str, arguments: Sequence[int] = (), value: Number = 0) -> int:
        """Return the element of a gate that has no memory, or of a constant."""
        if operation in ("and", "or", "+", "*") and len(arguments) == 1:
            return arguments[0]
        element = Element(operation, tuple(arguments), value)
        if element not in self._known:
            self._known[element] = self.append(element)
        return self._known[element]

    def leaf(self, variable: int) -> int:
        if variable in self._leaves:
            return self._leaves[variable]
        events = []
        for event in self.events.of_variable(variable):
            element = Element("event", event=event)
            if variable in self._crews and event.is_repaired:
                crew, rank = self._crews[variable]
                element = Element("event", (crew,), event=event._replace(rank=rank))
            events.append(self.append(element))
        levels = self._source.values.get(variable) or tuple(range(len(events) + 1))
        leaf = events[0]
        if levels != (0, 1):
            leaf = self.append(Element("scale", tuple(events), levels=levels))
        self.variable_of |= dict.fromkeys([*events, leaf], variable)
        self._leaves[variable] = leaf
        return leaf

    def event(self, variable: int) -> int:
        """Return the event whose failure puts the variable in its worst state."""
        leaf = self.leaf(variable)
        return leaf if self.elements[leaf].event else self.elements[leaf].arguments[0]

    def _add_crew(self, crew: Crew) -> None:
        members = [member for member in crew.members if member not in self.events.pinned]
        if len(members) > crew.size:  # Otherwise nobody ever waits.
            kind = "priority crew" if crew.priority else "crew"
            position = self.append(Element(kind, value=crew.size), crew.name)
            self._crews |= {member: (position, rank) for rank, member in enumerate(members)}

    def _add_node(self, node: Node) -> int:
        arguments = tuple(self._of_node[argument] for argument in node.arguments)
        match node.operation:
            case "component":
                return self.leaf(self._source.components[node.name])
            case "input":
                leaf = self.leaf(self._source.inputs[node.name])
                # An input is true in its state 1, but an event of a fault tree in its state 0.
                return self.gate("not", [leaf]) if self.fault_tree else leaf
            case "named":
                self.names.setdefault(arguments[0], node.name)
                return arguments[0]
            case "spare":
                inputs = tuple(map(self._spare_input, node.arguments))
                position = self.append(Element("spare", inputs))
            case "pand" | "por" | "ride_through":
                position = self.append(Element(node.operation, arguments), node.name)
            case _:
                position = self.gate(node.operation, arguments, node.value)
        self.lines.setdefault(position, node.line)
        return position

    def _spare_input(self, node: int) -> int:
        """Two nodes with the same logic are still two spares, so each gets its own element."""
        if node not in self._inputs:
            self._inputs[node] = self._distinct(self._of_node[node], self._taken)
        return self._inputs[node]

    def _distinct(self, position: int, taken: set[int]) -> int:
        if position in taken or self.elements[position].operation == "constant":
            position = self.append(Element("and", (position,)))
        taken.add(position)
        return position

    def _add_group(self, group: StandbyGroup) -> None:
        stopped = [self._sensitive_events(variables) for variables in group.contents]
        if not any(stopped[group.need :]) and self._never_rest(group):
            return
        members: list[int] = []
        taken: set[int] = set()
        for node in group.members:
            members.append(self._distinct(self._as_member(self._of_node[node]), taken))
        least = len(members) - group.need + 1 if self.fault_tree else group.need
        # The group takes the place of its `atleast`, so that it lies within whatever holds that.
        position = self.gate("atleast", members, least)
        standby = Element("standby", tuple(members), least)
        if self.elements[position].operation == "standby":
            position = self.append(standby)
        self.elements[position] = standby
        self.names[position] = group.name
        for member, events in zip(members, stopped):
            for event in events:
                slots = (*self.elements[event].stopped_by, Slot(position, member))
                self.elements[event] = self.elements[event]._replace(stopped_by=slots)

    def _never_rest(self, group: StandbyGroup) -> bool:
        """Tell whether the first members stop only when they have nothing left that could fail."""
        for node, variables in zip(group.members, group.contents):
            is_single = self._as_member(self._of_node[node]) in self.variable_of
            if not is_single and self._sensitive_events(variables):
                return False
        return True

    def _as_member(self, sound: int) -> int:
        """Return the element of a member with the model's polarity, given that of its soundness."""
        operation, arguments, *_ = self.elements[sound]
        if self.fault_tree:
            return arguments[0] if operation == "not" else self.gate("not", [sound])
        return sound

    def _sensitive_events(self, variables: frozenset[int]) -> list[int]:
        """Return the events for which it matters whether they run."""
        sensitive = []
        for position in map(self.event, sorted(variables)):
            event = self.elements[position].event
            if event and (event.when_dormant != "hot" or event.can_fail_to_start):
                sensitive.append(position)
        return sensitive

    def _add_modules(self, dynamics: Dynamics) -> None:
        wakers: dict[int, list[Slot]] = {}
        for node, modules in dynamics.spare_gates.items():
            gate = self._of_node[node]
            for spare, module in zip(self.elements[gate].arguments, modules):
                nested = [self._of_node[nested] for nested in module.spare_gates]
                for sleeper in [*self._sensitive_events(module.variables), *nested]:
                    wakers.setdefault(sleeper, []).append(Slot(gate, spare))
        self._drop_idle_wakers(wakers)
        for sleeper, slots in wakers.items():
            self.elements[sleeper] = self.elements[sleeper]._replace(woken_by=tuple(slots))
        needed = {slot.gate for slots in wakers.values() for slot in slots}
        needed.update(*claimants(self.elements).values())
        for gate in of_kind(self.elements, "spare"):
            if gate not in needed:  # It wakes nothing and competes for nothing.
                self.elements[gate] = Element("and", self.elements[gate].arguments)

    def _drop_idle_wakers(self, wakers: dict[int, list[Slot]]) -> None:
        """Drop what is active from the start, and the gates that have nothing to wake."""

        def is_used_at_once(slot: Slot) -> bool:
            return slot.gate not in wakers and self.elements[slot.gate].arguments[0] == slot.member

        while True:
            waking = {slot.gate for slots in wakers.values() for slot in slots}
            dropped = []
            for sleeper, slots in wakers.items():
                has_effect = self.elements[sleeper].event or sleeper in waking
                if not has_effect or any(map(is_used_at_once, slots)):
                    dropped.append(sleeper)
            if not dropped:
                return
            for sleeper in dropped:
                del wakers[sleeper]

    def _add_dependency(self, dependency: Dependency) -> None:
        variables = [index for index in dependency.dependents if index not in self.events.pinned]
        if not variables:
            return
        trigger = self._of_node[dependency.trigger]
        if dependency.probability:
            coin = self.append(Element("event", event=self.events.coin(dependency)))
            self.names[coin] = dependency.name
            trigger = self.gate("and", [trigger, coin])
        self.append(Element("fdep", (trigger, *map(self.event, variables))), dependency.name)
