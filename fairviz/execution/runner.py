"""Running a command's independent pieces of work: on local cores, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from functools import cache
from threading import Event
from typing import Any, Protocol

from threadpoolctl import threadpool_limits

from fairviz.cancel import cancel_when
from fairviz.errors import FairvizError
from fairviz.execution.cache import Cache
from fairviz.pipeline.steps import CACHE_BYTES

# Told how many pieces are done, and how many there are.
Progress = Callable[[int, int], None]


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def process_cache() -> Cache:
    """The cache of a worker process, which outlives any one piece of work."""
    return Cache(CACHE_BYTES)


class Runner(Protocol):
    def finished(
        self, work: Callable[[Any], Any], items: Sequence[Any]
    ) -> Iterator[tuple[int, Any]]:
        """Each item's position and `work(item)`, as they finish. `work` must be picklable."""


def run_all(
    runner: Runner,
    work: Callable[[Any], Any],
    items: Iterable[Any],
    progress: Progress | None = None,
) -> list[Any]:
    """`list(map(work, items))`."""
    items = list(items)
    results = [None] * len(items)
    for done, (position, result) in enumerate(runner.finished(work, items), start=1):
        results[position] = result
        if progress is not None:
            progress(done, len(items))
    return results


class LocalRunner:
    """Threads, since the kernels, POT and gensim all release the interpreter's lock."""

    def __init__(self, threads: int | None = None) -> None:
        self._threads = threads or min(core_count(), 8)

    def finished(
        self, work: Callable[[Any], Any], items: Sequence[Any]
    ) -> Iterator[tuple[int, Any]]:
        if len(items) == 1:  # the usual repair, for which a pool is only overhead
            yield 0, work(items[0])
            return
        abandoned = Event()

        def run(item: Any) -> Any:
            with cancel_when(abandoned.is_set):
                return work(item)

        with threadpool_limits(1), ThreadPoolExecutor(self._threads) as pool:
            futures = {pool.submit(run, item): position for position, item in enumerate(items)}
            try:
                for future in as_completed(futures):
                    yield futures[future], future.result()
            finally:
                abandoned.set()  # after an error or Ctrl-C, stop what is under way too
                pool.shutdown(cancel_futures=True)


class DaskRunner:
    """A cluster whose workers have fairviz installed. Dask runs a lost worker's pieces again."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def finished(
        self, work: Callable[[Any], Any], items: Sequence[Any]
    ) -> Iterator[tuple[int, Any]]:
        import distributed

        # As a task of its own, the graph inside `work` is sent once and survives any worker.
        shared = self._client.submit(_unwrap, _Sealed(work), pure=False)
        futures = {
            self._client.submit(
                _call, shared, _Sealed(item), pure=False, priority=-position
            ): position
            for position, item in enumerate(items)
        }
        try:
            arriving = distributed.as_completed(futures, self._client.loop, with_results=True)
            for future, result in arriving:
                yield futures[future], result
        except distributed.KilledWorker as error:
            raise FairvizError(
                "A piece of work killed every Dask worker that tried it, most likely for lack of "
                "memory. Give the workers more and run the command again."
            ) from error
        finally:
            self._client.cancel(list(futures))


class _Sealed:
    """Keeps Dask from taking dataclasses and tuples apart in search of its own futures."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _unwrap(sealed: _Sealed) -> Any:
    return sealed.content


def _call(work: Callable[[Any], Any], item: _Sealed) -> Any:
    return work(item.content)


@contextmanager
def open_runner(scheduler: str | None) -> Iterator[Runner]:
    """Local cores, or the Dask scheduler at this address."""
    if scheduler is None:
        yield LocalRunner()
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
    with client:
        yield DaskRunner(client)
