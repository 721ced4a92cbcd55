"""Waiting for background jobs without blocking the page."""

import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from fairviz.cancel import cancel_when
from fairviz.errors import FairvizError
from fairviz.run.execution.cache import MISSING
from fairviz.run.execution.job import Job
from fairviz.run.execution.scheduler import LEASE_SECONDS, shared_scheduler
from fairviz.run.execution.worker import Failure
from fairviz.ui import state
from fairviz.ui.text import plain

_POLL_SECONDS = 0.5
# Redrawing charts takes the browser a while, so partial results come no faster than this.
_REDRAW_SECONDS = 3.0


@dataclass
class Wait:
    """One wait of a page, for whatever `subject` names. Waiting for anything else starts anew."""

    subject: Hashable
    is_cancelled: bool = False
    _seconds: float = 0.0
    _seen_at: float = field(default_factory=time.monotonic)

    def clock(self) -> str:
        """How long it has taken. Nothing is computed while it is cancelled or nobody asks."""
        now = time.monotonic()
        if not self.is_cancelled:
            self._seconds += min(now - self._seen_at, LEASE_SECONDS)
        self._seen_at = now
        return _in_words(self._seconds)


def _in_words(seconds: float) -> str:
    minutes, seconds = divmod(int(seconds), 60)
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"


def _waits() -> dict[str, Wait]:
    waits: dict[str, Wait] = st.session_state.setdefault("waits", {})
    return waits


def wait_for(subject: Hashable, topic: str = "page") -> Wait:
    if topic not in _waits() or _waits()[topic].subject != subject:
        _waits()[topic] = Wait(subject)
    return _waits()[topic]


def set_cancelled(is_cancelled: bool, topic: str = "page") -> None:
    """What the buttons Cancel and Resume do."""
    if wait := _waits().get(topic):
        wait.clock()
        wait.is_cancelled = is_cancelled
    if is_cancelled:
        shared_scheduler().stop(state.visit().name, topic)


def is_cancelled(jobs: Sequence[Job], topic: str = "page") -> bool:
    wait = _waits().get(topic)
    return wait is not None and wait.is_cancelled and wait.subject == _subject(jobs)


def _subject(jobs: Sequence[Job]) -> Hashable:
    return frozenset(job.key for job in jobs)


def is_ready(result: Any) -> bool:
    return result is not MISSING and not isinstance(result, Failure)


def ask(jobs: Sequence[Job], topic: str = "page") -> list[Any]:
    """Each job's result, `Failure` or `MISSING`. Every page's request goes through here."""
    if is_cancelled(jobs, topic):
        cancel(topic)
        return peek(jobs)
    here = state.visit()
    return here.results.ask(jobs, lambda rest: shared_scheduler().ask(here.name, rest, topic))


def peek(jobs: Sequence[Job]) -> list[Any]:
    """As `ask`, but what is missing is not started."""
    known = shared_scheduler().results
    return state.visit().results.ask(jobs, lambda rest: [known.peek(job.key) for job in rest])


def results(jobs: Sequence[Job], label: str, *, topic: str = "page") -> list[Any]:
    """Each job's result, `Failure` or `MISSING`, at once; see `is_ready`.

    While any is missing it draws the progress, the time taken and a button to cancel or resume, and
    reruns the page as more arrive. Failures get a button to try again. A page that waits in
    several places gives each its own `topic`.
    """
    answers = ask(jobs, topic)
    missing, drawn_at = _count_missing(answers), time.monotonic()

    def done(left: int, form: str) -> str:
        return form.format(f"{len(jobs) - left} of {len(jobs)} steps done") if jobs[1:] else ""

    @st.fragment(run_every=_POLL_SECONDS)
    def progress(wait: Wait) -> None:
        left = _count_missing(ask(jobs, topic))
        is_due = not left or time.monotonic() - drawn_at > _REDRAW_SECONDS
        if wait.is_cancelled or (left != missing and is_due):
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.progress(1 - left / len(jobs), f"{label}: {done(left, '{}, ')}{wait.clock()} so far")
            _button("Cancel", topic)

    with st.container(key=f"status-{topic}"):
        wait = wait_for(_subject(jobs) if missing else None, topic)
        if missing and wait.is_cancelled:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(f"Cancelled after {wait.clock()}{done(missing, ', with {}')}.")
                _button("Resume", topic)
        elif missing:
            progress(wait)
        show_failures(jobs, answers, topic)
    return answers


@contextmanager
def in_place(subject: Hashable, label: str, topic: str = "in-place") -> Iterator[None]:
    """A clock and Cancel for work in the page's own thread. Once cancelled, this raises."""
    if wait_for(subject, topic).is_cancelled:
        _button("Resume", topic)
        raise FairvizError("You cancelled this. Resume starts it again.")
    place = st.empty()
    row = place.container(horizontal=True, vertical_alignment="center")
    with row:
        _button("Cancel", topic)
    try:
        # Streamlit ends a run that a click has replaced when it next reads the session's state.
        with row.spinner(label, show_time=True), cancel_when(lambda: _waits()[topic].is_cancelled):
            yield
    finally:
        place.empty()


def _button(name: str, topic: str) -> None:
    st.button(name, key=f"{name}-{topic}", on_click=set_cancelled, args=(name == "Cancel", topic))


def show_failures(jobs: Sequence[Job], answers: Sequence[Any], topic: str = "page") -> None:
    failures = {result for result in answers if isinstance(result, Failure)}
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


def download_clock() -> str | None:
    """How long a download that is being made has taken. Any Cancel ends it."""
    seconds = shared_scheduler().download_seconds(state.visit().name)
    return None if seconds is None else _in_words(seconds)


def _count_missing(answers: Sequence[Any]) -> int:
    return sum(result is MISSING for result in answers)
