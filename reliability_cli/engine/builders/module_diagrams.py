"""Build the diagrams of single modules, and assemble them into one diagram."""

from collections.abc import Callable

import numpy as np

from reliability_cli.engine.diagram.arrays import MODULE, Diagram, Module, starts_of, terminals
from reliability_cli.engine.preprocess.cone import CONSTANT, Cone, Leaf
from reliability_cli.engine.preprocess.logic import AND, ATLEAST, FALSE, LEAF, MONOTONE_ITE, Logic


def solved(
    logic: Logic,
    root: int,
    module_nodes: list[int],
    first_variable: int,
    build: Callable[[Cone], Diagram | None],
) -> tuple[dict[int, Leaf], dict[int, Diagram]]:
    """Return the leaves by node, and the modules' diagrams by the variables that stand for them.

    Inner modules come first; once built, a module is a leaf of the one around it. A module that
    `build` gives up stays a part of the one around it.
    """
    gates = enumerate(logic.gates)
    leaves = {node: Leaf(gate.number) for node, gate in gates if gate.kind == LEAF}
    when_all_work = dict.fromkeys(leaves, 1) | {FALSE >> 1: 0}  # the constant is a leaf too
    parts: dict[int, Diagram] = {}
    nesting: dict[int, int] = {}
    for node in module_nodes:
        cone = Cone(logic, [2 * node], leaves.get)
        _evaluate(cone, when_all_work)
        # A module is negated if it is 0 when all components work. In a monotone system,
        # every module is then monotone too.
        inverted = root & 1 if node == root >> 1 else 1 - when_all_work[node]
        cone.roots[0] ^= inverted
        part = single_gate(cone, nesting)
        if part is None:
            part = build(cone)
        if part is None:
            continue
        variable = first_variable + len(parts)
        parts[variable] = part
        inner_nestings = (
            nesting.get(inner_variable, 0) for inner_variable in part.variables.tolist()
        )
        nesting[variable] = 1 + max(inner_nestings, default=0)
        if part.depth:
            leaves[node] = Leaf(variable, 1, inverted)
        else:
            leaves[node] = Leaf(CONSTANT, 1, 1 ^ int(part.roots[0]) ^ inverted)
    return leaves, parts


def single_gate(cone: Cone, nesting: dict[int, int]) -> Diagram | None:
    """Write one AND or OR gate as a chain, with no manager. Return None for other cones.

    `nesting` gives the depth of modules within each variable that stands for a module.
    """
    gate = cone.gates[cone.roots[0] >> 1]
    if len(cone.gates) > 1 or gate.kind != AND:
        return None
    literals = [(cone.leaves[literal >> 1], literal & 1) for literal in reversed(gate.inputs)]
    if any(leaf.variable == CONSTANT for leaf, _ in literals):
        return None
    # The most nested module goes to the bottom, where substituting it later copies no node.
    literals.sort(key=lambda pair: -nesting.get(pair[0].variable, 0))
    exit_terminal = cone.roots[0] & 1
    next_node, children, positive_unate = 1 - exit_terminal, [(0, 0), (1, 1)], []
    for leaf, inverted in literals:
        is_negated = inverted ^ leaf.inverted
        children.append((next_node, exit_terminal) if is_negated else (exit_terminal, next_node))
        positive_unate.append(is_negated == exit_terminal)
        next_node = len(children) - 1
    return Diagram(
        np.array(children).T,
        np.arange(2, len(children) + 1),
        np.array([leaf.variable for leaf, _ in literals]),
        np.full(len(literals), 2),
        np.array(positive_unate),
        np.array([next_node]),
    )


def assembled(parts: dict[int, Diagram], top: int) -> Diagram:
    """Return one diagram of the top part and the modules below it. `parts` is by variable."""
    used = [top]
    for variable in used:  # the list grows as it is walked
        used += [inner for inner in parts[variable].variables.tolist() if inner in parts]
    used.reverse()
    variables: list[int] = []
    children, widths = [terminals(2)], []
    placed = {}  # by variable: its part's root, first layer and end layer in the whole
    size = 2
    for variable in used:
        part = parts[variable]
        part_children = part.children[:, 2:]
        children.append(np.where(part_children < 2, part_children, part_children + (size - 2)))
        root = int(part.roots[0])
        first_layer = len(variables)
        variables += part.variables.tolist()
        placed[variable] = (root if root < 2 else root + size - 2, first_layer, len(variables))
        widths += [end - start for start, end in part.spans]
        size += part.size - 2
    layers = {variable: layer for layer, variable in enumerate(variables)}
    return Diagram(
        np.hstack(children),
        starts_of(widths),
        np.array([MODULE if variable in parts else variable for variable in variables], np.intp),
        np.full(len(variables), 2),
        np.concatenate([parts[variable].positive_unate for variable in used]),
        np.array([placed[top][0]]),
        tuple(Module(layers[variable], *placed[variable]) for variable in used[:-1]),
    )


def _evaluate(cone: Cone, values: dict[int, int]) -> None:
    """Add the value of each gate to `values`, which holds those of the leaves."""
    for node, gate in cone.gates.items():
        inputs = [values[literal >> 1] ^ (literal & 1) for literal in gate.inputs]
        if gate.kind == MONOTONE_ITE:
            values[node] = inputs[1] if inputs[0] else inputs[2]
        elif gate.kind == AND:
            values[node] = int(all(inputs))
        elif gate.kind == ATLEAST:
            values[node] = int(sum(inputs) >= gate.number)
        else:
            values[node] = sum(inputs) % 2
