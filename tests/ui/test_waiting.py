"""Every page's wait can be cancelled and resumed."""

import re
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from streamlit.testing.v1 import AppTest

from fairviz.errors import FairvizError
from fairviz.run.execution.cache import Cache
from fairviz.run.execution.scheduler import DownloadCancelled
from fairviz.ui import background, downloads
from fairviz.ui.state import Visit
from tests.graphs import block_graph

PAGE = """
import streamlit as st
from fairviz.run.execution.job import Job
from fairviz.ui import background, state

jobs = [Job(max, state.current_graph(), (n,)) for n in range(st.session_state.get("jobs", 2))]
background.results(jobs, "Counting")
"""


class Idle:
    """A scheduler that notes what is wanted, and does none of it."""

    def __init__(self):
        self.results, self.wanted = Cache(10**6), []

    def ask(self, _visitor, jobs, _topic):
        self.wanted = list(jobs)
        return [self.results.peek(job.key) for job in jobs]

    def stop(self, _visitor, _topic):
        self.wanted = []


@pytest.fixture
def scheduler(monkeypatch):
    idle = Idle()
    monkeypatch.setattr(background, "shared_scheduler", lambda: idle)
    return idle


def test_a_cancelled_wait_asks_for_nothing_until_it_is_resumed_or_changed(scheduler):
    app = AppTest.from_string(PAGE, default_timeout=120)
    app.session_state["visit"] = Visit(block_graph((4, 4), 0))
    app.run()
    scheduler.results.put(scheduler.wanted[0].key, "done")
    assert "Counting: 1 of 2 steps done" in app.run().get("progress")[0].proto.text

    app.button(key="Cancel-page").click().run()
    app.run()
    assert scheduler.wanted == []
    assert app.caption[0].value.endswith("with 1 of 2 steps done.")

    app.button(key="Resume-page").click().run()
    assert len(scheduler.wanted) == 2

    app.button(key="Cancel-page").click().run()
    app.session_state["jobs"] = 3
    assert [button.label for button in app.run().button] == ["Cancel"]
    assert len(scheduler.wanted) == 3

    app.session_state["jobs"] = 1
    scheduler.results.clear()
    assert re.fullmatch(r"Counting: \d+ s so far", app.run().get("progress")[0].proto.text)


def test_the_clock_stands_still_while_nothing_is_computed(monkeypatch):
    wait, now = background.Wait("anything", _seen_at=0), [0]
    monkeypatch.setattr(background, "time", SimpleNamespace(monotonic=lambda: now[0]))

    def after(seconds):
        now[0] += seconds
        return wait.clock()

    assert [after(10) for _ in range(7)][-3:] == ["50 s", "1 min 0 s", "1 min 10 s"]
    wait.is_cancelled = True
    assert after(500) == "1 min 10 s"


IN_PLACE = """
import streamlit as st
from fairviz.errors import FairvizError
from fairviz.ui import background

try:
    with background.in_place("file", "Reading"):
        st.session_state["reads"] = st.session_state.get("reads", 0) + 1
except FairvizError as error:
    st.error(str(error))
"""


@pytest.mark.usefixtures("scheduler")
def test_work_in_the_page_s_own_thread_waits_for_resume():
    app = AppTest.from_string(IN_PLACE, default_timeout=120)
    app.session_state["waits"] = {"in-place": background.Wait("file", is_cancelled=True)}
    assert "cancelled" in app.run().error[0].value
    assert "reads" not in app.session_state

    app.button(key="Resume-in-place").click().run()
    assert (app.session_state["reads"], len(app.button)) == (1, 0)


@pytest.mark.parametrize(("seconds", "is_told"), [(179, False), (181, True)])
def test_a_download_that_outlasts_the_browser_says_when_it_is_ready(monkeypatch, seconds, is_told):
    clock, notices = iter([0, seconds]), []
    monkeypatch.setattr(downloads, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    assert downloads._explained(lambda: b"rows", "lists.csv", notices)() == b"rows"
    assert ["choose it again" in notice for notice in notices] == [True] * is_told


def test_a_failed_download_is_told_once_and_a_cancelled_one_not_at_all():
    notices = []
    for error in (FairvizError("Too long."), FairvizError("Too long."), DownloadCancelled("No.")):
        with pytest.raises(FairvizError):
            downloads._explained(Mock(side_effect=error), "a.xlsx", notices)()
    assert notices == ["a.xlsx was not made. Too long."]


def test_cancel_in_the_lesson_also_stops_work_on_the_next_step(scheduler):
    app = AppTest.from_string("from fairviz.ui.learn import page\npage.show()", default_timeout=120)
    app.run()
    assert scheduler.wanted
    app.button(key="Cancel-page").click().run()
    assert scheduler.wanted == []
