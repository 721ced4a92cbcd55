"""Telling the terminal, or a log, that a long stage is still under way."""

import sys
import time
from collections.abc import Sequence
from threading import Event, Thread
from typing import Any

import click

from fairviz.run.execution.job import Job
from fairviz.run.execution.runner import Runner

# A terminal's line rewrites itself, while a log gains one each time.
SECONDS_ON_A_TERMINAL, SECONDS_IN_A_LOG = 1.0, 10.0


def run_stage(runner: Runner, jobs: Sequence[Job], label: str) -> list[Any]:
    """With the runner given, a `Run` that names its stage and then counts its steps and time."""
    click.echo(f"{label}…", err=True)
    stream, started, ended = sys.stderr, time.monotonic(), Event()
    is_terminal, results = stream.isatty(), dict[int, Any]()

    def report() -> None:
        line = ""
        while not ended.wait(SECONDS_ON_A_TERMINAL if is_terminal else SECONDS_IN_A_LOG):
            steps = f"{len(results)} of {len(jobs)} steps done, " if jobs[1:] else ""
            line = f"{steps}{time.monotonic() - started:.0f} s so far"
            click.echo(f"\r{line}" if is_terminal else line, stream, nl=not is_terminal)
        if line and is_terminal:
            click.echo(f"\r{' ' * len(line)}\r", stream, nl=False)

    reporter = Thread(target=report, daemon=True)
    reporter.start()
    try:
        for position, result in runner.finished(jobs):
            results[position] = result
    finally:
        ended.set()
        reporter.join()
    return [results[position] for position in range(len(jobs))]
