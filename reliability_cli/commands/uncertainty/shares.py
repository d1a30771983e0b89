"""First-order shares of the variance, Var(E[Y | X]) / Var(Y), from the samples at hand."""

from functools import lru_cache

import numpy as np

from reliability_cli.numerics.precision import Array

FEWEST_SAMPLES = 20  # With fewer, even the standard error of a share would be a guess.
# Classes are this wide in X's normal score, over the fourth root of the samples. At 10,000 they
# hide about 0.2% of a share, and their noise is 0.001.
_CLASS_WIDTH = 1.25


def first_order_share(scores: Array, strata: Array) -> tuple[float, float]:
    """Return the share and its standard error. `scores` is Y with mean 0 and variance 1.

    The samples are put into classes by X, and the share is 1 − E[Var(Y | class)]. Each class's
    variance is estimated without bias, so a parameter with no effect gets 0 on average. The error
    is the delta method's for independent samples.
    """
    starts, sizes = _classes(len(scores))
    ordered = np.empty_like(scores)
    ordered[strata] = scores
    squares = (ordered - np.repeat(np.add.reduceat(ordered, starts) / sizes, sizes)) ** 2
    squares *= np.repeat(sizes / (sizes - 1), sizes)
    unexplained = squares.mean()
    error = (squares - unexplained * ordered**2).std() / len(scores) ** 0.5
    return float(np.clip(1 - unexplained, 0, 1)), float(error)


@lru_cache(1)
def _classes(samples: int) -> tuple[Array, Array]:
    """Return their first strata and sizes. They narrow in the tails, where a skewed Y varies."""
    from scipy.special import ndtr

    scores = np.arange(0, 7, _CLASS_WIDTH / samples**0.25)
    lower = np.unique(np.round(ndtr(-scores) * (samples // 2)).astype(np.intp)) * 2
    starts = np.concatenate([lower, samples - lower[-2:0:-1]])
    return starts, np.diff(starts, append=samples)
