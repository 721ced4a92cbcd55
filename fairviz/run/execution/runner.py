"""Running jobs and waiting for them: on local cores, or on a Dask cluster."""

import asyncio
import logging
import os
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from functools import partial
from queue import Empty, SimpleQueue
from threading import Event
from typing import Any

from threadpoolctl import threadpool_limits

from fairviz.cancel import cancel_when
from fairviz.errors import FairvizError
from fairviz.graph import Graph
from fairviz.run.execution.cache import STEP_BYTES, Cache, process_cache
from fairviz.run.execution.job import Job, score_job
from fairviz.run.steps import Pipeline, Trial

# Told how many jobs are done, and how many there are.
Progress = Callable[[int, int], None]
# `Job.run` or `Job.attempt`.
Execute = Callable[[Job, Cache], Any]

# How often a silent cluster is asked whether it has workers, and how long it may have none.
# A cluster that scales on demand starts its first worker only once there are jobs.
POLL_SECONDS, WORKERLESS_SECONDS = 2.0, 600.0


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Runner(ABC):
    """`known` has results by job key, from a study file. They never enter a cache."""

    def __init__(self) -> None:
        self.known: Mapping[Hashable, Any] = {}
        self.progress: Progress | None = None

    @abstractmethod
    def _finished(self, jobs: Sequence[Job], execute: Execute) -> Iterator[tuple[int, Any]]: ...

    def finished(
        self, jobs: Sequence[Job], execute: Execute = Job.run
    ) -> Iterator[tuple[int, Any]]:
        """Each job's position and result, as they finish."""
        left = []
        for position, job in enumerate(jobs):
            if self.known and job.work is Pipeline.scores and job.key in self.known:
                yield position, self.known[job.key]
            else:
                left.append(position)
        arriving = self._finished([jobs[position] for position in left], execute) if left else ()
        for done, (at, result) in enumerate(arriving, start=len(jobs) - len(left) + 1):
            yield left[at], result
            if self.progress is not None:
                self.progress(done, len(jobs))

    def run(self, jobs: Sequence[Job], label: str = "") -> list[Any]:
        """The results in order. With the `label`, which only a page shows, this is a `Run`."""
        results = dict(self.finished(jobs))
        return [results[position] for position in range(len(jobs))]

    def scores(self, graph: Graph, trials: Sequence[Trial]) -> list[Any]:
        return self.run([score_job(graph, trial) for trial in trials])

    def pipeline(self, graph: Graph) -> Pipeline:
        """For steps on the whole graph. They run here, and the blocks of a repair as jobs."""

        def mapper(function: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
            work = partial(_apply, function)
            return self.run([Job(work, graph, (item,)) for item in items])

        return Pipeline(graph, Cache(STEP_BYTES), mapper)


def _apply(function: Callable[[Any], Any], _: Pipeline, item: Any) -> Any:
    return function(item)


class LocalRunner(Runner):
    """Threads, since the kernels, POT and gensim all release the interpreter's lock."""

    def __init__(self, threads: int | None = None) -> None:
        super().__init__()
        self._threads = threads or min(core_count(), 8)
        self._cache = Cache(STEP_BYTES)

    def _finished(self, jobs: Sequence[Job], execute: Execute) -> Iterator[tuple[int, Any]]:
        if len(jobs) == 1 or self._threads == 1:  # a pool would be only overhead
            yield from enumerate(execute(job, self._cache) for job in jobs)
            return
        abandoned = Event()

        def run(job: Job) -> Any:
            with cancel_when(abandoned.is_set):
                return execute(job, self._cache)

        with threadpool_limits(1), ThreadPoolExecutor(self._threads) as pool:
            futures = {pool.submit(run, job): position for position, job in enumerate(jobs)}
            try:
                for future in as_completed(futures):
                    yield futures[future], future.result()
            finally:
                abandoned.set()  # after an error or Ctrl-C, stop what is under way too
                pool.shutdown(cancel_futures=True)


class DaskRunner(Runner):
    """A cluster whose workers have fairviz installed. Dask runs a lost worker's jobs again."""

    def __init__(self, client: Any) -> None:
        super().__init__()
        self._client = client
        self._address = client.scheduler.address

    def _finished(self, jobs: Sequence[Job], execute: Execute) -> Iterator[tuple[int, Any]]:
        import distributed

        lost_connection = (distributed.client.ClosedClientError, distributed.comm.CommClosedError)
        futures: dict[Any, int] = {}
        try:
            futures = self._submit(jobs, execute)
            ended = SimpleQueue[Any]()
            for future in futures:
                future.add_done_callback(ended.put)
            for _ in futures:
                future = self._next(ended)
                yield futures[future], future.result()
        except distributed.KilledWorker as error:
            raise FairvizError(
                "A job killed every Dask worker that tried it, most likely for lack of memory. "
                "Give the workers more and run the command again."
            ) from error
        except (CancelledError, *lost_connection) as error:
            raise FairvizError(
                f"The Dask cluster at {self._address} dropped the jobs: they were cancelled, or "
                "its scheduler stopped or restarted. Check the cluster and run the command again."
            ) from error
        finally:
            if self._client.status == "running":
                with suppress(*lost_connection):
                    self._client.cancel(list(futures))

    def _submit(self, jobs: Sequence[Job], execute: Execute) -> dict[Any, int]:
        """Each job's future, and its position."""
        submit = partial(self._client.submit, pure=False)
        # As tasks of their own, what many jobs share is sent once and survives any worker.
        shared = {id(value): value for job in jobs for value in (job.work, job.graph)}
        sent = {key: submit(_unseal, _Sealed(value)) for key, value in shared.items()}
        return {
            submit(
                _execute,
                execute,
                sent[id(job.work)],
                sent[id(job.graph)],
                _Sealed(job.arguments),
                priority=-position,
            ): position
            for position, job in enumerate(jobs)
        }

    def _next(self, ended: SimpleQueue[Any]) -> Any:
        """The next future to end. Without a worker, Dask itself would wait for ever in silence."""
        deadline, limit = None, f"{WORKERLESS_SECONDS / 60:g} minutes"
        remedy = f"Start one with: dask worker {self._address}"
        while True:
            with suppress(Empty):
                return ended.get(timeout=POLL_SECONDS)
            if self._client.status != "running":
                raise CancelledError
            if self._client.nthreads():
                deadline = None
            elif deadline is None:
                deadline = time.monotonic() + WORKERLESS_SECONDS
                text = "The Dask cluster has no worker. The jobs wait up to %s for one. %s"
                logging.getLogger("fairviz").warning(text, limit, remedy)
            elif time.monotonic() >= deadline:
                raise FairvizError(f"The Dask cluster has had no worker for {limit}. {remedy}")


class _Sealed:
    """Keeps Dask from taking dataclasses and tuples apart in search of its own futures."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _unseal(sealed: _Sealed) -> Any:
    return sealed.content


def _execute(execute: Execute, work: Callable[..., Any], graph: Graph, arguments: _Sealed) -> Any:
    return execute(Job(work, graph, arguments.content), process_cache())


@contextmanager
def open_runner(scheduler: str | None, *, in_caller: bool = False) -> Iterator[Runner]:
    """Local cores, or the Dask scheduler at this address.

    A user's object may neither pickle nor be thread-safe, so its jobs run `in_caller`.
    """
    if scheduler is None or in_caller:
        yield LocalRunner(1 if in_caller else None)
        return
    try:
        import distributed
    except ImportError as error:
        raise FairvizError(
            "A scheduler needs Dask, which is not installed. Install fairviz with its 'dask' extra."
        ) from error
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FairvizError(
            f"No Dask scheduler answers at {scheduler} ({error}). Check the address, such as "
            "tcp://127.0.0.1:8786, or leave it out to use this machine."
        ) from error
    log = logging.getLogger("distributed.client")
    log.addFilter(_is_not_cancellation)
    try:
        with client:
            yield DaskRunner(client)
    finally:
        log.removeFilter(_is_not_cancellation)


def _is_not_cancellation(record: logging.LogRecord) -> bool:
    """A client that is closed while it tries to reconnect logs tracebacks of that attempt."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))
