"""A model as its author wrote it: a block diagram, a fault tree, a circuit or a network."""

import itertools
from collections.abc import Sequence

from reliability_cli.model.structures import (
    CONSTRAINTS,
    Circuit,
    Expression,
    Network,
    Node,
    dependencies,
)
from reliability_cli.model.system import System
from reliability_cli.render.pictures.dot import Graph, label_of
from reliability_cli.render.pictures.dynamics import constraint_words, constraints_on
from reliability_cli.results.sheet import SHADE

_BLOCK_OPERATIONS = {"component", "named", "and", "or", "atleast", "standby"}
_GATE_SHAPES = {
    **dict.fromkeys(("and", "pand"), "house"),
    **dict.fromkeys(("or", "por", "atleast"), "invhouse"),
    **dict.fromkeys(("standby", "spare", *CONSTRAINTS), "box"),
    "not": "triangle",
}
_NEGATED_GATES = {"and": "NAND", "or": "NOR", "xor": "XNOR"}
_MOST_LINKS_IN_RANKS = 12
_FRAME = 'style="dashed,rounded"; color="#8a94a0"'
_ROLES: dict[str, tuple[str, ...]] = {
    "if": ("test", "then", "else"),
    "between": ("", "least", "most"),
    **dict.fromkeys(("<", "<=", ">=", ">"), ("left", "right")),
}


def layout(system: System, function: str) -> dict[str, str]:
    structure = system.structure
    if isinstance(structure, Network):
        if len(structure.links) <= _MOST_LINKS_IN_RANKS:
            return {"rankdir": "LR"}
        return {"layout": "neato", "overlap": "scale"}
    if isinstance(structure, Expression) and not is_block_diagram(system, function):
        return {"ranksep": "0.3", "ordering": "out"}
    return {"rankdir": "LR", "ranksep": "0.6"}


def draw(graph: Graph, system: System, function: str) -> None:
    structure = system.structure
    if isinstance(structure, Network):
        _network(graph, structure)
    elif isinstance(structure, Circuit):
        _circuit(graph, structure)
    elif isinstance(structure, Expression):
        root = structure.roots[function]
        if is_block_diagram(system, function):
            _blocks(graph, system, structure.nodes, root)
        else:
            _tree(graph, system, structure.nodes, [root, *constraints_on(structure, [root])])


def is_block_diagram(system: System, function: str) -> bool:
    structure = system.structure
    assert isinstance(structure, Expression)
    used = dependencies(structure.nodes, [structure.roots[function]])
    return not structure.fault_tree and all(
        structure.nodes[position].operation in _BLOCK_OPERATIONS for position in used
    )


def _operation(node: Node) -> str:
    if node.operation == "atleast":
        return f"{node.value} of {len(node.arguments)}"
    if node.operation == "standby":
        return f"STANDBY {node.value} of {len(node.arguments)}"
    if node.operation in ("constant", "house"):
        return f"{float(node.value):.15g}"
    return "minus" if node.operation == "negate" else node.operation.upper()


def _tree(graph: Graph, system: System, nodes: Sequence[Node], roots: Sequence[int]) -> None:
    drawn: dict[int, str] = {}
    is_binary = system.most_states == 2 and not system.structure_function.values
    for position in dependencies(nodes, roots):
        node = nodes[position]
        if node.operation == "component":
            drawn[position] = graph.component(
                node.name, *graph.probability(position, node.name), shape="ellipse"
            )
            continue
        if node.operation == "named":
            drawn[position] = graph.node(
                *graph.described(node.name), *graph.probability(position), shape="box"
            )
        elif node.operation in CONSTRAINTS:
            lines = node.name, _operation(node), constraint_words(system, node)
            drawn[position] = graph.node(*lines, shape="box", style="dashed", fontsize="9")
        else:
            text = _operation(node)
            if not is_binary:
                text = {"AND": "MIN", "OR": "MAX"}.get(text, text)
            shape = _GATE_SHAPES.get(node.operation, "diamond") if node.arguments else "plain"
            drawn[position] = graph.node(
                text,
                *graph.probability(position),
                shape=shape,
                style="filled",
                fillcolor=SHADE,
                fontsize="9",
                margin="0.02",
                height="0.4",
                width="0.55",
            )
        roles = _ROLES.get(node.operation, ())
        for index, argument in enumerate(node.arguments):
            role = {"label": roles[index]} if roles else {}
            graph.edge(drawn[position], drawn[argument], dir="none", **role)


