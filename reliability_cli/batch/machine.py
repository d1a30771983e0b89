"""The cores and memory that this process may use, inside a container too."""

import math
import os
from contextlib import suppress
from pathlib import Path

_MEMORY_IF_UNKNOWN = 16 * 2**30  # A usual workstation has this much.
_CGROUP = Path("/sys/fs/cgroup")


def cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(OSError, ValueError):
        quota, period = map(int, (_CGROUP / "cpu.max").read_text().split())
        count = min(count or 1, math.ceil(quota / period))
    return count or 1


def default_memory_cap() -> int:
    total = _total_bytes()
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            total = min(total, int((_CGROUP / name).read_text()))
    return total // 2


def resident_bytes(pid: int) -> int:
    """Return the memory that a process holds, or 0 if it has ended."""
    with suppress(AttributeError, OSError, ValueError, IndexError):  # This spares importing psutil.
        return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    import psutil

    with suppress(psutil.Error, OSError):
        return psutil.Process(pid).memory_info().rss
    return 0


def _total_bytes() -> int:
    with suppress(AttributeError, OSError, ValueError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    import psutil

    with suppress(psutil.Error, OSError):
        return psutil.virtual_memory().total
    return _MEMORY_IF_UNKNOWN
