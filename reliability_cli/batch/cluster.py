"""The same tasks on a dask.distributed cluster. Models are read here, so no file is shared."""

import logging
import threading
import time
import uuid
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reliability_cli.batch.performing import exported
from reliability_cli.batch.tasks import Limits, Outcome, Task, Watcher, failure
from reliability_cli.batch.worker import POLL_SECONDS, Worker
from reliability_cli.errors import InputError, LimitError, ReliabilityError
from reliability_cli.version import VERSION

_CONNECT_SECONDS = 10  # A scheduler that is up answers in far less.
_WORKERLESS_SECONDS = 60  # In this time, a dead worker can be restarted.
_REPORT_SECONDS = 1  # A model on the cluster reports its stage and its early notes so often.
_LOSSES = {
    "KilledWorker": "every worker of the cluster that ran this model died",
    "FutureCancelledError": "the connection to the scheduler was lost",
}
_thread_state = threading.local()


def run(
    tasks: Sequence[Task],
    address: str,
    limits: Limits,
    outcomes: dict[int, Outcome],
    watcher: Watcher,
) -> None:
    """Fill `outcomes` by the tasks' positions, so that an interrupt leaves those that are done."""
    futures: dict[int, Any] = {}
    listings = _Listings(limits, outcomes)

    def collect() -> None:
        for position, future in list(futures.items()):
            if future.done():
                listings.add(position, tasks[position], _collected(tasks[position], future))
                del futures[position]

    client = _connected(address)
    topic, stages = uuid.uuid4().hex, dict[int, str]()
    events: deque[tuple[float, Any]] = deque()  # The client's own thread adds to it.
    try:
        client.subscribe_topic(topic, events.append)
        for position, task in enumerate(tasks):
            try:
                sent = _read(task)
            except ReliabilityError as error:
                outcomes[position] = failure(task, error)
            else:
                parcel = _Parcel(sent, limits, topic, position, shares_slices=len(tasks) == 1)
                futures[position] = client.submit(perform_there, parcel, pure=False)
        last_seen = last_asked = time.monotonic()
        while futures or listings.waiting:
            listings.advance()
            collect()
            while events:
                _, (position, stages[position], notes) = events.popleft()
                for note in notes:
                    watcher.note(tasks[position], note)
            if time.monotonic() > last_asked + 1:
                last_asked = time.monotonic()
                if _has_workers(client):
                    last_seen = last_asked
            if last_asked > last_seen + _WORKERLESS_SECONDS:
                cause = f"the cluster has had no worker for {_WORKERLESS_SECONDS} seconds"
                for position in futures:
                    outcomes[position] = failure(tasks[position], LimitError(cause, "start one"))
                futures.clear()
            place = "on the cluster" if last_seen == last_asked else "waiting for a worker"
            running = [f"{tasks[key].label}: {stages[key]}" for key in futures if key in stages]
            watcher.watch(outcomes, [f"{len(futures)} {place}", *running])
    except KeyboardInterrupt:
        collect()
        raise
    finally:
        listings.stop()
        client.close(timeout=0.5)


def _read(task: Task) -> Task:
    old = _read(task.old) if task.old else None
    model = exported("load")(task.path, **task.reading)
    return replace(task, old=old, model=model, reading={}, spools_listings=False)


class _Listings:
    """Make long listings here, in the time that their models have left.

    Dask would send a listing in one piece, which takes memory at both ends.
    """

    def __init__(self, limits: Limits, outcomes: dict[int, Outcome]) -> None:
        self.waiting: dict[int, Task] = {}
        self._limits, self._outcomes = limits, outcomes
        self._worker: Worker | None = None

    def add(self, position: int, task: Task, outcome: Outcome) -> None:
        if task.spools_listings and outcome.lazy_listings():
            self.waiting[position] = replace(task, analysed=outcome)
        else:
            self._outcomes[position] = outcome

    def advance(self) -> None:
        """Work on the first listing, for up to `POLL_SECONDS`."""
        if not self.waiting:
            time.sleep(POLL_SECONDS)
            return
        position, task = next(iter(self.waiting.items()))
        if self._worker is None or not self._worker.is_alive:
            self._worker = Worker(can_fork=False)
            self._worker.begin(task, self._limits)
        elif self._worker.task is not task:
            self._worker.begin(task, self._limits)
        self._worker.connection.poll(POLL_SECONDS)
        if outcome := self._worker.outcome():
            self._outcomes[position] = outcome
            del self.waiting[position]

    def stop(self) -> None:
        if self._worker:
            self._worker.stop()


class _Parcel:
    """Dask cannot see into a parcel. It would search a dataclass or a tuple for tasks."""

    def __init__(
        self, task: Task, limits: Limits, topic: str, position: int, shares_slices: bool
    ) -> None:
        self.task, self.limits, self.version = task, limits, VERSION
        self.topic, self.position = topic, position  # Its progress is reported under these.
        self.shares_slices = shares_slices  # It is the only model, so it may use every worker.


def perform_there(parcel: _Parcel) -> Outcome:
    """Each thread of a cluster's worker keeps a process of its own, in which the limits hold."""
    from distributed import get_worker, rejoin, secede

    if parcel.version != VERSION:
        cause = f"the cluster runs reliability-cli {VERSION}, and this machine {parcel.version}"
        return failure(parcel.task, InputError(cause, "install the same version on both"))
    worker: Worker | None = getattr(_thread_state, "worker", None)
    if worker is None or not worker.is_alive:
        worker = _thread_state.worker = Worker(can_fork=False)
    task = parcel.task
    if parcel.shares_slices:
        task = replace(task, scheduler=get_worker().scheduler.address)
        secede()  # This thread only waits, and must not keep a slice from its place.
    worker.begin(task, parcel.limits)
    next_report = time.monotonic() + _REPORT_SECONDS
    while not (outcome := worker.outcome()):
        if time.monotonic() > next_report:
            next_report = time.monotonic() + _REPORT_SECONDS
            report = parcel.position, str(worker.stage), worker.take_notes()
            get_worker().log_event(parcel.topic, report)
        if _is_abandoned():
            worker.stop()
            return failure(parcel.task, LimitError("the run was given up", "start it again"))
        worker.connection.poll(POLL_SECONDS)
    if parcel.shares_slices:
        rejoin()
    return outcome


def _is_abandoned() -> bool:
    """Dask cannot stop a running task whose client has gone; it only marks it."""
    from distributed import get_worker

    worker = get_worker()
    state = worker.state.tasks.get(worker.get_current_task())
    return state is not None and state.state == "cancelled"


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("`scheduler=` needs dask", "install reliability-cli[dask]") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # Its own reports are tracebacks.
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        cause = f"no dask scheduler answers at {address}: {str(error)[:150]}"
        raise InputError(cause, "check the address, as in tcp://host:8786") from None


def _has_workers(client: Any) -> bool:
    try:
        return bool(client.nthreads())
    except Exception:
        return False


def _collected(task: Task, future: Any) -> Outcome:
    try:
        return future.result()
    except Exception as error:
        cause = _LOSSES.get(type(error).__name__, f"the cluster failed with {error!r:.200}")
        return failure(task, LimitError(cause, "see the logs of its scheduler and workers"))
