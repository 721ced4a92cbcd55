"""Cooperative cancellation: long loops call `checkpoint`, and a job runner decides."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_unwanted: ContextVar[Callable[[], bool] | None] = ContextVar("is_unwanted", default=None)
_watcher: ContextVar[Callable[[str], None] | None] = ContextVar("watcher", default=None)


class Cancelled(BaseException):
    """Nobody waits for this work any more. Not an `Exception`, so error handlers let it pass."""


def checkpoint(doing: str | None = None) -> None:
    """Stop here if the surrounding job was cancelled. A watcher is told what it is `doing`."""
    if doing is not None and (watcher := _watcher.get()) is not None:
        watcher(doing)
    is_unwanted = _is_unwanted.get()
    if is_unwanted is not None and is_unwanted():
        raise Cancelled


@contextmanager
def cancel_when(is_unwanted: Callable[[], bool]) -> Iterator[None]:
    """Make every `checkpoint` in this block, on this thread, ask `is_unwanted`."""
    token = _is_unwanted.set(is_unwanted)
    try:
        yield
    finally:
        _is_unwanted.reset(token)


@contextmanager
def watched_by(watcher: Callable[[str], None]) -> Iterator[None]:
    """Make the checkpoints in this block, on this thread, tell `watcher` how far the work is."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
