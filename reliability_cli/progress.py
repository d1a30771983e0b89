"""Long work says here how far it is; whoever runs it may listen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

Listener = Callable[[str], None]
_listeners: list[Listener] = []
_keeper: ContextVar[Callable[[Any], None] | None] = ContextVar("keeper", default=None)


def listen(listener: Listener) -> None:
    _listeners[:] = [listener]


def report(stage: str, share: float | None = None) -> None:
    for listener in _listeners:
        listener(stage if share is None else f"{stage} {share:.0%}")


@contextmanager
def keeping_best(keeper: Callable[[Any], None]) -> Iterator[None]:
    token = _keeper.set(keeper)
    try:
        yield
    finally:
        _keeper.reset(token)


def offer_best(results: Any) -> None:
    """Offer the answer to give if the work is stopped before it has a better one."""
    if keeper := _keeper.get():
        keeper(results)
