"""Writing a file so that it is either whole or untouched."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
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
    needed = [] if is_special(path) else [folder]
    if os.path.exists(path):
        needed.append(path)
    if not all(os.access(place, os.W_OK) for place in needed):
        raise InputError("there is no permission to write here", "choose another place", path)


def check_not_among(path: str, inputs: Iterable[str]) -> None:
    if not os.path.isfile(path):
        return
    for source in inputs:
        if os.path.isfile(source) and os.path.samefile(source, path):
            raise InputError("the output would overwrite an input", "name another file", path)


def partial_name(path: str) -> str:
    """Return a free name such as out.partial.json. A device or a pipe keeps its own."""
    if is_special(path):
        return path
    stem, suffix = os.path.splitext(path)
    name, number = f"{stem}.partial{suffix}", 1
    while os.path.lexists(name):
        number += 1
        name = f"{stem}.partial-{number}{suffix}"
    return name


@contextmanager
def replacing(path: str, binary: bool = False) -> Iterator[IO[Any]]:
    options: dict[str, Any] = {} if binary else {"encoding": "utf-8", "newline": ""}
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".reliability-{os.urandom(6).hex()}.tmp")
    try:
        if is_special(path):
            # Append, since a descriptor may stand for a file that already holds output.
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
        if isinstance(error, PermissionError):  # Windows replaces no file that is open.
            hint = "close it in any other program, or choose another place"
        raise InputError(cause, hint, path) from None
    finally:
        with suppress(OSError):
            os.unlink(draft)


def is_special(path: str) -> bool:
    """Say whether this is a device or a pipe, which must be written to and not replaced."""
    return os.path.exists(path) and (not os.path.isfile(path) or path.startswith(_DESCRIPTORS))
