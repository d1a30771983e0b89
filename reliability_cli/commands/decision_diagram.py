"""A function's diagram with a terminal for each level, as it is drawn."""

from reliability_cli import limits
from reliability_cli.engine.diagram.arrays import Diagram
from reliability_cli.results.decision_diagram import DiagramNode


def multi_terminal(diagram: Diagram) -> list[DiagramNode]:
    """Return the nodes, the root first. Each stands for a node of every 'φ ≥ j' at once."""
    keys = [tuple(diagram.roots.tolist())]
    positions, nodes = {keys[0]: 0}, []
    for key in keys:  # The list grows as it is walked.
        layer = int(diagram.layer_of[max(key)])
        if layer < 0:
            nodes.append(DiagramNode(layer, sum(key), ()))
            continue
        children = []
        for state in range(diagram.arities[layer]):
            child = tuple(
                int(diagram.children[state, node]) if diagram.layer_of[node] == layer else node
                for node in key
            )
            children.append(positions.setdefault(child, len(keys)))
            if children[-1] == len(keys):
                keys.append(child)
        nodes.append(DiagramNode(layer, int(diagram.variables[layer]), tuple(children)))
        hint = "draw a part with `function=`, or try the other `view=`"
        limits.enforce(len(keys), limits.PICTURE_NODES, "nodes in a picture", hint)
    return nodes
