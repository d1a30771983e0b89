"""A PLA's rows written out as an expression, or as a circuit."""

from collections.abc import Mapping, Sequence

from reliability_cli.model.structures import Circuit, Cover, Expression, Node, Output


class _Graph:
    """An expression graph under construction, which stores equal nodes once."""

    def __init__(self) -> None:
        self.positions: dict[Node, int] = {}

    def add(self, operation: str, *arguments: int, value: int = 0, name: str = "") -> int:
        if not arguments and operation in ("and", "or"):
            operation, value = "constant", int(operation == "and")
        node = Node(operation, arguments, value, name)
        return self.positions.setdefault(node, len(self.positions))


def cover_expression(
    names: Sequence[str], rows: Sequence[Sequence[str]], outputs: Mapping[str, Output]
) -> Expression:
    """A row has, for each component, a 0 or 1 for each state: '011' allows states 1 and 2."""
    graph = _Graph()

    def allows(index: int, states: str) -> int:
        component = graph.add("component", name=names[index])
        if "10" not in states and "1" in states:
            return graph.add(">=", component, graph.add("constant", value=states.index("1")))
        allowed = [state for state, mark in enumerate(states) if mark == "1"]
        values = [graph.add("constant", value=state) for state in allowed]
        return graph.add("or", *(graph.add("==", component, value) for value in values))

    products = []
    for row in rows:
        conditions = [allows(index, states) for index, states in enumerate(row) if "0" in states]
        products.append(graph.add("and", *conditions))

    def any_row(numbers: Sequence[int]) -> int:
        return graph.add("or", *(products[number] for number in numbers))

    roots = {}
    for name, (ones, zeros, removed) in outputs.items():
        terms = [products[number] for number in ones]
        if zeros is not None:
            terms.append(graph.add("not", any_row(zeros)))
        roots[name] = graph.add("or", *terms)
        if removed:
            kept = graph.add("not", any_row(removed))
            roots[name] = graph.add("and", roots[name], kept)
    return Expression(tuple(graph.positions), roots)


def two_level_circuit(cover: Cover, inputs: Sequence[str], fault: str) -> Circuit:
    """Build an AND gate for each row, then an OR gate for each output."""
    graph = _Graph()

    def literal(index: int, symbol: str) -> int:
        wire = graph.add("input", name=inputs[index])
        return wire if symbol == "1" else graph.add("not", wire)

    products = []
    for row, cube in enumerate(cover.cubes):
        literals = [literal(index, symbol) for index, symbol in enumerate(cube) if symbol != "-"]
        body = graph.add("and", *literals)
        products.append(graph.add("gate", body, name=f"and{row + 1}"))
    outputs = {}
    for index, (name, output) in enumerate(cover.outputs.items()):
        body = graph.add("or", *(products[row] for row in output.ones))
        outputs[name] = graph.add("gate", body, name=f"or{index + 1}")
    return Circuit(tuple(graph.positions), tuple(inputs), outputs, fault)
