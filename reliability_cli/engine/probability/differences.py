"""Differences between the probabilities of nodes, with a check on the digits that cancel."""

import numpy as np

from reliability_cli.engine.probability.node_probabilities import NodeProbabilities
from reliability_cli.numerics.precision import Array

# A difference is trusted if it is this many times the rounding error of its terms. Results are
# promised to a relative 1e-9, and two more digits allow for the errors that a sweep adds up.
TRUSTED_RATIO = 10**11


def difference(sweep: NodeProbabilities, before: Array, after: Array) -> tuple[Array, Array]:
    """Pr{after = 1} − Pr{before = 1} for arrays of nodes, and the size of the terms subtracted.

    It equals Pr{before = 0} − Pr{after = 0}. The form with the smaller terms loses fewer digits,
    and the two minima both pick that form.
    """
    old, new = sweep.values.take(before, axis=0), sweep.values.take(after, axis=0)
    sizes = np.minimum(old[..., 0, :], new[..., 1, :])
    differences = sizes - np.minimum(old[..., 1, :], new[..., 0, :])
    sizes[before == after] = sweep.precision.number(0)
    return differences, sizes
