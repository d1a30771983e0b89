"""The logic of 'the circuit works'. Its inputs are variables, numbered after the gates."""

from collections.abc import Callable

from reliability_cli.engine.building.logic import FALSE, TRUE, Logic
from reliability_cli.engine.building.lowering import Lowering, Value, boolean, needed
from reliability_cli.engine.building.solving import plain_cone
from reliability_cli.model.structures import Circuit

# A gate's output, from the literals of 'it works' and of its fault-free result.
_FAULTS: dict[str, Callable[[Logic, int, int], int]] = {
    "stuck-at-0": lambda logic, works, result: logic.all_of([works, result]),
    "stuck-at-1": lambda logic, works, result: logic.any_of([works ^ 1, result]),
    "flip": lambda logic, works, result: logic.odd([works ^ 1, result]),
    "none": lambda _logic, _works, result: result,
}


def works(logic: Logic, circuit: Circuit, gates: int) -> int:
    if circuit.fault == "topology":
        return _passes(logic, circuit)
    right, actual = (_outputs(logic, circuit, gates, fault) for fault in ("none", circuit.fault))
    return logic.all_of([_agrees(logic, *pair, gates) for pair in zip(right, actual)])


def _agrees(logic: Logic, right: int, actual: int, gates: int) -> int:
    """Where faults can only push an output one way, half of the comparison is enough."""
    for inverted in (0, 1):
        cone = plain_cone(logic, [actual ^ inverted])
        variables = {leaf.variable for leaf in cone.leaves.values() if 0 <= leaf.variable < gates}
        if variables <= cone.rising_variables():
            return logic.any_of([right ^ inverted ^ 1, actual ^ inverted])
    return logic.odd([right, actual]) ^ 1


def _outputs(logic: Logic, circuit: Circuit, gates: int, fault: str) -> list[int]:
    lowering = Lowering(logic)
    values: dict[int, Value] = {}
    for position in needed(circuit.nodes, list(circuit.outputs.values())):
        node = circuit.nodes[position]
        operands = [values[argument] for argument in node.arguments]
        if node.operation == "input":
            fixed = {0.0: FALSE, 1.0: TRUE}.get(circuit.input_ones[node.value])
            values[position] = boolean(logic.leaf(gates + node.value) if fixed is None else fixed)
        elif node.operation == "gate":
            result = _FAULTS[fault](logic, logic.leaf(node.value), operands[0].at_least(1))
            values[position] = boolean(result)
        else:
            values[position] = lowering.apply(node, operands)
    return [values[position].at_least(1) for position in circuit.outputs.values()]


def _passes(logic: Logic, circuit: Circuit) -> int:
    fed: dict[int, int | None] = {}  # 'a gate that feeds this passes'; None where no gate feeds it
    for position in needed(circuit.nodes, list(circuit.outputs.values())):
        node = circuit.nodes[position]
        feeders = [literal for each in node.arguments if (literal := fed[each]) is not None]
        if node.operation == "gate":
            fed[position] = logic.all_of([logic.leaf(node.value), *feeders])
        else:
            fed[position] = logic.any_of(feeders) if feeders else None
    outputs = [fed[position] for position in circuit.outputs.values()]
    return logic.all_of([literal for literal in outputs if literal is not None])
