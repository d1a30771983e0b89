"""Compute the density of a system's time to failure, in one pass up the diagram."""

import numpy as np

from reliability_cli.engine.probability.differences import TRUSTED_RATIO, difference
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import Array


def failure_density(node_probabilities: NodeProbabilities, densities: Array) -> tuple[Array, Array]:
    """Return f = −dR/dt by time for the one root of a binary, monotone system, and its validity.

    `densities` is [variable, time]: fᵢ = −dpᵢ/dt. Differentiating the Shannon expansion gives,
    at a node of xᵢ with the children 1 and 0:

        f = pᵢ · f₁ + qᵢ · f₀ + fᵢ · (R₁ − R₀)

    Where the second array is false, too many digits have cancelled: use Σ BIᵢ · fᵢ there.
    """
    diagram = node_probabilities.diagram
    by_node = np.zeros_like(
        node_probabilities.values
    )  # [node, f or the size of the terms in it, time]
    module_roots = diagram.module_roots
    for layer, (start, end) in enumerate(diagram.spans):
        node_probabilities.shannon_expansion(by_node, layer)
        differences, sizes = difference(node_probabilities, *diagram.children[:, start:end])
        if layer in module_roots:
            density, term_size = by_node[module_roots[layer]]
            by_node[start:end, 1] += term_size * abs(differences)
        else:
            density = densities[diagram.variables[layer]]
        by_node[start:end, 0] += density * differences
        by_node[start:end, 1] += density * sizes
    density, term_size = by_node[diagram.roots[0]]
    return density, density >= term_size * node_probabilities.precision.epsilon * TRUSTED_RATIO
