"""Share the slices of one model's elimination among the workers of a cluster."""

import logging
from collections.abc import Iterator
from typing import Any

from reliability_cli.engine.elimination import sharing
from reliability_cli.errors import LimitError

_AHEAD_A_THREAD = 4  # With so many slices given out for each thread, none waits for its next.


def shares_from(address: str, work: sharing.Work, count: int) -> Iterator[Any]:
    """Yield the share of each slice, in order. The work is sent to each worker only once."""
    from distributed import Client

    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # Its own reports are tracebacks.
    try:
        with Client(address, set_as_default=False) as client:
            sent = client.submit(_Sealed(work).opened, pure=False)
            ahead = _AHEAD_A_THREAD * max(sum(client.nthreads().values()), 1)
            yield from sharing.in_order(
                lambda number: client.submit(_share, sent, number, pure=False), count, ahead
            )
    except Exception as error:
        cause = f"the cluster failed on a slice with {error!r:.200}"
        raise LimitError(cause, "see the logs of its scheduler and workers") from None


class _Sealed:
    """Dask cannot see into this. Unlike scattered data, it is made again if its worker dies."""

    def __init__(self, work: sharing.Work) -> None:
        self._work = work

    def opened(self) -> sharing.Work:
        return self._work


def _share(work: sharing.Work, number: int) -> Any:
    return work(number)
