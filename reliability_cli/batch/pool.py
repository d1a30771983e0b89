"""Many tasks on this machine's cores, in worker processes that are reused."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import wait

from reliability_cli.batch.tasks import Limits, Outcome, Task, Watcher
from reliability_cli.batch.worker import POLL_SECONDS, Worker

_PLA_BYTES_A_BYTE = 20  # A PLA is much less work than a fault tree of its length.
_MAX_WAITED = 60  # Windows waits for few more at once; the rest are polled all the same.


def run(
    tasks: Sequence[Task], jobs: int, limits: Limits, outcomes: dict[int, Outcome], watcher: Watcher
) -> None:
    """Fill `outcomes` by the tasks' positions, so that an interrupt leaves those that are done."""
    waiting = list(reversed(range(len(tasks))))
    if jobs > 1:  # A large model started last would leave the other cores idle.
        waiting.sort(key=lambda position: _size(tasks[position]))
    cores = max(jobs // max(len(tasks), 1), 1)  # Few models share the cores that are left over.
    idle: list[Worker] = []
    busy: dict[Worker, int] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < jobs:
                worker = idle.pop() if idle else Worker()
                busy[worker] = waiting.pop()
                worker.begin(replace(tasks[busy[worker]], cores=cores), limits)
            wait([worker.connection for worker in busy][:_MAX_WAITED], POLL_SECONDS)
            for worker in list(busy):
                outcome = worker.outcome()
                for note in worker.take_notes():
                    watcher.note(worker.task, note)
                if outcome:
                    outcomes[busy.pop(worker)] = outcome
                    if worker.is_alive:
                        idle.append(worker)
            watcher.watch(outcomes, [f"{worker.task.label}: {worker.stage}" for worker in busy])
    finally:
        for worker in [*busy, *idle]:
            worker.stop()


def _size(task: Task) -> int:
    """Estimate the work from the length of the file."""
    with suppress(OSError, ValueError):
        is_cover = task.path.lower().endswith(".pla") and not task.reading.get("fault")
        return os.path.getsize(task.path) // (_PLA_BYTES_A_BYTE if is_cover else 1)
    return 0
