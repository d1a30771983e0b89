"""Long work says here how far it is; whoever runs it may listen."""

from collections.abc import Callable

Listener = Callable[[str], None]
_listeners: list[Listener] = []


def listen(listener: Listener) -> None:
    _listeners[:] = [listener]


def report(stage: str, share: float | None = None) -> None:
    for listener in _listeners:
        listener(stage if share is None else f"{stage} {share:.0%}")
