"""Give a thread with a large stack to a library that recurses once for each bit on a path.

A thread's stack can be sized on every system; that of the main thread cannot.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

_STACK_BYTES = 128 * 2**20  # over 1 kB for each of 100,000 bits; Windows allows under 256 MB
_Answer = TypeVar("_Answer")


class _DeepThread(threading.Thread):
    pass


def is_current() -> bool:
    return isinstance(threading.current_thread(), _DeepThread)


def call(work: Callable[..., _Answer], *arguments: Any) -> _Answer:
    """Run the work on a deep stack, and return its answer or raise its exception."""
    if is_current():
        return work(*arguments)
    answers: list[_Answer] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            answers.append(work(*arguments))
        except BaseException as error:
            errors.append(error)

    thread = _DeepThread(target=run, daemon=True)
    usual_size = threading.stack_size(_STACK_BYTES)
    try:
        thread.start()
    finally:
        threading.stack_size(usual_size)
    thread.join()
    if errors:
        raise errors.pop()
    return answers.pop()
