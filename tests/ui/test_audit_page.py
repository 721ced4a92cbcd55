"""Which section of the Audit page opens, and what it asks for."""

import pytest
from streamlit.testing.v1 import AppTest

from fairviz.run.execution.cache import MISSING
from fairviz.ui import background


def script():
    from fairviz.ui.audit.page import show

    show()


@pytest.fixture
def asked(monkeypatch):
    """The names of the work that the page asks for, none of which ever finishes."""
    names = set()

    def ask(jobs, topic="page"):
        names.update(job.work.__name__ for job in jobs)
        return [MISSING] * len(jobs)

    monkeypatch.setattr(background, "ask", ask)
    return names


def test_findings_open_first_and_nothing_else_computes(asked):
    app = AppTest.from_function(script, default_timeout=60).run()
    assert not app.exception
    assert asked == {"_examine", "on_split"}


def test_a_person_from_explore_opens_people_and_it_stays_open(asked):
    app = AppTest.from_function(script, default_timeout=60)
    app.session_state["open_person"] = "Data 02"
    app.run().run()
    assert not app.exception
    assert "most_affected" in asked and "_examine" not in asked
    assert "open_person" not in app.session_state
