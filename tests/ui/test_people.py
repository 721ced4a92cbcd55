"""The People section, through Streamlit's AppTest."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from fairviz.fixes.registry import FIXES
from fairviz.run.settings import Settings
from fairviz.run.steps import Pipeline
from fairviz.ui import background, state
from tests.features.people.test_origins import PATH

NAMES = ("Ann", "![x](y)", "Annika", "Dee", "Loner")


def script():
    from fairviz.ui import people

    people.show()


@pytest.fixture
def app(monkeypatch):
    def at_once(jobs, topic):
        return [job.work(Pipeline(job.graph), *job.arguments) for job in jobs]

    monkeypatch.setattr(background, "ask", at_once)
    opened = AppTest.from_function(script, default_timeout=60)
    graph = replace(PATH, attributes={"name": NAMES})
    opened.session_state["visit"] = state.Visit(graph, settings=Settings())
    yield opened.run()
    assert not opened.exception


def test_it_opens_on_the_most_affected_node_whose_name_stays_text(app):
    assert app.subheader[0].value == r"\!\[x\]\(y\) \(1\)"
    assert app.dataframe[0].value["name"].tolist() == ["![x](y)", "Dee", "Ann", "Annika"]
    assert app.dataframe[1].value.values.tolist() == [["Annika (2)", "b", 0.5]]


def test_search_opens_the_best_node_and_offers_the_others(app):
    app.text_input[0].set_value("ann").run()
    assert app.subheader[0].value == r"Ann \(0\)"
    app.button(key="people-found-2").click().run()
    assert app.subheader[0].value == r"Annika \(2\)"
    app.text_input[0].set_value("zzz").run()
    assert any("No name or id" in caption.value for caption in app.caption)
    assert app.subheader[0].value == r"Annika \(2\)"


def test_a_click_in_explore_is_consumed_and_an_isolated_node_is_explained(app):
    app.session_state["open_person"] = "4"
    app.run().run()
    assert "open_person" not in app.session_state
    assert "has no links" in app.info[0].value


@pytest.mark.parametrize("fix", FIXES)
def test_every_fix_is_explained_as_what_it_is(app, fix):
    settings = Settings.from_keywords(fix=fix, predictor="resource-allocation")
    app.session_state["visit"].settings = settings
    words = " ".join(element.value for element in app.run().markdown)
    assert not app.error
    assert "Suggestions from" in words
    assert ("Suggestions with the fix" in words) == (fix != "none")
    assert ("Matched with" in words) == (fix in ("repair", "calibrated"))
    assert ("Weighted by group" in words) == (fix in ("calibrated", "reweight"))


def test_another_graph_forgets_the_chosen_node(app):
    app.text_input[0].set_value("Loner").run()
    app.session_state["visit"] = state.Visit(PATH, settings=Settings())
    assert app.run().subheader[0].value == "Node 1"
