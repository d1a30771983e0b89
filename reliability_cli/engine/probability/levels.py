"""Compute the probability of each level of a multi-state system."""

import numpy as np

from reliability_cli.engine.diagram import pairs
from reliability_cli.engine.probability.differences import TRUSTED_RATIO, difference
from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import Array


def level_probabilities(node_probabilities: NodeProbabilities) -> Array:
    """Return [level, time]: Pr{φ = j} = Pr{φ ≥ j} − Pr{φ ≥ j + 1}, from the roots 'φ ≥ j'.

    Where too many digits cancel, it is summed on the diagram of 'φ ≥ j and not φ ≥ j + 1'.
    """
    at_least, above = (
        np.append(1, node_probabilities.diagram.roots),
        np.append(node_probabilities.diagram.roots, 0),
    )
    exactly, sizes = difference(node_probabilities, above, at_least)
    has_cancelled = (exactly < sizes * (node_probabilities.precision.epsilon * TRUSTED_RATIO)).any(
        axis=1
    )
    if has_cancelled.any():
        product = pairs.and_not(
            node_probabilities.diagram, at_least[has_cancelled], above[has_cancelled]
        )
        exactly[has_cancelled] = node_probabilities.probability_of(product)
    return exactly
