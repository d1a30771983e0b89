"""Provide files for a library that reads and writes by name only."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def file_name() -> Iterator[str]:
    """Yield the name of an empty file that lasts for the block. It is in memory if it can be."""
    if _has_memory_files():
        with open(os.memfd_create("diagram"), "rb") as file:
            yield f"/proc/self/fd/{file.fileno()}"
        return
    import tempfile

    descriptor, name = tempfile.mkstemp(prefix=_prefix(os.getpid()))
    try:
        os.close(descriptor)
        yield name
    finally:
        with suppress(OSError):
            os.unlink(name)


def clear_away(pid: int) -> None:
    """Remove what a process that was killed has left."""
    if _has_memory_files():
        return
    import tempfile

    with suppress(OSError):
        folder = tempfile.gettempdir()
        for name in os.listdir(folder):
            if name.startswith(_prefix(pid)):
                os.unlink(os.path.join(folder, name))


def _has_memory_files() -> bool:
    return hasattr(os, "memfd_create") and os.path.isdir("/proc/self/fd")


def _prefix(pid: int) -> str:
    return f"reliability-diagram-{pid}-"
