"""Cooperative cancellation: long loops call `checkpoint`, and a job runner decides."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_unwanted: ContextVar[Callable[[], bool] | None] = ContextVar("is_unwanted", default=None)


class Cancelled(BaseException):
    """Nobody waits for this work any more. Not an `Exception`, so error handlers let it pass."""


def checkpoint() -> None:
    """Stop here if the surrounding job was cancelled; outside a job, do nothing."""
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
