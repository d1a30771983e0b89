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
        if node.operation == "not":
            return node.arguments[0]
        return self.append(Node("not", (position,)))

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
        """Add a gate like `node`, on these inputs."""
        if node.operation == "not":
            return self.negated(inputs[0])
        if node.operation == "atleast":
            return self.at_least(int(node.value), inputs)
        if node.operation in ("and", "or", "xor"):
            return self.joined(node.operation, inputs)
        return self.append(node._replace(arguments=tuple(inputs)))


def boolean_form(model: Model, notes: list[str]) -> Expression:
    """Return the expression, table or cover of a model that has no copies, as `Gates`."""
    structure = model.structure
    components = {component.name: component for component in model.components}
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
        root = lowered.values[position]
        if not isinstance(root, int):
            raise _multi_state(name)
        roots[name] = root
    sums = [
        node.name
        for node, value in zip(structure.nodes, lowered.values)
        if node.operation == "named" and not isinstance(value, int)
    ]
    if sums:
        notes.append(
            f"{listed(sums)} is a number and no gate, so it is written out where it is used"
        )
    return Expression(tuple(lowered.gates.nodes), roots, structure.fault_tree)


def as_fault_tree(expression: Expression) -> Expression:
    """Negate a graph of `Gates`: a block that said 'works' becomes one that says 'has failed'."""
    if expression.fault_tree:
        return expression
    gates = Gates()
    placed: list[int] = []
    for node in expression.nodes:
        inputs = [placed[argument] for argument in node.arguments]
        is_house = node.operation == "named" and gates.nodes[inputs[0]].operation == "house"
        if node.operation == "atleast":
            node = node._replace(value=len(inputs) - node.value + 1)
        operation = _DUALS.get(node.operation, node.operation)
        dual = gates.gate(node._replace(operation=operation), inputs)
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
    """Apply Shannon's expansion, from the last component up, and share equal parts."""
    if max(table.values) > 1:
        raise _multi_state(function)
    gates = Gates()
    false, true = gates.constant(False), gates.constant(True)

    def expansion(works: int, low: int, high: int, failing_can_help: bool) -> int:
        # Where failing never helps, the low branch needs no negation.
        low_term = [gates.negated(works), low] if failing_can_help else [low]
        terms = []
        for term in ([works, high], low_term):
            if false not in term:
                terms.append(gates.joined("and", [factor for factor in term if factor != true]))
        return gates.joined("or", terms)

    # A part of the table is its values, as the bits of an integer, and its position in `gates`.
    parts = [(value, true if value else false) for value in table.values]
    for depth, name in enumerate(reversed(names)):
        works = gates.append(Node("component", name=name))
        by_bits: dict[int, int] = {}
        joined = []
        for (low_bits, low), (high_bits, high) in zip(parts[::2], parts[1::2]):
            bits = high_bits << (1 << depth) | low_bits
            if bits not in by_bits and low != high:
                by_bits[bits] = expansion(works, low, high, bool(low_bits & ~high_bits))
            joined.append((bits, by_bits.get(bits, low)))
        parts = joined
    _, root = parts[0]
    return Expression(tuple(gates.nodes), {function: root})


class _Lowered:
    """Gates stay as they are written. Arithmetic goes through the engine's order encoding, in
    which each Boolean operand is a leaf."""

    def __init__(self, nodes: Sequence[Node], components: Mapping[str, Component]) -> None:
        self.gates, self._logic = Gates(), Logic()
        self.values: list[int | OrderEncoding] = []  # a Boolean value is a position in `gates`
        self._nodes, self._components = nodes, components
        self._by_literal: dict[int, int] = {}
        for node in nodes:
            value = self._value(node)
            if isinstance(value, OrderEncoding) and value.is_boolean:
                value = self._position(value.at_least(1))
            self.values.append(value)

    def _value(self, node: Node) -> int | OrderEncoding:
        if node.operation in ("component", "house"):
            leaf = self.gates.append(node)
            if node.operation == "component" and self._components[node.name].state_values:
                capacities = self._components[node.name].state_values
                return OrderEncoding(capacities, (TRUE, self._logic.leaf(leaf)))
            return leaf
        inputs = self._boolean_inputs(node)
        if node.operation in _GATES and inputs is not None:
            return self.gates.gate(node, inputs)
        vote = self._vote(node)
        if vote is not None:
            return vote
        operands = [self._encoding(self.values[argument]) for argument in node.arguments]
        return Lowering(self._logic).apply(node, operands)

    def _boolean_inputs(self, node: Node) -> list[int] | None:
        """Return the positions of a node's operands, or None if any is a number."""
        operands = [self.values[argument] for argument in node.arguments]
        inputs = [operand for operand in operands if isinstance(operand, int)]
        return inputs if len(inputs) == len(operands) else None

    def _vote(self, node: Node) -> int | None:
        """a + b + c >= 2, and Open-PSA's cardinality, are k-out-of-n gates."""
        if node.operation not in (">=", "between"):
            return None
        total, *bounds = (self._nodes[argument] for argument in node.arguments)
        inputs = self._boolean_inputs(total)
        are_whole = all(
            bound.operation == "constant" and isinstance(bound.value, int) for bound in bounds
        )
        if total.operation != "+" or inputs is None or not are_whole:
            return None
        conditions = [self.gates.at_least(int(bounds[0].value), inputs)]
        if node.operation == "between":
            too_many = self.gates.at_least(int(bounds[1].value) + 1, inputs)
            conditions.append(self.gates.negated(too_many))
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
            inversion = 0 if gate.kind == XOR else literal & 1
            operands = [operand ^ inversion for operand in gate.inputs]
            missing = [operand for operand in operands if operand not in self._by_literal]
            if missing:
                waiting += missing
                continue
            waiting.pop()
            if literal not in self._by_literal:
                inputs = [self._by_literal[operand] for operand in operands]
                self._by_literal[literal] = self._gate(literal, inputs)
        return self._by_literal[root]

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
        condition, high, low = inputs  # what is left is a monotone if-then-else
        if is_inverted:
            high, low = low, high
        high_is_true = gates.nodes[high].operation == "constant"
        low_is_false = gates.nodes[low].operation == "constant"
        both = condition if high_is_true else gates.joined("and", [condition, high])
        return both if low_is_false else gates.joined("or", [both, low])
