"""Subtract the probabilities of nodes, with a check on the digits that cancel."""

import numpy as np

from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import Array

# A difference is trusted if it is this many times the rounding error of its terms. Results are
# promised to a relative 1e-9, and two more digits allow for the errors that a pass adds up.
TRUSTED_RATIO = 10**11


def difference(
    node_probabilities: NodeProbabilities, before: Array, after: Array
) -> tuple[Array, Array]:
    """Return Pr{after = 1} − Pr{before = 1} for arrays of nodes, and the size of its terms.

    It equals Pr{before = 0} − Pr{after = 0}. The form with the smaller terms loses fewer digits,
    and the two minima both pick that form.
    """
    old, new = (
        node_probabilities.values.take(before, axis=0),
        node_probabilities.values.take(after, axis=0),
    )
    sizes = np.minimum(old[..., 0, :], new[..., 1, :])
    differences = sizes - np.minimum(old[..., 1, :], new[..., 0, :])
    sizes[before == after] = node_probabilities.precision.number(0)
    return differences, sizes
