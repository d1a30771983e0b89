"""Standby groups, crews and ride-through as YAML."""

from collections.abc import Iterable, Mapping, Sequence

from reliability_cli.errors import Place, quoted
from reliability_cli.formats.parsing.writing import Names, refusal
from reliability_cli.formats.yaml.writer_text import TARGET, Block, Data, nonempty
from reliability_cli.formats.yaml.writer_values import Values
from reliability_cli.model.standby import DynamicValues, ListedCrew
from reliability_cli.model.structures import Node

_ONLY_IN_GALILEO = {
    "spare": "the spare gate {}, which shares a spare or a part of one",
    "fdep": "the dependency {}",
    "seq": "the sequence enforcer {}",
    "mutex": "the mutual exclusion {}",
}


def refuse_galileo_gates(nodes: Sequence[Node]) -> None:
    for node in nodes:
        gate = nodes[node.arguments[0]] if node.operation == "named" else node
        if gate.operation in _ONLY_IN_GALILEO and node.name:
            what = _ONLY_IN_GALILEO[gate.operation].format(quoted(node.name))
            raise refusal(TARGET, what, "analyse the file as it is", Place("", node.line))


class DynamicParts:
    """It writes those of the whole model, or of one assembly."""

    def __init__(self, dynamic_values: DynamicValues, names: Names, values: Values) -> None:
        self._dynamic_values, self._names, self._values = dynamic_values, names, values

    def ride_throughs(self) -> dict[str, str]:
        """Return each under the name that its block has in the file."""
        owners = (owner for owner, key in self._dynamic_values if key == "ride_through")
        return {self._names[owner]: self._text(owner, "ride_through") for owner in owners}

    def groups(self, nodes: Sequence[Node], descriptions: Mapping[str, str]) -> Block:
        """`descriptions` are under the names in the file."""
        bodies = {node.name: node.arguments[0] for node in nodes if node.operation == "named"}
        ride_throughs, entries = self.ride_throughs(), {}
        for position, group in enumerate(nodes):
            if group.operation != "standby":
                continue
            members = [nodes[member] for member in group.arguments]
            if bodies[group.name] != position or not all(member.name for member in members):
                what = f"the standby group {quoted(group.name)} outside its assembly"
                hint = "give the data of single copies with the converted file"
                raise refusal(TARGET, what, hint)
            name = self._names[group.name]
            keys: dict[str, Data] = {
                "members": [self._names[member.name] for member in members],
                "need": self._text(group.name, "need"),
                "ride_through": ride_throughs.get(name, ""),
                "description": descriptions.get(name, ""),
            }
            entries[name] = nonempty(keys)
        return Block(entries)

    def crews(self, crews: Iterable[ListedCrew]) -> Block:
        entries = {}
        for crew in crews:
            keys: dict[str, Data] = {
                "members": crew.members,
                "size": self._text(crew.name, "size"),
                "priority": crew.priority,
                "description": crew.description,
            }
            entries[crew.name] = nonempty(keys)
        return Block(entries)

    def _text(self, owner: str, key: str) -> str:
        return self._values.text(self._dynamic_values[owner, key], owner)
