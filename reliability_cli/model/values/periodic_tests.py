"""Open-PSA's periodic-test (Model Exchange Format, stochastic layer), and tests made in turn.

A state is the pair of q and p. `firsts` has the first test of each series of tests, and all the
series have one interval.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise

import numpy as np

from reliability_cli.model.values.built_ins import exponential
from reliability_cli.numerics import elementary
from reliability_cli.numerics.precision import Array

WITH_DURATIONS = "periodic-test with durations"  # This operation is the form with 11 arguments.
# A time within one part in this many of a test is that test's instant: times are typed, or
# computed, to 15 digits, and a multiple of an interval such as 8760/7 has no exact form.
_SAME_INSTANT = 10**14

State = tuple[Array, Array]


def periodic_test(*arguments: Array) -> Array:
    """The arguments are λ, optionally μ, the interval, the first test and the time."""
    rate, *repair_rate, interval, first_test, time = arguments
    if repair_rate:
        return tested_and_repaired(rate, repair_rate[0], interval, [first_test], time)[0]
    return tested(rate, interval, [first_test], time)[0]


def tested(rate: Array, interval: Array, firsts: Sequence[Array], time: Array) -> State:
    """Return q and p = exp(−λs), where s is the time since the last test. Repairs take no time."""
    since_test = reduce(elementary.minimum, (last_test(interval, f, time)[1] for f in firsts))
    return exponential(rate, since_test), elementary.exp(-rate * since_test)


def tested_and_repaired(
    rate: Array, repair_rate: Array, interval: Array, firsts: Sequence[Array], time: Array
) -> State:
    """Return q and p, where a test finds a failure and its repair then ends at the rate μ.

    From the start of one series to that of the next, the tests repeat with each interval.
    """
    starts = list(np.sort(np.broadcast_arrays(*firsts), axis=0))
    untested = elementary.minimum(time, starts[0])
    state = exponential(rate, untested), elementary.exp(-rate * untested)
    for series, start in enumerate(starts):
        end = elementary.minimum(time, starts[series + 1]) if series + 1 < len(starts) else time
        lags = [elementary.fmod(start - earlier, interval) for earlier in starts[:series]]
        offsets = np.sort(np.broadcast_arrays(*(interval - lag for lag in lags), interval), axis=0)
        gaps = list(pairwise([interval * 0, *offsets]))
        tests, since_test = last_test(interval, start, end)
        state = _after_intervals(state, rate, repair_rate, gaps, np.maximum(tests - 1, 0))
        since_test = np.where(tests > 0, since_test, tests)
        for test, next_test in gaps:
            elapsed = elementary.minimum(since_test, next_test) - test
            state = _after_test(state, rate, repair_rate, elementary.maximum(elapsed, test * 0))
    return state


def _after_intervals(
    state: State, rate: Array, repair_rate: Array, gaps: Sequence[State], count: Array
) -> State:
    """Return the state after `count` whole intervals, each with these gaps between its tests.

    One interval is a linear map, which fails a working part with the probability a and restores a
    failed one with b. So q nears its limit a / (a + b) by the factor 1 − a − b each time.
    """
    zero = rate * 0
    if_working, if_failed = (zero, zero + 1), (zero + 1, zero)
    for test, next_test in gaps:
        if_working = _after_test(if_working, rate, repair_rate, next_test - test)
        if_failed = _after_test(if_failed, rate, repair_rate, next_test - test)
    lost, regained = if_working[0], if_failed[1]
    turnover = lost + regained
    with np.errstate(under="ignore"):  # The transient may vanish beside the limit.
        left = elementary.power(1 - turnover, count)
        failed, working = state[0] * left, state[1] * left
    settled = np.where(turnover > 0, (1 - left) / turnover, turnover)
    return failed + lost * settled, working + regained * settled


def _after_test(state: State, rate: Array, repair_rate: Array, time: Array) -> State:
    """Return the state at the time s after a test: p = pₖ · exp(−λs) + qₖ · h(s)."""
    was_failed, was_working = state
    failed, working = _after_repair(rate, repair_rate, time)
    return (
        was_working * exponential(rate, time) + was_failed * failed,
        was_working * elementary.exp(-rate * time) + was_failed * working,
    )


def _after_repair(rate: Array, repair_rate: Array, time: Array) -> State:
    """Return 1 − h and h(s) = μ/(μ−λ) · (exp(−λs) − exp(−μs)): repaired, and not failed since."""
    gap = abs(repair_rate - rate)
    with np.errstate(under="ignore"):
        spread = np.where(gap > 0, exponential(gap, time) / gap, time)
        unfinished = elementary.exp(-repair_rate * time)
    working = repair_rate * elementary.exp(-elementary.minimum(rate, repair_rate) * time) * spread
    # h can near 1 only if μ > 2λ; there this form of 1 − h keeps its digits.
    failed = (repair_rate * (exponential(rate, time) + unfinished) - rate) / gap
    return np.where(repair_rate > 2 * rate, failed, 1 - working), working


def last_test(interval: Array, first_test: Array, time: Array) -> tuple[Array, Array]:
    """Return the number of tests before this time, and the time since the last one, or since 0.

    A test counts only once it is past, so its instant has the value just before it.
    """
    tests = elementary.ceil((time - time / _SAME_INSTANT - first_test) / interval)
    is_tested = tests > 0
    since_test = elementary.minimum(time - first_test - (tests - 1) * interval, interval)
    return np.where(is_tested, tests, interval * 0), np.where(is_tested, since_test, time)


def with_durations(*arguments: Array) -> Array:
    """Return q, where a test takes time, may fail the part, and may miss a failure.

    The standard names the arguments, and SCRAM fixes the order of events that is followed here.
    The part is working, failed unseen, or under repair. A test fails a working part at its start
    with the probability γ, and then at the rate λ*. At its end it has found a failure with the
    probability σ. A repair leaves the part failed, unseen, with the probability ω.
    """
    rate, rate_in_test, repair_rate, interval, first_test, *others = np.broadcast_arrays(*arguments)
    harm, duration, is_available, detection, bad_restart, time = others
    zero = rate * 0

    def repaired(elapsed: Array) -> list[Array]:
        failed, working = _after_repair(rate, repair_rate, elapsed)
        unfinished = elementary.exp(-repair_rate * elapsed)
        unseen = elementary.maximum(failed - unfinished, zero) + bad_restart * working
        return [(1 - bad_restart) * working, unseen, unfinished]

    # Each of these gives the matrix [from, to, column] over the three states.
    def in_test(elapsed: Array) -> Array:
        failed = harm + (1 - harm) * exponential(rate_in_test, elapsed)
        working = (1 - harm) * elementary.exp(-rate_in_test * elapsed)
        from_working = [working, (1 - detection) * failed, detection * failed]
        return np.array([from_working, [zero, 1 - detection, detection], repaired(elapsed)])

    def in_service(elapsed: Array) -> Array:
        from_working = [elementary.exp(-rate * elapsed), exponential(rate, elapsed), zero]
        return np.array([from_working, [zero, zero + 1, zero], repaired(elapsed)])

    tests, since_test = last_test(interval, first_test, time)
    with np.errstate(under="ignore"):  # What is left of a repair vanishes beside the rest.
        state = in_service(elementary.minimum(time, first_test))[:1]
        whole_interval = _product(in_test(duration), in_service(interval - duration))
        at_test = _times_power(state, whole_interval, np.maximum(tests - 1, 0))
        tested_for = elementary.minimum(since_test, duration)
        test = in_test(tested_for)
        later = _product(_product(at_test, test), in_service(since_test - tested_for))[0]
        is_out = (is_available == 0) & (since_test <= duration + time / _SAME_INSTANT)
        failed = later[1] + later[2] + np.where(is_out, at_test[0, 0] * test[0, 0], zero)
    failed = np.where(tests > 0, elementary.minimum(failed, zero + 1), state[0, 1])
    return np.where(duration > interval, zero / zero, failed)


def _product(left: Array, right: Array) -> Array:
    return (left[:, :, None] * right[None]).sum(axis=1)


def _times_power(state: Array, matrix: Array, exponents: Array) -> Array:
    """Multiply by a power of the matrix in each column, by repeated squaring."""
    exponents = np.nan_to_num(exponents.astype(float), posinf=0)
    while exponents.any():
        state = np.where(exponents % 2 == 1, _product(state, matrix), state)
        matrix, exponents = _product(matrix, matrix), exponents // 2
    return state
