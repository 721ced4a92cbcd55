"""Sharing a long computation among the cores, unless they are being shared out already."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")


def on_free_cores(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`map` on as many threads as BLAS may use, which in a worker process is one.

    Only the main thread does so. Any other is one of several, a runner's or a page's.
    """
    if threading.current_thread() is not threading.main_thread():
        return list(map(work, items))
    blas = ThreadpoolController().select(user_api="blas")
    # The most, since some packages bring a BLAS of their own that has only one thread.
    threads = max((library["num_threads"] for library in blas.info()), default=1)
    if threads == 1:
        return list(map(work, items))
    # Each thread gets the caller's context, so that its checkpoints see a cancellation.
    context = copy_context()
    with blas.limit(limits=1), ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda item: context.copy().run(work, item), items))
