"""A worker process, seen from outside. Native code cannot be stopped, so limits are kept here."""

import multiprocessing
import signal
import time
from contextlib import suppress
from dataclasses import replace

from reliability_cli.batch import machine, serving, starting
from reliability_cli.batch.hints import way_out
from reliability_cli.batch.spool import Chunk, SpooledRows
from reliability_cli.batch.tasks import (
    LISTING,
    STARTING,
    BestSoFar,
    Limits,
    Outcome,
    Task,
    best_so_far_error,
    failure,
)
from reliability_cli.engine.backends import scratch
from reliability_cli.errors import LimitError, Problem
from reliability_cli.progress import Note, Stage
from reliability_cli.results.rows import LazyRows

POLL_SECONDS = 0.02  # In this time, a build can pass a memory limit by a few MB only.
_RETIRE_BYTES = 300 * 2**20  # Memory that one model left behind must not count against the next.


class Worker:
    def __init__(self, can_fork: bool = True) -> None:
        """A process that has threads, or is itself a daemon, starts a new interpreter instead."""
        self.connection, far_end = multiprocessing.Pipe()
        self._process = starting.started(far_end, can_fork)
        far_end.close()
        self.is_alive = True
        self.stage = Stage(STARTING)

    def begin(self, task: Task, limits: Limits) -> None:
        earlier = task.analysed or Outcome()
        self.task, self.stage = task, Stage(STARTING)
        self._seconds, self._memory = limits.seconds, limits.memory or machine.default_memory_cap()
        self._started: float | None = None
        self._seconds_before = earlier.seconds
        self._warnings: list[Problem] = list(earlier.warnings)
        self._listings: dict[int, SpooledRows] = {}
        self._notes: list[str] = []
        self._best: Outcome | None = None
        with suppress(OSError):  # If it has died, `outcome` will say so.
            self.connection.send(replace(task, memory=self._memory))

    def outcome(self) -> Outcome | None:
        """Return the task's outcome if it has one by now, without waiting."""
        outcome = self._received() or self._past_limit()
        if outcome and self._best and isinstance(outcome.error, LimitError):
            error = best_so_far_error(self.task, outcome.error.problems)
            outcome = replace(self._best, error=error)
        if outcome:
            outcome.warnings = list(dict.fromkeys(self._warnings))
        return outcome

    def take_notes(self) -> list[str]:
        """Return the early notes that have come since the last call."""
        notes, self._notes = self._notes, []
        return notes

    def _received(self) -> Outcome | None:
        until = time.monotonic() + POLL_SECONDS  # A flood of rows must not put off the limits.
        try:
            while time.monotonic() < until and self.connection.poll():
                match message := self.connection.recv():
                    case Outcome():
                        return self._finished(message)
                    case Chunk():
                        if refusal := self._spooled(message):
                            return refusal
                    case BestSoFar():
                        self._best = message.outcome
                    case list():
                        self._warnings += message
                    case serving.STARTED:
                        self._started = time.monotonic() - self._seconds_before
                    case Note():
                        self._notes.append(message.text)
                    case Stage():
                        self.stage = message
        except (EOFError, OSError):
            return self._crashed()
        return None

    def _spooled(self, chunk: Chunk) -> Outcome | None:
        self.stage = Stage(LISTING)
        try:
            self._listings.setdefault(chunk.result, SpooledRows()).add(chunk)
        except OSError as error:
            self.stop()
            cause = f"the listing cannot be kept in a temporary file: {error.strerror}"
            return failure(self.task, LimitError(cause, "set TMPDIR to a folder with more room"))
        return None

    def _finished(self, outcome: Outcome) -> Outcome:
        outcome.seconds = time.monotonic() - (self._started or 0)
        for position, rows in self._listings.items():
            outcome.results[position].rows = LazyRows(rows)
        if machine.resident_bytes(self._process.pid) > min(_RETIRE_BYTES, self._memory / 2):
            self.stop()
        return outcome

    def _past_limit(self) -> Outcome | None:
        if machine.resident_bytes(self._process.pid) > self._memory:
            cause = f"the memory limit of {self._memory / 2**20:,.0f} MB was reached"
            return self._stopped(cause, "raise `max_memory=`")
        if self._seconds and self._started and time.monotonic() > self._started + self._seconds:
            return self._stopped(
                f"the time limit of {self._seconds:g} s was reached", "raise `timeout=`"
            )
        return None

    def stop(self) -> int | None:
        """Kill the process, and return its exit status."""
        self.is_alive = False
        self._process.kill()
        self.connection.close()
        if hasattr(self._process, "wait"):
            status = self._process.wait()
        else:
            self._process.join()
            status = self._process.exitcode
        scratch.clear_away(self._process.pid)
        return status

    def _stopped(self, cause: str, hint: str) -> Outcome:
        self.stop()
        stage = self.stage.name
        other = way_out(self.task, stage)
        return failure(self.task, LimitError(f"{cause} while {stage}", f"{hint}, or {other}"))

    def _crashed(self) -> Outcome:
        status = self.stop() or 0
        how = f"exit status {status}"
        if status < 0:
            how = f"signal {-status}, {signal.strsignal(-status)}"
        hint = "the machine may have run out of memory: try fewer `jobs=`"
        return failure(self.task, LimitError(f"the worker process died ({how})", hint))
