"""A fault tree's gates as Open-PSA formulas, in the forms that SCRAM takes too."""

from collections import Counter
from collections.abc import Sequence

from reliability_cli.errors import quoted
from reliability_cli.formats.openpsa.writer_xml import Tag, definition, tag, truth
from reliability_cli.formats.parsing.writing import Names, is_house_event, unnamed_parts
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Expression, dependencies


class GateWriter:
    """A file's functions are the gates that no other uses, so each root gets such a gate."""

    def __init__(
        self,
        tree: Expression,
        others: Sequence[int],
        names: Names,
        model: Model,
    ) -> None:
        """`tree` is made of `Gates`. `others` are the formulas that stand outside any gate."""
        self._nodes, self._names, descriptions = tree.nodes, names, model.descriptions
        self.notes: list[str] = []
        self.formulas: dict[int, Tag] = {}
        self.written: set[str] = set()  # the names of the gates and events that are in use
        self._helpers: list[Tag] = []
        nodes, roots = tree.nodes, list(tree.roots.values())
        reached = dependencies(nodes, [*roots, *others])
        named = [at for at in reached if nodes[at].operation == "named"]
        in_gates = dependencies(nodes, [*roots, *named])
        uses = Counter([*roots, *(each for at in in_gates for each in nodes[at].arguments)])
        own = {
            at
            for name, at in tree.roots.items()
            if (nodes[at].operation, nodes[at].name, uses[at]) == ("named", name, 1)
            and not is_house_event(nodes, nodes[at])
        }
        parts = set(unnamed_parts(nodes, [*roots, *named]))
        gates: dict[int, Tag] = {}
        for at in reached:
            node = nodes[at]
            if node.operation != "constant":
                self.written.add(node.name)
            if node.operation == "named" and not is_house_event(nodes, node):
                is_displaced = node.name in tree.roots and at not in own
                name = names.new(f"{node.name}_shared") if is_displaced else names[node.name]
                about = node.name * (not is_displaced), descriptions.get(node.name, "")
                gates[at] = definition("gate", name, *about, self.formulas[node.arguments[0]])
                self.formulas[at] = tag("gate", name=name)
            else:
                formula = self._formula(at)
                self.formulas[at] = self._helper(formula) if at in parts else formula
        events = {*model.names, *model.house_events}
        tops: list[Tag] = []
        for function, at in tree.roots.items():
            if at in own:
                tops.append(gates.pop(at))
                continue
            name = names.new(f"{function}_top") if function in events else names[function]
            self.notes += [f"the function {quoted(function)} is called {name}"] * (
                function in events
            )
            about = function, descriptions.get(function, "")
            tops.append(definition("gate", name, *about, self.formulas[at]))
        self.gates = [*tops, *reversed(gates.values()), *self._helpers]

    def _formula(self, position: int) -> Tag:
        node = self._nodes[position]
        inputs = [self.formulas[at] for at in node.arguments]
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
        for at, each in enumerate(inputs):
            if not each.children and (key := (each.name, *each.attributes.values())) in seen:
                inputs[at] = self._helper(each)
            elif not each.children:
                seen.add(key)
        while node.operation == "xor" and len(inputs) > 2:
            pairs = (tag("xor", *pair) for pair in zip(inputs[::2], inputs[1::2]))
            inputs = [*pairs, *inputs[len(inputs) // 2 * 2 :]]
        return tag(node.operation, *inputs, min=str(node.value) * (node.operation == "atleast"))

    def _helper(self, formula: Tag) -> Tag:
        name = self._names.new(f"part{len(self._helpers) + 1}")
        self._helpers.append(tag("define-gate", formula, name=name))
        return tag("gate", name=name)
