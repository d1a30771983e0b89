"""Build the diagram of 'the circuit works', over its gates' states and its inputs' values."""

from collections.abc import Callable

from reliability_cli.engine.builders.logic_diagrams import LogicDiagramBuilder
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.preprocess.cone import CONSTANT, whole_cone
from reliability_cli.engine.preprocess.logic import Logic
from reliability_cli.engine.preprocess.lowering import Lowering, OrderEncoding, boolean
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.structures import Circuit, dependencies

# Each gives a gate's output, from the literals of 'it works' and of its fault-free result.
_FAULTS: dict[str, Callable[[Logic, int, int], int]] = {
    "stuck-at-0": lambda logic, works, result: logic.all_of([works, result]),
    "stuck-at-1": lambda logic, works, result: logic.any_of([works ^ 1, result]),
    "flip": lambda logic, works, result: logic.xor([works ^ 1, result]),
    "none": lambda _logic, _works, result: result,
}


def build(circuit: Circuit, source: StructureFunction, builder: LogicDiagramBuilder) -> Diagram:
    logic = Logic()
    with builder.stopwatch("lower"):
        root = works(logic, circuit, source)
    return builder.whole(logic, [root], has_inputs=circuit.fault != "topology")


def works(logic: Logic, circuit: Circuit, source: StructureFunction) -> int:
    """Return the literal of 'the circuit works'."""
    if circuit.fault == "topology":
        return _outputs_connected(logic, circuit, source)
    return _outputs_correct(logic, circuit, source)


def _outputs_correct(logic: Logic, circuit: Circuit, source: StructureFunction) -> int:
    """Return the literal of 'every output equals that of the fault-free circuit'."""
    correct = _outputs(logic, circuit, source, "none")
    actual = _outputs(logic, circuit, source, circuit.fault)
    non_gate_variables = {CONSTANT, *source.inputs.values()}
    return logic.all_of([_equal(logic, *pair, non_gate_variables) for pair in zip(correct, actual)])


def _equal(logic: Logic, correct: int, actual: int, non_gate_variables: set[int]) -> int:
    """Return the literal of 'the output is correct'.

    Where faults can move an output only one way, an implication is enough, and stays unate.
    """
    for inverted in (0, 1):
        cone = whole_cone(logic, [actual ^ inverted])
        gates = {leaf.variable for leaf in cone.leaves.values()} - non_gate_variables
        if gates <= cone.positive_unate_variables():
            return logic.any_of([correct ^ inverted ^ 1, actual ^ inverted])
    return logic.xor([correct, actual]) ^ 1


def _outputs(logic: Logic, circuit: Circuit, source: StructureFunction, fault: str) -> list[int]:
    """Return the literal of each output, where failed gates behave as `fault` says."""
    lowering = Lowering(logic)
    values: dict[int, OrderEncoding] = {}
    for position in dependencies(circuit.nodes, circuit.outputs.values()):
        node = circuit.nodes[position]
        operands = [values[argument] for argument in node.arguments]
        if node.operation == "input":
            values[position] = boolean(logic.leaf(source.inputs[node.name]))
        elif node.operation == "gate":
            works = logic.leaf(source.components[node.name])
            values[position] = boolean(_FAULTS[fault](logic, works, operands[0].at_least(1)))
        else:
            values[position] = lowering.apply(node, operands)
    return [values[position].at_least(1) for position in circuit.outputs.values()]


def _outputs_connected(logic: Logic, circuit: Circuit, source: StructureFunction) -> int:
    """Return the literal of 'a path of working gates leads to every output' (`topology`)."""
    connected: dict[int, int | None] = {}  # None for a node that has no gate before it
    for position in dependencies(circuit.nodes, circuit.outputs.values()):
        node = circuit.nodes[position]
        arguments = [connected[argument] for argument in node.arguments]
        before = [literal for literal in arguments if literal is not None]
        if node.operation == "gate":
            connected[position] = logic.all_of([logic.leaf(source.components[node.name]), *before])
        else:
            connected[position] = logic.any_of(before) if before else None
    outputs = [connected[position] for position in circuit.outputs.values()]
    return logic.all_of([literal for literal in outputs if literal is not None])
