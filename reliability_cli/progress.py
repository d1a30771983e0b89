"""Long work says here how far it is; whoever runs it may listen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple


class Stage(NamedTuple):
    name: str
    share_done: float | None = None

    def __str__(self) -> str:
        return self.name if self.share_done is None else f"{self.name} {self.share_done:.0%}"


Listener = Callable[[Stage], None]
_listeners: list[Listener] = []
_keeper: ContextVar[Callable[[Any], None] | None] = ContextVar("keeper", default=None)


def listen(listener: Listener) -> None:
    _listeners[:] = [listener]


def report(stage: str, share: float | None = None) -> None:
    for listener in _listeners:
        listener(Stage(stage, share))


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
