"""Writing a file so that it is either whole or untouched."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from typing import IO, Any

from reliability_cli.errors import InputError

_DESCRIPTORS = ("/dev/fd/", "/proc/self/fd/", "/dev/stdout", "/dev/stderr")


def check_writable(path: str) -> None:
    """Fail before the work, not after it."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path) or path.endswith(("/", os.sep)):
        raise InputError("this is a folder", "name a file to write", path)
    if not os.path.isdir(folder) and not is_special(path):
        raise InputError("its folder does not exist", "create the folder first", path)
    needed = [path] if is_special(path) else [folder, *filter(os.path.exists, [path])]
    if not all(os.access(each, os.W_OK) for each in needed):
        raise InputError("there is no permission to write here", "choose another place", path)


def partial_name(path: str) -> str:
    """A free name beside it, such as out.partial.json. A device or a pipe keeps its own."""
    if is_special(path):
        return path
    stem, suffix = os.path.splitext(path)
    names = (f"{stem}.partial{f'-{number}' * (number > 1)}{suffix}" for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


@contextmanager
def replacing(path: str, binary: bool = False) -> Iterator[IO[Any]]:
    options: dict[str, Any] = {} if binary else {"encoding": "utf-8", "newline": ""}
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".reliability-{os.urandom(6).hex()}.tmp")
    try:
        if is_special(path):
            # Appending, since a descriptor may stand for a file that already holds output.
            with open(path, "ab" if binary else "a", **options) as file:
                yield file
            return
        with open(draft, "xb" if binary else "x", **options) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = f"the file cannot be written: {error.strerror or error}"
        hint = "check the path and the free space"
        if isinstance(error, PermissionError):  # Windows replaces no file that is open
            hint = "close it in any other program, or choose another place"
        raise InputError(cause, hint, path) from None
    finally:
        with suppress(OSError):
            os.unlink(draft)


def is_special(path: str) -> bool:
    """A device or a pipe, which must be written to and not replaced."""
    return os.path.exists(path) and (not os.path.isfile(path) or path.startswith(_DESCRIPTORS))
