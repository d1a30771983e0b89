"""Standard streams on which no byte is lost unnoticed, whatever PYTHONUNBUFFERED says."""

import errno
import io
import os
import select
import stat
import sys
import time
from contextlib import suppress
from typing import Any

from reliability_cli.errors import InputError

_LAST_WORDS_SECONDS = 1.0  # A reader that takes nothing for so long must not hold up the exit.
_IS_WINDOWS = os.name == "nt"  # There, `select` takes only sockets.
_RETRY_SECONDS = 0.01


class ReaderGone(Exception):
    """The reader of a pipe, such as `head`, has had enough. That is no error."""


class _Checked(io.RawIOBase):
    """After its first failure it takes everything, so that Python's flush at exit is quiet."""

    def __init__(self, stream: Any, is_answer: bool) -> None:
        # The stream is None if it was closed. It is kept, since dropping it would close the file.
        self._stream = stream
        self._file: Any = getattr(stream.buffer, "raw", stream.buffer) if stream else None
        self._is_answer = is_answer
        self.is_given_up = False

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return bool(self._file and self._file.isatty())

    def fileno(self) -> int:
        if not self._file:
            raise OSError(errno.EBADF, "standard output is closed")
        return self._file.fileno()

    def write(self, data: Any) -> int:
        try:
            if not self.is_given_up:
                descriptor = self.fileno()
                # A file that is set not to block gives None while it is full.
                while (count := self._file.write(data)) is None:
                    _wait([], [descriptor])
                return count
        except OSError as error:
            self.is_given_up = True
            if self._is_answer:  # A lost message must not cost the answer, or its exit status.
                raise _failure(error) from None
        return len(data)


def _wait(readable: list[int], writable: list[int]) -> None:
    if _IS_WINDOWS:
        time.sleep(_RETRY_SECONDS)
    else:
        select.select(readable, writable, [])


def _failure(error: OSError) -> Exception:
    """Replace an OSError, which click would turn into the exit status of a missed requirement."""
    # Windows calls a pipe without a reader an invalid argument.
    if isinstance(error, BrokenPipeError) or (_IS_WINDOWS and error.errno == errno.EINVAL):
        return ReaderGone()
    hint = "check where it is sent, and the free space"
    return InputError(f"the answer cannot be written: {error.strerror}", hint)


def install() -> None:
    """Python's own unbuffered streams drop the rest of a short write; a buffer writes it again."""
    sys.stdout = _checked(sys.stdout, is_answer=True)
    sys.stderr = _checked(sys.stderr, is_answer=False)


def _checked(stream: Any, is_answer: bool) -> io.TextIOWrapper:
    is_terminal = bool(stream) and stream.isatty()
    return io.TextIOWrapper(
        io.BufferedWriter(_Checked(stream, is_answer)),
        encoding=stream.encoding if stream else "utf-8",
        errors="backslashreplace",
        line_buffering=is_terminal or not is_answer,
    )


def output_is_file() -> bool:
    with suppress(OSError):
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    return False


def cut_short(last_words: str) -> None:
    """End standard output with these words, in place of what is still buffered."""
    raw = getattr(sys.stdout.buffer, "raw", None)
    if isinstance(raw, _Checked) and not raw.is_given_up:
        raw.is_given_up = True
        with suppress(OSError):
            if _IS_WINDOWS or select.select([], [raw], [], _LAST_WORDS_SECONDS)[1]:
                os.write(raw.fileno(), last_words.encode())


def read_input(most: int) -> bytes:
    """Read standard input to its end, or its first `most` bytes."""
    content = bytearray()
    while sys.stdin and len(content) < most:
        try:
            part = os.read(sys.stdin.fileno(), most - len(content))
        except BlockingIOError:  # It is set not to block, and is empty for now.
            _wait([sys.stdin.fileno()], [])
            continue
        except OSError as error:
            cause = f"standard input cannot be read: {error.strerror}"
            raise InputError(cause, "check where it comes from") from None
        if not part:
            break
        content += part
    return bytes(content)
