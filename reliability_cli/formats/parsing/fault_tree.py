"""Any structure of two-state components as Boolean gates, and as a fault tree."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reliability_cli.engine.builders.covers import as_expression
from reliability_cli.engine.preprocess.logic import AND, ATLEAST, LEAF, TRUE, XOR, Logic
from reliability_cli.engine.preprocess.lowering import Lowering, OrderEncoding, boolean
from reliability_cli.errors import InputError, listed, quoted
from reliability_cli.model.components import Component
from reliability_cli.model.model import Model
from reliability_cli.model.structures import Cover, Expression, Node, Table
from reliability_cli.transform.named_states import with_state_numbers

_GATES = ("and", "or", "not", "xor", "atleast", "named")
_DUALS = {"and": "or", "or": "and"}


class Gates:
    """A graph of `and`, `or`, `not`, `xor`, `atleast` and `named`, each with two inputs or more
    where it takes several, over `component`, `house` and `constant` leaves."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []

    def append(self, node: Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def constant(self, is_true: bool) -> int:
        return self.append(Node("constant", value=int(is_true)))

    def negated(self, position: int) -> int:
        node = self.nodes[position]
        if node.operation == "constant":
            return self.constant(not node.value)
        return (
            node.arguments[0] if node.operation == "not" else self.append(Node("not", (position,)))
        )

    def joined(self, operation: str, inputs: Sequence[int]) -> int:
        inputs = tuple(inputs if operation == "xor" else dict.fromkeys(inputs))
        return inputs[0] if len(inputs) == 1 else self.append(Node(operation, inputs))

    def at_least(self, k: int, inputs: Sequence[int]) -> int:
        if not 0 < k <= len(inputs):
            return self.constant(k <= 0)
        if k in (1, len(inputs)):
            return self.joined("or" if k == 1 else "and", inputs)
        return self.append(Node("atleast", tuple(inputs), k))

    def gate(self, node: Node, inputs: Sequence[int]) -> int:
        """Like `node`, on these inputs."""
        if node.operation == "not":
            return self.negated(inputs[0])
        if node.operation == "atleast":
            return self.at_least(int(node.value), inputs)
        if node.operation in ("and", "or", "xor"):
            return self.joined(node.operation, inputs)
        return self.append(node._replace(arguments=tuple(inputs)))


def boolean_form(model: Model, notes: list[str]) -> Expression:
    """The expression, table or cover of a model that has no copies, as `Gates`."""
    structure, components = model.structure, {each.name: each for each in model.components}
    if isinstance(structure, Table):
        return _of_table(structure, model.names, model.functions[0])
    if isinstance(structure, Cover):
        outputs = {name: structure.outputs[name] for name in model.functions}
        structure = as_expression(replace(structure, outputs=outputs), model.names)
    assert isinstance(structure, Expression)
    if any(node.operation == "state" for node in structure.nodes):
        structure = with_state_numbers(structure, components)
    lowered = _Lowered(structure.nodes, components)
    roots = {}
    for name, position in structure.roots.items():
        if not isinstance(root := lowered.values[position], int):
            raise _multi_state(name)
        roots[name] = root
    pairs = zip(structure.nodes, lowered.values)
    if sums := [n.name for n, v in pairs if n.operation == "named" and not isinstance(v, int)]:
        notes.append(
            f"{listed(sums)} is a number and no gate, so it is written out where it is used"
        )
    return Expression(tuple(lowered.gates.nodes), roots, structure.fault_tree)


def as_fault_tree(expression: Expression) -> Expression:
    """Of `Gates`. A block that said 'works' becomes a gate that says 'has failed'."""
    if expression.fault_tree:
        return expression
    gates, placed = Gates(), list[int]()
    for node in expression.nodes:
        inputs = [placed[at] for at in node.arguments]
        is_house = node.operation == "named" and gates.nodes[inputs[0]].operation == "house"
        if node.operation == "atleast":
            node = node._replace(value=len(inputs) - node.value + 1)
        dual = gates.gate(
            node._replace(operation=_DUALS.get(node.operation, node.operation)), inputs
        )
        # A house event keeps its meaning, and an XOR of an odd number of inputs is its own dual.
        is_even_xor = node.operation == "xor" and len(inputs) % 2 == 0
        is_negated = is_house or is_even_xor or node.operation == "constant"
        placed.append(gates.negated(dual) if is_negated else dual)
    roots = {name: placed[root] for name, root in expression.roots.items()}
    return Expression(tuple(gates.nodes), roots, fault_tree=True)


def _multi_state(function: str) -> InputError:
    cause = f"a fault tree cannot hold {quoted(function)}, which has levels other than 0 and 1"
    return InputError(cause, "compare it with a demand, as in total >= 2, or write YAML")


def _of_table(table: Table, names: Sequence[str], function: str) -> Expression:
    """Shannon's expansion, from the last component up, with equal parts shared."""
    if max(table.values) > 1:
        raise _multi_state(function)
    gates = Gates()
    false, true = gates.constant(False), gates.constant(True)
    parts = [(value, true if value else false) for value in table.values]  # its table, as bits
    for depth, name in enumerate(reversed(names)):
        works = gates.append(Node("component", name=name))
        made: dict[int, int] = {}
        pairs, parts = zip(parts[::2], parts[1::2]), []
        for (low_bits, low), (high_bits, high) in pairs:
            bits = high_bits << (1 << depth) | low_bits
            if bits not in made and low != high:
                # Where failing never helps, the low branch needs no negation.
                fails = [gates.negated(works)] * bool(low_bits & ~high_bits)
                terms = [
                    gates.joined("and", [each for each in term if each != true])
                    for term in ([works, high], [*fails, low])
                    if false not in term
                ]
                made[bits] = gates.joined("or", terms)
            parts.append((bits, made.get(bits, low)))
    return Expression(tuple(gates.nodes), {function: parts[0][1]})


class _Lowered:
    """Gates stay as they are written. Arithmetic goes through the engine's order encoding, in
    which each Boolean operand is a leaf."""

    def __init__(self, nodes: Sequence[Node], components: Mapping[str, Component]) -> None:
        self.gates, self._logic = Gates(), Logic()
        self.values: list[int | OrderEncoding] = []  # a position in `gates`, if it is Boolean
        self._nodes, self._components = nodes, components
        self._placed: dict[int, int] = {}  # by literal
        for node in nodes:
            value = self._value(node)
            if isinstance(value, OrderEncoding) and value.is_boolean:
                value = self._position(value.at_least(1))
            self.values.append(value)

    def _value(self, node: Node) -> int | OrderEncoding:
        operands = [self.values[at] for at in node.arguments]
        if node.operation in ("component", "house"):
            leaf = self.gates.append(node)
            values = node.operation == "component" and self._components[node.name].state_values
            return OrderEncoding(values, (TRUE, self._logic.leaf(leaf))) if values else leaf
        inputs = [each for each in operands if isinstance(each, int)]
        if node.operation in _GATES and len(inputs) == len(operands):
            return self.gates.gate(node, inputs)
        if (vote := self._vote(node)) is not None:
            return vote
        return Lowering(self._logic).apply(node, [self._encoding(each) for each in operands])

    def _vote(self, node: Node) -> int | None:
        """a + b + c >= 2, and Open-PSA's cardinality, are k-out-of-n gates."""
        if node.operation not in (">=", "between"):
            return None
        total, *bounds = (self._nodes[at] for at in node.arguments)
        inputs = [each for at in total.arguments if isinstance(each := self.values[at], int)]
        are_whole = all(b.operation == "constant" and isinstance(b.value, int) for b in bounds)
        if total.operation != "+" or len(inputs) < len(total.arguments) or not are_whole:
            return None
        conditions = [self.gates.at_least(int(bounds[0].value), inputs)]
        for most in bounds[1:]:
            conditions.append(self.gates.negated(self.gates.at_least(int(most.value) + 1, inputs)))
        return self.gates.joined("and", conditions)

    def _encoding(self, value: int | OrderEncoding) -> OrderEncoding:
        if isinstance(value, OrderEncoding):
            return value
        node = self.gates.nodes[value]
        if node.operation == "not":
            return boolean(self._logic.leaf(node.arguments[0]) ^ 1)
        return boolean(int(node.value) if node.operation == "constant" else self._logic.leaf(value))

    def _position(self, root: int) -> int:
        """Negations are pushed down to the leaves, so that what is monotone has none."""
        if root <= TRUE:
            return self.gates.constant(root == TRUE)
        waiting = [root]
        while waiting:
            literal = waiting[-1]
            gate = self._logic.gates[literal >> 1]
            inputs = [each ^ (literal & 1 and gate.kind != XOR) for each in gate.inputs]
            if missing := [each for each in inputs if each not in self._placed]:
                waiting += missing
            elif waiting.pop() not in self._placed:
                self._placed[literal] = self._gate(literal, [self._placed[each] for each in inputs])
        return self._placed[root]

    def _gate(self, literal: int, inputs: list[int]) -> int:
        gates, gate, is_inverted = self.gates, self._logic.gates[literal >> 1], literal & 1
        if literal <= TRUE:
            return gates.constant(literal == TRUE)
        if gate.kind in (LEAF, XOR):
            plain = gate.number if gate.kind == LEAF else gates.joined("xor", inputs)
            return gates.negated(plain) if is_inverted else plain
        if gate.kind in (AND, ATLEAST):
            k = gate.number if gate.kind == ATLEAST else len(inputs)
            return gates.at_least(len(inputs) - k + 1 if is_inverted else k, inputs)
        condition, *branches = inputs  # of a monotone if-then-else
        high, low = reversed(branches) if is_inverted else branches
        is_certain, is_impossible = (
            gates.nodes[each].operation == "constant" for each in (high, low)
        )
        both = condition if is_certain else gates.joined("and", [condition, high])
        return both if is_impossible else gates.joined("or", [both, low])
