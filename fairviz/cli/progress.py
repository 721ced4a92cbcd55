"""Telling the terminal, or a log, that a long stage is still under way."""

import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from threading import Event, Thread
from typing import Any

import click

from fairviz.cancel import watched_by
from fairviz.run.execution.job import Job
from fairviz.run.execution.runner import Runner

# A terminal's line rewrites itself, while a log gains one each time.
SECONDS_ON_A_TERMINAL, SECONDS_IN_A_LOG = 1.0, 10.0


@contextmanager
def ticking(steps: Callable[[], str] = lambda: "") -> Iterator[None]:
    """While the block lasts, tells the time so far and what the work last said that it is doing."""
    stream, started, ended = sys.stderr, time.monotonic(), Event()
    is_terminal, doing = stream.isatty(), deque[str](maxlen=1)

    def report() -> None:
        width = 0
        while not ended.wait(SECONDS_ON_A_TERMINAL if is_terminal else SECONDS_IN_A_LOG):
            parts = (steps(), *doing.copy(), f"{time.monotonic() - started:.0f} s so far")
            width = max(width, len(line := ", ".join(filter(None, parts))))
            click.echo(f"\r{line:<{width}}" if is_terminal else line, stream, nl=not is_terminal)
        if width and is_terminal:
            click.echo(f"\r{' ' * width}\r", stream, nl=False)

    reporter = Thread(target=report, daemon=True)
    reporter.start()
    try:
        with watched_by(doing.append):
            yield
    finally:
        ended.set()
        reporter.join()


def run_stage(runner: Runner, jobs: Sequence[Job], label: str) -> list[Any]:
    """With the runner given, a `Run` that names its stage and then counts its steps and time."""
    click.echo(f"{label}…", err=True)
    results = dict[int, Any]()
    with ticking(lambda: f"{len(results)} of {len(jobs)} steps done" if jobs[1:] else ""):
        for position, result in runner.finished(jobs):
            results[position] = result
    return [results[position] for position in range(len(jobs))]
