"""Everything that goes to standard error: notes, warnings, errors and progress."""

import os
import shutil
import sys
import textwrap
import time
from collections.abc import Sequence
from typing import Any

from reliability_cli.batch.tasks import Outcome, Task
from reliability_cli.cli.spelling import respelled
from reliability_cli.errors import ReliabilityError
from reliability_cli.render.text import inert

_COLOURS = {"error": "1;31", "missed": "1;33", "warning": "1;35", "note": "2"}
_QUIET_SECONDS = 0.7  # A shorter run would only flash its progress line.
_REDRAW_SECONDS = 0.1  # This looks continuous, and costs nothing.
_CLEAR_LINE = "\r\x1b[K"


def say(kind: str, text: str) -> None:
    label = f"{kind}:"
    if _is_screen() and not os.environ.get("NO_COLOR"):
        label = f"\x1b[{_COLOURS.get(kind, '0')}m{label}\x1b[0m"
    text = inert(respelled(text))
    if sys.stderr.isatty():
        room_for_label = " " * (len(kind) + 2)
        width = shutil.get_terminal_size().columns
        options: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
        text = textwrap.fill(
            text, width, initial_indent=room_for_label, subsequent_indent="  ", **options
        ).lstrip()
    _write(f"{label} {text}\n")


def error(failure: ReliabilityError) -> None:
    for problem in failure.problems:
        say("error", str(problem))


class Progress:
    """Redraw one line on a terminal or, with `log`, write a line for each model that ends."""

    def __init__(self, tasks: Sequence[Task], log: bool, quiet: bool) -> None:
        self.tasks, self.log, self.is_quiet = tasks, log, quiet
        self.is_drawn = _is_screen() and not quiet and not log
        self.started = time.monotonic()
        self._next_draw = self.started + _QUIET_SECONDS
        self._logged = 0
        self._is_showing = False

    def watch(self, outcomes: dict[int, Outcome], running: list[str]) -> None:
        now = time.monotonic()
        if self.log and self._logged < len(outcomes):
            for position in list(outcomes)[self._logged :]:
                self._logged += 1
                end = "failed" if outcomes[position].error else "done"
                count = f"{self._logged}/{len(self.tasks)}"
                label = self.tasks[position].label
                say("progress", f"{count} {label} {end} at {now - self.started:.1f} s")
        if self.is_drawn and now >= self._next_draw:
            self._next_draw, self._is_showing = now + _REDRAW_SECONDS, True
            count = f"{len(outcomes)}/{len(self.tasks)} done, " if len(self.tasks) > 1 else ""
            line = inert(f"[{count}{now - self.started:.0f} s] {'; '.join(running)}")
            width = shutil.get_terminal_size().columns - 3  # Leave room for the echo of ^C.
            if not line.isascii():  # Such a character may fill two cells.
                width //= 2
            _write(_CLEAR_LINE + line[:width])

    def note(self, task: Task, text: str) -> None:
        """Give a note while the work goes on."""
        if not self.is_quiet:
            self.clear()
            say("note", f"{task.label}: {text}" if len(self.tasks) > 1 else text)

    def clear(self) -> None:
        if self._is_showing:
            self._is_showing = False
            _write(_CLEAR_LINE)


def _is_screen() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def _write(text: str) -> None:
    sys.stderr.write(text)
    sys.stderr.flush()
