"""The inside of a worker process: it performs tasks until its connection closes."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection

from reliability_cli import progress
from reliability_cli.batch.performing import exported, perform
from reliability_cli.engine.backends import deep_stack, scratch, selection
from reliability_cli.errors import ReliabilityError

STARTED = "started"
_REPORT_SECONDS = 0.1  # The progress line is redrawn as often.
_SET_PARENT_DEATH_SIGNAL = 1  # This is PR_SET_PDEATHSIG of prctl(2).
_ORPHAN_SECONDS = 0.2  # A worker may outlive by so long a parent that cannot be waited for.


def serve(connection: Connection, parent: int) -> None:
    """Send, for each task, STARTED, then progress, warnings and rows, then its outcome."""
    for name in ("SIGINT", "SIGBREAK"):  # The parent ends its workers itself.
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    hold_signals(False)
    _die_with(parent)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.set_int_max_str_digits(0)
    gc.set_threshold(100_000, 50, 50)  # Models make many small objects, and few cycles.
    selection.skip_networkx()
    needs_deep_stack = False
    with suppress(ReliabilityError):  # A missing engine is then each task's error.
        needs_deep_stack = selection.engine() == selection.OXIDD
    if needs_deep_stack:  # One thread does all the work, in place of one for each deep operation.
        deep_stack.call(_perform_tasks, connection)
    else:
        _perform_tasks(connection)
    os._exit(0)


def _perform_tasks(connection: Connection) -> None:
    last_report = 0.0

    def report(message: progress.Stage | progress.Note) -> None:
        nonlocal last_report
        if isinstance(message, progress.Note):
            connection.send(message)
        elif time.monotonic() > last_report + _REPORT_SECONDS:
            last_report = time.monotonic()
            connection.send(message)

    progress.listen(report)
    with suppress(EOFError, OSError):
        while True:
            task = connection.recv()
            with suppress(Exception):  # `perform` then reports a broken installation.
                exported(task.command)  # Loading code does not count as the model's time.
            connection.send(STARTED)
            connection.send(perform(task, connection.send))
            gc.collect(1)


def forks() -> bool:
    """On macOS a fork is unsafe, and Windows has none."""
    return sys.platform == "linux" and hasattr(os, "fork")


def hold_signals(is_held: bool) -> None:
    """Hold signals from before a worker is started until it has set its own handlers."""
    if hasattr(signal, "pthread_sigmask"):
        how = signal.SIG_BLOCK if is_held else signal.SIG_UNBLOCK
        signal.pthread_sigmask(how, [signal.SIGINT, signal.SIGTERM])


def _die_with(parent: int) -> None:
    """A worker in the middle of a task would not notice that its parent has been killed."""
    if forks():  # A thread would not do here, since CUDD lets no other thread run.
        import ctypes

        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(0)
    else:
        threading.Thread(target=_exit_after, args=(parent,), daemon=True).start()


def _exit_after(parent: int) -> None:
    if process := multiprocessing.parent_process():
        process.join()
    else:
        while os.getppid() == parent:
            time.sleep(_ORPHAN_SECONDS)
    scratch.clear_away(os.getpid())
    os._exit(0)


if __name__ == "__main__":
    serve(Connection(sys.stdin.fileno()), int(sys.argv[1]))
