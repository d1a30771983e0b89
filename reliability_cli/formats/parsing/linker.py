"""Joins named definitions into one expression graph."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from reliability_cli.errors import Place
from reliability_cli.formats.parsing.infix import Term
from reliability_cli.model.dependencies import dependency_order
from reliability_cli.model.structures import Node

Definitions = Mapping[str, list[Term]]


def references(terms: Iterable[Term]) -> Iterator[Term]:
    return (term for term in terms if term.operation == "name")


class Linker:
    """It builds the graph. `leaf` gives the node of a name that has no definition."""

    def __init__(self, leaf: Callable[[Term], Node]) -> None:
        self.nodes: list[Node] = []
        self.positions: dict[str, int] = {}
        self._leaf = leaf

    def define(self, definitions: Definitions, kind: str, operation: str = "named") -> None:
        """Add blocks or gates, as `named` nodes or, in a circuit, as `gate` nodes."""

        def parts_in(terms: list[Term]) -> list[tuple[str, Place]]:
            return [
                (term.name, Place("", term.line))
                for term in references(terms)
                if term.name in definitions
            ]

        for name in dependency_order(definitions, parts_in, kind):
            body = (self.add(definitions[name]),)
            self.positions[name] = self._append(Node(operation, body, 0, name))

    def add(self, terms: Iterable[Term]) -> int:
        stack: list[int] = []
        for term in terms:
            if term.operation != "name":
                first = len(stack) - term.arity
                node = Node(term.operation, tuple(stack[first:]), term.value, term.name, term.line)
                stack[first:] = [self._append(node)]
                continue
            if term.name not in self.positions:
                self.positions[term.name] = self._append(self._leaf(term))
            stack.append(self.positions[term.name])
        return stack[0]

    def _append(self, node: Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1
