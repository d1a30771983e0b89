"""A fault tree's gates as Open-PSA formulas, in the forms that SCRAM takes too."""

from collections import Counter
from collections.abc import Sequence

from reliability_cli.errors import quoted
from reliability_cli.formats.openpsa.writer_xml import Tag, definition, tag, truth
from reliability_cli.formats.parsing.writing import Names, is_house_event, unnamed_parts
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, Node, dependencies


class GateWriter:
    """A file's functions are the gates that no other uses, so each root gets such a gate."""

    def __init__(
        self, tree: Expression, outside: Sequence[int], names: Names, model: Model
    ) -> None:
        """`tree` is made of `Gates`, and `outside` has the formulas that stand outside any gate."""
        self._tree, self._nodes, self._names, self._model = tree, tree.nodes, names, model
        self.notes: list[str] = []
        self.formulas: dict[int, Tag] = {}
        self.written: set[str] = set()  # the names of the gates and events that are in use
        self._helpers: list[Tag] = []
        roots = list(tree.roots.values())
        reached = dependencies(tree.nodes, [*roots, *outside])
        named = [position for position in reached if tree.nodes[position].operation == "named"]
        ready_tops = self._ready_tops(named)
        needing_names = set(unnamed_parts(tree.nodes, [*roots, *named]))
        gates: dict[int, Tag] = {}
        for position in reached:
            node = tree.nodes[position]
            if node.operation != "constant":
                self.written.add(node.name)
            if self._is_gate(node):
                is_displaced = node.name in tree.roots and position not in ready_tops
                gates[position] = self._gate(node, is_displaced)
                self.formulas[position] = tag("gate", name=gates[position].attributes["name"])
            elif position in needing_names:
                self.formulas[position] = self._helper(self._formula(node))
            else:
                self.formulas[position] = self._formula(node)
        events = {*model.names, *model.house_events}
        tops = []
        for function, root in tree.roots.items():
            if root in ready_tops:
                tops.append(gates.pop(root))
            else:
                tops.append(self._new_top(function, is_an_event=function in events))
        self.gates = [*tops, *reversed(gates.values()), *self._helpers]

    def _is_gate(self, node: Node) -> bool:
        return node.operation == "named" and not is_house_event(self._nodes, node)

    def _ready_tops(self, named: Sequence[int]) -> set[int]:
        """Return the roots that are gates of the function's own name, which nothing else uses."""
        roots = list(self._tree.roots.values())
        uses = Counter(roots)
        for position in dependencies(self._nodes, [*roots, *named]):
            uses.update(self._nodes[position].arguments)
        ready = set()
        for function, root in self._tree.roots.items():
            node = self._nodes[root]
            if self._is_gate(node) and node.name == function and uses[root] == 1:
                ready.add(root)
        return ready

    def _gate(self, node: Node, is_displaced: bool) -> Tag:
        """Define a gate. One that is displaced leaves its name to a new top gate."""
        description = self._model.descriptions.get(node.name, "")
        body = self.formulas[node.arguments[0]]
        if is_displaced:
            return definition("gate", self._names.new(f"{node.name}_shared"), "", description, body)
        return definition("gate", self._names[node.name], node.name, description, body)

    def _new_top(self, function: str, is_an_event: bool) -> Tag:
        name = self._names[function]
        if is_an_event:
            name = self._names.new(f"{function}_top")
            self.notes.append(f"the function {quoted(function)} is called {name}")
        description = self._model.descriptions.get(function, "")
        body = self.formulas[self._tree.roots[function]]
        return definition("gate", name, function, description, body)

    def _formula(self, node: Node) -> Tag:
        inputs = [self.formulas[argument] for argument in node.arguments]
        match node.operation:
            case "component":
                return tag("basic-event", name=self._names[node.name])
            case "house":
                return tag("house-event", name=self._names[node.name])
            case "constant":
                return truth(node.value)
            case "named":
                return inputs[0]
        # SCRAM refuses an argument that stands twice, and an XOR of more than two.
        seen: set[tuple[str, ...]] = set()
        for position, formula in enumerate(inputs):
            if formula.children:
                continue
            reference = (formula.name, *formula.attributes.values())
            if reference in seen:
                inputs[position] = self._helper(formula)
            seen.add(reference)
        while node.operation == "xor" and len(inputs) > 2:
            pairs = [tag("xor", *pair) for pair in zip(inputs[::2], inputs[1::2])]
            inputs = pairs + inputs[2 * len(pairs) :]
        if node.operation == "atleast":
            return tag("atleast", *inputs, min=str(node.value))
        return tag(node.operation, *inputs)

    def _helper(self, formula: Tag) -> Tag:
        name = self._names.new(f"part{len(self._helpers) + 1}")
        self._helpers.append(tag("define-gate", formula, name=name))
        return tag("gate", name=name)
