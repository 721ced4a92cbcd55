"""Background jobs for all visitors: done once, shared fairly, dropped when unwanted."""

import atexit
import threading
import time
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from fairviz.errors import FairvizError
from fairviz.execution.cache import MISSING, Cache
from fairviz.execution.job import Job
from fairviz.execution.runner import core_count
from fairviz.execution.worker import Failure, Stopped, Worker

RESULT_BYTES = 400 * 2**20
MAX_WORKERS = 4
# Jobs on more nodes than this never take the last worker.
LARGE_NODES = 1_000
# A visitor who has not asked for this long has left.
LEASE_SECONDS = 15.0
# Library code cannot be interrupted, so a cancelled job that goes on this long loses its process.
GRACE_SECONDS = 20.0
_LOOKAHEAD = 3


@dataclass
class _Visitor:
    lists: dict[Hashable, tuple[dict[Hashable, Job], float]] = field(default_factory=dict)
    seconds_used: float = 0.0

    def jobs(self) -> dict[Hashable, Job]:
        return {key: job for jobs, _ in self.lists.values() for key, job in jobs.items()}


@dataclass
class _Slot:
    worker: Worker | None = None
    job: Job | None = None
    visitor: Hashable = None
    cancelled_at: float | None = None


class JobScheduler:
    """Runs jobs on `workers` processes, and on one spare that no single visitor can fill."""

    def __init__(self, workers: int, result_bytes: int = RESULT_BYTES) -> None:
        self.results = Cache(result_bytes)
        self.jobs_started = 0
        self._share = workers
        self._slots = [_Slot() for _ in range(workers + 1)]
        self._visitors: dict[Hashable, _Visitor] = {}
        self._last_slot = Cache(2**20)
        self._changed = threading.Condition()
        self._closed = threading.Event()
        threading.Thread(target=self._keep_time, daemon=True).start()

    def ask(self, visitor: Hashable, jobs: Sequence[Job], topic: Hashable = None) -> list[Any]:
        """Each job's result, `Failure` or `MISSING`. The missing ones are queued in this order.

        They replace the visitor's earlier list on this topic, and lapse unless asked for again.
        """
        keys = [job.key for job in jobs]
        with self._changed:
            found = [self.results.peek(key) for key in keys]
            wanted = {k: job for k, job, f in zip(keys, jobs, found, strict=True) if f is MISSING}
            # A newcomer starts level with the others, neither behind them nor far ahead.
            level = min((other.seconds_used for other in self._visitors.values()), default=0.0)
            lists = self._visitors.setdefault(visitor, _Visitor(seconds_used=level)).lists
            lists[topic] = (wanted, time.monotonic())
            self._schedule()
        return found

    def wait(self, visitor: Hashable, job: Job) -> Any:
        """Block until the job's result is there; a failure is raised."""
        self.retry([job])
        with self._changed:
            while (found := self.ask((visitor, "waiting"), [job], job.key)[0]) is MISSING:
                self._changed.wait(1)
        if isinstance(found, Failure):
            raise FairvizError(found.message)
        return found

    def retry(self, jobs: Sequence[Job]) -> None:
        """Forget that these jobs failed."""
        for job in jobs:
            if isinstance(self.results.peek(job.key), Failure):
                self.results.drop(job.key)

    def leave(self, visitor: Hashable) -> None:
        with self._changed:
            self._visitors.pop(visitor, None)
            self._schedule()

    def worker_pids(self) -> list[int]:
        return [slot.worker.pid for slot in self._slots if slot.worker and slot.worker.alive]

    def close(self) -> None:
        with self._changed:
            self._closed.set()
            self._visitors.clear()
            for slot in self._slots:
                if slot.worker is not None:
                    slot.worker.kill()
            self._changed.wait_for(lambda: not any(slot.job for slot in self._slots), 10)
            for slot in self._slots:
                if slot.worker is not None:
                    slot.worker.close()

    def _keep_time(self) -> None:
        while not self._closed.wait(1):
            with self._changed:
                self._schedule()

    def _schedule(self) -> None:
        """With the lock held: forget lapsed lists, cancel what nobody wants, fill free workers."""
        now = time.monotonic()
        for name, visitor in list(self._visitors.items()):
            visitor.lists = {t: e for t, e in visitor.lists.items() if now - e[1] < LEASE_SECONDS}
            if not visitor.lists:
                del self._visitors[name]
        wanted = {key for visitor in self._visitors.values() for key in visitor.jobs()}
        for slot in self._slots:
            if slot.job is None or slot.worker is None or slot.job.key in wanted:
                continue
            if slot.cancelled_at is None:
                slot.cancelled_at = now
                # The pipe may be busy with a large graph, and the lock must not wait for it.
                threading.Thread(target=slot.worker.cancel, daemon=True).start()
            elif now - slot.cancelled_at > GRACE_SECONDS:
                slot.worker.kill()
        for number, slot in enumerate(self._slots):
            if slot.job is None and not self._closed.is_set():
                self._fill(number, slot)

    def _fill(self, number: int, slot: _Slot) -> None:
        busy = [(other.visitor, other.job) for other in self._slots if other.job is not None]
        running = {job.key for _, job in busy}
        room_for_large = sum(job.graph.node_count > LARGE_NODES for _, job in busy) < self._share

        def held(name: Hashable) -> int:
            return sum(owner == name for owner, _ in busy)

        for name in sorted(self._visitors, key=lambda n: (held(n), self._visitors[n].seconds_used)):
            if held(name) >= self._share:
                continue
            ready = [
                job
                for key, job in self._visitors[name].jobs().items()
                if key not in running and (room_for_large or job.graph.node_count <= LARGE_NODES)
            ][:_LOOKAHEAD]
            if not ready:
                continue
            # A visitor's first job never waits; the next ones go where their steps are cached.
            mine = (j for j in ready if self._last_slot.peek(_kinship(j)) in (number, MISSING))
            slot.job, slot.visitor = next(mine, ready[0]) if held(name) else ready[0], name
            self._last_slot.put(_kinship(slot.job), number)
            self.jobs_started += 1
            threading.Thread(target=self._run, args=(slot, slot.job), daemon=True).start()
            return

    def _run(self, slot: _Slot, job: Job) -> None:
        started = time.monotonic()
        try:
            if slot.worker is None or not slot.worker.alive:
                if slot.worker is not None:
                    slot.worker.close()
                slot.worker = Worker.take()
            result = slot.worker.run(job)
        except Exception as error:
            result = Failure(f"The work could not be started ({error}). Try again.")
        with self._changed:
            killed = slot.cancelled_at is not None and isinstance(result, Failure)
            if not killed and not isinstance(result, Stopped):
                if not self.results.put(job.key, result):
                    too_large = "The result is too large for the dashboard. Use the command line."
                    self.results.put(job.key, Failure(too_large, retryable=False))
                for visitor in self._visitors.values():
                    for jobs, _ in visitor.lists.values():
                        jobs.pop(job.key, None)
            if slot.visitor in self._visitors:
                self._visitors[slot.visitor].seconds_used += time.monotonic() - started
            slot.job = slot.visitor = slot.cancelled_at = None
            self._schedule()
            self._changed.notify_all()


def _kinship(job: Job) -> Hashable:
    return (job.graph.digest, job.affinity)


_making = threading.Lock()


def shared_scheduler() -> JobScheduler:
    """The one board of this process."""
    with _making:
        return _make_scheduler()


@cache
def _make_scheduler() -> JobScheduler:
    board = JobScheduler(min(core_count(), MAX_WORKERS))
    atexit.register(board.close)
    return board
