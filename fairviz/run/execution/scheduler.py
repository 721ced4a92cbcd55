"""Background jobs for all visitors: done once, shared fairly, dropped when unwanted."""

import atexit
import gc
import threading
import time
from collections.abc import Hashable, Sequence, Set
from functools import cache
from typing import Any

from fairviz.errors import FairvizError
from fairviz.run.execution.bookkeeping import Download, Request, Slot, Visitor
from fairviz.run.execution.cache import MISSING, Cache, entry_bytes
from fairviz.run.execution.job import Job
from fairviz.run.execution.runner import core_count
from fairviz.run.execution.worker import Failure, Stopped, Worker

RESULT_BYTES = 400 * 2**20
MAX_WORKERS = 4
# Jobs on more nodes than this never take the last worker.
LARGE_NODES = 1_000
# A visitor who has not asked for this long has left.
LEASE_SECONDS = 15.0
# Library code cannot be interrupted, so a cancelled job that goes on this long loses its process.
GRACE_SECONDS = 20.0
# A visitor who presses Cancel wants the machine back sooner.
STOP_SECONDS = 2.0
_LOOKAHEAD = 4
# Always the same worker, since each would compile UMAP anew.
_ASIDE_SLOT = 0
# Going back to earlier settings may need a result again. A third time, the page is in a loop.
_MOST_RUNS = 2

_TOO_LARGE = Failure(
    "These results are too large for the dashboard. Use a smaller graph, fewer splits or the "
    "command line.",
    retryable=False,
)
_NO_ROOM = Failure(
    "The server has no room for these results beside the others in use. Try again later, or use "
    "the command line."
)
_FORGOTTEN = Failure("This data has been forgotten.", retryable=False)


class DownloadCancelled(FairvizError):
    """The visitor pressed Cancel."""


class _EmptyCache:
    """Sent to a worker in place of a job. Steps do not say from whose data they were made."""

    def attempt(self, steps: Cache) -> None:
        steps.clear()
        gc.collect()


