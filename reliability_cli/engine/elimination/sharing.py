"""Share the slices of a contraction among cores or machines. Their sum is always in one order."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

Work = Callable[[int], Any]  # It gives the share of the slice with this number.


class Resources(NamedTuple):
    """Whoever runs an analysis says here what it may use."""

    cores: int = 1
    memory: float = float("inf")  # This is in bytes.
    # Given the work and the number of slices, this yields their shares in order, from elsewhere.
    cluster: Callable[[Work, int], Iterator[Any]] | None = None


_current: ContextVar[Resources | None] = ContextVar("resources", default=None)
_SPARE_SHARE = 0.25  # So much of the memory is left for the model, and for copies on the way.
_OWN_BYTES = 100 * 2**20  # Python and its libraries take this much.
_LEAST_BYTES = 2**20


@contextmanager
def using(resources: Resources) -> Iterator[None]:
    token = _current.set(resources)
    try:
        yield
    finally:
        _current.reset(token)


def memory_for_slices() -> float:
    """Return the bytes that all the slices under way may hold together."""
    memory = (_current.get() or Resources()).memory
    return max((memory - _OWN_BYTES) * (1 - _SPARE_SHARE), _LEAST_BYTES)


def shares_of(work: Work, count: int, slice_bytes: int) -> Iterator[Any]:
    """Yield the share of each slice, in order."""
    resources = _current.get() or Resources()
    threads = int(min(resources.cores, count, memory_for_slices() / slice_bytes))
    if resources.cluster and count > 1:
        yield from resources.cluster(work, count)
    elif threads > 1:
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(threads) as pool:  # numpy lets go of Python's lock as it works.
            yield from in_order(lambda number: pool.submit(work, number), count, 2 * threads)
    else:
        yield from map(work, range(count))


def in_order(submit: Callable[[int], Any], count: int, ahead: int) -> Iterator[Any]:
    """Yield the result of each future that `submit` gives, with at most `ahead` under way."""
    futures: deque[Any] = deque()
    for number in range(count):
        futures.append(submit(number))
        if len(futures) >= ahead:
            yield futures.popleft().result()
    while futures:
        yield futures.popleft().result()