def _blocks(graph: Graph, system: System, nodes: Sequence[Node], root: int) -> None:
    """Draw series from left to right, parallel downwards, and a shared block at each use."""
    wires: list[tuple[str, str]] = []
    ends: list[tuple[str, str]] = []  # Each finished part has an entry and an exit.
    ranks: dict[tuple[str, str], dict[str, str]] = {}
    waiting = [(root, False)]
    has_ride_through = system.dynamics and nodes[root].name in system.dynamics.ride_throughs
    unframed = None if has_ride_through else root

    def junction() -> str:
        return graph.node(shape="point", width="0.06")

    while waiting:
        position, is_done = waiting.pop()
        node = nodes[position]
        if node.operation == "component":
            box = graph.component(node.name, shape="box")
            ends.append((box, box))
        elif not is_done:
            if node.operation == "named" and position != unframed:
                label = label_of(*graph.described(node.name))
                graph.lines.append(
                    f'subgraph cluster{len(graph.lines)} {{ label="{label}"; {_FRAME}'
                )
            waiting.append((position, True))
            waiting += [(argument, False) for argument in reversed(node.arguments)]
        elif node.operation == "named":
            if position != unframed:
                graph.lines.append("}")
        else:
            parts = [ends.pop() for _ in node.arguments][::-1]
            if node.operation == "and":
                wires += [(before[1], after[0]) for before, after in itertools.pairwise(parts)]
                ends.append((parts[0][0], parts[-1][1]))
                continue
            fork = junction()
            if node.operation == "atleast":
                join = graph.node(_operation(node), shape="circle", fontsize="9", margin="0.02")
            elif node.operation == "standby":
                join = graph.node(_operation(node), shape="box", fontsize="9", margin="0.04")
            else:
                join = junction()
            for rank, (entry, exit) in enumerate(parts, 1):
                wires += [(fork, entry), (exit, join)]
                if node.operation == "standby":  # Graphviz may stack the branches in any order.
                    ranks[exit, join] = {"label": str(rank)}
            ends.append((fork, join))
    start, end = (graph.node(shape="circle", width="0.12", fixedsize="true") for _ in range(2))
    for tail, head in [(start, ends[0][0]), *wires, (ends[0][1], end)]:
        graph.edge(tail, head, dir="none", **ranks.get((tail, head), {}))


def _circuit(graph: Graph, circuit: Circuit) -> None:
    nodes = circuit.nodes
    # A node is fed by these drawn nodes, each of which may be inverted on the way.
    sources: dict[int, list[tuple[str, bool]]] = {}
    for position in dependencies(nodes, list(circuit.outputs.values())):
        node = nodes[position]
        feeding = [source for argument in node.arguments for source in sources[argument]]
        if node.operation in ("input", "constant"):
            name = node.name if node.operation == "input" else str(node.value)
            sources[position] = [(graph.node(name, shape="plaintext"), False)]
        elif node.operation == "gate":
            body = nodes[node.arguments[0]]
            if body.operation == "not" and nodes[body.arguments[0]].operation not in _NEGATED_GATES:
                feeding = sources[body.arguments[0]]  # The gate inverts, and not its wire.
            gate = graph.component(node.name, _gate_kind(nodes, body), shape="box")
            for source, is_inverted in dict.fromkeys(feeding):
                graph.edge(source, gate, arrowhead="odot" if is_inverted else "normal")
            sources[position] = [(gate, False)]
        elif node.operation == "not" and _is_wire(nodes, position):
            sources[position] = [(source, not is_inverted) for source, is_inverted in feeding]
        else:
            sources[position] = feeding
    for name, position in circuit.outputs.items():
        graph.edge(sources[position][0][0], graph.node(name, shape="plaintext"))


def _gate_kind(nodes: Sequence[Node], body: Node) -> str:
    """Name the gate that has this logic, or say LOGIC if it is no single gate."""
    if body.operation in ("input", "gate"):
        return "BUFFER"
    kind, operands = _operation(body), body.arguments
    if body.operation == "not":
        negated = nodes[body.arguments[0]]
        if negated.operation in _NEGATED_GATES:
            kind, operands = _NEGATED_GATES[negated.operation], negated.arguments
    return kind if all(_is_wire(nodes, operand) for operand in operands) else "LOGIC"


def _is_wire(nodes: Sequence[Node], position: int) -> bool:
    while nodes[position].operation == "not":
        position = nodes[position].arguments[0]
    return nodes[position].operation in ("input", "gate", "constant")


def _network(graph: Graph, network: Network) -> None:
    drawn = []
    for index, name in enumerate(network.nodes):
        shape = "doublecircle" if index in network.terminals else "circle"
        if index in network.failing_nodes:
            drawn.append(graph.component(name, shape=shape))
        else:
            drawn.append(graph.node(name, shape=shape, margin="0.02"))
    direction = "forward" if network.directed else "none"
    for component, tail, head in network.links:
        if not component:
            graph.edge(drawn[tail], drawn[head], dir=direction)
            continue
        link = graph.component(component, shape="box")
        graph.edge(drawn[tail], link, dir="none")
        graph.edge(link, drawn[head], dir=direction)
