"""One Markov chain for a whole model, with no modules and no lumping.

It shares no code with the product. A model is a `Plant` or a `Tree`, which gives its first states,
the moves out of a state, and whether the system is down. Nothing here subtracts probabilities.
"""

import math
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np
from scipy import sparse

LONG_RUN = math.inf


class WholeChain:
    """A state is the model's, with the ride-through blocks that have been failed in their window.

    The window of a block is the last `ride_through` before the time that is asked about.
    """

    def __init__(self, model):
        self.model = model
        start = model.start()
        self.moves = {}
        waiting = list(start)
        while waiting:
            state = waiting.pop()
            if state not in self.moves:
                self.moves[state] = [move for move in model.moves(state) if move[0]]
                waiting += [target for _, target in self.moves[state]]
        self.failed_blocks = {state: self._failed_blocks(state) for state in self.moves}
        self.states = []
        for state, blocks in self.failed_blocks.items():
            for size in range(len(blocks) + 1):
                self.states += [(state, frozenset(some)) for some in combinations(blocks, size)]
        self.index = {state: position for position, state in enumerate(self.states)}
        self.start = np.zeros(len(self.states))
        for state, probability in start.items():
            self.start[self.index[state, frozenset()]] = probability
        self.down = np.array([model.is_down(*state) for state in self.states])

    @cached_property
    def rates(self):
        """Return the rates between states, with an empty diagonal."""
        rates = sparse.dok_array((len(self.states),) * 2)
        for source, (state, blocks) in enumerate(self.states):
            for rate, target in self.moves[state]:
                position = self.index[target, blocks & self.failed_blocks[target]]
                if position != source:
                    rates[source, position] += rate
        return rates.tocsr()

    def unavailability(self, time=LONG_RUN):
        return self.distribution(time)[self.down].sum()

    def availability(self, time=LONG_RUN):
        return self.distribution(time)[~self.down].sum()

    def all_failed(self, names, time=LONG_RUN, and_down=False):
        """Return the probability that all these are failed, and with `and_down` the system too."""
        failed = [self.model.failed(state) >= set(names) for state, _ in self.states]
        return self.distribution(time)[failed & (self.down | (not and_down))].sum()

    def distribution(self, time):
        windows = self._windows(time)
        longest = windows[0][0] if windows else 0
        return self._through(self._plain(time - longest), windows)

    def mean_unavailability(self, end):
        delays = [delay for delay in self.model.ride_throughs.values() if delay < end]
        total = 0.0
        for low, high in pairwise(sorted({0, end, *delays})):
            # No window is longer than `low`, so each piece starts from time 0.
            occupancy = _integral(self.start, self._generator, high - low)
            total += self._through(occupancy, self._windows(low))[self.down].sum()
        return total / end

    def failure_frequency(self, time=LONG_RUN):
        """Add the moves into a down state and the ride-throughs that end. No two may be as long."""
        frequency = (self.distribution(time) * ~self.down) @ self.rates @ self.down
        windows = self._windows(time)
        for place, (delay, block) in enumerate(windows):
            before = self._through(self._plain(time - windows[0][0]), windows[:place], until=delay)
            is_failed = np.array([block in self.failed_blocks[state] for state, _ in self.states])
            entering = ((before * ~is_failed) @ self.rates) * is_failed
            was_up = [
                not self.model.is_down(state, blocks - {block}) for state, blocks in self.states
            ]
            frequency += self._through(entering, windows[place:])[self.down & was_up].sum()
        return frequency

    def unreliability(self, time):
        assert not self.model.ride_throughs
        rates = sparse.diags_array(1.0 * ~self.down) @ self.rates
        return _advance(self.start, _generator_of(rates), time)[self.down].sum()

    def mttf(self):
        """Start anew one unit of time after each failure, and compare the time up with that."""
        assert not self.model.ride_throughs
        up = ~self.down
        rates = np.zeros((up.sum() + 1,) * 2)
        rates[0, 1:] = self.start[up]
        rates[1:, 1:] = self.rates[up][:, up].toarray()
        rates[1:, 0] = self.rates[up] @ self.down
        kept = _reached(rates)
        rates = rates[np.ix_(kept, kept)]
        if not _reached(rates.T).all():
            return math.inf
        weights = _stationary(rates)
        return weights[1:].sum() / weights[0]

    @cached_property
    def _generator(self):
        return _generator_of(self.rates)

    def _failed_blocks(self, state):
        return frozenset(self.model.ride_throughs) & self.model.failed(state)

    def _windows(self, time):
        pairs = [(delay, block) for block, delay in self.model.ride_throughs.items()]
        return sorted((pair for pair in pairs if pair[0] <= time), reverse=True)

    def _plain(self, time):
        """Return the distribution with no window open. In the long run, all must be repaired."""
        if time < LONG_RUN:
            return _advance(self.start, self._generator, time)
        plain = np.array([not blocks for _, blocks in self.states])
        assert np.count_nonzero(self.start) == 1
        distribution = np.zeros(len(self.states))
        distribution[plain] = _stationary(self.rates[plain][:, plain].toarray())
        return distribution

    def _through(self, vector, windows, until=0):
        """Open each window in its turn, and go on to `until` before the time asked about."""
        for (delay, block), (next_delay, _) in pairwise([*windows, (until, "")]):
            opened = np.zeros(len(vector))
            for (state, blocks), weight in zip(self.states, vector):
                opened[self.index[state, blocks | ({block} & self.failed_blocks[state])]] += weight
            vector = _advance(opened, self._generator, delay - next_delay)
        return vector


def _generator_of(rates):
    return rates - sparse.diags_array(rates.sum(axis=1))


def _advance(vector, generator, time):
    """Return vector · exp(generator · time), by a series of positive terms."""
    shift = max(-generator.diagonal().min(), 1 / (time or 1))
    positive = generator + shift * sparse.eye_array(len(vector))
    if shift * time < 300:
        return _series(vector, (positive.T * time).tocsr()) * math.exp(-shift * time)
    halvings = math.ceil(math.log2(shift * time))
    step = time / 2**halvings
    matrix = _series(np.eye(len(vector)), positive * step) * math.exp(-shift * step)
    for _ in range(halvings):
        matrix = matrix @ matrix
    return vector @ matrix


def _series(start, matrix):
    total, term, order = start.copy(), start, 0
    while (term > 1e-17 * total).any():
        order += 1
        term = matrix @ term / order
        total += term
    return total


def _integral(vector, generator, time):
    size = len(vector)
    empty = sparse.csr_array((size, size))
    doubled = sparse.block_array([[generator, sparse.eye_array(size) / time], [empty, empty]])
    return _advance(np.append(vector, np.zeros(size)), doubled.tocsr(), time)[size:] * time


def _reached(rates):
    """Say which states can be reached from the first."""
    reached = np.arange(len(rates)) == 0
    while (more := (reached @ rates > 0) & ~reached).any():
        reached |= more
    return reached


def _stationary(rates):
    """Eliminate the states one at a time, as Grassmann, Taksar and Heyman (1985) do."""
    rates = rates.copy()
    for last in range(len(rates) - 1, 0, -1):
        sources = np.flatnonzero(rates[:last, last])
        rates[sources, last] /= rates[last, :last].sum()
        rates[sources, :last] += np.outer(rates[sources, last], rates[last, :last])
    weights = np.ones(len(rates))
    for state in range(1, len(rates)):
        weights[state] = weights[:state] @ rates[:state, state]
    return weights / weights.sum()
