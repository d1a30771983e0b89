"""Build the diagram of a truth table, reducing it one component at a time from the bottom."""

from collections.abc import Sequence

import numpy as np

from reliability_cli import limits
from reliability_cli.engine.diagram.arrays import Diagram, LayerBuilder
from reliability_cli.model.structures import Table

# Cells merge as the diagram is reduced, so there may be more of them than of nodes.
_CELLS_PER_NODE = 5


def build(
    table: Table, columns: Sequence[int], states: Sequence[int], order: Sequence[int]
) -> Diagram:
    """`columns` are the table's variables, and `order` has the same ones, top first."""
    axes = {variable: axis for axis, variable in enumerate(columns)}
    values = np.array(table.values).reshape([states[variable] for variable in columns])
    values = values.transpose([axes[variable] for variable in order]).ravel()
    levels = np.arange(1, max(values.max(), 1) + 1)
    hint = "use fewer levels, or write the function as an expression"
    limit = _CELLS_PER_NODE * limits.DIAGRAM_NODES
    limits.enforce(len(levels) * len(values), limit, "table cells by level", hint)
    nodes, builder = (values >= levels[:, None]).astype(np.intp), LayerBuilder()
    for variable in reversed(order):
        nodes = builder.add(variable, nodes.reshape(-1, states[variable]))
    return builder.finish(nodes.ravel())
