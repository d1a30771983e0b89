"""Long work says here how far it is; whoever runs it may listen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple


class Stage(NamedTuple):
    name: str
    share_done: float | None = None
    seconds_left: float | None = None

    def __str__(self) -> str:
        text = self.name if self.share_done is None else f"{self.name} {self.share_done:.0%}"
        return text if self.seconds_left is None else f"{text}, {roughly(self.seconds_left)} left"


class Note(NamedTuple):
    """The user should hear this at once, and not only with the answer."""

    text: str


Listener = Callable[[Stage | Note], None]
_listeners: list[Listener] = []
_keeper: ContextVar[Callable[[Any], None] | None] = ContextVar("keeper", default=None)


def listen(listener: Listener) -> None:
    _listeners[:] = [listener]


def report(stage: str, share: float | None = None, seconds_left: float | None = None) -> None:
    for listener in _listeners:
        listener(Stage(stage, share, seconds_left))


def note(text: str) -> None:
    for listener in _listeners:
        listener(Note(text))


def roughly(seconds: float) -> str:
    """Write a duration in the largest unit of which it has at least two."""
    for unit, length in (("years", 31_536_000), ("days", 86_400), ("h", 3_600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s"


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
