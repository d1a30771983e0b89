"""A gate that a file uses and never defines is an error only where an answer depends on it."""

from collections.abc import Mapping, Sequence

from reliability_cli.errors import InputError, Problem
from reliability_cli.model.structure_function import StructureFunction
from reliability_cli.model.structures import Expression, Node, dependencies


def refuse_needed(undefined_gates: Mapping[str, Problem], function: StructureFunction) -> None:
    """Refuse the undefined gates under these functions, unless a constant shuts them out.

    House events, flags and the gates of a what-if are constants here.
    """
    if not undefined_gates:
        return
    logic = function.structure
    assert isinstance(logic, Expression)
    roots = [logic.roots[name] for name in function.functions]
    constants: dict[int, bool] = {}
    needs: dict[int, frozenset[str]] = {}
    for position in dependencies(logic.nodes, roots):
        node = logic.nodes[position]
        if node.operation == "named" and node.name in undefined_gates:
            needs[position] = frozenset([node.name])
            continue
        truth = _truth(node, [constants.get(argument) for argument in node.arguments])
        if truth is None:
            needs[position] = frozenset().union(*(needs[argument] for argument in node.arguments))
        else:
            constants[position], needs[position] = truth, frozenset()
    needed = frozenset().union(*(needs[root] for root in roots))
    if needed:
        error = InputError()
        error.problems = [problem for name, problem in undefined_gates.items() if name in needed]
        raise error


def _truth(node: Node, inputs: Sequence[bool | None]) -> bool | None:
    """Return a gate's value if its constant inputs decide it. None stands for any other input."""
    match node.operation:
        case "constant":
            return bool(node.value)
        case "named":
            return inputs[0]
        case "not":
            return None if inputs[0] is None else not inputs[0]
        case "and":
            least = len(inputs)
        case "or":
            least = 1
        case "atleast":
            least = int(node.value)
        case _:
            return None
    if inputs.count(True) >= least:
        return True
    return False if len(inputs) - inputs.count(False) < least else None
