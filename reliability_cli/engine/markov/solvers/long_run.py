"""Find where a large chain is in the long run."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from reliability_cli import limits, progress, thresholds
from reliability_cli.engine.markov.solvers.matrices import SMALLEST, flushed
from reliability_cli.errors import LimitError
from reliability_cli.numerics.precision import Array

_SETTLED = 2e-14  # No state's probability changes by more than this share in a round.
_KEPT = 0.05  # Each round keeps this share of the last, so that the rounds cannot go in circles.
_FAINT = SMALLEST * 1e20  # A probability below this has had terms flushed, so it cannot settle.
_RESCALE_ABOVE = 1e100  # Weights are scaled down long before they could overflow.


def long_run(rates: Any, initial: Array) -> Array:
    """Return π(∞). Each closed class of states keeps what reaches it, in its own proportions."""
    classes = csgraph.connected_components(rates, connection="strong")[1]
    is_transient = _is_transient(rates, classes)
    times = _sojourns(rates, np.where(is_transient, initial, 0), classes, is_transient)
    arriving = np.where(is_transient, 0, initial + times @ rates)
    shares = np.bincount(classes, arriving)
    for label in np.flatnonzero((np.bincount(classes) > 1) & (shares > 0)):
        members = np.flatnonzero(classes == label)
        within = rates if len(members) == len(classes) else rates[members][:, members]
        arriving[members] = shares[label] * stationary(within)
    return arriving


def stationary(rates: Any) -> Array:
    """Return π with π · Q = 0, for a chain in which every state leads to every other."""
    if rates.shape[0] <= thresholds.ELIMINATED_CHAIN_STATES:
        return _by_elimination(rates.toarray())
    return _by_iteration(rates)


def _is_transient(rates: Any, classes: Array) -> Array:
    """Tell for each state whether its class, of states that lead to each other, can be left."""
    sources = classes.repeat(np.diff(rates.indptr))
    can_be_left = np.zeros(classes.max() + 1, bool)
    can_be_left[sources[sources != classes[rates.indices]]] = True
    return can_be_left[classes]


def _sojourns(rates: Any, entering: Array, classes: Array, is_transient: Array) -> Array:
    """Return the mean time that is spent in each state before a closed class is reached."""
    times = np.zeros(len(entering))
    if not entering.any():
        return times
    if np.bincount(classes[is_transient]).max() > 1:
        return _sojourns_by_renewal(rates, entering, is_transient)
    exits = np.where(is_transient, rates.sum(axis=1), np.inf)
    while entering.any():  # No state is entered twice, so this ends with the longest path.
        times += entering / exits
        entering = (entering / exits) @ rates
    return times


def _sojourns_by_renewal(rates: Any, entering: Array, is_transient: Array) -> Array:
    """Start the chain anew after a rest whenever it ends, and compare each state with the rest."""
    states = np.flatnonzero(is_transient)
    rows = rates[states]
    ends = rows @ (~is_transient).astype(float)
    blocks = [
        [None, sparse.csr_array(entering[None, states])],
        [sparse.csr_array(ends[:, None]), rows[:, states]],
    ]
    renewed = sparse.block_array(blocks, format="csr")
    reached = np.sort(csgraph.breadth_first_order(renewed, 0, return_predecessors=False))
    weights = stationary(renewed[reached][:, reached])
    times = np.zeros(len(entering))
    times[states[reached[1:] - 1]] = weights[1:] / weights[0]
    return times


def _by_elimination(rates: Array) -> Array:
    """Take the states out one by one, from the last (Grassmann, Taksar and Heyman, 1985)."""
    size = len(rates)
    for state in range(size - 1, 0, -1):
        leaving, entering = rates[state, :state], rates[:state, state]
        entering /= leaving.sum()
        # States are numbered as they were reached, so the early ones are seldom neighbours.
        source, target = np.argmax(entering > 0), np.argmax(leaving > 0)
        rates[source:state, target:state] += np.outer(entering[source:], leaving[target:])
    weights = np.ones(size)
    for state in range(1, size):
        weights[state] = weights[:state] @ rates[:state, state]
        if weights[state] > _RESCALE_ABOVE:
            weights[: state + 1] /= weights[state]
    return weights / weights.sum()


def _by_iteration(rates: Any) -> Array:
    """Balance the flow through each state in turn (Gauss and Seidel), until nothing changes."""
    exits = rates.sum(axis=1)
    chances = (sparse.diags_array(1 / exits) @ rates).T  # These are [target, source].
    from_later = sparse.triu(chances, 1, format="csr")
    # The solver subtracts these negative entries, so it only ever adds.
    from_earlier = (sparse.eye_array(len(exits)) - sparse.tril(chances, -1)).tocsc()
    del chances

    def balanced(inflows: Array) -> Array:
        flows = linalg.spsolve_triangular(
            from_earlier, inflows, overwrite_A=True, unit_diagonal=True
        )
        return flushed(flows / flows.sum())

    flows = balanced(np.eye(1, len(exits))[0])
    for _ in range(limits.CHAIN_WORK // (10 * rates.nnz)):
        progress.report("solving a Markov chain")
        before, flows = flows, balanced(from_later @ flows) * (1 - _KEPT) + flows * _KEPT
        if not ((abs(flows - before) > flows * _SETTLED) & (flows > _FAINT)).any():
            weights = flows / exits
            return weights / weights.sum()
    cause = f"the long run of a Markov chain of {len(exits):,} states is not reached"
    raise LimitError(cause, "give `estimate=True` to simulate it")
