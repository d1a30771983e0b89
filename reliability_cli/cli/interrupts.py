"""SIGINT and SIGTERM as one exception, so that workers and draft files are cleared away."""

import math
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

# `timeout` and other wrappers signal the process and then its group: one request, heard twice.
_REPEAT_SECONDS = 1.0


@dataclass
class _Signals:
    number: int = 0  # This is the first signal's number.
    heard_at: float = -math.inf
    is_deferred: bool = False


_signals = _Signals()


def install() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):  # The last is Ctrl-Break on Windows.
        number = getattr(signal, name, None)
        # One that is ignored stays so, as SIGINT is in a shell's background.
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _heard)


def status() -> int:
    """Return 128 + the signal's number, as shells report it, or 0 if there was no signal."""
    return 128 + _signals.number if _signals.number else 0


@contextmanager
def deferred(is_wanted: bool) -> Iterator[None]:
    """Within the block a first signal only sets the status. A second one still interrupts."""
    _signals.is_deferred = is_wanted
    try:
        yield
    finally:
        _signals.is_deferred = False


def _heard(number: int, _frame: Any) -> None:
    if time.monotonic() < _signals.heard_at + _REPEAT_SECONDS:
        return
    is_first = not _signals.number
    if is_first:
        _signals.number = number
    _signals.heard_at = time.monotonic()
    if not (is_first and _signals.is_deferred):
        raise KeyboardInterrupt
