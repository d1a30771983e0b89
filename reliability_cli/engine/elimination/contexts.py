"""Remove the inputs of gates that cannot matter where those gates are used.

If every path from the root to a gate passes an AND that has the input x as well, the gate matters
only while x holds. So x is a constant there, and the graph loses an edge.

All such edges can go at once. Where an AND has false inputs, the lowest of them has only true ones
below it, so it keeps its value.
"""

from reliability_cli.engine.elimination.factors import mask_of
from reliability_cli.engine.preprocess import simplify
from reliability_cli.engine.preprocess.logic import AND, FALSE, TRUE, Logic

_ROUNDS = 2  # Merging gates brings new inputs side by side, but a third round finds few.
_MOST_GATES = 20_000  # Each gate has a set of literals, so the memory is quadratic.


def reduced(logic: Logic, root: int) -> tuple[Logic, int]:
    """Return the same function with fewer edges, and with its modules ready to be found."""
    for _ in range(_ROUNDS):
        logic, root = simplify.simplified(*_in_context(logic, root))
    return simplify.grouped(logic, root)


def _in_context(logic: Logic, root: int) -> tuple[Logic, int]:
    nodes = logic.below([root])
    if not nodes or len(nodes) > _MOST_GATES:
        return logic, root
    positions = {node: position for position, node in enumerate([0, *nodes])}

    def bit(literal: int) -> int:
        return 2 * positions[literal >> 1] + (literal & 1)

    known = {root >> 1: 0}  # These literals hold wherever the node matters.
    inputs_of: dict[int, list[int]] = {}
    for node in reversed(nodes):
        if node not in known:
            continue
        gate, holding, inputs = logic.gates[node], known.pop(node), []
        for literal in gate.inputs:
            if holding >> bit(literal) & 1:
                inputs.append(TRUE)
            elif holding >> bit(literal ^ 1) & 1:
                inputs.append(FALSE)
            else:
                inputs.append(literal)
        inputs_of[node] = inputs
        left = [literal for literal in inputs if literal > TRUE]
        if gate.kind == AND:
            holding |= mask_of([bit(literal) for literal in left])
        for literal in left:
            known[literal >> 1] = known.get(literal >> 1, holding) & holding
    target, copies = Logic(), {0: FALSE}
    for node in nodes:
        if node in inputs_of:
            inputs = [copies[literal >> 1] ^ (literal & 1) for literal in inputs_of[node]]
            copies[node] = target.copy(logic.gates[node], inputs)
    return target, copies[root >> 1] ^ (root & 1)