class JobScheduler:
    """Runs jobs on `workers` processes, and on one spare that no single visitor can fill."""

    def __init__(self, workers: int, result_bytes: int = RESULT_BYTES) -> None:
        self.results = Cache(result_bytes)
        self._share = workers
        self._slots = [Slot() for _ in range(workers + 1)]
        self._visitors: dict[Hashable, Visitor] = {}
        self._last_slot = Cache(2**20)
        # For each visitor with data of their own, the results that go when it is forgotten.
        self._tracked: dict[Hashable, set[Hashable]] = {}
        self._forgotten = Cache(2**20)
        self._changed = threading.Condition()
        self._closed = threading.Event()
        threading.Thread(target=self._keep_time, daemon=True).start()

    def ask(self, visitor: Hashable, jobs: Sequence[Job], topic: Hashable = None) -> list[Any]:
        """Each job's result, `Failure` or `MISSING`. The missing ones are queued in this order.

        They replace the visitor's earlier request on this topic, and lapse unless asked for again.
        If the cache has no room for all their results, the missing ones are failures.
        """
        keys = [job.key for job in jobs]
        with self._changed:
            if self._forgotten.peek(visitor) is not MISSING:
                return [_FORGOTTEN] * len(jobs)
            answers = [self.results.peek(key) for key in keys]
            answered = zip(jobs, answers, strict=True)
            pending = {job.key: job for job, answer in answered if answer is MISSING}
            if (own := self._tracked.get(visitor)) is not None:
                own.update(pending, *(other.intersection(keys) for other in self._tracked.values()))
            # A newcomer starts level with the others, neither behind them nor far ahead.
            level = min((other.seconds_used for other in self._visitors.values()), default=0.0)
            asker = self._visitors.setdefault(visitor, Visitor(seconds_used=level))
            request = asker.requests[topic] = Request(frozenset(keys), pending, time.monotonic())
            failure = asker.refused.get(request.keys)
            # Pins cannot protect a page whose successive requests displace each other's results.
            if not failure and any(asker.runs[key] >= _MOST_RUNS for key in pending):
                failure = _NO_ROOM
            if failure and pending:
                asker.refuse(request, failure)
                answers = [failure if answer is MISSING else answer for answer in answers]
            self._schedule()
        return answers

    def wait(self, visitor: Hashable, job: Job) -> Any:
        """Block until the result is there; a failure is raised. It is the visitor's next job."""
        topic = Download()
        with self._changed:
            self.retry(visitor, [job])
            while (result := self.ask(visitor, [job], topic)[0]) is MISSING:
                self._changed.wait(1)
                if topic.is_stopped:
                    raise DownloadCancelled("The download was cancelled.")
            if visitor in self._visitors:
                self._visitors[visitor].requests.pop(topic, None)
        if isinstance(result, Failure):
            raise FairvizError(result.message)
        return result

    def download_seconds(self, visitor: Hashable) -> float | None:
        """How long the visitor's oldest download has taken, if one is under way."""
        with self._changed:
            topics = self._visitors.get(visitor, Visitor()).downloads()
            return max((time.monotonic() - topic.started_at for topic in topics), default=None)

    def retry(self, visitor: Hashable, jobs: Sequence[Job]) -> None:
        """Forget that these jobs failed, or were refused to this visitor."""
        keys = frozenset(job.key for job in jobs)
        with self._changed:
            for key in keys:
                if isinstance(self.results.peek(key), Failure):
                    self.results.drop(key)
            if asker := self._visitors.get(visitor):
                # The page's jobs include those that a study file answered, so a subset counts.
                asker.refused = {k: f for k, f in asker.refused.items() if not k <= keys}
                for key in keys:
                    del asker.runs[key]

    def leave(self, visitor: Hashable) -> None:
        """The visitor has left a page: its requests end, and their downloads go on."""
        with self._changed:
            if left := self._visitors.get(visitor):
                self._visitors[visitor] = Visitor(left.downloads(), seconds_used=left.seconds_used)
            self._schedule()

    def stop(self, visitor: Hashable, topic: Hashable = None) -> None:
        """End this request and any download. Jobs that nobody else wants must soon stop."""
        with self._changed:
            for download in self._visitors.get(visitor, Visitor()).downloads():
                download.is_stopped = True
                del self._visitors[visitor].requests[download]
            self.ask(visitor, [], topic)
            for slot in self._slots:
                slot.is_stopped |= slot.visitor == visitor and slot.cancelled_at is not None
            self._changed.notify_all()

    def keep_track(self, visitor: Hashable, like: Hashable = None) -> None:
        """Note from now on what is computed for this visitor, who shares what `like` has had."""
        with self._changed:
            self._tracked.setdefault(visitor, set()).update(self._tracked.get(like, ()))

    def forget(self, visitor: Hashable) -> None:
        """End the visitor's work for good, and drop the noted results that nobody else needs."""
        with self._changed:
            self._forgotten.put(visitor, True)
            self._visitors.pop(visitor, None)
            keys = self._tracked.pop(visitor, set()).difference(
                *self._tracked.values(), *(other.pinned() for other in self._visitors.values())
            )
            for key in keys:
                self.results.drop(key)
            if keys:
                self._last_slot.clear()
                for slot in self._slots:
                    slot.is_stale = True
                    if slot.job is not None and slot.job.key in keys:
                        slot.is_forgotten = True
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
        """With the lock held: drop lapsed requests, cancel unwanted jobs, fill free workers."""
        now = time.monotonic()
        for name, visitor in list(self._visitors.items()):
            visitor.requests = {
                t: r for t, r in visitor.requests.items() if now - r.asked_at < LEASE_SECONDS
            }
            if not visitor.requests:
                del self._visitors[name]
        wanted = {key for visitor in self._visitors.values() for key in visitor.jobs()}
        for slot in self._slots:
            if slot.job is None or slot.worker is None or slot.job.key in wanted:
                continue
            if slot.cancelled_at is None:
                slot.cancelled_at = now
                # The pipe may be busy with a large graph, and the lock must not wait for it.
                threading.Thread(target=slot.worker.cancel, daemon=True).start()
            elif now - slot.cancelled_at > (STOP_SECONDS if slot.is_stopped else GRACE_SECONDS):
                slot.worker.kill()
        for number, slot in enumerate(self._slots):
            if slot.job is not None or slot.is_emptying or self._closed.is_set():
                continue
            if slot.is_stale and slot.worker is not None and slot.worker.alive:
                slot.is_emptying = True
                threading.Thread(target=self._empty, args=(slot, slot.worker), daemon=True).start()
            else:
                self._fill(number, slot)
            slot.is_stale = False

    def _empty(self, slot: Slot, worker: Worker) -> None:
        worker.run(_EmptyCache())
        with self._changed:
            slot.is_emptying = False
            self._schedule()

    def _fill(self, number: int, slot: Slot) -> None:
        busy = [(other.visitor, other.job) for other in self._slots if other.job is not None]
        running = {job.key for _, job in busy}

        def has_room(jobs: list[Job]) -> bool:
            """On one core a slow picture would be the whole share, and hold up the figures."""
            return len(jobs) < self._share or all(job.stand_aside for job in jobs)

        room_for_large = has_room([job for _, job in busy if job.graph.node_count > LARGE_NODES])

        def held(name: Hashable) -> int:
            return sum(owner == name for owner, _ in busy)

        def fits(job: Job) -> bool:
            if job.stand_aside and number != _ASIDE_SLOT:
                return False
            return room_for_large or job.graph.node_count <= LARGE_NODES

        def is_at_home(job: Job, name: Hashable) -> bool:
            """A job waits only for a worker that its visitor holds, or it might wait for ever."""
            last = self._last_slot.peek(_kinship(job))
            return job.stand_aside or last is MISSING or self._slots[last].visitor != name

        for name in sorted(self._visitors, key=lambda n: (held(n), self._visitors[n].seconds_used)):
            if not has_room([job for owner, job in busy if owner == name]):
                continue
            ready = [
                job
                for key, job in self._visitors[name].jobs().items()
                if key not in running and fits(job)
            ][:_LOOKAHEAD]
            if not ready:
                continue
            # A download or a visitor's first job never waits; others go where their steps are.
            downloads = self._visitors[name].downloads().values()
            urgent = not held(name) or any(ready[0].key in request.keys for request in downloads)
            mine = (job for job in ready if is_at_home(job, name))
            slot.job, slot.visitor = ready[0] if urgent else next(mine, ready[0]), name
            if not slot.job.stand_aside:
                self._last_slot.put(_kinship(slot.job), number)
            threading.Thread(target=self._run, args=(slot, slot.job), daemon=True).start()
            return

    def _run(self, slot: Slot, job: Job) -> None:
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
            if not killed and not slot.is_forgotten and not isinstance(result, Stopped):
                self._store(job.key, result)
            if slot.visitor in self._visitors:
                self._visitors[slot.visitor].seconds_used += time.monotonic() - started
            slot.job = slot.visitor = slot.cancelled_at = None
            slot.is_forgotten = slot.is_stopped = False
            self._schedule()
            self._changed.notify_all()

    def _store(self, key: Hashable, result: Any) -> None:
        """With the lock held: cache the result, refusing requests if nothing else makes room."""
        if entry_bytes(result) > self.results.max_bytes:
            result = _TOO_LARGE
        for visitor in self._visitors.values():
            if key in visitor.jobs() and not isinstance(result, Failure):
                visitor.runs[key] += 1
            for request in visitor.requests.values():
                request.pending.pop(key, None)
        while True:
            pinned = {k for visitor in self._visitors.values() for k in visitor.pinned()}
            if self.results.put(key, result, pinned) or key not in pinned:
                return
            self._refuse_largest(key, entry_bytes(result))

    def _refuse_largest(self, new_key: Hashable, new_bytes: int) -> None:
        """Refuse the largest request of the visitor who needs most of the cache."""

        def needs(keys: Set[Hashable]) -> int:
            return self.results.bytes_of(keys) + (new_bytes if new_key in keys else 0)

        visitor = max(self._visitors.values(), key=lambda visitor: needs(visitor.pinned()))
        request = max(visitor.requests.values(), key=lambda request: needs(request.keys))
        could_fit = needs(request.keys) <= self.results.max_bytes
        visitor.refuse(request, _NO_ROOM if could_fit else _TOO_LARGE)


def _kinship(job: Job) -> Hashable:
    return (job.graph.digest, job.affinity)


_making = threading.Lock()


def shared_scheduler() -> JobScheduler:
    """The one scheduler of this process."""
    with _making:
        return _make_scheduler()


@cache
def _make_scheduler() -> JobScheduler:
    scheduler = JobScheduler(min(core_count(), MAX_WORKERS))
    atexit.register(scheduler.close)
    return scheduler
