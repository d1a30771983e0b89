"""The start of a worker process: by a fork on Linux, and as a new interpreter elsewhere."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from reliability_cli.batch import serving

_PIPES_ARE_SOCKETS = os.name == "posix"
_STARTING = threading.Lock()  # Each thread of a cluster's worker starts a process.


def started(connection: Any, can_fork: bool) -> Any:
    """Start a `multiprocessing` process or a `Popen`, which serves this end of a pipe."""
    if can_fork and serving.forks():
        with _signals_held():
            return _process("fork", connection)
    if not can_fork and _PIPES_ARE_SOCKETS:
        import subprocess

        # Unlike "spawn", this does not import the main module of the program that we are part of.
        arguments = [sys.executable, "-P", "-m", serving.__name__, str(os.getpid())]
        with _signals_held():
            return subprocess.Popen(arguments, stdin=connection.fileno())
    if os.name == "posix":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # "spawn" would start it, and so release held signals.
    with _signals_held(), _as_no_daemon():
        return _process("spawn", connection)


def _process(method: str, connection: Any) -> Any:
    context: Any = multiprocessing.get_context(method)
    process = context.Process(target=serving.serve, args=(connection, os.getpid()), daemon=True)
    process.start()
    return process


@contextmanager
def _signals_held() -> Iterator[None]:
    serving.hold_signals(True)
    try:
        yield
    finally:
        serving.hold_signals(False)


@contextmanager
def _as_no_daemon() -> Iterator[None]:
    """A daemon, such as dask's worker, may have no children, lest they outlive it. Ours do not."""
    current = multiprocessing.current_process()
    with _STARTING:
        was_daemon, current.daemon = current.daemon, False
        try:
            yield
        finally:
            current.daemon = was_daemon
