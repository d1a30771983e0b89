"""The picture of a decision diagram."""

from collections import defaultdict
from collections.abc import Sequence

from reliability_cli.model.system import System
from reliability_cli.render.pictures.dot import Graph
from reliability_cli.results.decision_diagram import DiagramNode


def draw(
    graph: Graph, system: System, nodes: Sequence[DiagramNode], levels: Sequence[float]
) -> None:
    flip = int(system.is_fault_tree)  # In a fault tree, 1 means that the event has occurred.
    drawn, ranks = [], defaultdict(list)
    for layer, label, children in nodes:
        if children:
            name = system.variables[label].name
            drawn.append(graph.component(name, shape="ellipse", show_value=False))
        else:
            level = label ^ flip
            named = [system.level_names[level]] if system.level_names else []
            drawn.append(
                graph.node(str(levels[level]), *named, shape="box", width="0.4", height="0.4")
            )
        ranks[layer].append(drawn[-1])
    for tail, node in zip(drawn, nodes):
        states_by_child = defaultdict(list)
        for state, child in enumerate(node.children):
            states_by_child[child].append(state ^ flip)
        for child, states in states_by_child.items():
            style = "dashed" if states == [0] and len(node.children) == 2 else "solid"
            graph.edge(tail, drawn[child], label=" " + ",".join(map(str, states)), style=style)
    graph.lines += [f"{{ rank=same; {'; '.join(rank)} }}" for rank in ranks.values()]
