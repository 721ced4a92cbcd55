"""Waiting for background jobs without blocking the page."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from fairviz.execution.cache import MISSING
from fairviz.execution.job import Job
from fairviz.execution.scheduler import shared_scheduler
from fairviz.execution.worker import Failure
from fairviz.ui import state
from fairviz.ui.text import plain

_POLL_SECONDS = 0.5
# Redrawing charts takes the browser a while, so partial results come no faster than this.
_REDRAW_SECONDS = 3.0


def is_ready(result: Any) -> bool:
    return result is not MISSING and not isinstance(result, Failure)


def ask(jobs: Sequence[Job], topic: str = "page") -> list[Any]:
    """Each job's result, `Failure` or `MISSING`. Every page's request goes through here."""
    here = state.visit()
    return here.results.ask(jobs, lambda rest: shared_scheduler().ask(here.name, rest, topic))


def peek(jobs: Sequence[Job]) -> list[Any]:
    """As `ask`, but what is missing is not started."""
    known = shared_scheduler().results
    return state.visit().results.ask(jobs, lambda rest: [known.peek(job.key) for job in rest])


def results(jobs: Sequence[Job], label: str, *, topic: str = "page") -> list[Any]:
    """Each job's result, `Failure` or `MISSING`, at once; see `is_ready`.

    Draws progress while any is missing, reruns the page as more arrive, and shows failures with a
    button to try again. A page that waits in several places gives each its own `topic`.
    """
    found = ask(jobs, topic)
    missing, drawn_at = _count_missing(found), time.monotonic()

    @st.fragment(run_every=_POLL_SECONDS)
    def progress() -> None:
        left = _count_missing(ask(jobs, topic))
        if left != missing and (not left or time.monotonic() - drawn_at > _REDRAW_SECONDS):
            st.rerun()
        done = len(jobs) - left
        st.progress(done / len(jobs), f"{label}: {done} of {len(jobs)} steps done")

    with st.container(key=f"status-{topic}"):
        if missing:
            progress()
        show_failures(jobs, found, topic)
    return found


def show_failures(jobs: Sequence[Job], found: Sequence[Any], topic: str = "page") -> None:
    failures = {result for result in found if isinstance(result, Failure)}
    for message in sorted(failure.message for failure in failures):
        st.error(plain(message))
    if any(failure.retryable for failure in failures):
        retry, visitor = shared_scheduler().retry, state.visit().name
        st.button("Try again", key=f"retry-{topic}", on_click=retry, args=(visitor, jobs))


def cancel(topic: str = "page") -> None:
    """Stop waiting; work that nobody else wants is cancelled."""
    ask([], topic)


def on_click(job: Job) -> Callable[[], Any]:
    """The data of a download button: the job runs only if the button is pressed."""
    visitor = state.visit().name
    return lambda: shared_scheduler().wait(visitor, job)


def _count_missing(found: Sequence[Any]) -> int:
    return sum(result is MISSING for result in found)
