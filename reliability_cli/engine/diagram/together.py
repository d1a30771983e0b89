"""The states in which several variables are critical together."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from reliability_cli.engine.diagram import pairs
from reliability_cli.engine.diagram.arrays import Diagram, starts_of


def critical_together(diagram: Diagram, variables: Collection[int]) -> Diagram:
    """Return a root for each of the diagram's: it is 0, but would be 1 if these variables all were.

    The variables are binary, and the diagram has no modules. From the lowest of their layers up,
    each node gets a twin in which they work, and the two roots are then compared.
    """
    is_chosen = np.isin(diagram.variables, list(variables))
    has_twins = is_chosen.cumsum() > 0
    widths = np.diff(diagram.starts)
    starts = starts_of(widths * (1 + has_twins))
    originals = np.arange(diagram.size) + diagram.by_node(starts[:-1] - diagram.starts[:-1])
    twins = originals + diagram.by_node(widths * has_twins)
    if_working = np.where(diagram.by_node(is_chosen), diagram.children[1], diagram.children)
    children = np.empty((len(diagram.children), starts[-1]), diagram.children.dtype)
    children[:, twins] = twins[if_working]
    children[:, originals] = originals[diagram.children]
    both = replace(diagram, children=children, starts=starts, roots=originals[diagram.roots])
    product = pairs.and_not(both, twins[diagram.roots], originals[diagram.roots])
    return replace(product, variables=diagram.variables[product.variables])
