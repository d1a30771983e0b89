"""The diagram of 'the circuit works', over the states of its gates and the values of its inputs."""

from collections.abc import Callable

from reliability_cli.engine.builders.solver import Solver
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.engine.preprocess.cone import CONSTANT, whole_cone
from reliability_cli.engine.preprocess.logic import Logic
from reliability_cli.engine.preprocess.lowering import Lowering, OrderEncoding, boolean
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.structures import Circuit, dependencies

# A gate's output, from the literals of 'it works' and of its fault-free result.
_FAULTS: dict[str, Callable[[Logic, int, int], int]] = {
    "stuck-at-0": lambda logic, works, result: logic.all_of([works, result]),
    "stuck-at-1": lambda logic, works, result: logic.any_of([works ^ 1, result]),
    "flip": lambda logic, works, result: logic.xor([works ^ 1, result]),
    "none": lambda _logic, _works, result: result,
}


def build(circuit: Circuit, source: StructureFunction, solver: Solver) -> Diagram:
    logic = Logic()
    with solver.stopwatch("lower"):
        root = works(logic, circuit, source)
    return solver.whole(logic, [root], has_inputs=circuit.fault != "topology")


def works(logic: Logic, circuit: Circuit, source: StructureFunction) -> int:
    """The literal of 'the circuit works'."""
    lower = _outputs_connected if circuit.fault == "topology" else _outputs_correct
    return lower(logic, circuit, source)


def _outputs_correct(logic: Logic, circuit: Circuit, source: StructureFunction) -> int:
    """The literal of 'every output equals that of the fault-free circuit'."""
    correct, actual = (_outputs(logic, circuit, source, fault) for fault in ("none", circuit.fault))
    not_gates = {CONSTANT, *source.inputs.values()}
    return logic.all_of([_equal(logic, *pair, not_gates) for pair in zip(correct, actual)])


def _equal(logic: Logic, correct: int, actual: int, not_gates: set[int]) -> int:
    """Where faults can move an output only one way, an implication is enough, and stays unate."""
    for inverted in (0, 1):
        cone = whole_cone(logic, [actual ^ inverted])
        gates = {leaf.variable for leaf in cone.leaves.values()} - not_gates
        if gates <= cone.positive_unate_variables():
            return logic.any_of([correct ^ inverted ^ 1, actual ^ inverted])
    return logic.xor([correct, actual]) ^ 1


def _outputs(logic: Logic, circuit: Circuit, source: StructureFunction, fault: str) -> list[int]:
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
    """The `topology` model: the literal of 'a path of working gates leads to every output'."""
    connected: dict[int, int | None] = {}  # None for a node that has no gate before it
    for position in dependencies(circuit.nodes, circuit.outputs.values()):
        node = circuit.nodes[position]
        before = [literal for each in node.arguments if (literal := connected[each]) is not None]
        if node.operation == "gate":
            connected[position] = logic.all_of([logic.leaf(source.components[node.name]), *before])
        else:
            connected[position] = logic.any_of(before) if before else None
    outputs = [connected[position] for position in circuit.outputs.values()]
    return logic.all_of([literal for literal in outputs if literal is not None])
